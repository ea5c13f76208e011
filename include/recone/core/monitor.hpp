// The clock, the limits, the progress and the threads of one run.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <string_view>
#include <thread>
#include <utility>

#include "recone/core/checkpoint.hpp"
#include "recone/core/crew.hpp"
#include "recone/core/options.hpp"

namespace recone::detail {

/// A stopped run has one second, or a tenth of its time limit, to assemble what it found. Each step
/// of that ends at one of these deadlines, and then settles for a coarser result.
enum class Deadline : std::uint8_t { first, second, last };

/// Shared by everything that works for one run. Worker threads may call all members but `enter`.
class Monitor {
 public:
  explicit Monitor(Options options = {}) : options_(std::move(options)) { validate(options_); }

  [[nodiscard]] const Options& options() const { return options_; }
  [[nodiscard]] Crew& crew() const { return crew_; }
  [[nodiscard]] std::size_t scalar_problems() const { return scalar_problems_.load(); }

  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(Clock::now() - start_).count();
  }

  /// Whether the time is up or the run is cancelled. Every check of the limits comes here, so this
  /// also keeps the progress reports going.
  [[nodiscard]] bool interrupted() const {
    const bool is_timed = options_.progress || std::isfinite(options_.time_limit);
    const double now = is_timed ? seconds() : 0;
    if (is_reporting() && now - reported_at_ >= options_.pace.report_interval) send(now);
    if (now >= options_.time_limit) {
      end_at(options_.time_limit, std::max(1.0, options_.time_limit / 10));
      is_interrupted_ = true;
    } else if (options_.cancel != nullptr && options_.cancel->load()) {
      end_at(seconds(), 1);
      is_interrupted_ = true;
    }
    return is_interrupted_;
  }

  /// Stops as soon as the run is interrupted.
  [[nodiscard]] Checkpoint checkpoint() const { return Checkpoint(interrupted_); }

  /// Stops only at `deadline`. It is for work that a partial result needs too.
  [[nodiscard]] Checkpoint checkpoint(Deadline deadline) const {
    return Checkpoint(overdue_[static_cast<std::size_t>(deadline)]);
  }

  /// Counts a scalar problem that is about to be solved, or returns false if a limit forbids it.
  [[nodiscard]] bool admit() {
    if (interrupted()) return false;
    if (scalar_problems_.fetch_add(1) < options_.scalar_problem_limit) return true;
    scalar_problems_.fetch_sub(1);
    end_at(seconds(), 1);
    return false;
  }

  void enter(Phase phase, std::string_view step) {
    phase_ = phase;
    found_ = 0;
    enter(step);
  }

  /// Begins another step of the same phase. `step` is a literal.
  void enter(std::string_view step) {
    step_ = step;
    open_ = 0;
    error_ = infinity;
    reported_at_ = seconds();
  }

  /// Only the thread that started the run reaches the caller's callback.
  void report(std::size_t found, std::size_t open, double error = infinity) const {
    if (!options_.progress) return;
    found_ = found;
    open_ = open;
    error_ = error;
    if (is_reporting()) send(seconds());
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr double infinity = std::numeric_limits<double>::infinity();

  [[nodiscard]] bool is_reporting() const {
    return options_.progress && std::this_thread::get_id() == owner_;
  }

  void send(double now) const {
    reported_at_ = now;
    const std::string_view step = ended_at_ < infinity ? "partial result" : step_;
    options_.progress({phase_, scalar_problems(), found_, open_, error_, now, step});
  }

  /// The first limit that is reached sets the deadlines.
  void end_at(double time, double allowance) const {
    if (ended_at_ < infinity) return;
    allowance_ = allowance * options_.pace.grace;
    ended_at_ = time;
  }

  [[nodiscard]] bool is_overdue(double share) const {
    if (!interrupted() && ended_at_ == infinity) return false;
    return seconds() - ended_at_ >= share * allowance_;
  }

  Options options_;
  std::thread::id owner_ = std::this_thread::get_id();
  Clock::time_point start_ = Clock::now();
  std::atomic<std::size_t> scalar_problems_ = 0;

  std::function<bool()> interrupted_ = [this] { return interrupted(); };
  /// The rest of the allowance is for work that cannot be cut short, such as freeing memory.
  std::array<std::function<bool()>, 3> overdue_{[this] { return is_overdue(0.15); },
                                                [this] { return is_overdue(0.35); },
                                                [this] { return is_overdue(0.6); }};
  mutable std::atomic<bool> is_interrupted_ = false;
  mutable std::atomic<double> ended_at_ = infinity, allowance_ = 0;

  Phase phase_ = Phase::recession_cone;
  std::string_view step_ = "recession cone";
  mutable std::atomic<std::size_t> found_ = 0, open_ = 0;
  mutable std::atomic<double> error_ = infinity;
  mutable double reported_at_ = 0;  // only the owner uses it
  mutable Crew crew_{options_.threads};
};

}  // namespace recone::detail
