#include <thread>

#include "recone/solvers/conic/interior_point.hpp"
#include "support/catch.hpp"
#include "support/conic_programs.hpp"

namespace conic_testing {
namespace {

using recone::Outcome;
using Solver = recone::InteriorPoint<double>;

static_assert(recone::ConicSolver<Solver, double>);

recone::ConicSolution<double> solve_once(const Instance& p,
                                         const recone::ConicSettings& settings = {}) {
  return Solver(p.program()).solve(p.c, p.h, p.b, settings);
}

void check_optimal(const Instance& p, const recone::ConicSolution<double>& answer,
                   double error = 1e-6) {
  REQUIRE(answer.outcome == Outcome::optimal);
  CHECK(optimality_error(p, answer) < error);
}

void check_infeasible(const Instance& p, const recone::ConicSolution<double>& answer) {
  REQUIRE(answer.outcome == Outcome::infeasible);
  CHECK(infeasibility_error(p, answer) < 1e-6);
}

void check_unbounded(const Instance& p, const recone::ConicSolution<double>& answer) {
  REQUIRE(answer.outcome == Outcome::unbounded);
  CHECK(unboundedness_error(p, answer) < 1e-6);
}

Instance mixed_matrices(Generator& random) {
  const ConeShape shape{5, {4}, {5}};
  return {shape, random.matrix(shape.size(), 8), random.matrix(2, 8)};
}

/// The program with G = −I, whose variable is the slack.
Instance over_the_cone(const ConeShape& shape, const Mat& a, const Vec& b, const Vec& c) {
  return {shape, -Mat::Identity(c.size(), c.size()), a, c, Vec::Zero(c.size()), b};
}

TEST_CASE("Random conic programs get their planted answers", "[conic]") {
  for (unsigned seed = 0; seed < 200; ++seed) {
    CAPTURE(seed);
    Generator random(seed);
    const Instance matrices = random.matrices(), solvable = random.solvable(matrices);
    check_optimal(solvable, solve_once(solvable));
    check_optimal(solvable, solve_once(solvable, {.tolerance = 1e-10}), 1e-8);
    const Instance infeasible = random.infeasible(matrices), unbounded = random.unbounded(matrices);
    check_infeasible(infeasible, solve_once(infeasible));
    check_unbounded(unbounded, solve_once(unbounded));
  }
}

TEST_CASE("Units from 1e-6 to 1e6 do not change a conic answer", "[conic]") {
  for (unsigned seed = 0; seed < 50; ++seed) {
    CAPTURE(seed);
    Generator random(seed);
    const Instance matrices = mixed_matrices(random);
    const Rescaling units(random, matrices, 6);
    const auto solve = [&](const Instance& p) { return units.undo(solve_once(units.apply(p))); };
    const Instance solvable = random.solvable(matrices);
    check_optimal(solvable, solve(solvable));
    const Instance infeasible = random.infeasible(matrices), unbounded = random.unbounded(matrices);
    check_infeasible(infeasible, solve(infeasible));
    check_unbounded(unbounded, solve(unbounded));
  }
}

TEST_CASE("One very loose row costs no accuracy", "[conic]") {
  for (unsigned seed = 0; seed < 20; ++seed) {
    Generator random(seed);
    Instance p = mixed_matrices(random);
    auto pair = random.complementary(p.cones);
    pair.s[0] = 1e9;
    pair.z[0] = 0;
    p = random.solvable(p, pair);
    const auto answer = solve_once(p);
    REQUIRE(answer.outcome == Outcome::optimal);
    CHECK(answer.primal_value == Approx(p.optimum).margin(1e-6));
    CHECK(depth(p.cones, p.h - p.G * answer.x) > -1e-6);
  }
}

TEST_CASE("Dependent columns and equalities are solved, or give a certificate", "[conic]") {
  Generator random(1);
  Instance p = mixed_matrices(random);
  p.A = random.matrix(3, 8);
  p.G.col(5).setZero();  // Appears only in the equalities.
  for (Mat* matrix : {&p.G, &p.A}) {
    matrix->col(6).setZero();
    matrix->col(7) = matrix->col(0) / 3 - matrix->col(1);
  }
  p.A.row(2) = p.A.row(0) / 7 + p.A.row(1);
  p = random.solvable(p);
  check_optimal(p, solve_once(p));

  SECTION("the objective falls along a dependence") {
    p.c[GENERATE(6, 7)] += 1e-3;
    check_unbounded(p, solve_once(p));
  }
  SECTION("the equalities disagree") {
    p.b[2] += 1e-3;
    check_infeasible(p, solve_once(p));
  }
}

TEST_CASE("A conic program may lack a cone, variables or both", "[conic]") {
  Generator random(2);
  Instance no_cone = random.solvable({{}, Mat(0, 4), random.matrix(2, 4)});
  check_optimal(no_cone, solve_once(no_cone));
  no_cone.c[0] += 1;
  check_unbounded(no_cone, solve_once(no_cone));

  Instance no_variables{{1, {}, {2}}, Mat(4, 0), Mat(0, 0), Vec(), Vec{{1.0, 2.0, 1.0, 2.0}}};
  check_optimal(no_variables, solve_once(no_variables));
  no_variables.h[2] = 5;
  check_infeasible(no_variables, solve_once(no_variables));

  check_optimal({}, solve_once({}));
}

TEST_CASE("Without an interior, the solution is maximally complementary", "[conic]") {
  // X ⪰ 0 with tr X = 1 and vᵀXv = 0: X has rank 2 and Z rank 1.
  const Vec v = Vec{{1.0, 2.0, 2.0}} / 3;
  Mat a(2, 6);
  a.row(0) = svec(Mat::Identity(3, 3));
  a.row(1) = svec(v * v.transpose());
  const Instance p = over_the_cone({0, {}, {3}}, a, Vec{{1.0, 0.0}}, Vec::Zero(6));
  const auto answer = solve_once(p, {.tolerance = 1e-10});
  check_optimal(p, answer, 1e-9);
  CHECK(depth(p.cones, answer.s + answer.z) > 1e-2);
}

TEST_CASE("Without constants, a dual point inside the cone ends the solve early", "[conic]") {
  for (unsigned seed = 0; seed < 20; ++seed) {
    CAPTURE(seed);
    Generator random(seed);
    Instance p = mixed_matrices(random);
    p.c = -p.G.transpose() * random.interior(p.cones);
    p.h = Vec::Zero(p.G.rows());
    p.b = Vec::Zero(p.A.rows());
    const auto answer = solve_once(p, {.tolerance = 1e-12});
    check_optimal(p, answer, 1e-10);
    CHECK(depth(p.cones, answer.z) > 1e-4);
    CHECK(answer.iterations <= 4);
  }
}

TEST_CASE("An unreachable tolerance gives the best iterate, not a false claim", "[conic]") {
  Generator random(3);
  const Instance p = random.solvable(mixed_matrices(random));
  const auto answer = solve_once(p, {.tolerance = 1e-30});
  CHECK(answer.outcome == Outcome::failed);
  CHECK(optimality_error(p, answer) < 1e-9);
  CHECK(answer.primal_residual + answer.dual_residual > 0);
  CHECK(answer.primal_residual + answer.dual_residual < 1e-9);
}

TEST_CASE("A weakly infeasible program is not called optimal or unbounded", "[conic]") {
  // X ⪰ 0 with X₀₀ = 0 and X₀₁ = 1 is met only in the limit X₁₁ → ∞.
  const Instance p =
      over_the_cone({0, {}, {2}}, Mat::Identity(2, 3), Vec{{0.0, 1.0}}, Vec{{0.0, 0.0, 1.0}});
  const Outcome outcome = solve_once(p).outcome;
  CHECK((outcome == Outcome::infeasible || outcome == Outcome::failed));
}

TEST_CASE("An interruption stops the conic solver, which can then be used again", "[conic]") {
  Generator random(4);
  const Instance p = random.solvable(mixed_matrices(random));
  Solver solver(p.program());
  int calls = 0;
  const auto stopped = solver.solve(p.c, p.h, p.b, {.interrupted = [&] { return ++calls == 3; }});
  CHECK(stopped.outcome == Outcome::stopped);
  CHECK(stopped.iterations == 2);
  check_optimal(p, solver.solve(p.c, p.h, p.b));
}

TEST_CASE("Warm starts save iterations on close problems and survive distant ones", "[conic]") {
  Generator random(5);
  const Instance matrices = mixed_matrices(random);
  Instance p =
      random.solvable(matrices, {random.interior(matrices.cones), random.interior(matrices.cones)});
  Solver cold(p.program()), warm(p.program());
  int saved = 0;
  for (int i = 0; i < 20; ++i) {
    p.c += 0.01 * random.vector(8);
    const auto expected = cold.solve(p.c, p.h, p.b),
               answer = warm.solve(p.c, p.h, p.b, {.warm_start = true});
    p.optimum = expected.primal_value;
    check_optimal(p, answer);
    saved += expected.iterations - answer.iterations;
  }
  CHECK(saved >= 20);
  for (int i = 0; i < 20; ++i) {
    p = random.solvable(matrices);
    check_optimal(p, warm.solve(p.c, p.h, p.b, {.warm_start = true}));
  }
}

TEST_CASE("A large sparse program is solved by copies on two threads", "[conic]") {
  // Minimize cᵀx over x ≥ 0 and ‖x‖ ≤ 1, with x₀ = x₁. The optimum is −‖min(c, 0)‖ if c₀ = c₁.
  const Index n = 5000;
  recone::ConicProgram<double> program{
      recone::SparseMatrix<double>(2 * n + 1, n), recone::SparseMatrix<double>(1, n), {n, {n + 1}}};
  program.G.reserve(Eigen::VectorXi::Constant(n, 2));
  for (Index j = 0; j < n; ++j) {
    program.G.insert(j, j) = -1;
    program.G.insert(n + 1 + j, j) = -1;
  }
  program.A.insert(0, 0) = 1;
  program.A.insert(0, 1) = -1;
  const Vec h = Vec::Unit(2 * n + 1, n), b = Vec::Zero(1);
  Vec c = Generator(6).vector(n);
  c[0] = c[1] = -1;
  const double optimum = -c.cwiseMin(0).norm();

  Solver solver(program);
  CHECK(solver.solve(c, h, b).primal_value == Approx(optimum).epsilon(1e-7));
  recone::ConicSolution<double> from_copy;
  std::thread worker([&, copy = solver]() mutable { from_copy = copy.solve(2 * c, h, b); });
  const auto answer = solver.solve(3 * c, h, b);
  worker.join();
  CHECK(answer.outcome == Outcome::optimal);
  CHECK(answer.primal_value == Approx(3 * optimum).epsilon(1e-7));
  CHECK(from_copy.primal_value == Approx(2 * optimum).epsilon(1e-7));
}

TEST_CASE("The Lovasz number of an odd cycle is found", "[conic]") {
  // Minimize t subject to tI − J − Σ xₑEₑ ⪰ 0, which exercises the sparse semidefinite path.
  const Index k = 21;
  Instance p{{0, {}, {k}},
             Mat::Zero(svec_size(k), k + 1),
             Mat(0, k + 1),
             Vec::Unit(k + 1, k),
             -svec(Mat::Ones(k, k))};
  for (Index i = 0; i < k; ++i) p.G(recone::detail::svec_index(k, i, (i + 1) % k), i) = 1;
  p.G.col(k) = -svec(Mat::Identity(k, k));
  const double cosine = std::cos(std::numbers::pi / k);
  p.optimum = k * cosine / (1 + cosine);
  check_optimal(p, solve_once(p), 1e-7);
}

TEST_CASE("Misuse of the conic solver is refused by name", "[conic]") {
  Generator random(7);
  Instance p = random.solvable(mixed_matrices(random));
  Solver solver(p.program());
  CHECK_THROWS_WITH(solver.solve(p.c, p.b, p.b), mentions("h: has 2 entries"));
  CHECK_THROWS_WITH(solver.solve(p.c, p.h, p.b, {.tolerance = 0}), mentions("tolerance"));
  p.c[1] = std::nan("");
  CHECK_THROWS_WITH(solver.solve(p.c, p.h, p.b), mentions("c: entry 1"));
  p.cones.nonnegative += 1;
  CHECK_THROWS_WITH(Solver(p.program()), mentions("G: has"));
  p.cones.second_order = {0};
  CHECK_THROWS_WITH(Solver(p.program()), mentions("cones"));
}

}  // namespace
}  // namespace conic_testing
