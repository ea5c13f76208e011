// Conic constraints in recone's JSON and in MathOptFormat.
#include <cmath>

#include "recone/recone.hpp"
#include "support/files.hpp"

namespace conic_formats {

using namespace recone;

CVP<double> conic(const std::string& text, const std::string& name) {
  return std::get<CVP<double>>(parse_any_problem(text, name).problem);
}

TEST_CASE("A JSON problem holds any mix of cones") {
  const CVP<double> problem = conic(files::sample("growth.json"), "growth.json");
  const auto [F, g, cones] = problem.conic_constraints();
  CHECK(F.nonZeros() == 5);
  CHECK(files::shown(g) == "0; 1; 1; 0; 1; 0; 9; 0");
  REQUIRE(cones.size() == 3);
  CHECK(cones[1].alpha == 0.5);
  CHECK(cones[2].size == 2);
  // The second objective is −log(1 + x) − √x, for x up to 4.
  const Solution<double> solution = solve(problem, {.epsilon = 1e-3});
  CHECK(solution.upper_image.points().row(1).minCoeff() == Approx(-std::log(5) - 2).margin(1e-3));
  CHECK_THROWS_WITH(parse_problem(files::sample("growth.json"), "growth.json"),
                    mentions("parse_any_problem"));
}

TEST_CASE("Small cones 1e5 from the origin are not taken for infeasible") {
  const auto problem =
      std::get<CVP<double>>(read_any_problem(RECONE_TEST_DATA "/far-cones.json").problem);
  const Solution<double> solution = solve(problem, {.epsilon = 0.02, .certificates = true});
  REQUIRE(solution.status == Status::solved);
  CHECK(verify(problem, solution).accepted);
}

TEST_CASE("Faults in conic constraints are named by their key") {
  files::check_faults(
      "growth.json",
      {{"0.5", "1", "conic_constraints.cones[1].alpha: must lie strictly between 0 and 1"},
       {"0.5", "0", "conic_constraints.cones[1].alpha: must lie"},
       {R"("exponential")", R"("entropy")",
        "conic_constraints.cones[0].kind: expected second_order"},
       {R"("size": 2)", R"("size": 3)", "conic_constraints.cones: have 9 rows in all, but F has 8"},
       {R"("size": 2)", R"("size": 0)", "conic_constraints.cones[2].size"},
       {R"("exponential")", R"("exponential", "size": 3)", "conic_constraints.cones[0]"},
       {"9, 0]", "9]", "conic_constraints.g"},
       {"[[0, 1, 0], [0, 0, 0], [1", "[[0, 1], [0, 0, 0], [1", "conic_constraints.F"},
       {R"("cvp")", R"("qvp")", "unknown key 'conic_constraints'"}});
  files::check_faults("cones.mof.json", {{R"("exponent": 0.25)", R"("exponent": 1.5)",
                                          "constraints[2].set.exponent: must lie"}});
}

/// Whether (a, b, c) lies in the set, as the reader understands it.
bool holds(const std::string& set, double a, double b, double c) {
  CVP<double> problem = conic(R"({"version": {"major": 1, "minor": 7},
    "variables": [{"name": "a"}, {"name": "b"}, {"name": "c"}],
    "objective": {"sense": "min", "function": {"type": "Variable", "name": "a"}},
    "constraints": [{"function": {"type": "VectorOfVariables", "variables": ["a", "b", "c"]},
                     "set": {"type": )" +
                                  set + "}}]}",
                              "a.mof.json");
  problem.set_bounds(Vector<double>{{a, b, c}}, Vector<double>{{a, b, c}});
  const Status status = recession_cone(problem).status;
  REQUIRE((status == Status::solved || status == Status::infeasible));
  return status == Status::solved;
}

TEST_CASE("Each cone of MathOptFormat ends where MathOptInterface defines it to") {
  // The last entry is on the boundary, and may move to this side of it.
  const auto [set, a, b, c, side] = GENERATE(table<std::string, double, double, double, double>(
      {{R"("SecondOrderCone", "dimension": 3)", 5, 3, 4, -1},
       {R"("RotatedSecondOrderCone", "dimension": 3)", 2, 9, 6, -1},
       {R"("ExponentialCone")", 3, 2, 2 * std::exp(1.5), 1},
       {R"("DualExponentialCone")", -2, 3, 2 * std::exp(-2.5), 1},
       {R"("PowerCone", "exponent": 0.25)", 16, 1, 2, -1},
       {R"("DualPowerCone", "exponent": 0.25)", 4, 0.75, 2, -1}}));
  INFO(set);
  CHECK(holds(set, a, b, c + (0.01 * side)));
  CHECK(!holds(set, a, b, c - (0.01 * side)));
}

TEST_CASE("MathOptFormat takes a quadratic function beside a semidefinite cone") {
  // a · b ≥ 1 in the sample, and now b² ≤ 4 too
  const std::string text = files::replaced(files::sample("hyperbola.mof.json"),
                                           R"("constraints": [)", R"("constraints": [
    {"set": {"type": "LessThan", "upper": 4}, "function": {"type": "ScalarQuadraticFunction",
     "constant": 0, "affine_terms": [],
     "quadratic_terms": [{"coefficient": 2, "variable_1": "b", "variable_2": "b"}]}},)");
  const Solution<double> solution = solve(conic(text, "a.mof.json"), {.epsilon = 1e-4});
  REQUIRE(solution.status == Status::solved);
  CHECK(solution.upper_image.points().row(0).minCoeff() == Approx(0.5).margin(2e-4));
}

}  // namespace conic_formats
