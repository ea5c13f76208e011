#include "recone/geometry/hull.hpp"

#include <algorithm>
#include <vector>

#include "recone/geometry/section.hpp"
#include "support/catch.hpp"
#include "support/polyhedra.hpp"

namespace hull_test {

using namespace recone;
using namespace recone::testing;

Matrix<double> cube(int dimension) {
  Matrix<double> points(dimension, 1 << dimension);
  for (int j = 0; j < points.cols(); ++j) {
    for (int i = 0; i < dimension; ++i) points(i, j) = (j >> i) & 1;
  }
  return points;
}

/// The definition: two rays span an edge when no third lies on all the constraints they share.
std::vector<int> plain_neighbours(const detail::Incidence& incidence, int ray) {
  std::vector<int> found;
  for (const int other : incidence.rays()) {
    std::vector<int> shared;
    std::ranges::set_intersection(incidence.constraints_of(ray), incidence.constraints_of(other),
                                  std::back_inserter(shared));
    const auto count = std::ranges::count_if(incidence.rays(), [&](int third) {
      return std::ranges::includes(incidence.constraints_of(third), shared);
    });
    if (other != ray && count == 2) found.push_back(other);
  }
  return found;
}

TEST_CASE("Cubes have the right facets and incidences") {
  for (const int dimension : {1, 2, 3, 8}) {
    const auto hull =
        convex_hull<double>(side_by_side(cube(dimension), 0.25 + (cube(dimension).array() / 2)));
    CHECK(same_points(hull.points(), cube(dimension)));
    REQUIRE(std::ssize(hull.facets()) == 2 * dimension);
    for (const Facet<double>& facet : hull.facets()) {
      REQUIRE(std::ssize(facet.points) == 1 << (dimension - 1));
      for (const Index j : facet.points)
        CHECK(facet.normal.dot(hull.points().col(j)) == Approx(facet.offset).margin(1e-12));
    }
  }
}

TEST_CASE("Points on a sphere give the number of facets that Euler's formula demands") {
  Dice dice(1);
  Matrix<double> points =
      dice.matrix(3, 1500, 1'000'000).array() + dice.matrix(3, 1500, 999'999).array() + 0.5;
  for (Index j = 0; j < points.cols(); ++j)
    points.col(j) += entries({std::sin(j), std::cos(3 * j), std::sin(7 * j)}) * 1e5;
  const auto hull = convex_hull<double>(points.colwise().normalized());
  CHECK(hull.points().cols() == 1500);
  CHECK(hull.facets().size() == (2 * 1500) - 4);
}

TEST_CASE("The search for neighbours agrees with the definition") {
  // Few constraints, more than a word of them, and more than are kept as bitsets.
  for (const int constraints : {14, 100, 1100}) {
    for (int seed = 0; seed < 4; ++seed) {
      CAPTURE(constraints, seed);
      Dice dice(seed);
      const int dimension = constraints < 64 ? 7 : 5;
      detail::DoubleDescription<double> description(dimension, detail::Checkpoint::never());
      for (int k = 0; k < constraints; ++k) {
        Vector<double> a = dice.vector(dimension, 1);
        a[0] = dice.between(1, 2);
        description.add(a);
      }
      REQUIRE(description.incidence().ray_count() > dimension);
      for (const int ray : description.incidence().rays()) {
        std::vector<int> found = description.neighbours(ray);
        std::ranges::sort(found);
        REQUIRE(found == plain_neighbours(description.incidence(), ray));
      }
    }
  }
}

TEST_CASE("A ray on hundreds of constraints has the neighbours of the definition") {
  // The base of a pyramid over 300 points of a paraboloid.
  Dice dice(3);
  detail::DoubleDescription<double> description(5, detail::Checkpoint::never());
  description.add(entries({0, 0, 0, 1, 1}));
  for (int k = 0; k < 300; ++k) {
    const double x = dice.between(-20, 20) / 16.0, y = dice.between(-20, 20) / 16.0;
    description.add(entries({x, y, (x * x) + (y * y), 0, 1}));
  }
  const detail::Incidence& incidence = description.incidence();
  const int base = std::ranges::max(incidence.rays(), {},
                                    [&](int ray) { return incidence.constraints_of(ray).size(); });
  std::vector<int> found = description.neighbours(base);
  std::ranges::sort(found);
  CHECK(std::ssize(found) == incidence.ray_count() - 1);
  CHECK(found == plain_neighbours(incidence, base));
}

TEST_CASE("A precise hull joins the facets that rounding has split") {
  // Each cell of a grid lifts to a parallelogram. Four more facets stand on the rim, and one is the
  // lid over the corners.
  constexpr int side = 12;
  detail::Hull<double> hull(Vector<double>::Zero(3), Vector<double>::Ones(3),
                            detail::Checkpoint::never());
  hull.compute_precisely(Vector<double>::Constant(3, 0.01));
  detail::VectorList<double> points;
  for (int i = 0; i < side; ++i) {
    for (int j = 0; j < side; ++j) {
      const double x = 0.1 * i, y = 0.3 * j;
      points.push_back(entries({x + (0.7 * y), y - (0.7 * x), (x * x) + (y * y)}));
    }
  }
  points.emplace_back((points[0] + (2 * points[1])) / 3);  // on an edge, up to rounding
  hull.add_all(points, {}, {});
  const Polyhedron<double> result = hull.result(detail::Checkpoint::never()).polyhedron;
  CHECK(hull.description().incidence().ray_count() > 200);
  CHECK(result.points().cols() == side * side);
  CHECK(result.facets().size() == ((side - 1) * (side - 1)) + 5);
}

TEST_CASE("In a chosen order, a product of simplices and a cross-polytope get all their facets") {
  // Five triangles, each in two coordinates of its own.
  Matrix<double> product = Matrix<double>::Zero(10 + 8, 243 + 16);
  for (int j = 0; j < 243; ++j) {
    for (int factor = 0, rest = j; factor < 5; ++factor, rest /= 3) {
      for (int i = 0; i < 2; ++i) product((2 * factor) + i, j) = rest % 3 == i ? 2 : -1;
    }
  }
  // The free sum with eight segments doubles the facets eight times.
  for (int k = 0; k < 16; ++k) product(10 + (k / 2), 243 + k) = k % 2 == 0 ? 1 : -1;
  const auto hull = convex_hull<double>(product);
  CHECK(hull.points().cols() == product.cols());
  CHECK(hull.facets().size() == 15 * 256);
}

TEST_CASE("A hull with directions has no facet at infinity, and one point for each minimal face") {
  const auto quadrant = convex_hull<double>(vectors({{0, 0}, {1, 1}}), vectors({{1, 0}, {0, 1}}));
  CHECK(quadrant.points().cols() == 1);
  CHECK(quadrant.facets().size() == 2);
  CHECK(quadrant.facets()[0].rays.size() == 1);

  const auto strip = convex_hull<double>(vectors({{0, 0}, {5, 0}, {3, 1}}), {}, vectors({{1, 0}}));
  CHECK(strip.points().cols() == 2);
  CHECK(strip.lines().cols() == 1);
  CHECK(strip.contains(entries({-100, 0.5})));
  CHECK_FALSE(strip.contains(entries({0, 1.001})));
}

TEST_CASE("A flat hull has equations, also when rounding ruffles it") {
  const auto segment = convex_hull<double>(vectors({{0, 1e-17}, {1, -3e-17}, {2, 0}}));
  CHECK(segment.points().cols() == 2);
  CHECK(segment.equations().size() == 1);
  CHECK_FALSE(segment.contains(entries({1, 0.1})));
}

TEST_CASE("The sections of a cone are W_c and Λ") {
  const auto W = Cone<double>::from_generators(vectors({{1, 4}, {4, 1}}));
  CHECK(same_points(section_of(W, entries({1, 1}), Section::wc).points(),
                    vectors({{0, 0}, {0.2, 0.8}, {0.8, 0.2}})));
  CHECK(same_points(section_of(W, entries({1, 1}), Section::lambda).points(),
                    vectors({{0.2}, {0.8}})));
  CHECK(same_points(section_of(W, entries({1, 0}), Section::lambda).points(),
                    vectors({{4}, {0.25}})));
  CHECK_THROWS_WITH(section_of(W, entries({1, -1}), Section::wc), mentions("c:"));
}

}  // namespace hull_test
