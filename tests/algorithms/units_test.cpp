// The default accuracy, against closed forms, in units from 1e-8 to 1e8.
#include <cmath>
#include <random>
#include <regex>
#include <sstream>
#include <string>

#include "recone/io/svg.hpp"
#include "recone/recone.hpp"
#include "support/catch.hpp"
#include "support/polyhedra.hpp"
#include "support/spectrahedra.hpp"

namespace units_test {

using namespace recone;
using namespace recone::testing;
using Vec = Vector<double>;
using Mat = Matrix<double>;

/// The least wᵀy of the points, for a weight in the units of the plain problem.
double least_of(const Solution<double>& solution, const Vec& units, const Vec& offset,
                const Vec& w) {
  const Mat plain =
      units.cwiseInverse().asDiagonal() * (solution.upper_image.points().colwise() - offset);
  return (plain.transpose() * w).minCoeff();
}

/// Both of the accuracies that a solution states allow this `miss`.
void check_statement(const Solution<double>& solution, const Vec& units, const Vec& w,
                     double miss) {
  const Vec own = w.cwiseQuotient(units);
  CHECK(miss <= (solution.epsilon * own.dot(solution.c)) + 1e-7);
  CHECK(miss <= own.cwiseAbs().dot(solution.objective_errors) + 1e-7);
}

/// minimize units ∘ x + offset over the unit ball. Each range is its unit.
QVP<double> ball(const Vec& units, const Vec& offset) {
  const Index q = units.size();
  QVP<double>::Objectives objectives;
  for (Index i = 0; i < q; ++i) objectives.emplace_back(Vec(units[i] * Vec::Unit(q, i)));
  QVP<double> problem(objectives);
  problem.add_quadratic_constraint(Mat::Identity(q, q), Vec::Zero(q), -1);
  problem.set_offset(offset);
  return problem;
}

TEST_CASE(
    "The default accuracy is 0.1% of each objective's range, whatever its unit and constant") {
  const Index q = GENERATE(2, 3, 4);
  Dice dice(q);
  const Index usual = solve(ball(Vec::Ones(q), Vec::Zero(q))).upper_image.points().cols();
  for (int round = 0; round < (q < 4 ? 6 : 1); ++round) {
    Vec units(q);
    for (double& unit : units) unit = std::pow(10.0, dice.between(-8, 8));
    const Vec offset = 1e4 * dice.vector(q, 9).cwiseProduct(units);
    CAPTURE(units);
    const auto solution = solve(ball(units, offset));
    REQUIRE(solution.status == Status::solved);
    CHECK(solution.c == OrderingCone<double>::orthant(q).c());
    CHECK(solution.upper_image.points().cols() == Approx(usual).epsilon(0.1));
    CHECK(solution.objective_errors.cwiseQuotient(units).maxCoeff() <= 1.0001e-3);
    for (int k = 0; k < 100; ++k) {
      const Vec w = dice.vector(q, 1000).cwiseAbs() / 1000;
      const double miss = least_of(solution, units, offset, w) + w.norm();
      CHECK((miss >= -1e-7 && miss <= 1e-3 * w.sum()));
      check_statement(solution, units, w, miss);
    }
  }
}

TEST_CASE("The error in each objective holds between weights of different signs") {
  // The image is a triangle, whose third corner is the least in the first objective.
  QVP<double>::Objectives objectives;
  objectives.emplace_back(entries({0, 1, -0.0018}));
  objectives.emplace_back(entries({1, 0, 0.9999}));
  QVP<double> problem(objectives,
                      OrderingCone<double>::from_dual_generators(Mat{{1, 0}, {-30, 1}}));
  problem.add_equalities(Mat::Ones(1, 3), entries({1}));
  problem.set_bounds(Vec::Zero(3), Vec::Ones(3));
  problem.add_quadratic_constraint(Mat::Identity(3, 3), Vec::Zero(3), -4);
  const auto solution = solve(problem, {.certificates = true});
  REQUIRE(solution.status == Status::solved);
  CHECK(solution.objective_errors.maxCoeff() <= 1.002e-3);
  CHECK(solution.upper_image.points().row(0).minCoeff() - solution.objective_errors[0] <=
        -0.0018 + 1e-7);
  CHECK(verify(problem, solution).accepted);
}

TEST_CASE("A range that lies between the ends of the frontier counts") {
  // Both ends of this ellipse have y₂ near 0, and the frontier between them dips to −1.
  QVP<double>::Objectives objectives;
  objectives.emplace_back(entries({1000, 0}));
  objectives.emplace_back(entries({0, 1}));
  QVP<double> problem(objectives, OrderingCone<double>::from_dual_generators(Mat{{1, -1}, {1, 2}}));
  problem.add_quadratic_constraint(Mat::Identity(2, 2), Vec::Zero(2), -1);
  const auto solution = solve(problem);
  REQUIRE(solution.status == Status::solved);
  CHECK(solution.objective_errors.cwiseQuotient(entries({2000, 1})).maxCoeff() <= 1.001e-3);
  CHECK(solution.upper_image.points().cols() < 200);
}

TEST_CASE("Each minimizer of an unbounded frontier solves the sum of its own weight") {
  const auto problem = spectrahedra::hyperbola().problem();
  const Verification check = verify(problem, solve(problem, {.certificates = true}));
  INFO(check.message);
  CHECK(check.accepted);
}

TEST_CASE("An explicit ε is measured along c alone") {
  const Vec units = entries({1e6, 1});
  const auto solution = solve(ball(units, Vec::Zero(2)), {.epsilon = 10});
  CHECK(solution.status == Status::solved);
  CHECK(solution.upper_image.points().cols() == 2);
  CHECK(solution.objective_errors.size() == 0);
}

TEST_CASE("Weak minimizers do not stretch the ranges") {
  // minimize (x², x² − 2x − s) with −1e6 ≤ s ≤ 0: both ranges are 1, and s is free for w = (1, 0).
  const Vec units = GENERATE(entries({1, 1}), entries({1e7, 1}), entries({1, 1e7}));
  const Mat P = Vec::Unit(2, 0).asDiagonal();
  QVP<double> problem({{units[0] * P, Vec::Zero(2)}, {units[1] * P, units[1] * entries({-2, -1})}});
  problem.set_bounds(entries({-9, -1e6}), entries({9, 0}));
  const auto solution = solve(problem);
  REQUIRE(solution.status == Status::solved);
  for (int k = 0; k <= 50; ++k) {
    const Vec w = entries({1 - (k / 50.0), k / 50.0});
    CHECK(least_of(solution, units, Vec::Zero(2), w) + (w[1] * w[1]) <= 1.001e-3);
  }
}

/// The sums of slopes from 1/8 to 8 lie in the bend, whose ranges are below 10.
template <class Least>
void check_bend(const Solution<double>& solution, const Vec& units, const Vec& offset,
                Least least) {
  CAPTURE(units, solution.message);
  REQUIRE(solution.status == Status::solved);
  CHECK(solution.delta <= 0.01);
  CHECK(solution.upper_image.points().cols() < 1000);
  for (int k = -30; k <= 30; ++k) {
    const Vec w = entries({std::exp2(k / 10.0), 1}).normalized();
    CHECK(solution.weights.inner.contains(w.cwiseQuotient(units)));
    const double miss = least_of(solution, units, offset, w) - least(w);
    CHECK((miss >= -1e-6 && miss <= 1e-2));
    check_statement(solution, units, w, miss);
  }
}

TEST_CASE("An unbounded frontier is resolved around its bend, in any units") {
  const double ratio = GENERATE(1e-8, 1e-4, 1.0, 1e4, 1e8);
  const Vec units = entries({ratio, 1}), zero = Vec::Zero(2);

  // Two assets with short sales, x₁ + x₂ = 1: the variance is 1/2 + 2t², and the loss t.
  QVP<double> portfolio(
      {{ratio * Mat::Identity(2, 2), zero}, QuadraticObjective<double>(entries({0.5, -0.5}))});
  portfolio.add_equalities(Mat::Ones(1, 2), entries({1}));
  const auto solution = solve(portfolio);
  check_bend(solution, units, zero,
             [](const Vec& w) { return (w[0] / 2) - (w[1] * w[1] / (8 * w[0])); });
  CHECK(spectrahedra::distance(solution.weights.inner, entries({0, 1})) <= solution.delta + 1e-12);

  spectrahedra::Data hyperbola = spectrahedra::hyperbola();
  hyperbola.P *= units.asDiagonal();
  check_bend(solve(hyperbola.problem()), units, zero,
             [](const Vec& w) { return 2 * std::sqrt(w.prod()); });
}

TEST_CASE("The default δ holds in even units too") {
  constexpr double half_angle = 0.4;
  const Vec units = GENERATE(entries({1e5, 1, 1}), entries({1e-3, 1, 1e3}));
  spectrahedra::Data data = spectrahedra::hyperboloid(3, half_angle);
  data.P *= units.asDiagonal();
  const auto solution = solve(data.problem());
  REQUIRE(solution.status == Status::solved);
  const auto plain =
      Cone<double>::from_generators(units.asDiagonal() * solution.weights.inner.rays());
  std::mt19937 random(1);
  for (int k = 0; k < 50; ++k) {
    const Vec w = spectrahedra::at_angle(3, half_angle, random);
    CHECK(spectrahedra::distance(plain, w) <= 0.03);
    CHECK(spectrahedra::distance(solution.weights.inner, w.cwiseQuotient(units).normalized()) <=
          solution.delta);
  }
  CHECK(solution.delta <= 0.01);
}

/// A quarter of the unit circle, in these units and around this point.
struct Circle {
  using Scalar = double;
  Vec units, centre;
  OrderingCone<double> orthant = OrderingCone<double>::orthant(2);

  [[nodiscard]] const OrderingCone<double>& order() const { return orthant; }
  [[nodiscard]] Cone<double> weight_set() const { return orthant.cone().dual(); }

  [[nodiscard]] WeightedSum<double> weighted_sum(const Vec& w) const {
    const Vec x = -w.cwiseProduct(units).normalized();
    return {Outcome::optimal, x, centre + units.cwiseProduct(x)};
  }
};

TEST_CASE("A problem of the user's own may hide large constants in its values") {
  const Circle circle{entries({1e-3, 1e6}), entries({1e4, -1e13})};
  const auto solution = solve(circle);
  REQUIRE(solution.status == Status::solved);
  for (int k = 0; k <= 50; ++k) {
    const Vec w = entries({std::cos(k * 0.0314), std::sin(k * 0.0314)});
    CHECK(least_of(solution, circle.units, circle.centre, w) + 1 <= 1e-3 * w.sum());
  }
}

/// The numbers of a picture, without its text.
template <class Result>
std::vector<double> drawing_of(const Result& result) {
  std::ostringstream stream;
  write_svg(stream, result);
  std::istringstream lines(stream.str());
  const std::regex number("-?[0-9.]*[0-9]");
  std::vector<double> numbers;
  for (std::string line; std::getline(lines, line);) {
    if (line.find("<text") != std::string::npos) continue;
    for (std::sregex_iterator at(line.begin(), line.end(), number), end; at != end; ++at) {
      numbers.push_back(std::stod(at->str()));
    }
  }
  return numbers;
}

TEST_CASE("A change of units changes only the numbers on the axes") {
  const auto check = [](const auto& result_in) {
    const std::vector<double> plain = drawing_of(result_in(entries({1, 1})));
    const std::vector<double> scaled = drawing_of(result_in(entries({1e10, 1e-7})));
    REQUIRE(plain.size() > 50);
    REQUIRE(scaled.size() == plain.size());
    for (std::size_t k = 0; k < plain.size(); ++k)
      REQUIRE(scaled[k] == Approx(plain[k]).margin(0.11));
  };
  check([](const Vec& units) { return solve(ball(units, Vec::Zero(2))); });
  // The one vertex is the origin, so only the directions give the axes their lengths.
  check([](const Vec& units) {
    LVP<double> problem(Mat(Mat{{1, -3}} * units.asDiagonal()));
    problem.set_bounds(Vec::Zero(1), Vec::Constant(1, INFINITY));
    return solve(problem);
  });
  check([](const Vec& units) {
    const Mat A{{-4, -1}, {-1, -4}};
    return recession_cone(LVP<double>(Mat(units.asDiagonal()), A, entries({-5, -5})));
  });
}

}  // namespace units_test
