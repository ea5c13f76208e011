#include <atomic>
#include <cmath>
#include <vector>

#include "recone/recone.hpp"
#include "support/catch.hpp"
#include "support/polyhedra.hpp"

namespace solve_test {

using namespace recone;
using namespace recone::testing;

/// Definition 3.3 at random weights of the cone, with fresh weighted sums from GLPK. Returns the
/// largest miss.
double largest_miss(const LVP<double>& problem, const Solution<double>& solution, Dice& dice,
                    int count) {
  Glpk<double> fresh({detail::transposed(problem.objectives()), problem.constraints()});
  const Matrix<double>& generators = solution.weights.inner.rays();
  double largest = 0;
  int compared = 0;
  for (int k = 0; k < count; ++k) {
    Vector<double> w = generators * dice.vector(generators.cols(), 9).cwiseAbs();
    if (w.isZero()) continue;
    ++compared;
    w /= w.dot(solution.c);
    REQUIRE(fresh.minimize(w) == Outcome::optimal);
    const double optimum = detail::product(problem.objectives(), w).dot(fresh.point());
    const double miss = (solution.upper_image.points().transpose() * w).minCoeff() - optimum;
    REQUIRE(miss >= -1e-8 * (1 + std::abs(optimum)));
    largest = std::max(largest, miss);
  }
  REQUIRE(2 * compared > count);
  return largest;
}

/// minimize (x, e^(−x)): W is the orthant without the positive first axis, and for w = (0, 1) the
/// infimum is not attained.
struct Exponential {
  using Scalar = double;
  OrderingCone<double> orthant = OrderingCone<double>::orthant(2);

  [[nodiscard]] const OrderingCone<double>& order() const { return orthant; }
  [[nodiscard]] Cone<double> weight_set() const { return orthant.cone().dual(); }

  [[nodiscard]] static WeightedSum<double> weighted_sum(const Vector<double>& w) {
    if (w[1] == 0 && w[0] > 0) return {Outcome::unbounded};
    const double x = w[0] > 0 ? std::log(w[1] / w[0]) : 30;
    return {Outcome::optimal, entries({x}), entries({x, std::exp(-x)}), w[0] * (x + 1)};
  }
};

TEST_CASE("Example 6.1 has four vertices, with their minimizers and incidences") {
  LVP<double> problem = example_6_1();
  problem.set_offset(entries({10, 20}));
  const auto solution = solve(problem);
  const Polyhedron<double>& image = solution.upper_image;
  CHECK(image.points().isApprox(vectors({{10, 25}, {11, 23}, {13, 21}, {15, 20}})));
  CHECK(solution.minimizers.isApprox(vectors({{0, 5}, {1, 3}, {3, 1}, {5, 0}})));
  CHECK(solution.directions.isApprox(image.rays()));
  CHECK(solution.epsilon == 0);
  REQUIRE(image.facets().size() == 5);
  for (const Facet<double>& facet : image.facets()) {
    CHECK(facet.points.size() + facet.rays.size() == 2);
    CHECK(facet.normal.dot(image.points().col(facet.points[0])) == Approx(facet.offset));
  }
}

TEST_CASE("The upper image is the hull of the images of all vertices and directions") {
  int without_vertex = 0;
  for (int seed = 0; seed < 400; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const DenseLvp data(dice);
    const auto solution = solve(data.problem());
    REQUIRE(solution.status == Status::solved);
    const Polyhedron<double>& image = solution.upper_image;
    without_vertex += image.lines().cols() > 0 ? 1 : 0;

    // Both sides as cones over (y, 1), by double description alone.
    const Index q = data.P.cols();
    const Index n = data.P.rows();
    const Matrix<double> normals =
        side_by_side(side_by_side(-data.A, data.b).transpose(), Vector<double>::Unit(n + 1, n));
    const auto feasible = Cone<double>::from_inequalities(normals);
    Matrix<double> map = Matrix<double>::Zero(q + 1, n + 1);
    map.topLeftCorner(q, n) = data.P.transpose();
    map(q, n) = 1;
    const auto clean = [](double y) { return std::abs(y) < 1e-12 ? 0 : y; };
    const auto lifted = [&](const Matrix<double>& y, double last) -> Matrix<double> {
      return side_by_side(y.transpose(), Vector<double>::Constant(y.cols(), last))
          .transpose()
          .unaryExpr(clean);
    };
    const auto expected = Cone<double>::from_generators(
        side_by_side((map * feasible.rays()).unaryExpr(clean), lifted(data.Y, 0)),
        (map * feasible.lines()).unaryExpr(clean));
    const Matrix<double> generators =
        side_by_side(lifted(image.points(), 1), lifted(image.rays(), 0));
    REQUIRE(
        same_cone(Cone<double>::from_generators(generators, lifted(image.lines(), 0)), expected));
    REQUIRE(generators.cols() == expected.rays().cols());

    REQUIRE((data.P.transpose() * solution.minimizers - image.points()).norm() < 1e-9);
    for (const auto& x : detail::columns_of(solution.minimizers))
      REQUIRE(((data.A * x - data.b).array() <= 1e-9).all());
    for (Index j = 0; j < image.rays().cols(); ++j) {
      const Vector<double> d = solution.directions.col(j);
      REQUIRE(((data.A * d).array() <= 1e-9).all());
      const Matrix<double> blind = solution.weights.inner.rays().transpose();  // to the lines
      if (d.isZero()) {
        REQUIRE(Cone<double>::from_generators(data.Y, image.lines()).contains(image.rays().col(j)));
      } else {
        REQUIRE((blind * (data.P.transpose() * d - image.rays().col(j))).norm() < 1e-9);
      }
    }
  }
  CHECK(without_vertex > 25);
}

TEST_CASE("An approximation keeps Definition 3.3 with fewer points") {
  Dice dice(5);
  const LVP<double> problem = round_lvp(dice, 3, 8, 60);
  const auto exact = solve(problem);
  const auto rough = solve(problem, {.epsilon = 20});
  REQUIRE(rough.status == Status::solved);
  CHECK(rough.epsilon <= 20);
  CHECK(rough.upper_image.points().cols() < exact.upper_image.points().cols());
  CHECK(largest_miss(problem, exact, dice, 100) < 1e-7);
  const double miss = largest_miss(problem, rough, dice, 200);
  CHECK(miss > 0);
  CHECK(miss <= rough.epsilon + 1e-9);
}

TEST_CASE("A stopped run states an ε that holds") {
  Dice dice(6);
  const LVP<double> problem = round_lvp(dice, 3, 8, 60);
  CHECK(std::isinf(solve(problem, {.scalar_problem_limit = 5}).epsilon));
  for (const std::size_t limit : {8, 12, 25}) {
    const auto part = solve(problem, {.scalar_problem_limit = limit});
    REQUIRE(part.status == Status::limit);
    REQUIRE(std::isfinite(part.epsilon));
    CHECK(largest_miss(problem, part, dice, 60) <= part.epsilon + 1e-9);
  }
}

TEST_CASE("Progress covers both phases, and cancelling or running out of time ends the run") {
  std::vector<Phase> phases;
  solve(example_6_2(),
        {.progress = [&](const Progress& progress) { phases.push_back(progress.phase); }});
  CHECK(phases.front() == Phase::recession_cone);
  CHECK(phases.back() == Phase::frontier);

  std::atomic<bool> cancel = false;
  const auto stop = [&](const Progress& progress) { cancel = progress.phase == Phase::frontier; };
  const auto cancelled = solve(example_6_2(), {.progress = stop, .cancel = &cancel});
  CHECK(cancelled.status == Status::limit);
  CHECK(cancelled.exact);
  CHECK(cancelled.upper_image.points().cols() == 1);
  CHECK(solve(example_6_2(), {.time_limit = 0}).status == Status::limit);
}

TEST_CASE("A known cone is not computed again") {
  const auto cone = recession_cone(example_6_2());
  const auto whole = solve(example_6_2());
  const auto resumed = solve(example_6_2(), cone);
  CHECK(same_points(resumed.upper_image.points(), whole.upper_image.points()));
  CHECK(resumed.scalar_problems <= whole.scalar_problems - cone.scalar_problems + 1);
  CHECK_THROWS_WITH(solve(example_6_1(), cone), mentions("cone:"));
}

TEST_CASE("Detail next to a very distant vertex is found") {
  const double detail = GENERATE(1e-4, 1e-6);
  const double distance = GENERATE(1e4, 1e8, 1e10);
  CAPTURE(detail, distance);
  const Matrix<double> points = vectors({{0, 1}, {0.5, 0.5 - detail}, {1, 0}, {distance + 1, -1}});
  LVP<double> problem(points.transpose());
  problem.add_equalities(Matrix<double>::Ones(1, 4), entries({1}));
  problem.set_bounds(Vector<double>::Zero(4), Vector<double>::Ones(4));
  const auto solution = solve(problem);
  REQUIRE(solution.status == Status::solved);
  REQUIRE(solution.upper_image.points().cols() == 4);
  CHECK(solution.upper_image.points().leftCols(3).isApprox(points.leftCols(3)));
}

TEST_CASE("Huge bounds that stand for none do not swallow the frontier") {
  const double bound = GENERATE(1e8, 1e9, 1e10);
  CAPTURE(bound);
  const Matrix<double> A{{4, 1, 1}, {1, 4, 1}, {1, 1, 4}, {1, 1, 1}, {2, 2, 1}, {1, 2, 2}};
  LVP<double> problem(Matrix<double>::Identity(3, 3), -A, -entries({6, 6, 6, 4, 6, 6}));
  const Matrix<double> near = solve(problem).upper_image.points();
  REQUIRE(near.cols() == 7);
  problem.set_bounds(Vector<double>::Constant(3, -bound), Vector<double>::Constant(3, bound));
  const auto boxed = solve(problem);
  REQUIRE(boxed.status == Status::solved);
  const Matrix<double>& points = boxed.upper_image.points();
  CHECK(points.cols() == 13);
  for (const auto& y : detail::columns_of(near))
    CHECK((points.colwise() - y).colwise().norm().minCoeff() < 1e-9);
}

TEST_CASE("Bounds beyond the precision are harmless, or the answer is not called solved") {
  const double bound = GENERATE(1e15, 1e20, 1e30);
  CAPTURE(bound);
  const Matrix<double> P{{1, 0}, {0, 1}, {1, 1}, {2, 3}};
  LVP<double> problem(P, Matrix<double>{{-4, -1, -1, 0}, {-1, -4, 0, -1}}, entries({-5, -5}));
  problem.set_bounds(Vector<double>::Zero(4), Vector<double>::Constant(4, bound));
  const auto untouched = solve(problem);
  REQUIRE(untouched.status == Status::solved);
  CHECK(same_points(untouched.upper_image.points(), vectors({{0, 5}, {1, 1}, {5, 0}})));

  problem.set_bounds(entries({-bound, -bound, 0, 0}), Vector<double>::Constant(4, bound));
  const auto stretched = solve(problem);
  if (bound < 1e20) {
    CHECK(stretched.status == Status::inaccurate);
  } else {
    REQUIRE(stretched.status == Status::solved);
    CHECK(stretched.bounded == false);
  }
}

TEST_CASE("Tiny bounds that stand for positive do not disturb the frontier") {
  const double bound = GENERATE(1e-6, 1e-9, 1e-12);
  const double size = GENERATE(1.0, 1e4, 1e7);
  CAPTURE(bound, size);
  LVP<double> problem(Matrix<double>::Identity(2, 2), Matrix<double>{{-4, -1}, {-1, -4}},
                      size * entries({-5, -5}));
  problem.set_bounds(Vector<double>::Constant(2, bound), Vector<double>::Constant(2, INFINITY));
  const auto solution = solve(problem);
  REQUIRE(solution.status == Status::solved);
  CHECK(same_points(solution.upper_image.points() / size, vectors({{0, 5}, {1, 1}, {5, 0}}), 1e-5));
}

TEST_CASE("A problem class of one's own is solved within δ and ε") {
  const auto solution = solve(Exponential{}, {.epsilon = 1e-3, .delta = 0.05});
  REQUIRE(solution.status == Status::solved);
  CHECK(solution.bounded == false);
  CHECK(solution.self_bounded == false);
  CHECK(solution.epsilon <= 1e-3);
  const Matrix<double>& rays = solution.upper_image.rays();
  CHECK(-rays(0, 0) > 0);
  CHECK(-rays(0, 0) <= solution.delta);
  CHECK(solution.delta <= 0.05);
  for (int step = -40; step <= 120; ++step) {
    const double x = step / 10.0;
    CHECK(
        solution.upper_image.contains(entries({x, std::exp(-x)}) + solution.epsilon * solution.c));
  }
  CHECK(solve(Exponential{}).epsilon < 0.1);
}

TEST_CASE("A cone whose δ is in another norm is computed again") {
  auto cone = recession_cone(example_6_2());
  cone.exact = false;
  cone.delta = 1e-3;
  CHECK(solve(example_6_2(), cone).delta == 1e-3);
  CHECK(solve(example_6_2(), cone, {.norm = 1}).delta == 0);
}

}  // namespace solve_test
