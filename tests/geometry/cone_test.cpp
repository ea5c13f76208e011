#include "recone/geometry/cone.hpp"

#include <limits>

#include "recone/geometry/ordering_cone.hpp"
#include "support/catch.hpp"
#include "support/polyhedra.hpp"

namespace cone_test {

using namespace recone;
using namespace recone::testing;

TEST_CASE("A cone drops repeated and redundant generators") {
  const auto cone =
      Cone<double>::from_generators(vectors({{1, 0}, {2, 0}, {1, 1}, {0, 3}, {0, 0}}));
  CHECK(same_rays(cone.rays(), vectors({{1, 0}, {0, 1}})));
  CHECK(cone.contains(entries({0, 5})));
  CHECK_FALSE(cone.contains(entries({-1e-6, 5})));
}

TEST_CASE("Opposite generators become lines, and a flat cone has equations") {
  const auto cone = Cone<double>::from_generators(vectors({{1, 1, 0}, {-1, -1, 0}, {1, 0, 0}}));
  CHECK(same_rays(cone.lines(), vectors({{1, 1, 0}})));
  CHECK(same_rays(cone.rays(), vectors({{1, -1, 0}})));
  CHECK(same_rays(cone.equations(), vectors({{0, 0, 1}})));
  CHECK(cone.dimension() == 2);
}

TEST_CASE("The origin and the whole space are dual to each other") {
  const auto origin = Cone<double>::from_generators(Matrix<double>(3, 0));
  CHECK(origin.dimension() == 0);
  CHECK(origin.dual().lines().cols() == 3);
  CHECK(origin.dual().contains(entries({1, -2, 3})));
  CHECK_FALSE(origin.contains(entries({0, 0, 1})));
}

TEST_CASE("The dual of the dual is the cone, and neither description can be shortened") {
  for (int seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const int q = dice.between(1, 6);
    Matrix<double> rays = dice.matrix(q, dice.between(0, 14));
    if (!dice.one_in(4)) rays.row(0) = rays.row(0).cwiseAbs();
    const auto cone = Cone<double>::from_generators(rays);
    for (const auto& ray : detail::columns_of(rays)) REQUIRE(cone.contains(ray));

    const auto dual = Cone<double>::from_inequalities(cone.rays(), cone.lines());
    REQUIRE(same_cone(dual, cone.dual()));
    REQUIRE(same_cone(Cone<double>::from_inequalities(dual.rays(), dual.lines()), cone));
    for (Index j = 0; j < cone.rays().cols(); ++j) {
      Matrix<double> others = cone.rays();
      others.col(j).setZero();
      REQUIRE_FALSE(
          Cone<double>::from_generators(others, cone.lines()).contains(cone.rays().col(j)));
    }
  }
}

TEST_CASE("Coordinates of very different sizes change nothing") {
  const Matrix<double> rays = vectors({{4, 2, 2}, {2, 4, 2}, {4, 0, 2}, {1, 0, 2}, {2, 2, 2}});
  const Vector<double> units = entries({1e-7, 1, 1e6});
  const auto scaled = Cone<double>::from_generators(units.asDiagonal() * rays);
  CHECK(same_rays(units.cwiseInverse().asDiagonal() * scaled.rays(), rays.leftCols(4)));
  CHECK_FALSE(scaled.contains(units.cwiseProduct(entries({4.01, 1, 2}))));
}

TEST_CASE("An ordering cone must be pointed and solid, with c inside") {
  using Order = OrderingCone<double>;
  CHECK_THROWS_WITH(Order::from_generators(vectors({{1, 0}, {-1, 0}, {0, 1}})), mentions("line"));
  CHECK_THROWS_WITH(Order::from_generators(vectors({{1, 1}})),
                    mentions("generators: the ordering cone has no interior"));
  CHECK_THROWS_WITH(Order::from_dual_generators(vectors({{1, 1}})), mentions("dual_generators"));
  CHECK_THROWS_WITH(Order::orthant(2, entries({1, 0})), mentions("c: must lie in the interior"));
  CHECK_THROWS_AS(Order::from_generators(vectors({{std::numeric_limits<double>::quiet_NaN()}})),
                  std::invalid_argument);
  CHECK(Order::orthant(2, entries({3, 4})).c().isApprox(entries({0.6, 0.8})));
  CHECK(Order::orthant(4).c().isApprox(entries({0.5, 0.5, 0.5, 0.5})));
}

TEST_CASE("The orthant is the cone of the unit vectors, in any dimension") {
  const auto generated = OrderingCone<double>::from_generators(Matrix<double>::Identity(4, 4));
  CHECK(OrderingCone<double>::orthant(4).cone().rays() == generated.cone().rays());
  CHECK(OrderingCone<double>::orthant(4).cone().normals() == generated.cone().normals());
  CHECK(OrderingCone<double>::orthant(1000).cone().dimension() == 1000);
}

TEST_CASE("A circular cone holds what lies within its half-angle") {
  const CircularCone<double> cone(entries({0, 2}), 0.5);
  CHECK(cone.contains(entries({std::sin(0.49), std::cos(0.49)})));
  CHECK_FALSE(cone.contains(entries({std::sin(0.51), std::cos(0.51)})));
  CHECK_THROWS_WITH(CircularCone<double>(entries({0, 1}), 2), mentions("half_angle"));
}

}  // namespace cone_test
