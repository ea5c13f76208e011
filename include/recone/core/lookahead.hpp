// Working ahead on other threads, without changing what one thread would have done.
#pragma once

#include <atomic>
#include <cstddef>
#include <exception>
#include <functional>
#include <thread>
#include <utility>
#include <vector>

namespace recone::detail {

/// Runs the jobs first, …, count − 1. Any thread does the work, and the calling thread uses the
/// answers in order. Using one may make later jobs unwanted.
class Lookahead {
 public:
  struct Steps {
    std::function<bool(std::size_t job)> wanted;
    /// The calling thread is number 0.
    std::function<void(std::size_t job, std::size_t thread)> work;
    /// Returns false to stop.
    std::function<bool(std::size_t job)> use;
  };

  Lookahead(Steps steps, std::size_t first, std::size_t count)
      : steps_(std::move(steps)), slots_(count), next_(first), cursor_(first) {}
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
  bool run(std::size_t helpers) {
    threads_.resize(helpers);
    std::size_t started = 0;
    try {
      for (; started < helpers; ++started)
        threads_[started] = std::thread([this, started] { help(started + 1); });
    } catch (const std::exception&) {
      threads_.resize(started);  // fewer threads will do
    }
    for (std::size_t job = cursor_; job < slots_.size(); advance(++job)) {
      if (!steps_.wanted(job)) continue;
      while (slots_[job].done.load() == 0) {
        if (!work_on_next(0)) slots_[job].done.wait(0);
      }
      if (slots_[job].error) std::rethrow_exception(slots_[job].error);
      if (!steps_.use(job)) return false;
    }
    return true;
  }

 private:
  struct Slot {
    std::exception_ptr error;
    std::atomic<int> done = 0;
  };

  /// Bounds the answers held, and the work that a later change can make needless.
  static constexpr std::size_t window = 128;

  void advance(std::size_t cursor) {
    cursor_.store(cursor);
    if (cursor % (window / 2) == 0 || cursor == slots_.size()) cursor_.notify_all();
  }

  bool work_on_next(std::size_t thread) {
    std::size_t job = next_.load();
    do {
      if (job >= slots_.size() || job >= cursor_.load() + window) return false;
    } while (!next_.compare_exchange_weak(job, job + 1));
    try {
      if (steps_.wanted(job)) steps_.work(job, thread);
    } catch (...) {
      slots_[job].error = std::current_exception();
    }
    slots_[job].done.store(1);
    slots_[job].done.notify_all();
    return true;
  }

  void help(std::size_t thread) {
    for (std::size_t cursor = cursor_; next_.load() < slots_.size(); cursor = cursor_) {
      if (!work_on_next(thread) && next_.load() < slots_.size()) cursor_.wait(cursor);
    }
  }

  Steps steps_;
  std::vector<Slot> slots_;
  std::vector<std::thread> threads_;
  std::atomic<std::size_t> next_;    // the first job that nobody has taken
  std::atomic<std::size_t> cursor_;  // the job whose answer is used next
};

}  // namespace recone::detail
