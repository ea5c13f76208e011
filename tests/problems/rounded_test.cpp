// Matrices that were saved with few digits.
#include <cmath>
#include <functional>
#include <sstream>
#include <variant>
#include <vector>

#include "recone/io/read_result.hpp"
#include "recone/io/result_json.hpp"
#include "recone/recone.hpp"
#include "support/catch.hpp"
#include "support/dice.hpp"

namespace rounded_test {

using namespace recone;
using Catch::Matchers::Contains;
using Mat = Matrix<double>;
using Vec = Vector<double>;
using Objective = QuadraticObjective<double>;

/// Twelve assets that move with three factors.
Mat loadings_of(testing::Dice& dice) {
  Mat loadings(12, 3);
  for (double& entry : loadings.reshaped()) entry = 0.2 * std::sin(dice.between(1, 10'000));
  return loadings;
}

QVP<double> portfolio(const Mat& covariance, const Vec& mean, bool is_long_only) {
  const Index n = mean.size();
  QVP<double> problem({Objective(covariance, Vec::Zero(n)), Objective(-mean)});
  problem.add_equalities(Mat::Ones(1, n), Vec::Ones(1));
  if (is_long_only) problem.set_bounds(Vec::Zero(n), Vec::Ones(n));
  return problem;
}

const std::vector<std::function<double(double)>> roundings{
    [](double entry) { return std::round(entry * 1e8) / 1e8; },
    [](double entry) { return std::round(entry * 1e7) / 1e7; },
    [](double entry) { return static_cast<float>(entry); }};

TEST_CASE("A rounded singular covariance has the frontier of the exact one, with a warning") {
  for (int seed = 0; seed < 12; ++seed) {
    CAPTURE(seed);
    testing::Dice dice(seed);
    const Mat loadings = loadings_of(dice);
    const Mat covariance = loadings.lazyProduct(loadings.transpose());
    const Vec mean = 0.01 * dice.vector(12, 9);
    const Options options{.epsilon = 1e-5, .certificates = true};
    const auto exact = solve(portfolio(covariance, mean, true), options);
    CHECK(exact.warnings.empty());

    const auto problem = portfolio(covariance.unaryExpr(roundings[seed % 3]), mean, true);
    const auto found = solve(problem, options);
    REQUIRE(found.status == Status::solved);
    REQUIRE(found.warnings.size() == 1);
    CHECK_THAT(found.warnings[0], Contains("weight (1, 0)") && Contains("up to rounding"));
    CHECK(verify(problem, found).accepted);
    for (const double slope : {0.0, 0.1, 1.0}) {
      const Vec w{{1.0, slope}};
      CHECK((found.upper_image.points().transpose() * w).minCoeff() ==
            Approx((exact.upper_image.points().transpose() * w).minCoeff()).margin(2e-5));
    }
  }
}

TEST_CASE("Eigenvalues that are only rounding count as zero in the cone") {
  for (int seed = 0; seed < 12; ++seed) {
    CAPTURE(seed);
    testing::Dice dice(seed);
    const Mat loadings = loadings_of(dice);
    const Mat covariance =
        loadings.lazyProduct(loadings.transpose()).unaryExpr(roundings[seed % 3]);

    // A return without risk leaves only the weight (1, 0) bounded.
    const auto arbitrage = portfolio(covariance, 0.01 * dice.vector(12, 9), false);
    const auto cone = recession_cone(arbitrage, {.certificates = true});
    REQUIRE(cone.status == Status::solved);
    CHECK(cone.weights.inner.rays().isApprox(Mat{{1.0}, {0.0}}));
    CHECK(verify(arbitrage, cone).accepted);

    const auto priced = recession_cone(portfolio(covariance, loadings * Vec::Ones(3), false));
    REQUIRE(priced.status == Status::solved);
    CHECK(priced.weights.inner.rays().cols() == 2);
  }
}

TEST_CASE("A rounded quadratic constraint is accepted, and a saddle is refused with the remedy") {
  const auto solved_with = [](const Mat& Q) {
    QVP<double> problem({Objective(Vec{{-1.0, -1.0}})});
    problem.add_quadratic_constraint(Q, Vec::Zero(2), -4);
    problem.set_bounds(Vec::Constant(2, -3), Vec::Constant(2, 3));
    return solve(problem);
  };
  const auto found = solved_with(Mat{{1, 1}, {1, 1 - 1e-7}});
  REQUIRE(found.status == Status::solved);
  CHECK(found.upper_image.points()(0, 0) == Approx(-2));
  REQUIRE(found.warnings.size() == 1);
  CHECK_THAT(found.warnings[0], Contains("quadratic_constraints[0].Q"));
  CHECK_THROWS_WITH(solved_with(Mat{{1, 1}, {1, 1 - 1e-3}}),
                    Contains("not convex") && Contains("nearest semidefinite matrix"));
}

TEST_CASE("A sample covariance with a small gap above its kernel keeps that kernel") {
  testing::Dice dice(3);
  Mat returns(60, 55);
  for (double& entry : returns.reshaped()) entry = 0.02 * std::sin(dice.between(1, 10'000));
  const Mat covariance = returns.lazyProduct(returns.transpose()).unaryExpr([](double entry) {
    return std::round(entry * 1e7) / 1e7;
  });
  const auto found = solve(portfolio(covariance, 0.01 * dice.vector(60, 9), false));
  REQUIRE(found.status == Status::solved);
  CHECK(found.weights.inner.rays().isApprox(Mat{{1.0}, {0.0}}));
  CHECK(found.upper_image.points()(0, 0) == Approx(0).margin(1e-5));
}

TEST_CASE("Where mending changes more than epsilon or feasibility, nothing is claimed") {
  const Mat Q{{1, 1}, {1, 1 - 1e-7}};
  QVP<double> wide({Objective(Q, Vec{{1.0, -1.0}})});
  wide.set_bounds(Vec::Constant(2, -1e4), Vec::Constant(2, 1e4));
  CHECK(solve(wide, {.epsilon = 100}).status == Status::solved);
  CHECK(solve(wide, {.epsilon = 0.01}).status == Status::inaccurate);

  const auto within = [&](const Vec& lower) {
    QVP<double> problem({Objective(Vec::Ones(2))});
    problem.add_quadratic_constraint(Q, Vec::Zero(2), -1);
    problem.set_bounds(lower, lower + Vec::Ones(2));
    return solve(problem).status;
  };
  CHECK(within(Vec{{1e5, -1e5}}) == Status::inaccurate);  // x₁ + x₂ = 0 is feasible
  CHECK(within(Vec{{1.0, 1.0}}) == Status::infeasible);
}

TEST_CASE("A saddle as shallow as rounding counts as far as the feasible set reaches along it") {
  // In u = Rx the form is u₀² − 1e-6 · u₁². Each set below holds u = (0, 1e4), where that is −100.
  const double angle = GENERATE(0.01, 0.5, 2.0);
  CAPTURE(angle);
  const Mat R{{std::cos(angle), std::sin(angle)}, {-std::sin(angle), std::cos(angle)}};
  const auto form = [&](double second) -> Mat {
    return R.transpose() * Vec{{1.0, second}}.asDiagonal() * R;
  };
  const Mat saddle = form(-1e-6);
  const Objective first_coordinate(Vec(R.row(0)));
  const Mat strip = Mat{{0, 1}, {0, -1}} * R;
  const auto check = [](const QVP<double>& problem, double least) {
    const auto fine = solve(problem, {.epsilon = 0.5});
    CHECK(fine.status == Status::inaccurate);
    CHECK_THAT(fine.message, Contains("rounded"));
    const auto coarse = solve(problem, {.epsilon = 1000});
    REQUIRE(coarse.status == Status::solved);
    CHECK(coarse.upper_image.points().row(0).minCoeff() - (coarse.epsilon * coarse.c[0]) <= least);
  };

  const QVP<double> open({Objective(saddle, Vec::Zero(2)), first_coordinate});
  const auto with_rows = [&](const Mat& A, const Vec& b) {
    QVP<double> problem = open;
    problem.add_inequalities(A, b);
    return problem;
  };
  check(with_rows(strip, Vec::Constant(2, 1e4)), -100);
  check(with_rows(Mat{{1, 0}, {-1, 0}, {0, 1}, {0, -1}} * R, Vec{{1, 1, 1e4, 0}}), -100);
  check(with_rows(Mat{{1, 0}, {0, -1}, {-1e4, 1}} * R, Vec{{1.0, 0.0, 0.0}}), -99);  // at (1, 1e4)
  QVP<double> boxed = open;
  boxed.set_bounds(Vec::Constant(2, -1e4), Vec::Constant(2, 1e4));
  check(boxed, -100);
  QVP<double> round = open;
  round.add_quadratic_constraint(form(1e-8), Vec::Zero(2), -1);
  check(round, -100);

  const auto below = [&](double level) {
    QVP<double> problem({first_coordinate});
    problem.add_quadratic_constraint(saddle, Vec::Zero(2), -level);
    problem.add_inequalities(strip, Vec::Constant(2, 1e4));
    return problem;
  };
  check(below(1), -std::sqrt(101));
  CHECK(solve(below(-1)).status == Status::inaccurate);
}

TEST_CASE("Short sales within limits leave a rounded singular covariance solved") {
  for (int seed = 0; seed < 6; ++seed) {
    CAPTURE(seed);
    testing::Dice dice(seed);
    const Mat loadings = loadings_of(dice);
    const Mat covariance = loadings.lazyProduct(loadings.transpose());
    const Vec mean = 0.01 * dice.vector(12, 9);
    const auto least_sum = [&](const Mat& matrix) {
      QVP<double> problem = portfolio(matrix, mean, false);
      problem.set_bounds(Vec::Constant(12, -1), Vec::Ones(12));
      const auto found = solve(problem, {.epsilon = 1e-5});
      REQUIRE(found.status == Status::solved);
      return (found.upper_image.points().transpose() * Vec{{1.0, 0.1}}).minCoeff();
    };
    CHECK(least_sum(covariance.unaryExpr(roundings[seed % 3])) ==
          Approx(least_sum(covariance)).margin(2e-5));
  }
}

TEST_CASE("A saddle among variables in small units is not taken for rounding") {
  const Mat P{{1e12, 0, 0}, {0, 1, 3}, {0, 3, 1}};
  QVP<double> problem({Objective(P, Vec{{1e6, 1.0, 1.0}})});
  problem.set_bounds(Vec{{-1e-6, -1.0, -1.0}}, Vec{{1e-6, 1.0, 1.0}});
  CHECK_THROWS_WITH(solve(problem), Contains("negative eigenvalue -2"));

  // The concave term reaches −100, and the convex one only 1.
  QVP<double> wide({Objective(Mat{{1, 0}, {0, -1e-6}}, Vec::Zero(2)), Objective(Vec::Ones(2))});
  wide.set_bounds(Vec{{-1.0, -1e4}}, Vec{{1.0, 1e4}});
  CHECK_THROWS_WITH(solve(wide), Contains("not convex"));
}

TEST_CASE("Asymmetry in the last digits is mended with a warning, and more is refused") {
  const auto with = [](double entry) {
    return portfolio(Mat{{0.04, 0.012345678}, {entry, 0.09}}, Vec{{0.05, 0.1}}, true);
  };
  const auto found = solve(with(0.012345679));
  REQUIRE(found.status == Status::solved);
  const double mixed = 0.0123456785;
  CHECK(found.upper_image.points().row(0).minCoeff() ==
        Approx((0.04 * 0.09 - mixed * mixed) / (0.13 - 2 * mixed)).epsilon(1e-9));
  REQUIRE(found.warnings.size() == 1);
  CHECK_THAT(found.warnings[0], Contains("objectives[0].P") && Contains("transpose"));
  CHECK_THROWS_WITH(with(0.0124), Contains("not symmetric") && Contains("its transpose"));

  std::ostringstream text;
  write_json(text, found);
  CHECK(std::get<Solution<double>>(parse_result(text.str(), "result")).warnings == found.warnings);

  const std::vector<Mat> F{Mat{{0, 1}, {1 + 1e-8, 0}}};
  const auto lmi = solve(SDVP<double>(Mat::Ones(1, 1), F, Mat(-Mat::Identity(2, 2))));
  CHECK(lmi.upper_image.points()(0, 0) == Approx(-1));
  CHECK(lmi.warnings.size() == 1);
}

}  // namespace rounded_test
