// Working ahead on other threads, without changing what one thread would have done.
#pragma once

#include <atomic>
#include <concepts>
#include <cstddef>
#include <exception>
#include <optional>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

#include "recone/core/monitor.hpp"

namespace recone::detail {

/// A list of jobs whose answers are used one by one, on the calling thread. Using an answer may
/// make later jobs needless. `wanted` and `work` are called on any thread; `use` returns false to
/// stop.
template <class Jobs, class Worker>
concept JobList = requires(Jobs jobs, Worker worker, std::size_t i) {
  { jobs.size() } -> std::convertible_to<std::size_t>;
  { jobs.wanted(i) } -> std::same_as<bool>;
  { jobs.use(i, jobs.work(worker, i)) } -> std::same_as<bool>;
};

/// The state that the threads of one list share.
template <std::copy_constructible Worker, JobList<Worker> Jobs>
class Lookahead {
 public:
  explicit Lookahead(Jobs& jobs) : jobs_(&jobs), slots_(jobs.size()) {}
  Lookahead(const Lookahead&) = delete;
  Lookahead(Lookahead&&) = delete;
  Lookahead& operator=(const Lookahead&) = delete;
  Lookahead& operator=(Lookahead&&) = delete;

  ~Lookahead() {
    next_.store(slots_.size());
    advance(slots_.size());
    for (std::thread& thread : threads_) thread.join();
  }

  /// Returns false if `use` stopped the list.
  bool run(Worker& own, std::vector<Worker>& helpers, std::size_t first) {
    next_ = cursor_ = first;
    threads_.reserve(helpers.size());
    try {
      for (Worker& helper : helpers) threads_.emplace_back([this, &helper] { help(helper); });
    } catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch): fewer threads will do
    }
    for (std::size_t i = first; i < slots_.size(); advance(++i)) {
      if (!jobs_->wanted(i)) continue;
      Slot& slot = slots_[i];
      while (slot.done.load() == 0) {
        if (!work_on_next(own)) slot.done.wait(0);
      }
      if (slot.error) std::rethrow_exception(slot.error);
      if (slot.answer && !jobs_->use(i, *std::exchange(slot.answer, std::nullopt))) return false;
    }
    return true;
  }

 private:
  using Answer = decltype(std::declval<Jobs&>().work(std::declval<Worker&>(), 0));

  struct Slot {
    std::optional<Answer> answer;
    std::exception_ptr error;
    std::atomic<int> done = 0;
  };

  /// Bounds the answers held, and the work that a later change can make needless.
  static constexpr std::size_t window = 128;

  void advance(std::size_t cursor) {
    cursor_.store(cursor);
    if (cursor % (window / 2) == 0 || cursor == slots_.size()) cursor_.notify_all();
  }

  bool work_on_next(Worker& worker) {
    std::size_t i = next_.load();
    do {
      if (i >= slots_.size() || i >= cursor_.load() + window) return false;
    } while (!next_.compare_exchange_weak(i, i + 1));
    Slot& slot = slots_[i];
    try {
      if (jobs_->wanted(i)) slot.answer = jobs_->work(worker, i);
    } catch (...) {
      slot.error = std::current_exception();
    }
    slot.done.store(1);
    slot.done.notify_all();
    return true;
  }

  void help(Worker& worker) {
    for (std::size_t cursor = cursor_; next_.load() < slots_.size(); cursor = cursor_) {
      if (!work_on_next(worker) && next_.load() < slots_.size()) cursor_.wait(cursor);
    }
  }

  Jobs* jobs_;
  std::vector<Slot> slots_;
  std::vector<std::thread> threads_;
  std::atomic<std::size_t> next_ = 0;    // the first job that nobody has taken
  std::atomic<std::size_t> cursor_ = 0;  // the job whose answer is used next
};

/// A worker, and copies of it for the other threads that the options allow.
template <std::copy_constructible Worker>
class Team {
 public:
  Team(Worker& worker, const Monitor& monitor) : worker_(&worker), monitor_(&monitor) {}

  /// Returns false if `use` stopped the list.
  template <JobList<Worker> Jobs>
  bool run(Jobs& jobs) {
    for (std::size_t i = 0; i < jobs.size(); ++i) {
      if (worth_threads(jobs.size() - i)) {
        const auto wanted = std::min<std::size_t>(monitor_->options().threads, jobs.size() - i) - 1;
        while (helpers_.size() < wanted) helpers_.push_back(*worker_);
        return Lookahead<Worker, Jobs>(jobs).run(*worker_, helpers_, i);
      }
      if (jobs.wanted(i) && !jobs.use(i, jobs.work(*worker_, i))) return false;
    }
    return true;
  }

 private:
  /// Starting threads and copying solvers pays once the jobs left should take this many seconds.
  static constexpr double least_work = 2e-3;

  [[nodiscard]] bool worth_threads(std::size_t jobs) const {
    if (monitor_->options().threads < 2 || jobs < 2) return false;
    const auto solved = static_cast<double>(monitor_->scalar_problems());
    return solved > 0 && monitor_->seconds() * static_cast<double>(jobs) > least_work * solved;
  }

  Worker* worker_;
  const Monitor* monitor_;
  std::vector<Worker> helpers_;
};

}  // namespace recone::detail
