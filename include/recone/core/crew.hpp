// The threads of one run.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <limits>
#include <mutex>
#include <thread>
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

/// For sections that take less time than waking a thread would.
class SpinLock {
 public:
  void lock() {
    constexpr int tries_before_yield = 256;
    while (is_held_.exchange(true, std::memory_order_acquire)) {
      for (int tries = 1; is_held_.load(std::memory_order_relaxed); ++tries) {
        if (tries % tries_before_yield == 0) std::this_thread::yield();
      }
    }
  }

  void unlock() { is_held_.store(false, std::memory_order_release); }

 private:
  std::atomic<bool> is_held_ = false;
};

/// Helper threads that start when they are first needed, and then stay. A task is offered to them,
/// and never waits for one that is busy elsewhere. So tasks may be nested, and may be very short.
class Crew {
 public:
  /// A thread's place in a task. The thread that offers the task has index 0.
  struct Seat {
    std::size_t index;
    std::uint64_t task;
  };
  using Task = std::function<void(Seat)>;

  /// `threads` includes the caller's.
  explicit Crew(int threads) : size_(std::max(threads, 1)) {}
  Crew(const Crew&) = delete;
  Crew(Crew&&) = delete;
  Crew& operator=(const Crew&) = delete;
  Crew& operator=(Crew&&) = delete;

  ~Crew() {
    is_dismissed_ = true;
    announce();
    for (std::thread& helper : helpers_) helper.join();
  }

  [[nodiscard]] std::size_t size() const { return size_; }

  /// Runs `task` on this thread, and on up to `helpers` others as they become free. It must not
  /// throw, and may return only when no work is left to begin.
  void share(std::size_t helpers, const Task& task) {
    Offer offer{&task, helpers};
    {
      const std::scoped_lock lock(offers_lock_);
      hire(std::min(helpers, size_ - 1));
      offers_.push_back(&offer);
      offer.number = ++newest_;
    }
    announce();
    task({0, offer.number});
    close(offer);
    for (std::uint64_t seen = changes(); offer.present > 0; seen = changes()) pause(seen);
  }

  /// The number of announcements. Read it before testing the condition to wait for.
  [[nodiscard]] std::uint64_t changes() const { return changes_; }

  void announce() {
    ++changes_;
    if (sleepers_ == 0) return;
    const std::scoped_lock lock(sleep_lock_);
    wake_.notify_all();
  }

  /// Waits for an announcement after `seen`, or else helps with a task that is newer than `own`.
  /// An older one might be waiting for this thread.
  void wait(std::uint64_t seen, Seat own) {
    if (newest_ <= own.task || !help(own.task)) pause(seen);
  }

 private:
  struct Offer {
    const Task* task;
    std::size_t seats, taken = 0;
    std::uint64_t number = 0;
    std::atomic<std::size_t> present = 0;
  };

  /// Waking a thread takes longer than many tasks do. So it stays awake this long without work.
  static constexpr std::chrono::microseconds patience{1000};

  void hire(std::size_t count) {
    try {
      while (helpers_.size() < count) {
        move_to_another_core(helpers_.emplace_back([this] {
          for (std::uint64_t seen = changes(); !is_dismissed_; seen = changes()) wait(seen, {0, 0});
        }));
      }
    } catch (const std::exception&) {
      return;  // fewer threads will do
    }
  }

  void close(Offer& offer) {
    const std::scoped_lock lock(offers_lock_);
    std::erase(offers_, &offer);
  }

  bool help(std::uint64_t after) {
    std::unique_lock lock(offers_lock_);
    for (std::size_t k = offers_.size(); k > 0 && offers_[k - 1]->number > after; --k) {
      Offer& offer = *offers_[k - 1];
      if (offer.taken == offer.seats) continue;
      const Seat seat{++offer.taken, offer.number};
      ++offer.present;
      lock.unlock();
      (*offer.task)(seat);
      close(offer);
      --offer.present;  // from here on the offer may be gone
      announce();
      return true;
    }
    return false;
  }

  void pause(std::uint64_t seen) {
    using Clock = std::chrono::steady_clock;
    const Clock::time_point until = Clock::now() + patience;
    while (changes_ == seen && Clock::now() < until) std::this_thread::yield();
    if (changes_ != seen) return;
    std::unique_lock lock(sleep_lock_);
    ++sleepers_;
    wake_.wait(lock, [&] { return changes_ != seen; });
    --sleepers_;
  }

  std::size_t size_;
  SpinLock offers_lock_;  // also for the helpers
  std::vector<Offer*> offers_;
  std::vector<std::thread> helpers_;
  std::atomic<std::uint64_t> newest_ = 0, changes_ = 0;
  std::atomic<int> sleepers_ = 0;
  std::atomic<bool> is_dismissed_ = false;
  std::mutex sleep_lock_;
  std::condition_variable wake_;
};

}  // namespace recone::detail
