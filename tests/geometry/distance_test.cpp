#include "recone/geometry/distance.hpp"

#include <limits>

#include "recone/geometry/hull.hpp"
#include "recone/geometry/norms.hpp"
#include "support/catch.hpp"
#include "support/spectrahedra.hpp"

namespace distance_test {

using namespace recone;
using namespace spectrahedra;

constexpr double infinity = std::numeric_limits<double>::infinity();

TEST_CASE("The two cone distances differ as in Remark 4.6") {
  const auto first = Cone<double>::from_generators(vector({0.2, 0.8}));
  const auto second = Cone<double>::from_generators(vector({0.4, 0.6}));
  CHECK(cone_distance(first, second, 1) == Approx(0.4));
  CHECK(cone_distance(first, second, 1, ConeDistance::walkup_wets) == Approx(1.0 / 3));
  CHECK(cone_distance(first, first, infinity) == Approx(0).margin(1e-12));
  CHECK_THROWS_WITH(cone_distance(first, second, 2), mentions("norm"));
}

TEST_CASE("The origin is at distance 1 from the whole space") {
  const auto origin = Cone<double>::from_generators(MatrixXd(3, 0));
  for (const double norm : {1.0, infinity}) {
    CHECK(cone_distance(origin, origin.dual(), norm) == Approx(1));
  }
}

TEST_CASE("Duality preserves one cone distance, which bounds the other") {
  std::mt19937 random(1);
  for (int trial = 0; trial < 30; ++trial) {
    const MatrixXd rays = gaussian(3, 1 + (trial % 4), random);
    const auto first = Cone<double>::from_generators(rays);
    const auto second =
        Cone<double>::from_generators(rays + 0.1 * gaussian(3, rays.cols(), random));
    for (const auto& [p, r] : {std::pair{1.0, infinity}, std::pair{infinity, 1.0}}) {
      const double d = cone_distance(first, second, p, ConeDistance::walkup_wets);
      CHECK(cone_distance(first.dual(), second.dual(), r, ConeDistance::walkup_wets) ==
            Approx(d).margin(1e-9));
      CHECK(cone_distance(first, second, p) >= d - 1e-9);
      CHECK(cone_distance(first, second, p) <= (2 * d / (1 + d)) + 1e-9);
    }
  }
}

TEST_CASE("A Euclidean tolerance converts to an lp one and back") {
  for (const double p : {1.0, 1.5, 2.0, 7.0, infinity}) {
    const detail::ConeNorm norm(p, 4);
    CHECK(norm.from_euclidean(norm.to_euclidean(0.05)) == Approx(0.05));
    CHECK(norm.to_euclidean(0.05) <= 0.05);
  }
}

TEST_CASE("No point of a polyhedron lies beyond the nearest one") {
  std::mt19937 random(2);
  for (int trial = 0; trial < 100; ++trial) {
    const Index q = 2 + (trial % 4);
    const auto polyhedron =
        convex_hull(gaussian(q, 1 + (trial % 9), random), gaussian(q, trial % 3, random));
    const VectorXd y = 2 * gaussian(q, 1, random);
    const VectorXd nearest = nearest_point(polyhedron, y);
    CHECK(polyhedron.contains(nearest));
    for (const VectorXd& point : detail::columns_of(polyhedron.points())) {
      CHECK((y - nearest).dot(point - nearest) <= 1e-10);
    }
    for (const VectorXd& ray : detail::columns_of(polyhedron.rays()))
      CHECK((y - nearest).dot(ray) <= 1e-10);
  }
  CHECK_THROWS_WITH(nearest_point(Polyhedron<double>(), vector({1})), mentions("polyhedron"));
}

TEST_CASE("A vector is the sum of its nearest points in a cone and in the polar cone") {
  std::mt19937 random(3);
  for (int trial = 0; trial < 100; ++trial) {
    const auto cone = Cone<double>::from_generators(gaussian(4, trial % 6, random),
                                                    gaussian(4, trial % 2, random));
    const VectorXd y = gaussian(4, 1, random);
    CHECK((nearest_point(cone, y) + nearest_point(-cone.dual(), y) - y).norm() <= 1e-10);
  }
}

}  // namespace distance_test
