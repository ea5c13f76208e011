#include <limits>
#include <vector>

#include "recone/recone.hpp"
#include "support/catch.hpp"
#include "support/polyhedra.hpp"

namespace recession_cone_test {

using namespace recone;
using namespace recone::testing;

/// Pᵀ{x : Ax ≤ 0} + C, by double description alone.
Cone<double> from_homogeneous_problem(const DenseLvp& data) {
  const auto directions = Cone<double>::from_inequalities(-data.A.transpose());
  const auto image = [&](const Matrix<double>& x) -> Matrix<double> {
    return (data.P.transpose() * x).unaryExpr([](double y) { return std::abs(y) < 1e-12 ? 0 : y; });
  };
  return Cone<double>::from_generators(side_by_side(image(directions.rays()), data.Y),
                                       image(directions.lines()));
}

TEST_CASE("Example 6.1 takes two linear programs for its interval") {
  const auto result = recession_cone(example_6_1());
  REQUIRE(result.status == Status::solved);
  CHECK(same_rays(result.weights.inner.rays(), vectors({{0.2, 0.8}, {0.8, 0.2}})));
  CHECK(same_rays(result.recession_cone.outer.rays(), vectors({{-1, 4}, {4, -1}})));
  CHECK(result.exact);
  CHECK(result.bounded == false);
  CHECK(result.self_bounded == true);
  CHECK(result.scalar_problems == 4);  // with feasibility, and one ray of C⁺ that is not in W
}

TEST_CASE("Example 6.2 has six recession directions") {
  const Matrix<double> rays =
      vectors({{-1, 3, 1}, {-1, 1, 3}, {1, -1, 3}, {3, -1, 1}, {1, 3, -1}, {3, 1, -1}});
  CHECK(same_rays(recession_cone(example_6_2()).recession_cone.outer.rays(), rays));
  CHECK(same_rays(recession_cone<Glpk<double>>(example_6_2()).recession_cone.outer.rays(), rays));
}

TEST_CASE("Long double resolves rows that are parallel but for 1e-8") {
  using Long = long double;
  const Matrix<Long> A{{-1, -1 - 1e-8L}, {-1 - 1e-8L, -1}};
  const LVP<Long> problem(Matrix<Long>::Identity(2, 2), A, Vector<Long>::Zero(2));
  const Matrix<Long> weights = recession_cone(problem).weights.inner.rays();
  REQUIRE(weights.cols() == 2);
  CHECK(std::abs((weights(1, 0) / weights(0, 0)) - (1 + 1e-8L)) < 1e-18L);
}

TEST_CASE("Both sections and both strategies give the cone of the homogeneous problem") {
  int bounded = 0;
  int with_lines = 0;
  for (int seed = 0; seed < 400; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const DenseLvp data(dice);
    const Cone<double> expected = from_homogeneous_problem(data);
    with_lines += expected.lines().cols() > 0 ? 1 : 0;
    for (const Section section : {Section::wc, Section::lambda}) {
      for (const Strategy strategy : {Strategy::cut_from_outside, Strategy::grow_from_inside}) {
        const auto result =
            recession_cone(data.problem(), {.section = section, .strategy = strategy});
        REQUIRE(result.status == Status::solved);
        REQUIRE(same_cone(result.recession_cone.outer, expected));
        REQUIRE(same_cone(result.weights.inner, expected.dual()));
        REQUIRE(result.bounded == same_cone(expected, data.problem().order().cone()));
        REQUIRE(result.self_bounded == (expected.dual().dimension() > 0));
        bounded += result.bounded == true ? 1 : 0;
      }
    }
  }
  CHECK(bounded > 100);
  CHECK(with_lines > 25);
}

TEST_CASE("Permuting, rescaling and repeating rows changes nothing") {
  for (int seed = 0; seed < 200; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const DenseLvp data(dice);
    DenseLvp changed = data;
    const Index m = data.A.rows();
    changed.A.resize(2 * m, data.A.cols());
    changed.b.resize(2 * m);
    for (Index i = 0; i < 2 * m; ++i) {
      const Index source = i < m ? m - 1 - i : dice.between(0, static_cast<int>(m) - 1);
      const double factor = std::pow(10, dice.between(-6, 6));
      changed.A.row(i) = factor * data.A.row(source);
      changed.b[i] = factor * data.b[source];
    }
    REQUIRE(same_cone(recession_cone(changed.problem()).recession_cone.outer,
                      recession_cone(data.problem()).recession_cone.outer));
  }
}

TEST_CASE("A maximization has the mirrored cone and the same weights") {
  const LVP<double> minimum = example_6_1();
  LVP<double> maximum(SparseMatrix<double>(-minimum.objectives()));
  maximum.set_constraints(minimum.constraints());
  maximum.set_sense(Sense::maximize);
  const auto result = recession_cone(maximum);
  CHECK(same_rays(result.recession_cone.outer.rays(), vectors({{1, -4}, {-4, 1}})));
  CHECK(same_cone(result.weights.inner, recession_cone(minimum).weights.inner));
}

TEST_CASE("A bounded problem is settled by one linear program for each ray of C⁺") {
  LVP<double> box(Matrix<double>::Identity(5, 5));
  box.set_bounds(Vector<double>::Zero(5), Vector<double>::Ones(5));
  const auto result = recession_cone(box);
  CHECK(result.bounded == true);
  CHECK(result.scalar_problems == 1 + 5);
}

TEST_CASE("A tie on a very long edge does not hide a ray") {
  // Nearly parallel rows, and an objective that is identically zero.
  const Matrix<double> objectives{
      {0, 1e5, -10, -2e12}, {0, -2e-6, 2e-10, -10}, {0, 2e-7, 0, -1}, {0, 0, 0, 0}};
  LVP<double> problem(objectives.transpose(),
                      Matrix<double>{{-100, 0, -0.02, 2e9}, {10, 10, 0, 1e8}}, entries({0, 300}));
  problem.add_equalities(Matrix<double>{{1.0000001, -2e-6, 2e-4, -2e7}}, entries({0}));
  const auto result = recession_cone(problem);
  REQUIRE(result.status == Status::solved);
  CHECK(includes(result.recession_cone.outer, problem.order().cone()));
  CHECK(result.weights.inner.lines().cols() == 0);
}

TEST_CASE("A ray of weights with enormous multipliers is not taken for the origin") {
  const Matrix<double> A{{1, -2, -1, 0, 0},        {0, 0, 2, -1, 1},
                         {-1, 2, 1, -2e-6, -2e-6}, {-2e-6, -2e-6, -2.000001, 1.000001, -1},
                         {0, 0, -2, 2, -1},        {0, -1, 0, 0, 0}};
  const LVP<double> problem(
      vectors({{0, -2, 0, 4, 6}, {0, -2, 0, 2, 4}}), A, entries({1, 1, 1, 0, 1, 0}),
      OrderingCone<double>::from_dual_generators(vectors({{-1, 2}, {2, -3}})));
  const auto result = recession_cone(problem);
  CHECK((result.status == Status::inaccurate ||
         same_rays(result.weights.inner.rays(), vectors({{1, -1}}))));
}

TEST_CASE("An infeasible problem is an answer") {
  const LVP<double> problem(Matrix<double>::Identity(2, 2), Matrix<double>{{1, 1}, {-1, -1}},
                            entries({0, -1}));
  CHECK(recession_cone(problem).status == Status::infeasible);
  CHECK(solve(problem).upper_image.empty());
  CHECK(is_bounded(problem, entries({1, 1})) == false);
}

TEST_CASE("The query for one weight agrees with W") {
  CHECK(is_bounded(example_6_1(), entries({1, 4})) == true);
  CHECK(is_bounded(example_6_1(), entries({1, 4.001})) == false);
  CHECK_THROWS_WITH(is_bounded(example_6_1(), entries({1, -1})),
                    mentions("w: must lie in the dual"));
}

TEST_CASE("A stopped projection still encloses the cone") {
  const auto whole = recession_cone(example_6_2());
  for (std::size_t limit = 1; limit < whole.scalar_problems; ++limit) {
    CAPTURE(limit);
    const auto part = recession_cone(example_6_2(), {.scalar_problem_limit = limit});
    REQUIRE(part.status == Status::limit);
    CHECK(part.scalar_problems == limit);
    CHECK_FALSE(part.exact);
    CHECK(includes(part.recession_cone.outer, whole.recession_cone.outer));
    CHECK(includes(whole.recession_cone.outer, part.recession_cone.inner));
  }
}

TEST_CASE("Misuse throws, and names the argument") {
  const Matrix<double> P = Matrix<double>::Identity(2, 2);
  const double nan = std::numeric_limits<double>::quiet_NaN();
  CHECK_THROWS_WITH(LVP<double>(P, Matrix<double>::Ones(1, 3), entries({1})),
                    mentions("A: has 3 columns, expected 2"));
  CHECK_THROWS_WITH(LVP<double>(P, P, entries({1})), mentions("b: has 1 entries"));
  CHECK_THROWS_WITH(LVP<double>(P, P, entries({1, nan})), mentions("b: entry 1"));
  CHECK_THROWS_WITH(LVP<double>(Matrix<double>{{nan}}), mentions("P: entry (0, 0)"));
  CHECK_THROWS_WITH(LVP<double>(Matrix<double>(2, 0)), mentions("P: needs at least one"));
  CHECK_THROWS_WITH(LVP<double>(P, OrderingCone<double>::orthant(3)), mentions("order"));
  CHECK_THROWS_WITH(LVP<double>(P).set_bounds(entries({0, nan}), entries({1, 1})),
                    mentions("lower"));
  CHECK_THROWS_WITH(recession_cone(example_6_1(), {.delta = 0}), mentions("delta"));
  CHECK_THROWS_WITH(solve(example_6_1(), {.epsilon = -1}), mentions("epsilon"));
}

}  // namespace recession_cone_test
