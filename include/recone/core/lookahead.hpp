// Working ahead on other threads, without changing what one thread would have done.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <mutex>
#include <utility>

#include "recone/core/crew.hpp"

namespace recone::detail {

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

  Lookahead(Crew& crew, Steps steps, std::size_t first = 0)
      : crew_(&crew),
        steps_(std::move(steps)),
        size_(steps_.size()),
        next_(first),
        cursor_(first) {}

  /// Returns false if `use` stopped the list. What a step throws is thrown here.
  bool run(std::size_t helpers) {
    crew_->share(helpers, [this](Crew::Seat seat) { serve(seat); });
    if (error_) std::rethrow_exception(error_);
    return !stopped_;
  }

 private:
  using Lock = std::unique_lock<SpinLock>;

  struct Slot {
    bool done = false;
    std::exception_ptr error;
  };

  [[nodiscard]] std::size_t limit() const { return std::min(size_, cursor_ + window); }

  void serve(Crew::Seat seat) {
    const bool is_caller = seat.index == 0;
    Lock lock(lock_);
    while (!stopped_ && cursor_ < size_) {
      const bool ready = slots_[cursor_ % window].done;
      if (ready && !is_caller && !caller_at_work_) wake();
      if (ready && (is_caller || caller_at_work_)) {
        use_next(lock);
      } else if (next_ < limit()) {
        work_on_next(lock, seat.index);
      } else {
        wait(lock, seat);
      }
    }
    wake();
  }

  void wait(Lock& lock, Crew::Seat seat) {
    const std::uint64_t seen = crew_->changes();
    is_awaited_ = true;
    lock.unlock();
    crew_->wait(seen, seat);
    lock.lock();
  }

  void wake() {
    if (std::exchange(is_awaited_, false)) crew_->announce();
  }

  void work_on_next(Lock& lock, std::size_t thread) {
    const std::size_t job = next_++;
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
    if (next_ < limit()) wake();
  }

  Crew* crew_;
  Steps steps_;
  SpinLock lock_;
  std::array<Slot, window> slots_{};
  std::size_t size_;
  std::size_t next_;    // the first job that nobody has taken
  std::size_t cursor_;  // the job whose answer is used next
  std::exception_ptr error_;
  bool stopped_ = false, caller_at_work_ = false, is_awaited_ = false;
};

}  // namespace recone::detail
