#include <vector>

#include "recone/projection/polyhedron_projection.hpp"
#include "support/catch.hpp"
#include "support/polyhedra.hpp"

namespace polyhedral_test {

using namespace recone;
using namespace recone::testing;

TEST_CASE("Projecting a cone from either side gives the image of its generators") {
  for (int seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const int q = dice.between(1, 4);
    const int extra = dice.between(0, 3);
    const Matrix<double> rows = dice.matrix(dice.between(0, 9), q + extra);
    const Index equations = rows.rows() > 0 && dice.one_in(3) ? 1 : 0;
    const auto whole =
        Cone<double>::from_inequalities(rows.transpose(), rows.topRows(equations).transpose());
    const auto expected = Cone<double>::from_generators(
        whole.rays().topRows(q).unaryExpr([](double v) { return std::abs(v) < 1e-12 ? 0 : v; }),
        whole.lines().topRows(q));

    LiftedCone<double> lifted{detail::to_sparse<double>(rows.leftCols(q)),
                              detail::to_sparse<double>(rows.rightCols(extra)),
                              std::vector(rows.rows(), Sign::nonnegative),
                              std::vector(extra, Sign::free)};
    if (equations > 0) lifted.rows.front() = Sign::zero;
    for (const Strategy strategy : {Strategy::cut_from_outside, Strategy::grow_from_inside}) {
      const ConeProjection<double> found = project(lifted, {.strategy = strategy});
      REQUIRE(found.status == Status::solved);
      REQUIRE(found.exact);
      REQUIRE(same_cone(found.inner, expected));
    }
  }
}

TEST_CASE("The shadow of a cube along its diagonal is a hexagon") {
  LinearImage<double> shadow{detail::to_sparse<double>(Matrix<double>{{1, -1, 0}, {0, 1, -1}}),
                             LinearConstraints<double>(3)};
  shadow.constraints.set_bounds(entries({0, 0, 0}), entries({1, 1, 1}));
  const auto found = project(shadow);
  CHECK(same_points(found.image.points(),
                    vectors({{1, 0}, {0, 1}, {-1, 1}, {-1, 0}, {0, -1}, {1, -1}})));
  CHECK(found.image.facets().size() == 6);

  shadow.constraints.add_equalities(Matrix<double>{{1, 1, 1}}, entries({4}));
  CHECK(project(shadow).status == Status::infeasible);
}

TEST_CASE("An unbounded polyhedron keeps its rays and lines") {
  LinearImage<double> image{detail::to_sparse<double>(Matrix<double>::Identity(3, 4)),
                            LinearConstraints<double>(4)};
  image.constraints.add_inequalities(Matrix<double>{{-1, 0, 0, 1}, {0, 0, 0, -1}},
                                     entries({0, -2}));
  image.constraints.add_equalities(Matrix<double>{{0, 0, 1, 0}}, entries({7}));
  const Polyhedron<double> found = project(image).image;
  CHECK(same_points(found.points(), vectors({{2, 0, 7}})));
  CHECK(same_rays(found.rays(), vectors({{1, 0, 0}})));
  CHECK(same_rays(found.lines(), vectors({{0, 1, 0}})));
  CHECK(found.equations().size() == 1);
}

TEST_CASE("A lifted cone of mismatched sizes is refused by name") {
  const LiftedCone<double> lifted{
      SparseMatrix<double>(2, 2), SparseMatrix<double>(2, 1), {Sign::zero}, {Sign::free}};
  CHECK_THROWS_WITH(project(lifted), mentions("rows: has 1 entries, expected 2"));
}

}  // namespace polyhedral_test
