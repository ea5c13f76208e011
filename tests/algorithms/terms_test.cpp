// Senses, names and bounds on the objectives.
#include <sstream>

#include "recone/io/csv.hpp"
#include "recone/io/read_result.hpp"
#include "recone/io/result_json.hpp"
#include "recone/io/svg.hpp"
#include "support/decisions.hpp"
#include "support/files.hpp"

namespace terms_test {

using namespace recone;
using namespace recone::testing;
using Vec = Vector<double>;
using Mat = Matrix<double>;

Solution<double> read_back(const Solution<double>& solution) {
  std::ostringstream text;
  write_json(text, solution);
  return std::get<Solution<double>>(parse_result(text.str(), "result.json"));
}

TEST_CASE("Maximizing an objective is minimizing its negative, in the user's signs") {
  Dice dice(GENERATE(range(1, 41)));
  const DenseLvp plain(dice);
  DenseLvp negated = plain;
  std::vector<Sense> senses;
  Vec signs(plain.P.cols());
  for (double& sign : signs) {
    sign = dice.one_in(2) ? -1 : 1;
    senses.push_back(sign < 0 ? Sense::maximize : Sense::minimize);
  }
  negated.P = plain.P * signs.asDiagonal();
  LVP<double> problem = negated.problem();
  problem.set_senses(senses);
  const Solution<double> expected = solve(plain.problem());
  const Solution<double> solution = solve(problem, {.certificates = true});
  REQUIRE(solution.status == Status::solved);
  CHECK(same_cone(solution.weights.inner, expected.weights.inner));
  const Cone<double>& cone = expected.recession_cone.outer;
  CHECK(same_cone(solution.recession_cone.outer,
                  Cone<double>::from_generators(signs.asDiagonal() * cone.rays(),
                                                signs.asDiagonal() * cone.lines())));
  if (cone.lines().cols() == 0) {
    CHECK(same_points(solution.upper_image.points(),
                      signs.asDiagonal() * expected.upper_image.points()));
  }
  const Verification check = verify(problem, read_back(solution));
  INFO(check.message);
  CHECK(check.accepted);
}

TEST_CASE("Risk is minimized and return maximized in one problem") {
  const QVP<double> problem = short_sales();
  const Solution<double> solution = read_back(solve(problem, {.certificates = true}));
  REQUIRE(solution.status == Status::solved);
  for (const Vec& y : detail::columns_of(solution.upper_image.points())) {
    CHECK(y[1] >= 3 - 1e-9);
    CHECK(y[0] == Approx(least_risk(y[1])));
  }
  CHECK(solution.minimizer_weights.minCoeff() >= 0);
  CHECK(solution.recession_cone.outer.contains(entries({1, -1})));
  CHECK(verify(problem, solution).accepted);
  Solution<double> swapped = solution;
  swapped.senses = {Sense::maximize, Sense::minimize};
  CHECK_THAT(verify(problem, swapped).message, mentions("the sense"));

  std::ostringstream table;
  write_csv(table, solution);
  CHECK(table.str().starts_with("risk,return,w_risk,w_return,bonds,stocks\n"));
}

TEST_CASE("A semidefinite problem takes a sense for each objective") {
  SDVP<double> problem = semidefinite_ball(2);
  problem.set_senses({Sense::maximize, Sense::minimize});
  const Solution<double> solution = solve(problem, {.epsilon = 1e-3, .certificates = true});
  REQUIRE(solution.status == Status::solved);
  for (const Vec& y : detail::columns_of(solution.upper_image.points())) {
    CHECK(y.norm() == Approx(1));
    CHECK((y[0] > -1e-6 && y[1] < 1e-6));
  }
  for (const Facet<double>& facet : solution.upper_image.facets()) {
    CHECK(facet.offset + 1 <= 1e-3);  // the disc reaches −1 along each unit normal
  }
  CHECK(verify(problem, solution).accepted);
}

TEST_CASE("A convex objective that is maximized is refused in its own terms") {
  QVP<double> problem = short_sales();
  problem.set_senses({Sense::maximize, Sense::minimize});
  CHECK_THROWS_WITH(solve(problem), mentions("not concave") && mentions("positive eigenvalue 1"));
}

TEST_CASE("JSON gives senses and names, and faulty ones are refused") {
  const auto read = [](const std::string& terms) {
    return parse_problem(
        R"({"version": 1, "type": "lvp", "objectives": [[1, 0], [0, 1]], )" + terms + '}',
        "a.json");
  };
  const auto file = read(R"("sense": ["min", "max"], "objective_names": ["cost", "jobs"],
                            "variable_names": ["coal", ""])");
  const auto& problem = std::get<LVP<double>>(file.problem);
  CHECK(problem.senses() == std::vector{Sense::minimize, Sense::maximize});
  CHECK(problem.names().objectives == std::vector<std::string>{"cost", "jobs"});
  CHECK(file.names.variables == std::vector<std::string>{"coal", ""});
  CHECK(std::get<LVP<double>>(read(R"("sense": ["max", "max"])").problem).sense() ==
        Sense::maximize);
  CHECK_THROWS_WITH(read(R"("sense": ["min"])"), mentions("sense: has 1 entries, expected 2"));
  CHECK_THROWS_WITH(read(R"("sense": ["min", "up"])"), mentions("sense[1]: expected min or max"));
  CHECK_THROWS_WITH(read(R"("objective_names": ["a"])"), mentions("objective_names: has 1"));
  CHECK_THROWS_WITH(read(R"("objective_names": ["a", 2])"), mentions("expected a string"));
  CHECK_THROWS_WITH(read(R"("variable_names": ["x2", ""])"), mentions("'x2' is a duplicate"));
}

TEST_CASE("The names of a problem stay text in every output") {
  QVP<double> problem = short_sales();
  problem.set_names({.objectives = {"=1+1", "<b>&\"x\",y"}, .variables = {"@a", "b\nc"}});
  const Solution<double> solution = solve(problem);
  std::ostringstream table, picture;
  write_csv(table, solution);
  write_svg(picture, solution);
  CHECK(table.str().starts_with(
      "'=1+1,\"<b>&\"\"x\"\",y\",w_=1+1,\"w_<b>&\"\"x\"\",y\",'@a,b\uFFFDc\n"));
  CHECK_THAT(picture.str(), mentions(">&#60;b&#62;&#38;&#34;x&#34;,y (max)<") && !mentions("<b>"));
  CHECK(read_back(solution).names.objectives == problem.names().objectives);
}

TEST_CASE("Bounds cut a linear frontier where its edges cross them") {
  // The vertices are (0, 5), (1, 3), (3, 1) and (5, 0).
  const LVP<double> window = within(example_6_1(), {{0, {}, 4}, {1, {}, 4}});
  const Solution<double> solution = solve(window, {.certificates = true});
  CHECK(solution.bounded == true);
  CHECK(same_points(solution.upper_image.points(), vectors({{0.5, 4}, {1, 3}, {3, 1}, {4, 0.5}})));
  CHECK(verify(window, solution).accepted);
  CHECK(read_back(solution).objective_bounds.at(1).at_most == 4);
  CHECK(solve(within(example_6_1(), {{0, {}, 1}, {1, {}, 1}})).status == Status::infeasible);
}

TEST_CASE("The default accuracy follows the ranges inside the bounds") {
  const QVP<double> window = within(short_sales(), {{.objective = 0, .at_most = least_risk(4.1)},
                                                    {.objective = 1, .at_least = 4}});
  const Solution<double> solution = solve(window, {.certificates = true});
  REQUIRE(solution.status == Status::solved);
  const Mat& points = solution.upper_image.points();
  CHECK(points.row(1).minCoeff() == Approx(4));
  CHECK(points.row(1).maxCoeff() == Approx(4.1));
  const Vec allowed = 1.001e-3 * entries({least_risk(4.1) - least_risk(4), 0.1});
  CHECK((solution.objective_errors.array() <= allowed.array()).all());
  for (int k = 0; k <= 100; ++k) {
    const double gain = 4 + (k * 1e-3);
    CHECK(
        solution.upper_image.contains(entries({least_risk(gain) + allowed[0], gain - allowed[1]})));
  }
  CHECK(verify(window, solution).accepted);
}

TEST_CASE("A bound that is not convex, or no bound at all, is refused with the reason") {
  CHECK_THROWS_WITH(within(short_sales(), {{.objective = 0, .at_least = 1}}),
                    mentions("a lower bound on risk is not convex") && mentions("concave"));
  CHECK_THROWS_WITH(within(short_sales(), {{.objective = 2, .at_most = 1}}),
                    mentions("no objective number 2"));
  CHECK_THROWS_WITH(within(short_sales(), {{.objective = 1, .at_most = std::nan("")}}),
                    mentions("not a finite number"));
}

TEST_CASE("The picture of an unbounded frontier shows its bend") {
  const auto epsilon = GENERATE(std::optional<double>(), std::optional(1e-2));
  const Solution<double> solution = read_back(solve(short_sales(), {.epsilon = epsilon}));
  REQUIRE(solution.upper_image.points().row(0).maxCoeff() > 1000);
  const detail::plot::Figure figure = detail::plot::figure_of(solution);
  const detail::plot::Range gains = detail::plot::range_of(figure.shown, 1);
  CHECK(gains.from == Approx(3).margin(0.1));
  CHECK((gains.to > 4 && gains.to < 20));
  std::ostringstream picture;
  write_svg(picture, solution);
  CHECK_THAT(picture.str(), mentions("the bend is shown"));
}

}  // namespace terms_test
