#include <string>

#include "exact/awkward_problems.hpp"
#include "recone/recone.hpp"
#include "support/catch.hpp"

namespace exact_test {

using namespace recone;
using namespace recone::testing;
using Mat = Matrix<Rational>;
using Vec = Vector<Rational>;
using Objective = QuadraticObjective<Rational>;

const Rational tiny = power_of_ten(-40);

Vec pair(const Rational& a, const Rational& b) { return Vec{{a, b}}; }

bool holds(const Interval<Rational>& interval, const Rational& value) {
  return (!interval.lower || *interval.lower <= value) &&
         (!interval.upper || value <= *interval.upper);
}

TEST_CASE("Each exact vertex has a feasible minimizer, and each exact facet is an optimum") {
  int facets = 0;
  for (int seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    const LVP<Rational> problem = AwkwardProblem(seed, false).lvp<Rational>();
    const Solution<Rational> solution = solve(problem);
    const LinearImage<Rational> image{detail::transposed(problem.objectives()),
                                      problem.constraints()};
    detail::Simplex<Rational> plain(image);  // with no help from floating point
    const bool feasible =
        plain.minimize(detail::filled<Rational>(image.map.rows(), 0), {}) == Outcome::optimal;
    REQUIRE(solution.status == (feasible ? Status::solved : Status::infeasible));

    for (Index k = 0; k < solution.minimizers.cols(); ++k) {
      const Vec x = solution.minimizers.col(k);
      const Vec rows = detail::product(image.constraints.matrix(), x);
      for (Index i = 0; i < rows.size(); ++i) REQUIRE(holds(image.constraints.rows()[i], rows[i]));
      for (Index j = 0; j < x.size(); ++j) REQUIRE(holds(image.constraints.bounds()[j], x[j]));
      REQUIRE(detail::product(image.map, x) == solution.upper_image.points().col(k));
    }
    for (const Facet<Rational>& facet : solution.upper_image.facets()) {
      ++facets;
      REQUIRE(plain.minimize(facet.normal, {}) == Outcome::optimal);
      REQUIRE(detail::dot(facet.normal, plain.value()) == facet.offset);
    }
  }
  CHECK(facets > 500);
}

TEST_CASE("Exact pivots repair what floating point cannot see") {
  // The third row cuts a corner of size 1e-40 off the orthant.
  LVP<Rational> corner(Mat::Identity(2, 2), Mat{{-1, 0}, {0, -1}, {-1, -1}},
                       Vec{{-1, -1, -2 - tiny}});
  const Mat points = solve(corner).upper_image.points();
  REQUIRE(points.cols() == 2);
  CHECK(points(0, 0) + points(1, 0) == 2 + tiny);

  corner.add_inequalities(Mat{{1, 1}}, detail::filled<Rational>(1, 2));
  CHECK(solve(corner).status == Status::infeasible);

  // x₁ + x₂ ≥ 0 and x₁ + (1 + 1e-40)x₂ ≥ 0 leave a pointed cone, not a half-plane.
  const LVP<Rational> wedge(Mat::Identity(2, 2), Mat{{-1, -1}, {-1, -1 - tiny}}, pair(0, 0));
  CHECK(recession_cone(wedge).recession_cone.outer.lines().cols() == 0);
}

TEST_CASE("Exact arithmetic decides any rank and any curvature") {
  const auto problem = [](const Rational& excess) {
    return QVP<Rational>({Objective(Mat{{1, 1}, {1, 1 + excess}}, pair(1, -1))});
  };
  CHECK(recession_cone(problem(tiny)).bounded == true);
  CHECK(recession_cone(problem(0)).bounded == false);
  CHECK_THROWS_WITH(recession_cone(problem(-tiny)),
                    Catch::Matchers::Contains("negative eigenvalue"));
}

TEST_CASE("Exact feasibility of quadratic constraints is proved, or else not claimed") {
  // Two unit discs, centred at (0, 0) and at (3/5, 4/5) · distance.
  const auto discs = [](const Rational& distance) {
    QVP<Rational> problem({Objective(pair(1, 0)), Objective(pair(0, 1))});
    problem.add_quadratic_constraint(Mat::Identity(2, 2), pair(0, 0), -1);
    problem.add_quadratic_constraint(
        Mat::Identity(2, 2), pair(-6 * distance / 5, -8 * distance / 5), (distance * distance) - 1);
    return recession_cone(problem).status;
  };
  CHECK(discs(2 - power_of_ten(-6)) == Status::solved);
  CHECK(discs(2) == Status::solved);
  CHECK(discs(2 + power_of_ten(-6)) == Status::infeasible);
  CHECK(discs(2 + tiny) == Status::inaccurate);

  // One constraint needs no floating point at all.
  for (const Rational& level : {Rational(0), tiny}) {
    QVP<Rational> problem({Objective(pair(1, 0))});
    problem.add_quadratic_constraint(Mat{{9, 3}, {3, 1}}, pair(-6, -2), 1 + level);
    CHECK(recession_cone(problem).status == (level == 0 ? Status::solved : Status::infeasible));
  }
}

}  // namespace exact_test
