// What a caller can ask of a run.
#pragma once

#include <atomic>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <string_view>

#include "recone/core/errors.hpp"

namespace recone {

/// The bounded section of W that is projected.
enum class Section : std::uint8_t {
  wc,      ///< W_c, through its base {w ∈ W : cᵀw = 1}.
  lambda,  ///< Λ: the base with one coordinate of w eliminated.
};

/// The side from which a polyhedral projection closes in on its answer.
enum class Strategy : std::uint8_t {
  cut_from_outside,  ///< Test a vertex, add a facet. Best when facets are few.
  grow_from_inside,  ///< Test a facet, add a vertex. Best when vertices are few.
};

enum class Phase : std::uint8_t { recession_cone, frontier };

struct Progress {
  Phase phase = Phase::recession_cone;
  std::size_t scalar_problems = 0;
  std::size_t found = 0;  ///< Points or directions found in this phase.
  std::size_t open = 0;   ///< Facets or vertices still to be tested.
  /// The δ or ε that holds so far; infinite while none is known.
  double error = std::numeric_limits<double>::infinity();
  double seconds = 0;
  /// What is being computed, in words, such as "feasibility" or "certificate".
  std::string_view step{};
};

namespace detail {

/// Tests and benchmarks change these, to see every check of the limits and to do without a clock.
struct Pace {
  /// In seconds, between two reports of progress within one long computation.
  double report_interval = 0.2;
  /// Multiplies the time that a stopped run has to assemble its result.
  double grace = 1;
};

/// The command only writes the minimizers out, so it never needs all of them as one matrix.
struct Delivery {
  bool is_packed = false;
};

}  // namespace detail

struct Options {
  /// The ε of Definition 3.3. Unset: an LVP is solved exactly, and the frontier of another problem
  /// to 0.1% of each objective's range.
  std::optional<double> epsilon{};
  /// The largest distance allowed between an approximate cone and the true one, in (0, 1).
  double delta = 0.01;
  /// The p of the ℓp norm that measures δ, from 1 to infinity.
  double norm = 2;
  Section section = Section::wc;
  Strategy strategy = Strategy::cut_from_outside;
  /// Attach the evidence that `verify` checks.
  bool certificates = false;
  int threads = 1;
  /// In seconds of wall time.
  double time_limit = std::numeric_limits<double>::infinity();
  std::size_t scalar_problem_limit = std::numeric_limits<std::size_t>::max();
  /// Called on the calling thread: between scalar problems, and five times a second within any
  /// longer computation.
  std::function<void(const Progress&)> progress{};
  /// Setting this flag, from any thread or a signal handler, ends the run with `Status::limit`.
  const std::atomic<bool>* cancel = nullptr;
  detail::Pace pace{};
  detail::Delivery delivery{};
};

namespace detail {

inline void validate(const Options& options) {
  if (options.epsilon && !(*options.epsilon > 0 && std::isfinite(*options.epsilon))) {
    throw InvalidArgument("epsilon", "must be a positive number");
  }
  if (!(options.delta > 0 && options.delta < 1)) {
    throw InvalidArgument("delta", "must lie strictly between 0 and 1");
  }
  if (!(options.norm >= 1)) throw InvalidArgument("norm", "must be at least 1");
  if (options.threads < 1) throw InvalidArgument("threads", "must be at least 1");
  if (!(options.time_limit >= 0)) throw InvalidArgument("time_limit", "must not be negative");
}

}  // namespace detail
}  // namespace recone
