#include "support/files.hpp"

TEST_CASE("MathOptFormat's quadratic terms are entries of the Q in ½xᵀQx") {
  const auto file =
      files::edited("disc.mof.json", R"("quadratic_terms": [)", R"("quadratic_terms": [
      {"coefficient": 0.5, "variable_1": "a", "variable_2": "b"},
      {"coefficient": 0.25, "variable_1": "b", "variable_2": "a"},)");
  const auto& problem = std::get<recone::QVP<double>>(file.problem);
  CHECK(files::shown(problem.quadratic_constraints().at(0).Q) == "1 0.375; 0.375 1");
  CHECK(problem.quadratic_constraints().at(0).r == -1);
  CHECK(files::shown(problem.objectives().at(1).d) == "0; 1");
  CHECK(files::shown(problem.constraints().bounds()) == "[-0.75,] [,]");
  CHECK(file.names.objectives == std::vector<std::string>{"a", "b"});
}

TEST_CASE("A concave function may be bounded from below") {
  std::string text = files::replaced(files::sample("disc.mof.json"), "2.0", "-2.0");
  text = files::replaced(text, R"("LessThan", "upper": 1.5)", R"("GreaterThan", "lower": -0.5)");
  CHECK(files::digest(recone::parse_problem(text, "a.mof.json")) ==
        files::digest(recone::read_problem(RECONE_TEST_DATA "/formats/disc.mof.json")));
}

TEST_CASE("A vector quadratic objective of MathOptFormat is read") {
  const auto file =
      files::edited("disc.mof.json", R"("VectorOfVariables", "variables": ["a", "b"])",
                    R"("VectorQuadraticFunction", "constants": [1, 2],
      "affine_terms": [{"output_index": 1, "scalar_term": {"coefficient": 3, "variable": "b"}},
                       {"output_index": 1, "scalar_term": {"coefficient": 4, "variable": "b"}}],
      "quadratic_terms": [{"output_index": 2,
          "scalar_term": {"coefficient": 6, "variable_1": "a", "variable_2": "a"}}])");
  const auto& problem = std::get<recone::QVP<double>>(file.problem);
  CHECK(files::shown(problem.objectives().at(0).d) == "0; 7");
  CHECK(files::shown(problem.objectives().at(1).P) == "3 0; 0 0");
  CHECK(files::shown(problem.offset()) == "1; 2");
}

TEST_CASE("MathOptFormat's semidefinite sets become LMIs") {
  const std::string triangle = R"("type": "PositiveSemidefiniteConeTriangle", "side_dimension": 2)";
  const auto sdvp = [](const recone::ProblemFile<double>& file) {
    return std::get<recone::SDVP<double>>(file.problem);
  };
  const auto plain = sdvp(recone::read_problem(RECONE_TEST_DATA "/formats/hyperbola.mof.json"));
  CHECK(files::shown(plain.lmis().at(0).G) == "0 -1; -1 0");
  CHECK(files::shown(plain.lmis().at(0).F.at(1)) == "0 0; 0 -1");
  CHECK(files::shown(plain.constraints().bounds()) == "[0,4] [0,8]");

  const auto scaled = sdvp(files::edited("hyperbola.mof.json", triangle,
                                         R"("type": "Scaled", "set": {)" + triangle + '}'));
  CHECK(files::shown(scaled.lmis().at(0).G) == "0 -0.707107; -0.707107 0");

  // [a b; 1 0] must be symmetric, so b = 1.
  std::string text = files::replaced(files::sample("hyperbola.mof.json"), "Triangle", "Square");
  const auto square =
      sdvp(recone::parse_problem(files::replaced(text, "[0, 1, 0]", "[0, 1, 0, 0]"), "a.json"));
  CHECK(files::shown(square.lmis().at(0).F.at(1)) == "0 -1; -1 0");
  CHECK(files::shown(square.constraints().matrix()) == "0 1");
  CHECK(files::shown(square.constraints().rows()) == "[1,1]");
}

TEST_CASE("A square matrix that is symmetric up to rounding makes no equation") {
  const std::string text = R"({"version": {"major": 1, "minor": 7}, "variables": [{"name": "a"}],
    "objective": {"sense": "max", "function": {"type": "Variable", "name": "a"}},
    "constraints": [{"set": {"type": "PositiveSemidefiniteConeSquare", "side_dimension": 2},
      "function": {"type": "VectorAffineFunction", "constants": [1, 1e-17, 0, 1], "terms": [
        {"output_index": 2, "scalar_term": {"coefficient": 0.1, "variable": "a"}},
        {"output_index": 2, "scalar_term": {"coefficient": 0.2, "variable": "a"}},
        {"output_index": 3, "scalar_term": {"coefficient": 0.3, "variable": "a"}}]}}]})";
  const auto rows = [](const std::string& contents) {
    const auto file = recone::parse_problem(contents, "a.mof.json");
    return std::get<recone::SDVP<double>>(file.problem).constraints().row_count();
  };
  CHECK(rows(text) == 0);
  CHECK(rows(files::replaced(text, "0.3", "0.3001")) == 1);
}

TEST_CASE("In MathOptFormat an end that is null is infinite") {
  files::check_respellings("disc.mof.json", {{R"("GreaterThan")", R"("Interval", "upper": null)"},
                                             {R"("LessThan")", R"("Interval", "lower": null)"}});
  files::check_faults("disc.mof.json", {{"GreaterThan", "Interval",
                                         "constraints[1].set: the key 'upper' is missing"}});
  const auto file = files::edited("hyperbola.mof.json", "[4, 8]", "[null, 8]");
  CHECK(files::shown(std::get<recone::SDVP<double>>(file.problem).constraints().bounds()) ==
        "[0,] [0,8]");
}

TEST_CASE("The constants of an affine function move to the sides of its rows") {
  const auto file = files::edited("hyperbola.mof.json",
                                  R"("PositiveSemidefiniteConeTriangle", "side_dimension": 2)",
                                  R"("Nonnegatives", "dimension": 3)");
  const auto& constraints = std::get<recone::LVP<double>>(file.problem).constraints();
  CHECK(files::shown(constraints.matrix()) == "1 0; 0 0; 0 1");
  CHECK(files::shown(constraints.rows()) == "[0,] [-1,] [0,]");
}

TEST_CASE("What recone cannot solve in MathOptFormat is refused by name") {
  const std::string bound = R"("GreaterThan", "lower": -0.75)";
  files::check_faults(
      "disc.mof.json",
      {{bound, R"("ZeroOne")", "constraints[1].set: the variable 'a' is integer"},
       {bound, R"("NormOneCone")", "constraints[1].set: the set 'NormOneCone' is not"},
       {bound, R"("ExponentialCone")", "constraints[1].set: needs a function with 3 outputs"},
       {bound, R"("Zeros", "dimension": 2)", "constraints[1].set: has dimension 2"},
       {R"("LessThan", "upper")", R"("EqualTo", "value")", "constraints[0].set: a quadratic"},
       {"ScalarQuadraticFunction", "ScalarNonlinearFunction",
        "constraints[0].function: the function 'ScalarNonlinearFunction'"},
       {R"("variable_2": "b")", R"("variable_2": "z")",
        "constraints[0].function.quadratic_terms[1].variable_2: unknown variable 'z'"},
       {R"({"name": "b"})", R"({"name": "a"})", "variables[1]: the name 'a' is a duplicate"},
       {R"("min")", R"("feasibility")", "objective.sense: expected min or max"},
       {R"("minor": 7)", R"("minor": 10)", "version: version 1.10 is not supported"}});
  const auto relaxed = files::edited("disc.mof.json", bound, R"("ZeroOne")", true);
  CHECK(files::shown(std::get<recone::QVP<double>>(relaxed.problem).constraints().bounds()) ==
        "[0,1] [,]");
}

TEST_CASE("In MathOptFormat an end may be Infinity, which a name may also hold") {
  files::check_respellings("disc.mof.json",
                           {{R"("GreaterThan")", R"("Interval", "upper": Infinity)"},
                            {R"("LessThan")", R"("Interval", "lower": -Infinity)"},
                            {R"("LessThan")", R"("Interval", "lower": -1e20)"}});
  files::check_faults(
      "disc.mof.json",
      {{"-0.75", "Infinity", "constraints[1].set.lower: 'Infinity' is not a finite"},
       {"0.5", "Infinity", "constraints[0].function.constant: 'Infinity'"}});
  std::string text =
      files::replaced(files::sample("hyperbola.mof.json"), "[4, 8]", "[Infinity, 8]");
  text = files::replaced(text, R"("a")", R"("\" Infinity, \\")");
  const auto file = recone::parse_problem(text, "a.json");
  CHECK(files::shown(std::get<recone::SDVP<double>>(file.problem).constraints().bounds()) ==
        "[0,] [0,8]");
  CHECK(file.names.variables.at(0) == R"(" Infinity, \)");
}

TEST_CASE("A constant does not turn an end of 1e20 into a real one") {
  const auto file = recone::parse_problem(
      R"({"version": {"major": 1, "minor": 7}, "variables": [{"name": "a"}],
    "objective": {"sense": "max", "function": {"type": "Variable", "name": "a"}},
    "constraints": [{"set": {"type": "Interval", "lower": 0, "upper": 1e20}, "function": {
      "type": "ScalarAffineFunction", "constant": 1e6, "terms": [{"coefficient": 1, "variable": "a"}]}}]})",
      "a.mof.json");
  const auto& row = std::get<recone::LVP<double>>(file.problem).constraints().rows().at(0);
  CHECK(row.lower == -1e6);
  CHECK(row.upper == 1e20);
}

TEST_CASE("A square matrix of which one triangle is given gets a warning") {
  const std::string text = R"({"version": {"major": 1, "minor": 7}, "variables": [{"name": "a"}],
    "objective": {"sense": "max", "function": {"type": "Variable", "name": "a"}},
    "constraints": [{"set": {"type": "PositiveSemidefiniteConeSquare", "side_dimension": 2},
      "function": {"type": "VectorAffineFunction", "constants": [1, 0, 0, 1], "terms": [
        {"output_index": 3, "scalar_term": {"coefficient": 1, "variable": "a"}}]}}]})";
  CHECK_THAT(recone::parse_problem(text, "a.json").warnings.at(0),
             mentions("constraints[0].set: only one triangle"));
  CHECK(recone::parse_problem(files::replaced(text, "[1, 0,", "[1, 0.5,"), "a.json")
            .warnings.empty());
}
