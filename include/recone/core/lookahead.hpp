// Working ahead on other threads, without changing what one thread would have done.
#pragma once

#include <algorithm>
#include <array>
#include <condition_variable>
#include <cstddef>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

#if defined(__linux__) && defined(_GNU_SOURCE) && !defined(__ANDROID__)
#include <pthread.h>
#include <sched.h>
#endif

namespace recone::detail {

/// Linux may queue a new thread behind its parent, and leave another core idle for a whole short
/// run. This moves the thread once, and leaves it free to go anywhere afterwards.
inline void move_to_another_core([[maybe_unused]] std::thread& thread) {
#if defined(__linux__) && defined(_GNU_SOURCE) && !defined(__ANDROID__)
  cpu_set_t all;
  const int own = sched_getcpu();
  if (own < 0 || sched_getaffinity(0, sizeof(all), &all) != 0) return;
  cpu_set_t others = all;
  CPU_CLR(own, &others);
  if (pthread_setaffinity_np(thread.native_handle(), sizeof(others), &others) == 0)
    pthread_setaffinity_np(thread.native_handle(), sizeof(all), &all);
#endif
}

/// Runs a list of jobs from number `first` on. All threads work on jobs. The answers are used one
/// at a time and in order: by the calling thread or, while that is at work, by another. Using one
/// may add jobs, or make later ones unwanted.
class Lookahead {
 public:
  /// A job starts only once the job `window` places earlier is finished. That bounds the answers
  /// held, and the work that a later change can make needless.
  static constexpr std::size_t window = 128;

  struct Steps {
    std::function<std::size_t()> size;
    std::function<bool(std::size_t job)> wanted;
    /// The calling thread is number 0.
    std::function<void(std::size_t job, std::size_t thread)> work;
    /// Returns false to stop.
    std::function<bool(std::size_t job)> use;
  };

  Lookahead(Steps steps, std::size_t first)
      : steps_(std::move(steps)), size_(steps_.size()), next_(first), cursor_(first) {}

  /// Returns false if `use` stopped the list. What a step throws is thrown here.
  bool run(std::size_t helpers) {
    std::vector<std::thread> threads(helpers);
    std::size_t started = 0;
    try {
      for (; started < helpers; ++started) {
        threads[started] = std::thread([this, started] { serve(started + 1); });
        move_to_another_core(threads[started]);
      }
    } catch (const std::exception&) {
      threads.resize(started);  // fewer threads will do
    }
    serve(0);
    for (std::thread& thread : threads) thread.join();
    if (error_) std::rethrow_exception(error_);
    return !stopped_;
  }

 private:
  using Lock = std::unique_lock<std::mutex>;

  struct Slot {
    bool done = false;
    std::exception_ptr error;
  };

  [[nodiscard]] std::size_t limit() const { return std::min(size_, cursor_ + window); }

  void serve(std::size_t thread) {
    Lock lock(mutex_);
    while (!stopped_ && cursor_ < size_) {
      const bool ready = slots_[cursor_ % window].done;
      if (ready && thread != 0 && !caller_at_work_) changed_.notify_all();
      if (ready && (thread == 0 || caller_at_work_)) {
        use_next(lock);
      } else if (next_ < limit()) {
        work_on_next(lock, thread);
      } else {
        changed_.wait(lock);
      }
    }
    changed_.notify_all();
  }

  void work_on_next(Lock& lock, std::size_t thread) {
    const std::size_t job = next_++;
    if (next_ < limit()) changed_.notify_one();
    if (thread == 0) caller_at_work_ = true;
    lock.unlock();
    std::exception_ptr error;
    try {
      if (steps_.wanted(job)) steps_.work(job, thread);
    } catch (...) {
      error = std::current_exception();
    }
    lock.lock();
    if (thread == 0) caller_at_work_ = false;
    slots_[job % window] = {true, std::move(error)};
  }

  /// Emptying the slot keeps other threads from using answers meanwhile.
  void use_next(Lock& lock) {
    const Slot slot = std::exchange(slots_[cursor_ % window], {});
    lock.unlock();
    bool go_on = false;
    try {
      const bool wanted = steps_.wanted(cursor_);
      if (wanted && slot.error) std::rethrow_exception(slot.error);
      go_on = !wanted || steps_.use(cursor_);
    } catch (...) {
      error_ = std::current_exception();
    }
    lock.lock();
    stopped_ = !go_on;
    size_ = steps_.size();
    ++cursor_;
    // Waking a thread is costly, so it waits for half of the window.
    if (2 * (limit() - next_) >= limit() - cursor_) changed_.notify_one();
  }

  Steps steps_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::array<Slot, window> slots_{};
  std::size_t size_;
  std::size_t next_;    // the first job that nobody has taken
  std::size_t cursor_;  // the job whose answer is used next
  std::exception_ptr error_;
  bool stopped_ = false, caller_at_work_ = false;
};

/// Runs two independent tasks, at once if `together`.
inline void run_both(bool together, const std::function<void()>& first,
                     const std::function<void()>& second) {
  const auto always = [](std::size_t /*job*/) { return true; };
  const auto work = [&](std::size_t job, std::size_t /*thread*/) { job == 0 ? first() : second(); };
  Lookahead({[] { return std::size_t{2}; }, always, work, always}, 0).run(together ? 1 : 0);
}

}  // namespace recone::detail
