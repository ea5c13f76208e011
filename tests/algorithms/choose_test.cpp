// One point by priorities, weights or a target, against closed forms and against GLPK.
#include <atomic>
#include <numbers>

#include "support/catch.hpp"
#include "support/decisions.hpp"

namespace choose_test {

using namespace recone;
using namespace recone::testing;
using Vec = Vector<double>;
using Mat = Matrix<double>;

/// The least cᵀx with Ax ≤ b, by GLPK. Unset if there is none.
std::optional<double> least(const Vec& c, const Mat& A, const Vec& b) {
  LinearConstraints<double> set(c.size());
  set.add_inequalities(A, b);
  Glpk<double> glpk({Mat(c.transpose()).sparseView(), set});
  if (glpk.minimize(entries({1})) != Outcome::optimal) return std::nullopt;
  return c.dot(glpk.point());
}

void add_row(Mat& A, Vec& b, const Vec& row, double side) {
  A.conservativeResize(A.rows() + 1, Eigen::NoChange);
  A.row(A.rows() - 1) = row;
  b = detail::extended(b, side);
}

/// Small integers give many ties.
DenseLvp boxed_lvp(Dice& dice) {
  DenseLvp data(dice);
  data.Y.setIdentity();
  for (Index j = 0; j < data.P.rows(); ++j) {
    for (const int side : {-1, 1}) add_row(data.A, data.b, side * Vec::Unit(data.P.rows(), j), 3);
  }
  return data;
}

/// The point is attained, efficient, and supported by its weight.
void check_efficient(DenseLvp data, const Choice<double>& choice) {
  REQUIRE(choice.status == ChoiceStatus::solved);
  CHECK((data.A * choice.minimizer - data.b).maxCoeff() <= 1e-9);
  CHECK(is_near(choice.point, data.P.transpose() * choice.minimizer, 1e-9));
  CHECK(choice.weight.minCoeff() >= 0);
  CHECK(choice.weight.sum() == Approx(1));
  CHECK(least(data.P * choice.weight, data.A, data.b).value() ==
        Approx(choice.weight.dot(choice.point)).margin(1e-8));
  for (Index i = 0; i < data.P.cols(); ++i)
    add_row(data.A, data.b, data.P.col(i), choice.point[i] + 1e-10);
  CHECK(least(data.P.rowwise().sum(), data.A, data.b).value() ==
        Approx(choice.point.sum()).margin(1e-6));
}

TEST_CASE("Weights with zeros give an efficient point of a linear problem") {
  Dice dice(GENERATE(range(1, 41)));
  const DenseLvp data = boxed_lvp(dice);
  Vec w = dice.vector(data.P.cols(), 1).cwiseAbs();
  w[0] += w.sum() == 0 ? 1 : 0;
  const Choice<double> choice = choose(data.problem(), {.weights = w});
  check_efficient(data, choice);
  CHECK(is_near(choice.weight, w / w.sum(), 1e-15));
}

TEST_CASE("Priorities give the lexicographic minimum of a linear problem") {
  Dice dice(GENERATE(range(1, 41)));
  DenseLvp data = boxed_lvp(dice);
  std::vector<Index> order;
  for (Index i = data.P.cols() - 1; i >= 0 && (order.empty() || !dice.one_in(3)); --i)
    order.push_back(i);
  const Choice<double> choice = choose(data.problem(), {.order = order});
  check_efficient(data, choice);
  for (const Index i : order) {
    const double best = least(data.P.col(i), data.A, data.b).value();
    CHECK(choice.point[i] == Approx(best).margin(1e-7));
    add_row(data.A, data.b, data.P.col(i), best + 1e-11);
  }
}

TEST_CASE("No point of a linear problem misses a target by less than the chosen one") {
  Dice dice(GENERATE(range(1, 41)));
  const DenseLvp data = boxed_lvp(dice);
  const Index n = data.P.rows();
  const Vec target = dice.vector(data.P.cols(), 9);
  const Choice<double> choice = choose(data.problem(), {.target = target});
  check_efficient(data, choice);
  Mat A = side_by_side(data.A, Mat::Zero(data.A.rows(), 1));
  Vec b = data.b;
  for (Index i = 0; i < target.size(); ++i) {
    add_row(A, b, detail::extended<double>(data.P.col(i), -choice.ranges[i]), target[i]);
  }
  CHECK((choice.point - target).cwiseQuotient(choice.ranges).maxCoeff() ==
        Approx(least(Vec::Unit(n + 1, n), A, b).value()).margin(1e-8));
}

TEST_CASE("A target is scaled by the ranges, so units do not change the choice") {
  // The vertices are (0, 5), (1, 3), (3, 1) and (5, 0), before the second unit changes.
  const double unit = GENERATE(1.0, 1e6);
  LVP<double> problem(Mat{{1, 0}, {0, unit}});
  problem.set_constraints(example_6_1().constraints());
  const Choice<double> choice = choose(problem, {.target = entries({0, unit})});
  CHECK(is_near(choice.ranges.cwiseQuotient(entries({1, unit})), entries({5, 5}), 1e-9));
  CHECK(is_near(choice.minimizer, entries({1.5, 2.5}), 1e-9));
  CHECK(choice.weight[0] == Approx(unit * choice.weight[1]));
}

TEMPLATE_TEST_CASE("Choices on a ball match their closed forms", "", QVP<double>, SDVP<double>) {
  const TestType ball = [] {
    if constexpr (std::same_as<TestType, QVP<double>>) {
      return quadratic_ball(3);
    } else {
      return semidefinite_ball(3);
    }
  }();
  const auto check = [&](const Preference<double>& preference, const Vec& expected) {
    const Choice<double> choice = choose(ball, preference);
    INFO(choice.message << ' ' << choice.point.transpose() << "; " << choice.weight.transpose());
    REQUIRE(choice.status == ChoiceStatus::solved);
    CHECK(is_near(choice.point, expected, 1e-3));
    CHECK(choice.point.norm() == Approx(1).epsilon(1e-6));
    CHECK(is_near(choice.weight.normalized(), -expected, 1e-3));
  };
  check({.weights = entries({1, 2, 2})}, entries({-1, -2, -2}) / 3);
  check({.weights = entries({3, 0, 4})}, entries({-0.6, 0, -0.8}));
  check({.order = {1, 0, 2}}, entries({0, -1, 0}));
  check({.order = {0}, .bounds = {{.objective = 2, .at_most = -0.6}}}, entries({-0.8, 0, -0.6}));
  check({.target = entries({-2, -2, -2})}, -Vec::Constant(3, std::numbers::inv_sqrt3));
  check({.target = entries({5, 4, 1}) / 7}, entries({-2, -3, -6}) / 7);
  // The last objective is better than its target anyway.
  check({.target = entries({-1.6, -1.8, 5})}, entries({-0.6, -0.8, 0}));
}

TEST_CASE("At the end of a linear frontier, the weight is that of the edge that leaves it") {
  LVP<double> problem = example_6_1();
  problem.set_bounds(entries({0, 0}), entries({9, 9}));
  const auto bounds = GENERATE(std::vector<ObjectiveBound<double>>(),
                               std::vector<ObjectiveBound<double>>{{1, {}, 7}});
  const Choice<double> choice = choose(problem, {.order = {0, 1}, .bounds = bounds});
  CHECK(is_near(choice.point, entries({0, 5}), 1e-12));
  CHECK(is_near(choice.weight, entries({2, 1}) / 3, 1e-12));
}

TEST_CASE("A distant origin does not blur the later stages of a choice") {
  // |x₁ − 1e5|² against |x − (1e5 + 2, 3e5)|², whose terms are 1e10 times their values.
  QVP<double> problem({{Mat{{1, 0}, {0, 0}}, entries({-2e5, 0})},
                       {Mat::Identity(2, 2), entries({-2e5 - 4, -6e5})}});
  problem.set_offset(entries({1e10, 100'002.0 * 100'002 + 9e10}));
  CHECK(is_near(choose(problem, {.order = {0, 1}}).point, entries({0, 4}), 1e-6));
  CHECK(is_near(choose(problem, {.target = entries({0, 0})}).point, entries({1, 1}), 1e-6));
}

TEST_CASE("Ties on a flat part of a curved problem are broken") {
  // (x₁ + x₂ − 1)² is 0 on a segment, along which the other two objectives vary.
  QVP<double> problem({{Mat{{1, 1}, {1, 1}}, entries({-2, -2})},
                       QuadraticObjective<double>(entries({1, 0})),
                       {Mat{{1, 0}, {0, 0}}, entries({0, 0})}});
  problem.set_offset(entries({1, 0, 0}));
  problem.set_bounds(entries({-1, -1}), entries({3, 1.5}));
  CHECK(is_near(choose(problem, {.order = {0, 1}}).point, entries({0, -0.5, 0.25}), 1e-6));
  CHECK(is_near(choose(problem, {.order = {0, 2}}).point, entries({0, 0, 0}), 1e-6));
  const Vec x = choose(problem, {.weights = entries({1, 0, 0})}).minimizer;
  CHECK(x.sum() == Approx(1));
  CHECK(x[0] <= 1e-9);
}

TEST_CASE("A portfolio is chosen in the user's signs, and its weight prices the bound") {
  const QVP<double> problem = short_sales();
  const Vec point = entries({least_risk(5), 5}), weight = entries({1, 2}) / 3;
  for (const Preference<double>& preference :
       {Preference<double>{.weights = entries({1, 2})},
        {.order = {1}, .bounds = {{.objective = 0, .at_most = point[0]}}},
        {.order = {0, 1}, .bounds = {{.objective = 1, .at_least = 5}}},
        {.weights = entries({1, 1}), .bounds = {{.objective = 1, .at_least = 5}}},
        {.target = point},
        {.target = entries({0.5, 3}), .bounds = {{.objective = 1, .at_least = 5, .at_most = 6}}}}) {
    const Choice<double> choice = choose(problem, preference);
    INFO(choice.message << ' ' << choice.point.transpose() << "; " << choice.weight.transpose());
    CHECK(choice.status == ChoiceStatus::solved);
    CHECK(is_near(choice.point, point, 1e-6));
    CHECK(is_near(choice.minimizer, entries({-0.5, 1.5}), 1e-6));
    CHECK(is_near(choice.weight, weight, 1e-6));
  }
}

TEST_CASE("An unbounded choice says which weights are bounded") {
  const Choice<double> linear = choose(example_6_1(), {.weights = entries({1, 5})});
  CHECK(linear.status == ChoiceStatus::unbounded);
  CHECK(linear.point.size() == 0);
  CHECK(same_rays(linear.cone.value().weights.inner.rays(), vectors({{1, 4}, {4, 1}})));
  const Choice<double> curved = choose(short_sales(), {.order = {1, 0}});
  CHECK(curved.status == ChoiceStatus::unbounded);
  CHECK_THAT(curved.message, mentions("return can be improved without end"));
  CHECK(curved.cone.value().self_bounded == false);
}

TEST_CASE("A tie is broken inside W, and without such a weight no point is efficient") {
  // Beside the first objective, the second can fall without end while the third rises more slowly.
  LVP<double> problem(Mat{{1, 0, 0}, {0, -100, 1}, {0, 1, 1}});
  problem.add_inequalities(-Mat::Identity(3, 3), entries({0, 0, 0}));
  problem.add_inequalities(Mat{{0, 1, -1e3}}, entries({1}));
  const Choice<double> choice = choose(problem, {.weights = entries({1, 0, 0})});
  CHECK(choice.status == ChoiceStatus::solved);
  CHECK(choice.point[0] == 0);
  const LVP<double> free(Mat::Identity(2, 2), Mat{{-1, 0}}, entries({0}));
  const Choice<double> none = choose(free, {.weights = entries({1, 0})});
  CHECK(none.status == ChoiceStatus::unbounded);
  CHECK_THAT(none.message, mentions("no point is efficient"));
}

TEST_CASE("A choice reports infeasible bounds and limits, and refuses misuse") {
  const QVP<double> problem = short_sales();
  const Vec ones = entries({1, 1});
  CHECK(choose(problem, {.weights = ones, .bounds = {{0, {}, 0.4}}}).status ==
        ChoiceStatus::infeasible);
  const std::size_t needed = choose(problem, {.target = ones}).scalar_problems;
  for (std::size_t limit = 0; limit < needed; ++limit) {
    const Choice<double> choice =
        choose(problem, {.target = ones}, {.scalar_problem_limit = limit});
    CHECK(choice.status == ChoiceStatus::limit);
    CHECK(choice.scalar_problems <= limit);
  }
  const std::atomic<bool> cancel = true;
  CHECK(choose(problem, {.order = {0}}, {.cancel = &cancel}).status == ChoiceStatus::limit);
  CHECK_THROWS_WITH(choose(problem, {}), mentions("exactly one"));
  CHECK_THROWS_WITH(choose(problem, {.order = {1, 1}}), mentions("return comes twice"));
  CHECK_THROWS_WITH(choose(problem, {.weights = entries({1, -1})}), mentions("negative"));
  CHECK_THROWS_WITH(choose(problem, {.weights = entries({0, 0})}), mentions("must not be zero"));
  CHECK_THROWS_WITH(choose(problem, {.target = entries({1})}), mentions("has 1 entries"));
}

}  // namespace choose_test
