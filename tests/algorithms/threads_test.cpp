// Everything that runs on several threads. CI also compiles this file alone, under ThreadSanitizer.
#include <array>
#include <atomic>
#include <chrono>
#include <cmath>
#include <latch>
#include <limits>
#include <set>
#include <stdexcept>
#include <thread>
#include <vector>

#include "recone/recone.hpp"
#include "support/catch.hpp"
#include "support/polyhedra.hpp"
#include "support/spectrahedra.hpp"

namespace threads_test {

using namespace recone;
using namespace recone::testing;

TEST_CASE("Answers are used in order while the list grows and later jobs are dropped") {
  constexpr std::size_t total = 3000;
  std::vector<std::atomic<bool>> dropped(total + 2);
  std::vector<std::size_t> squares(total);
  std::vector<std::size_t> used;
  std::size_t size = 3;
  const auto use = [&](std::size_t job) {
    used.push_back(squares[job]);
    if (job % 3 == 0) dropped[job + 2] = true;
    size = std::min(total, size + 2);
    return true;
  };
  detail::Crew crew(4);
  detail::Lookahead lookahead(
      crew, {[&] { return size; }, [&](std::size_t job) { return !dropped[job]; },
             [&](std::size_t job, std::size_t) { squares[job] = job * job; }, use});
  REQUIRE(lookahead.run(3));
  std::vector<std::size_t> expected;
  for (std::size_t job = 0; job < total; ++job) {
    if (job % 3 != 2) expected.push_back(job * job);
  }
  CHECK(used == expected);
}

TEST_CASE("Nested lists of jobs each run once, on no more threads than the crew has") {
  constexpr std::size_t outer = 20, inner = 50;
  detail::Crew crew(3);
  std::vector<int> runs(outer * inner);
  std::vector<std::thread::id> threads(runs.size());
  detail::run_each(&crew, outer, [&](std::size_t i, std::size_t) {
    detail::run_in_batches(&crew, inner, 7, [&](std::size_t k) {
      ++runs[(i * inner) + k];
      threads[(i * inner) + k] = std::this_thread::get_id();
    });
  });
  CHECK(runs == std::vector<int>(runs.size(), 1));
  CHECK(std::set(threads.begin(), threads.end()).size() <= 3);
}

TEST_CASE("A helper that has fallen asleep takes the next task, and its error reaches the caller") {
  detail::Crew crew(2);
  const auto meet = [&](bool fails) {
    std::latch both(2);
    detail::run_each(&crew, 2, [&](std::size_t, std::size_t thread) {
      both.arrive_and_wait();
      if (fails && thread == 1) throw std::range_error("in the helper");
    });
  };
  meet(false);
  std::this_thread::sleep_for(std::chrono::milliseconds(20));
  CHECK_THROWS_AS(meet(true), std::range_error);
  CHECK_NOTHROW(meet(false));
}

TEST_CASE("A thread that waits for an answer helps with a task inside its use") {
  detail::Crew crew(2);
  std::array<std::thread::id, 2> threads;
  const auto use = [&](std::size_t) {
    std::latch both(2);
    detail::run_each(&crew, 2, [&](std::size_t job, std::size_t) {
      both.arrive_and_wait();
      threads[job] = std::this_thread::get_id();
    });
    return threads[0] != threads[1];
  };
  detail::Lookahead lookahead(crew,
                              {[] { return std::size_t{5}; }, [](std::size_t) { return true; },
                               [](std::size_t, std::size_t) {}, use});
  CHECK(lookahead.run(1));
}

TEST_CASE("The agenda goes on when one answer drops a whole window of jobs") {
  detail::Agenda<int> agenda;
  const auto describe = [](int item, int& task) {
    task = -item;
    return true;
  };
  for (int item = 0; item < 500; ++item) agenda.add(item, -item);
  CHECK(agenda.fill(describe));
  REQUIRE(agenda.size() == detail::Lookahead::window);
  CHECK(agenda.finish(0) == 0);
  for (int item = 1; item < 400; ++item) agenda.drop(item);
  CHECK_FALSE(agenda.fill(describe));
  CHECK(agenda.open() == 100);
  CHECK(agenda[1].dropped);
  CHECK(agenda[agenda.size() - 1].task == -400);
}

TEST_CASE("Threads that share a large cut find the same rays in the same order") {
  Dice dice(2);
  detail::DoubleDescription<double> alone(11, detail::Checkpoint::never());
  detail::DoubleDescription<double> together(11, detail::Checkpoint::never());
  detail::Crew crew(3);
  together.share_with(&crew);
  std::size_t largest_cut = 0;
  for (int k = 0; k < 20; ++k) {
    const Vector<double> a = detail::extended(dice.vector(10, 5), 3.0);
    largest_cut = std::max(largest_cut, alone.add(a).removed.size());
    together.add(a);
  }
  REQUIRE(largest_cut > 200);
  REQUIRE(together.incidence().rays() == alone.incidence().rays());
  CHECK(std::ranges::all_of(alone.incidence().rays(),
                            [&](int ray) { return together.ray(ray) == alone.ray(ray); }));
}

TEST_CASE("An exact cone does not depend on the number of threads") {
  Dice dice(8);
  const Matrix<double> rays = side_by_side(dice.matrix(60, 5, 9), Vector<double>::Constant(60, 12));
  LVP<double> problem(rays);
  problem.set_bounds(Vector<double>::Zero(60), Vector<double>::Constant(60, INFINITY));
  const auto alone = recession_cone(problem).weights.inner;
  const auto together = recession_cone(problem, {.threads = 3}).weights.inner;
  REQUIRE(alone.rays().cols() > 100);
  REQUIRE(together.rays().cols() == alone.rays().cols());
  CHECK(together.rays() == alone.rays());
}

TEST_CASE("The exact answer does not depend on the number of threads") {
  Dice dice(7);
  const LVP<double> problem = round_lvp(dice, 4, 12, 70);
  const auto alone = solve(problem);
  REQUIRE(alone.upper_image.points().cols() > 100);
  for (const int threads : {2, 5}) {
    const auto together = solve(problem, {.threads = threads});
    REQUIRE(together.upper_image.points().cols() == alone.upper_image.points().cols());
    CHECK(together.upper_image.points() == alone.upper_image.points());
    CHECK(together.minimizers == alone.minimizers);
    CHECK(together.upper_image.facets().size() == alone.upper_image.facets().size());
  }

  const auto interrupt = [](const Progress& progress) {
    if (progress.found > 50) throw std::runtime_error("enough");
  };
  CHECK_THROWS_WITH(solve(problem, {.threads = 3, .progress = interrupt}), "enough");
}

TEST_CASE("A linear frontier to an epsilon does not depend on the number of threads") {
  Dice dice(9);
  const LVP<double> problem = round_lvp(dice, 4, 12, 70);
  const auto alone = solve(problem, {.epsilon = 0.05});
  const auto together = solve(problem, {.epsilon = 0.05, .threads = 3});
  REQUIRE(alone.status == Status::solved);
  REQUIRE(alone.upper_image.points().cols() > 20);
  REQUIRE(together.upper_image.points().cols() == alone.upper_image.points().cols());
  CHECK(together.upper_image.points() == alone.upper_image.points());
}

TEST_CASE("Generators that follow each other in a chain get their own optimal bases") {
  Dice dice(4);
  const Matrix<double> map = dice.matrix(3, 10, 9);
  LinearConstraints<double> box(10);
  box.set_bounds(std::vector<Interval<double>>(10, {0, 1}));
  detail::Monitor monitor;
  detail::LpOracle<double> lp({detail::to_sparse<double>(map), box}, monitor);
  const Vector<double> centre = Vector<double>::Unit(3, 2);
  REQUIRE(lp.minimize(centre) == Outcome::optimal);
  detail::VectorList<double> weights;
  for (int k = 0; k < 20; ++k)
    weights.push_back(Eigen::Vector3d(std::cos(0.3 * k), std::sin(0.3 * k), 1));
  detail::GeneratorSums<double, DefaultSolver> sums(weights, centre, lp.start(),
                                                    Vector<double>::Ones(3));
  CHECK(sums.size() == 5);
  REQUIRE(detail::Team(lp, monitor).run(sums));
  REQUIRE(sums.solved.size() == weights.size());
  for (const auto& [w, start] : sums.solved) {
    lp.restart(start);
    const double least = (map.transpose() * w).cwiseMin(0).sum();
    CHECK(w.dot(map * lp.point()) == Approx(least));
  }
}

TEST_CASE("Long tests offer their ends as starts, and short ones do not") {
  detail::RecentStarts<double> recent;
  const detail::Start left = std::make_shared<int>(), right = std::make_shared<int>();
  const Vector<double> a{{1, 0.1, 5}}, b{{0.1, 1, 0}}, near_b{{0.4, 1, 5}};
  for (int k = 0; k < 50; ++k) recent.note(a, 3, left);
  CHECK(recent.nearest(a) == nullptr);
  for (int k = 0; k < 10; ++k) recent.note(k == 3 ? b : a, 500, k == 3 ? right : left);
  CHECK(recent.nearest(a) == left);
  CHECK(recent.nearest(near_b) == right);
}

TEST_CASE("The two ends of a large frontier do not depend on the number of threads") {
  Dice dice(3);
  const int open_end = GENERATE(-1, 0, 1);
  Matrix<double> P = dice.matrix(2500, 2, 3);
  if (open_end >= 0) P.row(0) << (open_end == 0 ? -1 : 9), (open_end == 1 ? -1 : 9);
  LVP<double> problem(P);
  Vector<double> upper = Vector<double>::Ones(2500);
  if (open_end >= 0) upper[0] = std::numeric_limits<double>::infinity();
  problem.set_bounds(Vector<double>::Zero(2500), upper);
  const auto alone = solve(problem);
  CHECK(alone.bounded == (open_end < 0));
  REQUIRE(alone.upper_image.points().cols() > 5);
  CHECK(solve(problem, {.threads = 2}).minimizers == alone.minimizers);
}

TEST_CASE("Curved frontiers are shared among threads too") {
  const auto check = [](const Solution<double>& solution) {
    REQUIRE(solution.status == Status::solved);
    CHECK(solution.upper_image.points().cols() > 8);
    CHECK((solution.upper_image.points().colwise().norm().array() - 1).abs().maxCoeff() < 1e-4);
  };
  const Matrix<double> identity = Matrix<double>::Identity(3, 3);
  QVP<double>::Objectives coordinates;
  std::vector<Matrix<double>> F;
  for (Index i = 0; i < 3; ++i) {
    coordinates.emplace_back(Vector<double>(identity.col(i)));
    F.emplace_back(Matrix<double>::Zero(4, 4));
    F.back()(i, 3) = F.back()(3, i) = 1;
  }
  // The unit ball, as a quadratic constraint and as an LMI.
  QVP<double> quadratic(coordinates);
  quadratic.add_quadratic_constraint(identity, Vector<double>::Zero(3), -1);
  check(solve(quadratic, {.epsilon = 0.005, .threads = 3}));
  const Matrix<double> G = -Matrix<double>::Identity(4, 4);
  check(solve(SDVP<double>(identity, F, G), {.epsilon = 0.02, .threads = 3}));
}

TEST_CASE("A curved cone does not depend on the number of threads") {
  const SDVP<double> problem = spectrahedra::hyperboloid(4, 0.35).problem();
  const auto alone = recession_cone(problem, {.delta = 0.04});
  const auto together = recession_cone(problem, {.delta = 0.04, .threads = 3});
  REQUIRE(together.status == Status::solved);
  CHECK(together.scalar_problems == alone.scalar_problems);
  CHECK(detail::columns_of(together.weights.inner.rays()) ==
        detail::columns_of(alone.weights.inner.rays()));
}

TEST_CASE("Separate problems are solved at once from a user's threads") {
  std::vector<Solution<double>> solutions(4);
  std::vector<std::thread> threads;
  threads.reserve(solutions.size());
  for (Solution<double>& solution : solutions)
    threads.emplace_back([&solution] { solution = solve(example_6_2()); });
  for (std::thread& thread : threads) thread.join();
  for (const Solution<double>& solution : solutions)
    CHECK(solution.upper_image.points().cols() == 6);
}

}  // namespace threads_test
