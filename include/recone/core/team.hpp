// Sharing a list of scalar problems among threads.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <memory>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "recone/core/lookahead.hpp"
#include "recone/core/monitor.hpp"

namespace recone::detail {

/// A list of jobs whose answers are used one by one, in order. Using an answer may make later jobs
/// needless, and may lengthen the list. `wanted` and `work` run on several threads at once; `use`
/// runs on any one of them, and returns false to stop. A job takes about as long as `cost` scalar
/// problems, or one if there is no such member.
template <class Jobs, class Worker>
concept JobList = requires(Jobs jobs, Worker worker, std::size_t i) {
  { jobs.size() } -> std::convertible_to<std::size_t>;
  { jobs.wanted(i) } -> std::same_as<bool>;
  { jobs.use(i, jobs.work(worker, i)) } -> std::same_as<bool>;
};

/// A list that is expected to grow, and so may use more threads than it has jobs now.
template <class Jobs>
concept GrowingJobList = Jobs::grows;

/// A worker, and copies of it for the other threads that the options allow.
template <std::copy_constructible Worker>
class Team {
 public:
  Team(Worker& worker, const Monitor& monitor) : worker_(&worker), monitor_(&monitor) {}

  /// Returns false if `use` stopped the list.
  template <JobList<Worker> Jobs>
  bool run(Jobs& jobs) {
    double cost = 1;
    if constexpr (requires { jobs.cost; }) cost = jobs.cost;
    for (std::size_t i = 0; i < jobs.size(); ++i) {
      if (worth_threads(jobs.size() - i, cost)) return share(jobs, i);
      if (jobs.wanted(i) && !jobs.use(i, jobs.work(*worker_, i))) return false;
    }
    return true;
  }

 private:
  /// Calling on threads and copying solvers pays if the remaining jobs take at least this many
  /// seconds.
  static constexpr double least_work = 5e-4;

  [[nodiscard]] bool worth_threads(std::size_t jobs, double cost) const {
    if (monitor_->options().threads < 2 || jobs < 2) return false;
    const auto solved = static_cast<double>(monitor_->scalar_problems());
    return solved > 0 &&
           monitor_->seconds() * static_cast<double>(jobs) * cost > least_work * solved;
  }

  template <JobList<Worker> Jobs>
  bool share(Jobs& jobs, std::size_t first) {
    // Only this thread's checks report progress, and the other threads may take every job.
    std::ignore = monitor_->interrupted();
    const std::size_t most = GrowingJobList<Jobs> ? Lookahead::window : jobs.size() - first;
    const auto count = std::min<std::size_t>(monitor_->options().threads, most) - 1;
    while (helpers_.size() < count) helpers_.push_back(std::make_unique<Worker>(*worker_));
    using Answer = decltype(jobs.work(*worker_, first));
    std::vector<std::optional<Answer>> answers(Lookahead::window);
    const auto work = [&](std::size_t i, std::size_t thread) {
      answers[i % answers.size()] = jobs.work(thread == 0 ? *worker_ : *helpers_[thread - 1], i);
    };
    const auto use = [&](std::size_t i) {
      return jobs.use(i, std::move(*answers[i % answers.size()]));
    };
    const auto wanted = [&](std::size_t i) { return jobs.wanted(i); };
    return Lookahead(monitor_->crew(), {[&] { return jobs.size(); }, wanted, work, use}, first)
        .run(count);
  }

  Worker* worker_;
  const Monitor* monitor_;
  std::vector<std::unique_ptr<Worker>> helpers_;
};

}  // namespace recone::detail
