#include <algorithm>
#include <cmath>

#include "recone/recone.hpp"
#include "support/catch.hpp"
#include "support/polyhedra.hpp"

namespace many_objectives_test {

using namespace recone;
using namespace recone::testing;

/// Minimizes Pᵀx over the unit cube, where a weighted sum takes each variable whose cost is
/// negative.
LVP<double> box(const Matrix<double>& P) {
  LVP<double> problem(P);
  problem.set_bounds(Vector<double>::Zero(P.rows()), Vector<double>::Ones(P.rows()));
  return problem;
}

/// Costs whose sizes, and whose angles with the one before, go down through the tolerances.
Matrix<double> crowded_costs(Dice& dice, int variables, int objectives) {
  Matrix<double> P(variables, objectives);
  for (double& entry : P.reshaped()) entry = std::sin(dice.between(1, 100'000));
  for (int j = 1; j < variables; ++j) {
    P.row(j) *= std::pow(10, -dice.between(0, 110) / 10.0);
    if (dice.one_in(2)) P.row(j) += 0.7 * P.row(j - 1);
  }
  return P;
}

/// Minimizes over the convex hull of `points`.
LVP<double> over_hull_of(const Matrix<double>& points) {
  const Index n = points.cols();
  const Matrix<double> A = Vector<double>(entries({1, -1})).replicate(1, n);
  LVP<double> problem(Matrix<double>(points.transpose()), A, entries({1, -1}));
  problem.set_bounds(Vector<double>::Zero(n), Vector<double>::Ones(n));
  return problem;
}

TEST_CASE("A frontier full of close calls is solved, and each of its facets is an optimum") {
  for (const auto& [objectives, variables] : {std::pair(3, 60), {4, 20}, {5, 14}}) {
    for (int seed = 0; seed < 6; ++seed) {
      CAPTURE(objectives, seed);
      Dice dice(seed);
      const Matrix<double> P = crowded_costs(dice, variables, objectives);
      const LVP<double> problem = box(P);
      const auto solution = solve(problem, {.certificates = true});
      REQUIRE(solution.status == Status::solved);
      CHECK(solution.epsilon == 0);
      CHECK(verify(problem, solution).accepted);

      const auto optimum = [&](const Vector<double>& w) { return (P * w).cwiseMin(0).sum(); };
      double worst = 0;
      for (const Facet<double>& facet : solution.upper_image.facets()) {
        worst = std::max(
            {worst, std::abs(facet.offset - optimum(facet.normal)), -facet.normal.minCoeff()});
      }
      for (int k = 0; k < 100; ++k) {
        const Vector<double> w = dice.vector(objectives, 1000).cwiseAbs() / 1000;
        const double best = (w.transpose() * solution.upper_image.points()).minCoeff();
        worst = std::max(worst, std::abs(best - optimum(w)));
      }
      CHECK(worst <= 1e-8);
    }
  }
}

TEST_CASE("Vertices that wait in a pool give the hull that adding them in turn gives") {
  constexpr int q = 20;
  Dice dice(4);
  Matrix<double> points = Matrix<double>::Zero(q, 22);
  for (Index j = 0; j < points.cols(); ++j) {
    for (int k = 0; k < 3; ++k) points(dice.between(0, q - 1), j) += 1.0 / 3;
  }
  detail::DoubleDescription<double> plain(q + 1, detail::Checkpoint::never());
  for (int i = 0; i < q; ++i) plain.add(detail::unit_vector<double>(q + 1, i));
  for (const Vector<double>& y : detail::columns_of(points)) plain.add(detail::extended(y, 1.0));
  REQUIRE(plain.incidence().ray_count() > 1000);

  const LVP<double> problem = over_hull_of(points);
  const auto alone = solve(problem);
  REQUIRE(alone.status == Status::solved);
  CHECK(same_points(alone.upper_image.points(), points));
  CHECK(std::ssize(alone.upper_image.facets()) == plain.incidence().ray_count() - 1);
  CHECK(solve(problem, {.threads = 3}).upper_image.points() == alone.upper_image.points());

  SECTION("A run that is stopped meanwhile states an error that holds") {
    for (const std::size_t limit : {60, 150, 400, 900}) {
      CAPTURE(limit);
      const auto part = solve(problem, {.scalar_problem_limit = limit});
      REQUIRE(part.status == Status::limit);
      for (const Facet<double>& facet : part.upper_image.facets()) {
        const double least = (facet.normal.transpose() * points).minCoeff();
        REQUIRE(facet.offset - least <= (part.epsilon * facet.normal.dot(part.c)) + 1e-9);
      }
    }
  }
}

}  // namespace many_objectives_test
