#include "recone/projection/convex_projection.hpp"

#include <atomic>
#include <limits>
#include <numbers>
#include <thread>

#include "recone/problems/lvp.hpp"
#include "recone/projection/convex_cone_projection.hpp"
#include "support/catch.hpp"
#include "support/spectrahedra.hpp"

namespace convex_projection_test {

using namespace recone;
using namespace spectrahedra;

/// The image of the unit ball.
struct Ellipsoid {
  SupportPoint<double> operator()(const VectorXd& u) const {
    return {centre + axes * VectorXd(axes.transpose() * u).normalized()};
  }

  MatrixXd axes;
  VectorXd centre = VectorXd::Zero(axes.rows());
};

double support_of(const Polyhedron<double>& polytope, const VectorXd& u) {
  return VectorXd(polytope.points().transpose() * u).maxCoeff();
}

/// The Hausdorff distance of nested convex sets is the largest gap between their support functions.
void check_around(const ConvexProjection<double>& result, const Ellipsoid& set, double slack) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 300; ++trial) {
    const VectorXd u = gaussian(set.axes.rows(), 1, random).normalized();
    const double truth = u.dot(set(u).point);
    REQUIRE(support_of(result.inner, u) <= truth + slack);
    REQUIRE(support_of(result.outer, u) >= truth - slack);
    REQUIRE(support_of(result.outer, u) - support_of(result.inner, u) <= result.distance + slack);
  }
}

LiftedConicSet<double> lifted(const MatrixXd& map, const MatrixXd& G, const VectorXd& h,
                              const ConeShape& cones) {
  return {.map = detail::to_sparse<double>(map),
          .program = {.G = detail::to_sparse<double>(G), .cones = cones},
          .h = h};
}

/// ‖x‖ ≤ 1
LiftedConicSet<double> ball_image(const MatrixXd& map) {
  const Index n = map.cols();
  MatrixXd G = MatrixXd::Zero(n + 1, n);
  G.bottomRows(n) = MatrixXd::Identity(n, n);
  return lifted(map, G, VectorXd::Unit(n + 1, 0), {.second_order = {n + 1}});
}

TEST_CASE("A support oracle is enclosed within the reported distance") {
  std::mt19937 random(2);
  for (const auto& [q, rank, tolerance] : {std::tuple{1, 1, 1e-6},
                                           {2, 2, 1e-4},
                                           {2, 1, 1e-4},
                                           {3, 3, 0.02},
                                           {3, 2, 0.01},
                                           {4, 4, 0.3}}) {
    CAPTURE(q, rank);
    const Ellipsoid set{gaussian(q, rank, random), 100 * gaussian(q, 1, random)};
    const auto result = convex_projection<double>(q, set, tolerance);
    REQUIRE(result.status == Status::solved);
    CHECK(result.distance <= tolerance);
    check_around(result, set, 1e-8);
  }
}

TEST_CASE("A circle takes few more support points than the least possible") {
  for (const double tolerance : {1e-3, 3e-4, 1e-4, 3e-5}) {
    const auto result =
        convex_projection<double>(2, Ellipsoid{MatrixXd::Identity(2, 2)}, tolerance);
    CHECK(result.status == Status::solved);
    CHECK(result.scalar_problems <= 3 + (1.03 * std::numbers::pi / std::sqrt(tolerance)));
  }
}

TEST_CASE("A sharp corner is found, and a polygon takes few calls") {
  const MatrixXd corners{{0, 0, 1000, 3}, {1, -1, 0, 1.2}};
  const auto oracle = [&](const VectorXd& u) {
    Index best = 0;
    VectorXd(corners.transpose() * u).maxCoeff(&best);
    return SupportPoint<double>{corners.col(best)};
  };
  const auto result = convex_projection<double>(2, oracle, 1e-6);
  CHECK(result.status == Status::solved);
  CHECK(result.inner.points().cols() == 4);
  CHECK(result.scalar_problems <= 16);
}

TEST_CASE("A user's oracle is called on the calling thread only") {
  std::atomic<int> elsewhere = 0;
  const auto oracle = [&, caller = std::this_thread::get_id()](const VectorXd& u) {
    if (std::this_thread::get_id() != caller) ++elsewhere;
    return SupportPoint<double>{u};
  };
  CHECK(convex_projection<double>(3, oracle, 0.01, {.threads = 4}).status == Status::solved);
  CHECK(elsewhere == 0);
}

TEST_CASE("A single point is enclosed") {
  const auto result = convex_projection<double>(
      3, [](const VectorXd&) { return SupportPoint<double>{vector({1, 2, 3})}; }, 1e-3);
  CHECK(result.status == Status::solved);
  CHECK(result.inner.points().cols() == 1);
  CHECK(result.scalar_problems == 4);
}

TEST_CASE("The distance holds in the l1 norm") {
  const auto result =
      convex_projection<double>(2, Ellipsoid{MatrixXd::Identity(2, 2)}, 0.01, {.norm = 1});
  REQUIRE(result.outer.points().cols() > 4);
  for (const VectorXd& vertex : detail::columns_of(result.outer.points())) {
    CHECK((vertex - nearest_point(result.inner, vertex)).lpNorm<1>() <= result.distance + 1e-12);
  }
  CHECK(result.distance <= 0.01);
}

TEST_CASE("A limit or a coarse oracle gives the distance that holds") {
  const Ellipsoid set{MatrixXd::Identity(3, 3)};
  const auto stopped = convex_projection<double>(3, set, 1e-6, {.scalar_problem_limit = 20});
  CHECK(stopped.status == Status::limit);
  check_around(stopped, set, 1e-9);
  CHECK(convex_projection<double>(3, set, 1e-6, {.scalar_problem_limit = 2}).outer.empty());

  const auto coarse = convex_projection<double>(
      3, [](const VectorXd& u) { return SupportPoint<double>{0.95 * u, 1.0}; }, 1e-3);
  CHECK(coarse.status == Status::inaccurate);
  check_around(coarse, set, 1e-9);
}

TEST_CASE("A lifted conic set is projected") {
  std::mt19937 random(3);
  const Ellipsoid set{gaussian(2, 5, random)};
  const auto result = convex_projection(ball_image(set.axes), 1e-3);
  REQUIRE(result.status == Status::solved);
  CHECK(result.distance <= 1e-3);
  check_around(result, set, 1e-7);
}

TEST_CASE("Two balls that touch are one point, and two that do not are empty") {
  std::mt19937 random(4);
  for (int trial = 0; trial < 10; ++trial) {
    const VectorXd contact = gaussian(3, 1, random).normalized();
    MatrixXd G = MatrixXd::Zero(8, 3);
    G.middleRows(1, 3) = G.bottomRows(3) = MatrixXd::Identity(3, 3);
    VectorXd h = vector({1, 0, 0, 0, 2, 0, 0, 0});
    h.tail(3) = 3 * contact;
    const auto result =
        convex_projection(lifted(MatrixXd::Identity(3, 3), G, h, {.second_order = {4, 4}}), 1e-3);
    REQUIRE(result.status == Status::solved);
    REQUIRE(result.inner.points().cols() == 1);
    CHECK((result.inner.points().col(0) - contact).norm() <= 1e-10);
    h[4] = 1.999;
    CHECK(convex_projection(lifted(MatrixXd::Identity(3, 3), G, h, {.second_order = {4, 4}}), 1e-3)
              .status == Status::infeasible);
  }
}

TEST_CASE("An unbounded set and malformed input are named") {
  const auto ray = convex_projection(
      lifted(MatrixXd::Ones(1, 1), -MatrixXd::Ones(1, 1), vector({0}), {.nonnegative = 1}), 0.1);
  CHECK(ray.status == Status::inaccurate);
  CHECK_THAT(ray.message, mentions("not bounded"));

  auto set = ball_image(MatrixXd::Identity(2, 2));
  CHECK_THROWS_WITH(convex_projection(set, 0), mentions("tolerance"));
  set.h.resize(0);
  CHECK_THROWS_WITH(convex_projection(set, 0.1), mentions("h: has 0 entries"));
  CHECK_THROWS_WITH(convex_projection<double>(
                        2, [](const VectorXd&) { return SupportPoint<double>{}; }, 0.1),
                    mentions("oracle"));
}

void check_circular(const ConeProjection<double>& W, double half_angle) {
  REQUIRE(W.status == Status::solved);
  CHECK(W.delta <= 0.01);
  std::mt19937 random(5);
  for (int trial = 0; trial < 100; ++trial) {
    CHECK(distance(W.inner, at_angle(3, half_angle, random)) <= W.delta);
    CHECK(W.outer.contains(at_angle(3, half_angle, random)));
    CHECK_FALSE(W.inner.contains(at_angle(3, half_angle + 1e-7, random)));
  }
}

TEST_CASE("The weight set of a problem is projected on its own") {
  const SDVP<double> problem = hyperboloid(3, 0.4).problem();
  check_circular(convex_projection(problem.weight_set(), vector({1, 2, 1})), 0.4);

  LVP<double, CircularCone<double>> box(MatrixXd::Identity(3, 3), {vector({1, 1, 1}), 1.0});
  box.set_bounds(VectorXd::Zero(3), VectorXd::Ones(3));
  check_circular(convex_projection(box.weight_set(), box.order().c()), (std::numbers::pi / 2) - 1);
  CHECK_THROWS_WITH(convex_projection(box.weight_set(), vector({-1, -1, -1})),
                    mentions("c: must be positive"));
}

/// A user's solver, which stops far too early.
class CarelessSolver {
 public:
  explicit CarelessSolver(const ConicProgram<double>& program) : solver_(program) {}

  ConicSolution<double> solve(const VectorXd& c, const VectorXd& h, const VectorXd& b,
                              const ConicSettings& /*settings*/) {
    ConicSolution<double> solution = solver_.solve(c, h, b, {.tolerance = 1e-4});
    solution.z[0] -= 1e-4;
    solution.x *= 0.9999;
    return solution;
  }

 private:
  InteriorPoint<double> solver_;
};

TEST_CASE("Inexact solves loosen the cones but leave them on their sides") {
  const SDVP<double> problem = hyperboloid(3, 0.4).problem();
  check_circular(convex_projection<CarelessSolver>(problem.weight_set(), problem.order().c()), 0.4);
  CHECK(
      convex_projection<CarelessSolver>(problem.weight_set(), problem.order().c(), {.delta = 1e-7})
          .status == Status::inaccurate);
}

}  // namespace convex_projection_test
