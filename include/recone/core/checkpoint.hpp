// How a long computation learns that it has to stop.
#pragma once

#include <concepts>
#include <cstddef>
#include <functional>
#include <stdexcept>

#include "recone/core/status.hpp"

namespace recone {

/// The time limit passed, or the flag `cancel` was set, in a function that has no status to say so:
/// building an ordering cone, or reading a problem. The solvers return `Status::limit` instead.
class Stopped : public std::runtime_error {
 public:
  Stopped() : std::runtime_error("stopped by a limit or cancelled") {}
};

namespace detail {

/// Every routine whose time grows faster than its data takes one of these, and calls it in its
/// outer loop. It has no default, so a caller cannot leave it out, and it stops by throwing
/// `Stopped`, so a caller cannot overlook it. Only code that has a partial result to save catches.
class Checkpoint {
 public:
  /// For work that is known to be short, or that no limit applies to.
  static constexpr Checkpoint never() { return {}; }

  /// `is_due` may be empty. It must outlive the copies of this checkpoint.
  explicit Checkpoint(const std::function<bool()>& is_due) : is_due_(is_due ? &is_due : nullptr) {}
  explicit Checkpoint(std::function<bool()>&&) = delete;

  void operator()() const {
    if (is_due_ != nullptr && (*is_due_)()) stop();
  }

  /// Checks before a step of about `work` operations. A short step is not worth reading the clock.
  void operator()(std::ptrdiff_t work) const {
    if (work >= least_work) (*this)();
  }

  /// Checks only every so often, in a loop whose steps take about a microsecond each.
  void now_and_then(std::size_t step) const {
    if (step % stride == 0) (*this)();
  }

 private:
  static constexpr std::ptrdiff_t least_work = 10'000;
  static constexpr std::size_t stride = 32;

  constexpr Checkpoint() = default;
  [[noreturn, gnu::cold, gnu::noinline]] static void stop() { throw Stopped(); }

  const std::function<bool()>* is_due_ = nullptr;
};

/// Runs `work`, and returns false if a checkpoint stopped it.
template <std::invocable Work>
bool completes(Work work) {
  try {
    work();
  } catch (const Stopped&) {
    return false;
  }
  return true;
}

/// What `work` returns, or `Outcome::stopped` if a checkpoint stopped it.
template <std::invocable Work>
Outcome unless_stopped(Work work) {
  Outcome outcome = Outcome::stopped;
  completes([&] { outcome = work(); });
  return outcome;
}

}  // namespace detail
}  // namespace recone
