// The first phase of the simplex method: how far the basic variables lie beyond their bounds.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "recone/solvers/lp/ratio_test.hpp"
#include "recone/solvers/lp/tableau.hpp"

namespace recone::detail {

/// The sum of the infeasibilities, which is piecewise linear in the basic variables.
template <Number Scalar>
class Infeasibilities {
 public:
  explicit Infeasibilities(int rows) : slopes_(rows) {}

  [[nodiscard]] bool none() const { return none_; }
  /// Whether they are too large to be rounding.
  [[nodiscard]] bool are_clear() const {
    return largest_ > unless_exact<Scalar>(lp_tolerance::clear_infeasibility);
  }
  /// Of each basic variable: −1 below its bounds, 1 above, 0 between.
  [[nodiscard]] const std::vector<int>& slopes() const { return slopes_; }

  /// The variable at `position` has left the basis.
  void replace(int position) { replaced_ = std::exchange(slopes_[position], 0) != 0; }

  /// Sets the slopes; true if they changed.
  bool update(Tableau<Scalar>& tableau) {
    bool changed = std::exchange(replaced_, false);
    const auto slack = unless_exact<Scalar>(lp_tolerance::infeasibility);
    largest_ = 0;
    if (none_ && tableau.solution().surely_within(slack)) return changed;
    const Scalar rounding =
        tableau.solution().largest() * unless_exact<Scalar>(common_tolerance::rounding);
    const auto beyond = [&](const Scalar& excess, const Scalar& bound) {
      if (excess <= rounding) return false;
      const Scalar relative = (excess - rounding) / (1 + magnitude(bound));
      if (relative <= slack) return false;
      largest_ = std::max(largest_, relative);
      return true;
    };
    for (int i = 0; i < std::ssize(slopes_); ++i) {
      const auto& [lower, upper] = tableau.bounds(tableau.basic()[i]);
      const Scalar& z = tableau.solution()[i];
      int slope = 0;
      if (lower && beyond(*lower - z, *lower)) slope = -1;
      if (upper && beyond(z - *upper, *upper)) slope = 1;
      if (std::exchange(slopes_[i], slope) != slope) changed = true;
    }
    none_ = largest_ == 0;
    return changed;
  }

 private:
  std::vector<int> slopes_;
  Scalar largest_ = 0;
  bool none_ = false, replaced_ = false;
};

/// Along an edge the sum falls at first by `descent`, and more slowly after each violated bound
/// that is regained. Returns the breakpoint at which it stops falling, or `leaving` if that comes
/// first.
template <Number Scalar>
std::optional<Blocker<Scalar>> best_breakpoint(std::vector<Blocker<Scalar>>& breakpoints,
                                               Scalar descent,
                                               std::optional<Blocker<Scalar>> leaving) {
  std::sort(breakpoints.begin(), breakpoints.end(),
            [](const auto& a, const auto& b) { return a.step() < b.step(); });
  for (const Blocker<Scalar>& breakpoint : breakpoints) {
    if (leaving && breakpoint.step() > leaving->step()) break;
    descent -= breakpoint.rate;
    if (descent <= unless_exact<Scalar>(lp_tolerance::tie) || &breakpoint == &breakpoints.back())
      return breakpoint;
  }
  return leaving;
}

}  // namespace recone::detail
