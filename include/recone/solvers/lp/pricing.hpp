// Reduced costs, and the choice of the entering variable.
#pragma once

#include <algorithm>
#include <vector>

#include "recone/solvers/lp/standard_form.hpp"

namespace recone::detail {

/// Devex pricing: the entering variable maximizes d²/γ, where d is its reduced cost and γ estimates
/// the squared length of its edge. Each block remembers its best score, and a pivot revisits only
/// the blocks that its row touches.
template <Number Scalar>
class Pricing {
 public:
  explicit Pricing(int blocks)
      : costs_(blocks),
        row_(blocks),
        rise_(blocks),
        fall_(blocks),
        weights_(blocks),
        best_(blocks) {
    reset_weights();
  }

  /// The reduced costs. After changing them, call `rescore()`.
  [[nodiscard]] BlockVector<Scalar>& costs() { return costs_; }
  [[nodiscard]] const Scalar& cost(int j) const { return costs_.values[j]; }
  /// The pivot row: zero, except between its computation and `pivot()` or `discard_row()`.
  [[nodiscard]] BlockVector<Scalar>& row() { return row_; }

  /// Says in which directions variable j may enter.
  void allow(int j, bool rise, bool fall) {
    rise_.values[j] = rise ? -1 : 0;
    fall_.values[j] = fall ? 1 : 0;
    row_.touched[j / block_size] = 1;
  }

  /// Bars the variables whose cost exceeds `tie` in size, and returns them.
  std::vector<int> bar_costly(const Scalar& tie) {
    std::vector<int> barred;
    for (int j = 0; j < std::ssize(costs_.values); ++j) {
      if (magnitude(cost(j)) <= tie || rise_.values[j] == fall_.values[j]) continue;
      allow(j, false, false);
      barred.push_back(j);
    }
    return barred;
  }

  void rescore() { std::fill(row_.touched.begin(), row_.touched.end(), 1); }

  void reset_weights() {
    std::fill(weights_.values.begin(), weights_.values.end(), Scalar(1));
    rescore();
  }

  /// −1 at an optimum.
  [[nodiscard]] int entering() {
    for (int b = 0; b < std::ssize(best_); ++b) {
      if (std::exchange(row_.touched[b], 0) != 0) best_[b] = scores(b).maxCoeff();
    }
    const auto best = std::max_element(best_.begin(), best_.end());
    if (!(*best > 0)) return -1;
    const int b = static_cast<int>(best - best_.begin());
    const Block<Scalar> candidates = scores(b);
    const Scalar* const first = candidates.data();
    return (b * block_size) + static_cast<int>(std::max_element(first, first + block_size) - first);
  }

  /// Updates the costs and weights from `row()`, as `entering` replaces `leaving`.
  void pivot(int entering, int leaving, const Scalar& pivot) {
    const Scalar step = cost(entering) / pivot;
    const Scalar growth = Exact<Scalar> ? Scalar(0) : weights_.values[entering] / (pivot * pivot);
    for (int b = 0; b < std::ssize(best_); ++b) {
      if (row_.touched[b] == 0) continue;
      auto alpha = row_.block(b);
      costs_.block(b) -= step * alpha;
      weights_.block(b) = weights_.block(b).max(growth * alpha * alpha);
      alpha.setZero();
    }
    costs_.values[entering] = 0;
    costs_.values[leaving] = -step;
    weights_.values[leaving] = std::max(growth, Scalar(1));
    if (growth > stale_weight) reset_weights();
  }

  void discard_row() { std::fill(row_.values.begin(), row_.values.end(), Scalar(0)); }

 private:
  /// Estimates only grow; beyond this they no longer tell edges apart.
  static constexpr int stale_weight = 1'000'000;

  [[nodiscard]] Block<Scalar> scores(int b) {
    const auto d = costs_.block(b);
    const Scalar tolerance = unless_exact<Scalar>(lp_tolerance::optimality);
    const Block<Scalar> gain =
        ((d * rise_.block(b)).max(d * fall_.block(b)) - tolerance).max(Scalar(0));
    return gain * gain / weights_.block(b);
  }

  BlockVector<Scalar> costs_, row_;  // a touched block of the row also needs a new score
  BlockVector<Scalar> rise_, fall_;  // the sign of a promising cost, or 0 where the way is barred
  BlockVector<Scalar> weights_;
  std::vector<Scalar> best_;
};

}  // namespace recone::detail
