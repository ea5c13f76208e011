// What `choose` takes and returns.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "recone/problems/results.hpp"

namespace recone {

/// Exactly one of `order`, `weights` and `target` is given.
template <Number Scalar>
struct Preference {
  /// Numbers of objectives. Each is optimized without worsening those before it.
  std::vector<Index> order{};
  /// In C⁺. A positive weight favours its objective, whichever its sense.
  Vector<Scalar> weights{};
  /// Minimizes the largest amount by which an objective misses its target, relative to its range.
  Vector<Scalar> target{};
  std::vector<ObjectiveBound<Scalar>> bounds{};
};

/// As `Status`. `unbounded`: every point can be improved, by the preference or in all objectives.
enum class ChoiceStatus : std::uint8_t { solved, inaccurate, infeasible, limit, unbounded };

constexpr std::string_view to_string(ChoiceStatus status) {
  return status == ChoiceStatus::unbounded ? "unbounded" : to_string(static_cast<Status>(status));
}

template <Number Scalar>
struct Choice {
  ChoiceStatus status = ChoiceStatus::solved;
  /// Why the status is not `solved`.
  std::string message{};
  /// An efficient point in the user's signs, and its x. After `inaccurate` or `limit` they are
  /// merely feasible, or empty.
  Vector<Scalar> point{}, minimizer{};
  /// Its weighted sum is optimal at the point. The magnitudes of the entries add up to 1.
  Vector<Scalar> weight{};
  /// For a target: the range of each objective.
  Vector<Scalar> ranges{};
  /// If `unbounded`: the result of `recession_cone`, whose `weights` are those with a bounded sum.
  std::optional<ConeResult<Scalar>> cone{};
  std::size_t scalar_problems = 0;
  double seconds = 0;
  std::vector<std::string> warnings{};
  /// Those of the problem and the preference.
  std::vector<Sense> senses{};
  Names names{};
  std::vector<ObjectiveBound<Scalar>> objective_bounds{};
};

}  // namespace recone
