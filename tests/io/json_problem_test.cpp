#include "support/files.hpp"

TEST_CASE("Every key of a JSON LVP is read") {
  const auto file = recone::read_problem(RECONE_TEST_DATA "/formats/every-key.json");
  const auto& problem = std::get<recone::LVP<double>>(file.problem);
  CHECK(problem.sense() == recone::Sense::maximize);
  CHECK(files::shown(problem.objectives()) == "1 0; 0 2; 0 0.5");
  CHECK(files::shown(problem.offset()) == "10; -1.25");
  CHECK(files::shown(problem.constraints().matrix()) == "1 2 0; 0 1 1; 1 0 -1");
  CHECK(files::shown(problem.constraints().rows()) == "[,4] [,3] [0.5,0.5]");
  CHECK(files::shown(problem.constraints().bounds()) == "[0,] [,1.5] [-1,]");
  CHECK(files::shown(problem.order().c()) == "0.6; 0.8");
  CHECK(problem.order().contains(Eigen::Vector2d(-1, 2)));
}

TEST_CASE("A JSON QVP is read") {
  const std::string text = R"({"version": 1, "type": "qvp",
    "objectives": [{"d": [1, 0]}, {"P": [[2, 1], [1, 3]], "d": [0, -1]}],
    "quadratic_constraints": [{"Q": [[1, 0], [0, 0]], "c": [0, 4], "r": -5}]})";
  const auto file = recone::parse_problem(text, "a.json");
  const auto& problem = std::get<recone::QVP<double>>(file.problem);
  CHECK(files::shown(problem.objectives()[0].P) == "0 0; 0 0");
  CHECK(files::shown(problem.objectives()[1].P) == "2 1; 1 3");
  CHECK(files::shown(problem.objectives()[1].d) == "0; -1");
  CHECK(files::shown(problem.quadratic_constraints()[0].c) == "0; 4");
  CHECK(problem.quadratic_constraints()[0].r == -5);
  CHECK_THROWS_WITH(recone::parse_problem(files::replaced(text, "[1, 3]", "[7, 3]"), "a.json"),
                    mentions("a.json: objectives[1].P: is not symmetric"));
}

TEST_CASE("A JSON SDVP is read, and a block is no larger than its entries need") {
  const std::string text = R"({"version": 1, "type": "sdvp", "objectives": [[1]], "lmis": [
    {"F": [[[1, 2], [2, 0]]], "G": {"rows": 2, "cols": 2, "entries": [[1, 1, -3]]}},
    {"F": [{"rows": 5000, "cols": 5000, "entries": [[4000, 4000, 1]]}],
     "G": {"rows": 5000, "cols": 5000, "entries": [[7, 7, -1]]}}]})";
  const auto file = recone::parse_problem(text, "a.json");
  const auto& lmis = std::get<recone::SDVP<double>>(file.problem).lmis();
  CHECK(files::shown(lmis.at(0).F.at(0)) == "1 2; 2 0");
  CHECK(files::shown(lmis.at(0).G) == "0 0; 0 -3");
  CHECK(files::shown(lmis.at(1).F.at(0)) == "0 0; 0 1");
  CHECK(files::shown(lmis.at(1).G) == "-1 0; 0 0");
  CHECK_THROWS_WITH(recone::parse_problem(files::replaced(text, "5000", "5001"), "a.json"),
                    mentions("lmis[1].G: 5001 rows in a block are more than the limit"));
}

TEST_CASE("A JSON LVP with a circular order becomes an SDVP without LMIs") {
  const auto file = files::edited("every-key.json", R"("dual_generators": [[2, 1], [0, 1]])",
                                  R"("second_order": {"axis": [1, 1], "half_angle": 0.5})");
  const auto& problem = std::get<recone::SDVP<double, recone::CircularCone<double>>>(file.problem);
  CHECK(problem.lmis().empty());
  CHECK(problem.order().half_angle() == 0.5);
  CHECK(files::shown(problem.order().c()) == "0.6; 0.8");
}

TEST_CASE("Broken JSON is refused with the key or line, and the cause") {
  files::check_faults(
      "every-key.json",
      {{R"("version": 1)", R"("version": 2, "new": 0)", "version: version 2 is not supported"},
       {R"("version": 1,)", "", "the key 'version' is missing"},
       {R"("lvp")", "null", "type: expected a string, found null"},
       {R"("offset")", R"("ofset")", "unknown key 'ofset'"},
       {R"("offset")", R"("lmis")", "unknown key 'lmis'"},
       {R"("offset")", R"("c")", "the key 'c' is a duplicate"},
       {R"("b": [4, 3],)", "", "the key 'b' is missing"},
       {R"("cols")", R"("columns")", "objectives: unknown key 'columns'"},
       {"[0, 1, 1]", "[0, 1]", "A[1]: the matrix is ragged"},
       {"[[1, 0, -1]]", "[[1, 0]]", "Aeq: is 1 x 2, expected 1 x 3"},
       {"[0.5]", "[0,5]", "beq: has 2 entries, expected 1"},
       {"[0.5]", R"(["0.5"])", "beq[0]: expected a number, found the string '0.5'"},
       {"[0.5]", "[NaN]", "line 10: invalid JSON: NaN is not a finite number"},
       {"[0.5]", "[-Infinity]", "beq[0]: '-Infinity' is not a finite number"},
       {"[4, 3]", "[4, -Infinity]", "b[1]: '-Infinity' is not a finite number"},
       {"[4, 3]", "[4, null]", "b[1]: expected a number, found null"},
       {"[0, null, -1]", "[0, Infinity, -1]", "lower[1]: 'Infinity' is not a finite number"},
       {"[0, null, -1]", "[0, -Infinity,\nNaN]", "line 12: invalid JSON: NaN is not a finite"},
       {"[0, 1, 1]", "[0, Infinity, 1]", "A[1][1]: 'Infinity' is not a finite number"},
       {"[10, -1.25]", "[Inf, 0]", "offset[0]: 'Inf' is not a finite number"},
       {"[0.5]", "[1e999]", "line 10: invalid JSON: '1e999' is beyond the range"},
       {"[0.5]", std::string(100, '['), "JSON nesting is deeper than the limit of 64"},
       {"[0, 0, 1]", "[0, 3, 1]", "objectives.entries[1][1]: the index 3 is out of range"},
       {"[0, 0, 1]", "[1, 2, 1]", "objectives.entries: the duplicate entries at positions 0 and 1"},
       {R"("cols": 3)", R"("cols": 9000000)", "objectives: 9000000 variables are beyond the limit"},
       {R"("c": [3, 4])", R"("c": [3, -4])", "c: must lie in the interior"}});
}

TEST_CASE("A list that is too long is refused before it is parsed") {
  const std::string text = "{\n\"c\": [" + std::string(recone::detail::input_limit::variables, ',');
  CHECK_THROWS_WITH(recone::parse_problem(text, "a.json"),
                    mentions("line 2: this list is longer than the limit of 10000000"));
}

TEST_CASE("A semidefinite problem with too many variables is refused") {
  const std::string text = R"({"version": 1, "type": "sdvp", "lmis": [],
    "objectives": {"rows": 2, "cols": 10001, "entries": []}})";
  CHECK_THROWS_WITH(recone::parse_problem(text, "a.json"), mentions("at most 10000 variables"));
  const std::string largest = files::replaced(text, "10001", "10000");
  CHECK_THROWS_WITH(recone::parse_problem(largest, "a.json"), mentions("cannot describe them"));
  CHECK_NOTHROW(recone::parse_problem(largest + std::string(10'000, ' '), "a.json"));
}

TEST_CASE("In JSON an infinity means no bound, however it is spelled") {
  files::check_respellings("every-key.json", {{"[0, null, -1]", "[0,-Infinity,-1]"},
                                              {"[0, null, -1]", R"([0, "-Inf", -1])"},
                                              {"[null, 1.5, null]", "[Infinity, 1.5, +Infinity\n]"},
                                              {"[null, 1.5, null]", R"([inf, 1.5, "Infinity"])"}});
  const auto file = files::edited("every-key.json", "[4, 3]", "[Infinity, 3]");
  CHECK(files::shown(std::get<recone::LVP<double>>(file.problem).constraints().rows()) ==
        "[,] [,3] [0.5,0.5]");
}

TEST_CASE("A repeated entry gets one warning in every JSON matrix") {
  const std::string clean = R"({"rows": 1, "cols": 1, "entries": [[0, 0, 2]]})";
  const std::string repeated =
      files::replaced(clean, "[0, 0, 2]", "[0, 0, 2], [0, 0, 2], [0, 0, 2]");
  const auto [keys, place] = GENERATE(table<std::string, std::string>(
      {{R"("lvp", "objectives": M)", "objectives"},
       {R"("lvp", "objectives": [[1]], "A": M, "b": [1], "Aeq": M, "beq": [1])", "A"},
       {R"("lvp", "objectives": [[1]], "Aeq": M, "beq": [1])", "Aeq"},
       {R"("lvp", "objectives": [[1]], "cone": {"generators": M})", "cone.generators"},
       {R"("qvp", "objectives": [{"P": M, "d": [1]}])", "objectives[0].P"},
       {R"("qvp", "objectives": [{"d": [1]}], "quadratic_constraints": [{"Q": M, "c": [0], "r": -1}])",
        "quadratic_constraints[0].Q"},
       {R"("sdvp", "objectives": [[1]], "lmis": [{"F": [M], "G": [[1]]}])", "lmis[0].F[0]"},
       {R"("sdvp", "objectives": [[1]], "lmis": [{"F": [[[1]]], "G": M}])", "lmis[0].G"}}));
  const std::string text = R"({"version": 1, "type": )" + keys + '}';
  const auto once = recone::parse_problem(files::replaced(text, "M", clean), "a.json");
  const auto thrice = recone::parse_problem(files::replaced(text, "M", repeated), "a.json");
  CHECK(once.warnings.empty());
  CHECK(files::digest(thrice) == files::digest(once));
  REQUIRE(thrice.warnings.size() == 1);
  CHECK_THAT(thrice.warnings[0],
             mentions("a.json: " + place + ".entries[1]: ") && mentions("not added up"));
}

TEST_CASE("One triangle is refused as such in every symmetric JSON matrix") {
  const std::string keys = GENERATE(
      R"("qvp", "objectives": [{"P": M, "d": [0, 0]}])",
      R"("qvp", "objectives": [{"d": [0, 1]}], "quadratic_constraints": [{"Q": M, "c": [0, 0], "r": -1}])",
      R"("sdvp", "objectives": [[1]], "lmis": [{"F": [M], "G": [[1, 0], [0, 1]]}])",
      R"("sdvp", "objectives": [[1]], "lmis": [{"F": [[[1, 0], [0, 1]]], "G": M}])");
  const auto read = [&](const std::string& matrix) {
    return recone::parse_problem(
        R"({"version": 1, "type": )" + files::replaced(keys, "M", matrix) + '}', "a.json");
  };
  for (const char* matrix : {"[[2, 1], [0, 2]]", "[[2, 0], [1, 2]]", "[[1e10, 500], [0, 1e-4]]",
                             R"({"rows": 2, "cols": 2, "entries": [[0, 1, 1]]})"}) {
    CHECK_THROWS_WITH(read(matrix), mentions("only one triangle seems to be given"));
  }
  CHECK_THROWS_WITH(read("[[2, 1], [0.5, 2]]"), mentions("not symmetric") && !mentions("only one"));
  CHECK_NOTHROW(read("[[2, 1e-8], [0, 2]]"));
  CHECK_NOTHROW(read("[[2, 1e-17], [0, 1e-30]]"));
}
