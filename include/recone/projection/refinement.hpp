// The loop that polyhedral projection and the frontier share: test a facet, add a point.
#pragma once

#include <algorithm>
#include <atomic>
#include <concepts>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "recone/core/agenda.hpp"
#include "recone/core/monitor.hpp"
#include "recone/core/team.hpp"
#include "recone/geometry/candidates.hpp"
#include "recone/geometry/merged_facets.hpp"
#include "recone/projection/outer_bound.hpp"
#include "recone/projection/recent_starts.hpp"
#include "recone/solvers/lp/lp_solver.hpp"

namespace recone::detail {

/// What is known about one inequality aᵀy ≥ 0 that may hold on a convex set.
struct Knowledge {
  /// At least −min aᵀy over the set. It is sublinear in a, so combinations inherit it.
  double shortfall = std::numeric_limits<double>::infinity();
  Start start{};
};

/// The answer to a test of one inequality. `Finding` describes a point that violates it.
template <std::movable Finding>
struct TestResult {
  Outcome outcome = Outcome::failed;
  Knowledge knowledge{};
  std::optional<Finding> finding{};
  /// From a tester that can tell the `nearer` of two starts.
  std::int64_t pivots = 0;
};

/// Tests inequalities. `error(a, shortfall)` turns a shortfall into the caller's measure, and
/// `goal(a)` is the error allowed, or 0 for an exact answer. A test may give up once the flag that
/// it is told to `watch` is set. `constraint_of` gives the normal that a finding adds.
template <class T>
concept Tester =
    std::copy_constructible<T> && requires(T tester, const Vector<typename T::Scalar>& a,
                                           const Start& start, const std::atomic<bool>* needless) {
      { tester.test(a, start) } -> std::same_as<TestResult<typename T::Finding>>;
      { std::as_const(tester).error(a, 0.0) } -> std::same_as<double>;
      { std::as_const(tester).goal(a) } -> std::same_as<double>;
      tester.watch(needless);
      {
        tester.constraint_of(std::declval<typename T::Finding>())
      } -> std::convertible_to<Vector<typename T::Scalar>>;
    };

/// The rays of a double description are the facets of the hull of the points found so far. Each is
/// tested once, in rounds, and either stays or is cut off by a new point. A facet whose inherited
/// error is within the goal needs no test.
///
/// In many dimensions a cut costs as much as thousands of tests, and the order of the cuts decides
/// how large the hull gets. So new points may wait in a pool, until each facet is either confirmed
/// or cut off by one of them. That takes no more tests than adding each point at once.
template <Tester Test>
class Refinement {
 public:
  using Scalar = typename Test::Scalar;
  using Finding = typename Test::Finding;
  using Cut = typename DoubleDescription<Scalar>::Cut;
  /// Adds a finding to the description, given a ray that it cuts off.
  using Add = std::function<const Cut&(Finding&&, std::optional<int>)>;

  Refinement(DoubleDescription<Scalar>& description, Test& tester, Add add, Monitor& monitor)
      : description_(&description),
        tester_(&tester),
        add_(std::move(add)),
        monitor_(&monitor),
        states_(description.incidence().slot_count()),
        pool_(description) {}

  /// Records what is known about a ray beforehand.
  void tell(int ray, Knowledge knowledge, bool tested) {
    if (outer_) outer_->note(rounded(description_->ray(ray)), knowledge.shortfall);
    states_[ray] = {std::move(knowledge), tested};
  }

  /// Before `tell`, for an approximation: a facet needs no test if an `OuterBound` settles it.
  void keep_outer_bound() { outer_.emplace(description_->dimension(), description_->checkpoint()); }

  /// Gives new rays a second bound on their shortfall, besides the inherited one.
  void also_bound_by(std::function<double(const Vector<Scalar>&)> bound) {
    other_bound_ = std::move(bound);
  }

  /// Adds a finding at once. New facets start from `start`, where it was found.
  const Cut& add(Finding finding, const Start& start, std::optional<int> violated) {
    const Cut& cut = add_(std::move(finding), violated);
    ++found_;
    states_.resize(description_->incidence().slot_count());
    if (cut.split_line) std::fill(states_.begin(), states_.end(), State{});
    for (const auto& birth : cut.births) states_[birth.ray] = state_of(birth, start);
    for (const int ray : cut.removed) {
      states_[ray] = {};
      agenda_.drop(ray);
    }
    return cut;
  }

  /// Allows the pool. That is for an exact answer, which needs every vertex whatever the order.
  void choose_order() { may_pool_ = true; }

  /// Before `run`: takes a point that is known already, and the start at which it was found.
  /// Returns one of its facets, if it has any yet.
  std::optional<int> offer(Finding finding, const Start& start,
                           std::optional<int> violated = std::nullopt) {
    if (!uses_pool()) {
      const Cut& cut = add(std::move(finding), start, violated);
      if (!cut.births.empty()) return cut.births.front().ray;
    } else if (const Vector<Scalar> normal = tester_->constraint_of(finding);
               !pool_.contains(normal)) {
      pool_.add(normal, {std::move(finding), start, std::nullopt});
    }
    return std::nullopt;
  }

  /// From now on a facet without a warm start waits until a neighbour is tested, and starts where
  /// that test ended. A facet that no test reaches starts from `seed`.
  void spread_starts(Start seed) { seed_ = std::move(seed); }

  /// The run fails as soon as `is_futile` holds after a cut.
  void give_up_if(std::function<bool()> is_futile) { is_futile_ = std::move(is_futile); }

  /// `optimal` once every facet is settled.
  Outcome run() {
    outcome_ = Outcome::optimal;
    schedule_all();
    Jobs jobs{this};
    const bool done = completes([&] {
      find_jobs();
      Team(*tester_, *monitor_).run(jobs);
    });
    return done ? outcome_ : Outcome::stopped;
  }

  /// The largest error of a facet.
  [[nodiscard]] double error() const {
    double largest = 0;
    for (const int ray : description_->incidence().rays()) largest = std::max(largest, error(ray));
    return largest;
  }

  [[nodiscard]] double error(int ray) const {
    const double shortfall = states_[ray].known.shortfall;
    return std::isfinite(shortfall) ? tester_->error(description_->ray(ray), shortfall)
                                    : std::numeric_limits<double>::infinity();
  }

  [[nodiscard]] bool tested(int ray) const { return states_[ray].tested; }

 private:
  /// A point in the pool. The facet whose test found it may be gone, and its number used again.
  struct Waiting {
    Finding finding;
    Start start;
    std::optional<int> ray;
  };

  struct State {
    Knowledge known{};
    bool tested = false;
  };

  struct Jobs {
    static constexpr bool grows = true;
    Refinement* self;
    [[nodiscard]] std::size_t size() const { return self->agenda_.size(); }
    [[nodiscard]] bool wanted(std::size_t i) const { return !self->agenda_[i].dropped; }
    TestResult<Finding> work(Test& tester, std::size_t i) const {
      const Job& job = self->agenda_[i];
      tester.watch(&job.dropped);
      const auto& [a, own, other] = job.task;
      Start start = own;
      if constexpr (requires { tester.nearer(a, own, other); }) {
        if (own && other && own != other) start = tester.nearer(a, own, other);
      }
      TestResult<Finding> result = tester.test(a, start);
      tester.watch(nullptr);
      return result;
    }
    bool use(std::size_t i, TestResult<Finding>&& result) const {
      return self->use(i, std::move(result));
    }
  };

  struct Task {
    Vector<Scalar> inequality{};
    Start start{}, other_start{};
  };
  using Job = typename Agenda<Task>::Job;

  /// An approximation takes the largest errors first. An exact answer takes the facets in a
  /// scattered order, so that those tested together are seldom cut off together.
  void schedule(int ray) {
    if (states_[ray].tested || awaits_start(ray)) return;
    const double goal = tester_->goal(description_->ray(ray));
    if (goal == 0) return agenda_.add(ray, static_cast<std::uint32_t>(ray) * 2654435761U);
    if (const double bound = error(ray); bound > goal) agenda_.add(ray, bound / goal);
  }

  void schedule_all() {
    for (const int ray : description_->incidence().rays()) schedule(ray);
  }

  [[nodiscard]] bool awaits_start(int ray) const {
    return seed_ && !states_[ray].known.start && !states_[ray].tested;
  }

  void wake(int ray, const Start& start) {
    if (!awaits_start(ray)) return;
    states_[ray].known.start = start ? start : seed_;
    schedule(ray);
  }

  void wake_neighbours(int ray, const Start& start) {
    if (!seed_) return;
    for (const int other : description_->neighbours(ray)) wake(other, start);
  }

  /// Whether two rays are pieces of one facet, which the rounding of its points has split.
  [[nodiscard]] bool are_pieces(int first, int second) const {
    return description_->is_precise() &&
           are_same_inequality(description_->ray(first), description_->ray(second));
  }

  /// The test of one piece serves for all.
  void settle_pieces(int tested, const Start& start) {
    std::vector<int>& pieces = pieces_ = {tested};
    for (std::size_t next = 0; next < pieces.size(); ++next) {
      for (const int other : description_->neighbours(pieces[next])) {
        if (states_[other].tested || !are_pieces(tested, other)) continue;
        states_[other] = states_[tested];
        agenda_.drop(other);
        pieces.push_back(other);
      }
      wake_neighbours(pieces[next], start);
    }
  }

  [[nodiscard]] bool uses_pool() const { return may_pool_ && pool_.are_needed(); }

  /// A facet that a waiting vertex cuts off needs no test, and is set aside.
  void start_jobs() {
    const bool new_round = agenda_.fill([this](int ray, Task& task) {
      if (!pool_.empty()) monitor_->checkpoint().now_and_then(ray + 1);
      if (pool_.any_cuts_off(ray)) return false;
      task.inequality = description_->ray(ray);
      task.start = states_[ray].known.start;
      task.other_start = recent_.nearest(task.inequality);
      return true;
    });
    if (new_round && monitor_->options().progress) reported_error_ = error();
  }

  /// Once no facet is left to test, points from the pool give new ones. When it runs empty, each
  /// facet that was set aside is gone, or else needs its test after all.
  void find_jobs() {
    start_jobs();
    while (agenda_.open() == 0 && !pool_.empty() && outcome_ == Outcome::optimal) {
      for (auto& [finding, start, ray] : pool_.take_best([this](int ray) { return tested(ray); }))
        insert(std::move(finding), start, ray);
      if (pool_.empty()) schedule_all();
      start_jobs();
    }
    if (!seed_ || agenda_.open() > 0) return;
    for (const int ray : description_->incidence().rays()) {
      if (agenda_.open() == 0) wake(ray, seed_);
    }
    start_jobs();
  }

  bool use(std::size_t i, TestResult<Finding>&& result) {
    outcome_ = result.outcome;
    if (outcome_ != Outcome::optimal) return false;
    recent_.note(agenda_[i].task.inequality, result.pivots, result.knowledge.start);
    const int ray = agenda_.finish(i);
    states_[ray] = {{result.knowledge.shortfall}, !result.finding};  // the cut may be stopped
    if (outer_) outer_->note(rounded(agenda_[i].task.inequality), result.knowledge.shortfall);
    wake_neighbours(ray, result.knowledge.start);
    if (!result.finding) {
      if (description_->is_precise()) settle_pieces(ray, result.knowledge.start);
    } else if (!uses_pool() || !puts_in_pool(ray, result)) {
      if (!insert(std::move(*result.finding), result.knowledge.start, ray))
        states_[ray].tested = true;
    }
    if (outer_ && !outer_->has_given_up()) drop_settled_jobs();
    find_jobs();
    monitor_->report(found_, agenda_.open(), reported_error_);
    return outcome_ == Outcome::optimal;
  }

  /// Looks at the jobs that come next, until a few of them are needed. Looking past the first one
  /// drops a job before another thread has spent much on it.
  void drop_settled_jobs() {
    constexpr int enough = 3;
    int needed = 0;
    agenda_.drop_jobs_if([&](int ray) {
      if (needed == enough) return false;
      const Vector<Scalar>& a = description_->ray(ray);
      double& shortfall = states_[ray].known.shortfall;
      shortfall = std::min(shortfall, outer_->shortfall(rounded(a)));
      const bool is_settled = error(ray) <= tester_->goal(a);
      needed += int{!is_settled};
      return is_settled;
    });
  }

  /// False for a close call, which only the description can decide.
  bool puts_in_pool(int ray, TestResult<Finding>& result) {
    const Vector<Scalar> normal = normalized(tester_->constraint_of(*result.finding));
    if (!pool_.cuts_off(normal, ray)) return false;
    states_[ray].known = result.knowledge;
    pool_.add(normal, {std::move(*result.finding), result.knowledge.start, ray});
    agenda_.drop_jobs_if([&](int other) { return pool_.cuts_off(normal, other); });
    return true;
  }

  /// Adds a finding and schedules the new facets. True if all facets are new.
  bool insert(Finding finding, const Start& start, std::optional<int> violated) {
    const Cut& cut = add(std::move(finding), start, violated);
    if (cut.split_line) schedule_all();
    for (const auto& birth : cut.births) {
      schedule(birth.ray);
      wake(birth.kept, start);
    }
    if (is_futile_ && is_futile_()) outcome_ = Outcome::failed;
    return cut.split_line;
  }

  [[nodiscard]] State state_of(const typename DoubleDescription<Scalar>::Birth& birth,
                               const Start& start) const {
    for (const int parent : {birth.kept, birth.cut}) {
      if (states_[parent].tested && are_pieces(parent, birth.ray)) return states_[parent];
    }
    double shortfall = (to_double(birth.kept_share) * states_[birth.kept].known.shortfall) +
                       (to_double(birth.cut_share) * states_[birth.cut].known.shortfall);
    if (other_bound_) shortfall = std::min(other_bound_(description_->ray(birth.ray)), shortfall);
    return {{shortfall, start}};
  }

  DoubleDescription<Scalar>* description_;
  Test* tester_;
  Add add_;
  std::function<double(const Vector<Scalar>&)> other_bound_;
  std::function<bool()> is_futile_;
  Monitor* monitor_;
  std::vector<State> states_;
  std::vector<int> pieces_;
  Candidates<Scalar, Waiting> pool_;
  bool may_pool_ = false;
  Start seed_;
  std::optional<OuterBound<double>> outer_;
  RecentStarts<Scalar> recent_;
  Agenda<Task> agenda_;
  double reported_error_ = 0;  // from the start of the round; it holds, since the hull only grows
  std::size_t found_ = 0;
  Outcome outcome_ = Outcome::optimal;
};

}  // namespace recone::detail
