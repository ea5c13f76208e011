// Problems with many variables or rows, whose answers have closed forms.
#include <cmath>
#include <numbers>
#include <vector>

#include "recone/recone.hpp"
#include "support/catch.hpp"
#include "support/dice.hpp"

namespace sparse_qvp_test {

using namespace recone;
using Catch::Matchers::Contains;
using Mat = Matrix<double>;
using Vec = Vector<double>;
using Sparse = SparseMatrix<double>;
using Objective = QuadraticObjective<double>;

/// Row j is xⱼ₊₁ − xⱼ.
Sparse differences(Index n) {
  detail::SparseBuilder<double> D(n - 1, n);
  for (Index j = 0; j + 1 < n; ++j) {
    D.add(j, j, -1);
    D.add(j, j + 1, 1);
  }
  return D.build();
}

Sparse identity(Index n) {
  Sparse I(n, n);
  I.setIdentity();
  return I;
}

/// The nearest increasing vector, by pooling adjacent values that are out of order.
Vec nearest_increasing(Vec y) {
  std::vector<Index> starts;
  for (Index j = 0; j < y.size(); ++j) {
    starts.push_back(j);
    while (starts.size() > 1 && y[starts.back() - 1] > y[starts.back()]) {
      starts.pop_back();
      auto pool = y.segment(starts.back(), j + 1 - starts.back());
      pool.setConstant(pool.mean());
    }
  }
  return y;
}

TEST_CASE("A monotone fit of two series follows its closed form, also with repeated rows") {
  // The weighted sum of ‖x − a‖² and ‖x − b‖² is least at the fit of the weighted mean.
  constexpr Index n = 400;
  testing::Dice dice(1);
  const Vec a = Vec::LinSpaced(n, 0, 20) + dice.vector(n, 5);
  const Vec b = Vec::LinSpaced(n, 5, 10) + dice.vector(n, 5);
  QVP<double> problem({Objective(identity(n), -2 * a), Objective(identity(n), -2 * b)});
  for (int copies = GENERATE(1, 2); copies > 0; --copies) {
    problem.add_inequalities(-differences(n), Vec::Zero(n - 1));
  }
  const auto found = solve(problem, {.epsilon = 1, .certificates = true});
  REQUIRE(found.status == Status::solved);
  REQUIRE(found.minimizers.cols() > 10);
  for (Index k = 0; k < found.minimizers.cols(); ++k) {
    const Vec w = found.minimizer_weights.col(k);
    const Vec expected = nearest_increasing((w[0] * a + w[1] * b) / w.sum());
    CHECK((found.minimizers.col(k) - expected).cwiseAbs().maxCoeff() <= 1e-7);
  }
  for (int step = 0; step <= 500; ++step) {
    const double share = step / 500.0;
    const Vec target = share * a + (1 - share) * b;
    const Vec x = nearest_increasing(target);
    const Vec w{{share, 1 - share}};
    CHECK((found.upper_image.points().transpose() * w).minCoeff() <=
          x.dot(x - 2 * target) + (found.epsilon * w.dot(found.c)) + 1e-6);
  }
  CHECK(verify(problem, found).accepted);
  CHECK(solve(problem, {.epsilon = 1, .threads = 2}).minimizers == found.minimizers);
}

TEST_CASE("The kernel of a large banded form decides which weights are bounded") {
  // Σ (xⱼ₊₁ − xⱼ)² is flat along (1, …, 1) alone. There x₁ − xₙ is constant, and x₁ is not.
  constexpr Index n = 3000;
  const Sparse roughness = detail::transposed(differences(n)) * differences(n);
  const auto with = [&](const Sparse& P, const Vec& d) {
    return QVP<double>({Objective(P, Vec::Zero(n)), Objective(d)});
  };
  const Vec drop = Vec::Unit(n, 0) - Vec::Unit(n, n - 1);
  const auto tilted = recession_cone(with(roughness, Vec::Unit(n, 0)));
  REQUIRE(tilted.status == Status::solved);
  CHECK(tilted.weights.inner.rays().isApprox(Mat{{1.0}, {0.0}}));

  const auto found = solve(with(roughness, drop), {.epsilon = 100, .delta = 0.2});
  REQUIRE(found.status == Status::solved);
  CHECK(found.self_bounded == false);
  REQUIRE(found.minimizers.cols() > 3);
  for (const Vec& y : detail::columns_of(found.upper_image.points())) {
    CHECK(y[0] == Approx(y[1] * y[1] / (n - 1)).margin(1e-6));
  }
  CHECK_THROWS_WITH(recession_cone(with(roughness - 1e-3 * identity(n), drop)),
                    Contains("not convex"));
}

TEST_CASE("Tiny violations of nearly dependent rows do not add up to a lower value") {
  // The nearest convex sequence to a concave, symmetric one is constant.
  constexpr Index n = 10'000;
  const Vec hill = Vec::LinSpaced(n, 0, std::numbers::pi).array().sin();
  QVP<double> problem({Objective(identity(n), -2 * hill)});
  problem.add_inequalities(Sparse(-differences(n - 1) * differences(n)), Vec::Zero(n - 2));
  const auto found = solve(problem);
  REQUIRE(found.status == Status::solved);
  CHECK(found.upper_image.points()(0, 0) == Approx(-hill.sum() * hill.mean()).epsilon(1e-6));
}

TEST_CASE("Many rows that contradict each other are infeasible") {
  constexpr Index n = 100;
  QVP<double> problem({Objective(identity(n), Vec::Zero(n)), Objective(Vec::Ones(n))});
  problem.add_inequalities(-differences(n), Vec::Constant(n - 1, -1));
  problem.set_bounds(Vec::Zero(n), Vec::Constant(n, n - 1 - GENERATE(10.0, 1e-3)));
  const auto found = solve(problem, {.certificates = true});
  CHECK(found.status == Status::infeasible);
  CHECK(verify(problem, found).accepted);
}

TEST_CASE("Many quadratic constraints go through the interior-point method") {
  // Each pair (xⱼ, xⱼ₊₁) lies in the unit disc, so the sums of odd and even entries lie in a disc.
  constexpr Index pairs = 40;
  const Vec even = Vec{{1.0, 0.0}}.replicate(pairs, 1);
  QVP<double> problem({Objective(even), Objective(Vec::Ones(2 * pairs) - even)});
  for (Index k = 0; k < pairs; ++k) {
    Mat Q = Mat::Zero(2 * pairs, 2 * pairs);
    Q.block(2 * k, 2 * k, 2, 2).setIdentity();
    problem.add_quadratic_constraint(Q, Vec::Zero(2 * pairs), -1);
  }
  const auto found = solve(problem, {.epsilon = 0.01, .certificates = true});
  REQUIRE(found.status == Status::solved);
  for (const Vec& y : detail::columns_of(found.upper_image.points())) {
    CHECK(y.norm() == Approx(pairs).epsilon(1e-7));
  }
  CHECK(found.upper_image.points().colwise().sum().minCoeff() ==
        Approx(-pairs * std::numbers::sqrt2).margin(0.015));
  CHECK(verify(problem, found).accepted);
}

}  // namespace sparse_qvp_test
