// Runs are cancelled at their k-th check of the limits, and each partial result is judged against
// a closed form or GLPK. No clock takes part: a stopped run gets all the time it needs to assemble
// its result, or none.
#include <Eigen/Cholesky>
#include <atomic>
#include <cmath>
#include <limits>
#include <random>
#include <set>
#include <string>

#include "recone/recone.hpp"
#include "support/catch.hpp"
#include "support/polyhedra.hpp"
#include "support/spectrahedra.hpp"

namespace limits_test {

using namespace recone;
using namespace recone::testing;
using Vec = Vector<double>;
using Mat = Matrix<double>;

constexpr double endless = std::numeric_limits<double>::infinity();

/// Calls `run(options)` once to count its checks, and then cancelled at about `tries` of them.
/// Returns the steps that the first run reported.
template <class Run, class Judge>
std::set<std::string> cancel_everywhere(Options options, int tries, Run run, Judge judge) {
  std::set<std::string> steps;
  std::atomic<bool> cancel = false;
  long checks = 0, last = -1;
  options.cancel = &cancel;
  options.pace.report_interval = 0;
  options.progress = [&](const Progress& progress) {
    if (last < 0) steps.emplace(progress.step);
    if (++checks == last) cancel = true;
  };
  judge(run(options));
  const long total = checks;
  REQUIRE(total >= tries);
  for (const double grace : {endless, 0.0}) {
    options.pace.grace = grace;
    // Half of the tries fall into the first quarter, where the steps are short.
    for (long k = 0; k < tries; ++k) {
      last = 1 + k + ((total - tries) * k * k / (long{tries} * tries));
      checks = 0;
      cancel = false;
      CAPTURE(grace, last, total);
      judge(run(options));
      // Without grace nothing goes on after the stop, but for a check in each step on the way out.
      if (grace == 0 && options.threads == 1) CHECK(checks <= last + 25);
    }
  }
  return steps;
}

Vec random_member(const Cone<double>& cone, Dice& dice) {
  Vec y = Vec::Zero(cone.ambient_dimension());
  for (int k = dice.between(1, 3); k > 0 && cone.rays().cols() > 0; --k) {
    y += dice.between(1, 9) * cone.rays().col(dice.between(0, int(cone.rays().cols()) - 1));
  }
  if (cone.lines().cols() > 0) y += cone.lines() * dice.vector(cone.lines().cols(), 9);
  return y.isZero() ? y : y.normalized();
}

void check_enclosure(const Cone<double>& inner, const Cone<double>& outer, double delta,
                     Dice& dice) {
  for (int k = 0; k < 20; ++k) {
    REQUIRE(spectrahedra::distance(inner, random_member(outer, dice)) <= delta + 1e-9);
  }
}

/// `least(w)` is the true minimum of wᵀf. Returns whether the solution states an accuracy.
template <class Least>
bool check_frontier(const Solution<double>& solution, Dice& dice, Least least) {
  REQUIRE((solution.status == Status::limit || solution.status == Status::solved));
  const Mat& points = solution.upper_image.points();
  REQUIRE(solution.minimizers.cols() == points.cols());
  if (points.cols() == 0) REQUIRE(std::isinf(solution.epsilon));
  for (int k = 0; k < 8 && points.cols() > 0; ++k) {
    const Vec w = random_member(solution.weights.inner, dice);
    const double optimum = least(w), slack = 1e-6 * (1 + std::abs(optimum));
    const double miss = (points.transpose() * w).minCoeff() - optimum;
    REQUIRE(miss >= -slack);
    REQUIRE(miss <= (solution.epsilon * w.dot(solution.c)) + slack);
    if (solution.objective_errors.size() == 0) continue;
    REQUIRE(miss <= w.cwiseAbs().dot(solution.objective_errors) + slack);
  }
  for (const Facet<double>& facet : solution.upper_image.facets()) {
    const double height = (points.transpose() * facet.normal).minCoeff();
    REQUIRE(height == Approx(facet.offset).margin(1e-7));
  }
  return solution.status == Status::limit && std::isfinite(solution.epsilon);
}

TEST_CASE("A stopped polyhedral projection encloses the cone, within the δ that it states") {
  const Strategy strategy = GENERATE(Strategy::cut_from_outside, Strategy::grow_from_inside);
  const Index q = GENERATE(2, 4);
  Dice dice(11);
  // The image of x ≥ 0 is the cone of the rows of P, which lie around the orthant.
  Mat P = dice.matrix(14, q, 1000);
  for (auto row : P.rowwise()) row = (row.array() - row.mean()).matrix().normalized();
  P.array() += 0.4;
  if (GENERATE(false, true)) P.col(0) *= 1024;
  LVP<double> problem(P);
  problem.set_bounds(Vec::Zero(14), Vec::Constant(14, endless));
  const Cone<double> W =
      Cone<double>::from_inequalities(side_by_side(P.transpose(), Mat::Identity(q, q)));

  double closest = 1;
  const auto judge = [&](const ConeResult<double>& result) {
    REQUIRE((result.status == Status::limit || result.exact));
    if (result.weights.outer.ambient_dimension() == 0) return;
    REQUIRE(includes(W, result.weights.inner));
    REQUIRE(includes(result.weights.outer, W));
    check_enclosure(result.weights.inner, result.weights.outer, result.delta, dice);
    check_enclosure(result.recession_cone.inner, result.recession_cone.outer, result.delta, dice);
    if (result.status == Status::limit) closest = std::min(closest, result.delta);
  };
  const auto run = [&](const Options& options) { return recession_cone(problem, options); };
  cancel_everywhere({.strategy = strategy}, q == 2 ? 4 : 40, run, judge);
  CHECK(closest < (q == 2 ? 1 : 0.3));
}

TEST_CASE("A stopped linear frontier has feasible points and an ε that holds") {
  const int threads = GENERATE(1, 3);
  Dice dice(6);
  const LVP<double> problem = round_lvp(dice, 3, 6, 30);
  const Mat P = problem.objectives();
  Glpk<double> glpk({detail::transposed(problem.objectives()), problem.constraints()});
  const auto least = [&](const Vec& w) {
    REQUIRE(glpk.minimize(w) == Outcome::optimal);
    return (P * w).dot(glpk.point());
  };
  int with_epsilon = 0;
  const auto judge = [&](const Solution<double>& solution) {
    with_epsilon += int(check_frontier(solution, dice, least));
    if (solution.certificate) REQUIRE(verify(problem, solution).accepted);
    if (solution.minimizers.cols() == 0) return;
    REQUIRE((P.transpose() * solution.minimizers).isApprox(solution.upper_image.points()));
  };
  const auto run = [&](const Options& options) { return solve(problem, options); };
  const auto steps = cancel_everywhere({.certificates = true, .threads = threads}, 25, run, judge);
  CHECK(steps == std::set<std::string>{"certificate", "feasibility", "frontier", "recession cone"});
  CHECK(with_epsilon >= 5);
}

TEST_CASE("A run with no time for its facets still returns its points") {
  Dice dice(6);
  const LVP<double> problem = round_lvp(dice, 4, 8, 40);
  std::atomic<bool> cancel = false;
  const auto stop = [&](const Progress& progress) { cancel = cancel || progress.found >= 60; };
  const auto solution = solve(problem, {.progress = stop, .cancel = &cancel, .pace = {.grace = 0}});
  CHECK(solution.status == Status::limit);
  CHECK_THAT(solution.message, mentions("no time left to list the facets"));
  CHECK(solution.upper_image.points().cols() >= 60);
  CHECK((Mat(problem.objectives()).transpose() * solution.minimizers)
            .isApprox(solution.upper_image.points()));
  CHECK(solution.upper_image.facets().empty());
  CHECK_THROWS_AS(solution.upper_image.contains(Vec::Zero(4)), InvalidArgument);
}

TEST_CASE("A stopped quadratic frontier keeps its bounds, also within a factorization") {
  // The image of the ellipsoid xᵀQx ≤ 1 under P.
  const Index n = GENERATE(4, 110);
  Dice dice(3);
  const Mat root = dice.matrix(n, n), P = dice.matrix(n, 3, 9);
  const Mat Q = (root.transpose() * root) + Mat::Identity(n, n);
  QVP<double>::Objectives objectives;
  for (Index i = 0; i < 3; ++i) objectives.emplace_back(Vec(P.col(i)));
  QVP<double> problem(objectives);
  problem.add_quadratic_constraint(Q, Vec::Zero(n), -1);
  const Mat spread = P.transpose() * Q.llt().solve(P);
  const auto least = [&](const Vec& w) { return -std::sqrt(w.dot(spread * w)); };

  int with_epsilon = 0;
  const auto judge = [&](const Solution<double>& solution) {
    with_epsilon += int(check_frontier(solution, dice, least));
    for (const Vec x : solution.minimizers.colwise()) REQUIRE(x.dot(Q * x) <= 1 + 1e-6);
  };
  const auto run = [&](const Options& options) { return solve(problem, options); };
  cancel_everywhere(n == 4 ? Options{} : Options{.epsilon = 0.3}, 12, run, judge);
  CHECK(with_epsilon > 0);
}

TEST_CASE("A stopped convex projection states a δ that holds") {
  constexpr double half_angle = 0.4;
  const SDVP<double> problem = spectrahedra::hyperboloid(3, half_angle).problem();
  const Vec axis = Vec::Ones(3).normalized();
  std::mt19937 random(1);
  Dice dice(1);
  double closest = 1;
  const auto judge = [&](const ConeResult<double>& result) {
    REQUIRE((result.status == Status::limit || result.status == Status::solved));
    if (result.weights.outer.ambient_dimension() == 0) return;
    for (const Vec w : result.weights.inner.rays().colwise()) {
      REQUIRE(w.dot(axis) >= std::cos(half_angle) - 1e-9);
    }
    for (int k = 0; k < 10; ++k) {
      REQUIRE(result.weights.outer.contains(spectrahedra::at_angle(3, half_angle, random), 1e-7));
    }
    check_enclosure(result.weights.inner, result.weights.outer, result.delta, dice);
    if (result.status == Status::limit) closest = std::min(closest, result.delta);
  };
  const auto run = [&](const Options& options) { return recession_cone(problem, options); };
  cancel_everywhere({.delta = 0.005}, 30, run, judge);
  CHECK(closest < 0.05);
}

TEST_CASE("A large semidefinite block is stopped within its factorizations") {
  // The least t with tI ⪰ M is the largest eigenvalue of M.
  constexpr Index order = 104;
  std::mt19937 random(2);
  Mat M = spectrahedra::gaussian(order, order, random);
  M += Mat(M.transpose());
  Vec top = Vec::Ones(order);
  M.array() += 3;  // a clear gap below the largest eigenvalue, for the power method
  for (int k = 0; k < 50; ++k) top = (M * top).normalized();
  const SDVP<double> problem(Mat::Ones(1, 1), std::vector<Mat>{-Mat::Identity(order, order)}, M);

  Dice dice(2);
  const auto judge = [&](const Solution<double>& solution) {
    check_frontier(solution, dice, [&](const Vec& w) { return w[0] * top.dot(M * top); });
  };
  int checks = 0;
  const auto count = [&](const Progress&) { ++checks; };
  const auto whole = solve(problem, {.progress = count, .pace = {.report_interval = 0}});
  CHECK(whole.status == Status::solved);
  CHECK(checks > 10 * order);
  cancel_everywhere({}, 5, [&](const Options& options) { return solve(problem, options); }, judge);
}

TEST_CASE("The interior-point method solves again after a stop within a factorization") {
  // The least t with tI ⪰ diag(1, …, order)
  constexpr Index order = 104;
  const Mat G = -detail::svec(Mat(Mat::Identity(order, order)));
  const Vec h = -detail::svec(Mat(Vec::LinSpaced(order, 1, order).asDiagonal()));
  InteriorPoint<double> solver(
      {.G = detail::to_sparse<double>(G), .cones = {.semidefinite = {order}}});
  for (const int last : {1, 300}) {
    int calls = 0;
    const auto stopped =
        solver.solve(Vec::Ones(1), h, {}, {.interrupted = [&] { return ++calls == last; }});
    CHECK(stopped.outcome == Outcome::stopped);
    CHECK(stopped.x.size() == 1);
    CHECK(calls == last);
  }
  CHECK(solver.solve(Vec::Ones(1), h, {}).primal_value == Approx(order));
}

TEST_CASE("Building an ordering cone can be stopped") {
  Dice dice(4);
  Mat generators = dice.matrix(5, 30, 1000);
  generators.row(0) = generators.bottomRows(4).colwise().norm();
  const Cone<double> whole = Cone<double>::from_generators(generators);
  int stopped = 0;
  const auto run = [&](const Options& limits) {
    try {
      return same_cone(OrderingCone<double>::from_generators(generators, {}, limits).cone(), whole);
    } catch (const Stopped&) {
      return ++stopped > 0;
    }
  };
  const auto steps = cancel_everywhere({}, 10, run, [](bool is_right) { REQUIRE(is_right); });
  CHECK(steps == std::set<std::string>{"ordering cone"});
  CHECK(stopped == 10);
}

TEST_CASE("A stopped projection of a convex set keeps it between its polytopes") {
  const auto ball = [](const Vec& u) { return SupportPoint<double>{.point = u}; };
  const auto run = [&](const Options& options) {
    return convex_projection<double>(3, ball, 0.1, options);
  };
  std::mt19937 random(5);
  int with_distance = 0;
  cancel_everywhere({}, 12, run, [&](const ConvexProjection<double>& result) {
    REQUIRE(result.outer.points().allFinite());
    if (!std::isfinite(result.distance)) return;
    with_distance += int(result.status == Status::limit);
    for (int k = 0; k < 10; ++k) {
      const Vec u = spectrahedra::gaussian(3, 1, random).normalized();
      const double inner = (result.inner.points().transpose() * u).maxCoeff();
      const double outer = (result.outer.points().transpose() * u).maxCoeff();
      REQUIRE((inner <= 1 + 1e-9 && outer >= 1 - 1e-9 && outer - inner <= result.distance + 1e-9));
    }
  });
  CHECK(with_distance > 5);

  // The stop comes with the last probe of the first simplex, before its cuts are made.
  std::atomic<bool> cancel = false;
  int calls = 0;
  const auto stopping = [&](const Vec& u) {
    cancel = ++calls >= 4;
    return ball(u);
  };
  CHECK(convex_projection<double>(3, stopping, 0.1, {.cancel = &cancel}).outer.points().size() ==
        0);
}

}  // namespace limits_test
