// Reduced costs, and the choice of the entering variable.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "recone/solvers/lp/standard_form.hpp"

namespace recone::detail {

/// Steepest-edge pricing: the entering variable maximizes d²/γ, where d is its reduced cost and γ
/// the squared length of its edge in the space of x. Each block remembers its best score, and a
/// pivot revisits only the blocks that its row touches.
template <Number Scalar>
class Pricing {
 public:
  explicit Pricing(const StandardForm<Scalar>& form)
      : column_blocks_(form.column_count() / block_size),
        costs_(form.block_count()),
        row_(form.block_count()),
        overlaps_(form.block_count()),
        rise_(form.block_count()),
        fall_(form.block_count()),
        weights_(form.block_count()),
        ties_(form.block_count()),
        best_(form.block_count()) {
    set_weights({});
  }

  /// The reduced costs. After changing them, call `rescore()`.
  [[nodiscard]] BlockVector<Scalar>& costs() { return costs_; }
  [[nodiscard]] const Scalar& cost(int j) const { return costs_.values[j]; }
  /// The pivot row, and the products of the entering edge with the edges that the row touches.
  /// Both are zero, except between their computation and `pivot()` or `discard_row()`.
  [[nodiscard]] BlockVector<Scalar>& row() { return row_; }
  [[nodiscard]] BlockVector<Scalar>& overlaps() { return overlaps_; }

  /// Says in which directions variable j may enter.
  void allow(int j, bool rise, bool fall) {
    rise_.values[j] = rise ? -1 : 0;
    fall_.values[j] = fall ? 1 : 0;
    row_.touched[j / block_size] = 1;
  }

  /// Until `unconfine()`, only the variables whose cost is now a tie may enter. False if no
  /// variable that is allowed to has one; then nothing changes.
  bool confine_to_ties() {
    const auto tie = unless_exact<Scalar>(lp_tolerance::tie);
    int open_ties = 0;
    for (std::size_t j = 0; j < costs_.values.size(); ++j) {
      const int tied = magnitude(costs_.values[j]) <= tie ? 1 : 0;
      ties_.values[j] = tied;
      open_ties += rise_.values[j] != fall_.values[j] ? tied : 0;
    }
    confined_ = open_ties > 0;
    return confined_;
  }

  void unconfine() { confined_ = false; }

  void rescore() { std::fill(row_.touched.begin(), row_.touched.end(), 1); }

  [[nodiscard]] std::vector<float> weights(int count) const {
    std::vector<float> copy;
    if constexpr (Floating<Scalar>)
      copy.assign(weights_.values.begin(), weights_.values.begin() + count);
    return copy;
  }

  /// Without weights, all edges count as equally long.
  void set_weights(const std::vector<float>& weights) {
    const auto rest = std::copy(weights.begin(), weights.end(), weights_.values.begin());
    std::fill(rest, weights_.values.end(), Scalar(1));
    rescore();
  }

  void set_weight(int j, const Scalar& weight) {
    weights_.values[j] = std::max(weight, least_weight(j / block_size));
  }

  /// −1 at an optimum.
  [[nodiscard]] int entering() {
    int b = 0;
    for (int k = 0; k < std::ssize(best_); ++k) {
      if (std::exchange(row_.touched[k], 0) != 0) best_[k] = scores(k).maxCoeff();
      if (best_[k] > best_[b]) b = k;
    }
    if (!(best_[b] > 0)) return -1;
    const Block<Scalar> candidates = scores(b);
    const Scalar* const first = candidates.data();
    return (b * block_size) + static_cast<int>(std::max_element(first, first + block_size) - first);
  }

  /// `entering`, whose edge has the squared length `length`, replaces `leaving`. With rⱼ =
  /// αⱼ/pivot, edge j loses rⱼ times the entering edge: γⱼ ← γⱼ − 2 rⱼ · overlapⱼ + rⱼ² · length.
  void pivot(int entering, int leaving, const Scalar& pivot, const Scalar& length) {
    const Scalar step = cost(entering) / pivot;
    const Scalar linear = -2 / pivot;
    const Scalar square = length / (pivot * pivot);
    for (int b = 0; b < std::ssize(best_); ++b) {
      if (row_.touched[b] == 0) continue;
      auto alpha = row_.block(b);
      costs_.block(b) -= step * alpha;
      if constexpr (Floating<Scalar>) {
        weights_.block(b) =
            (weights_.block(b) + alpha * (linear * overlaps_.block(b) + square * alpha))
                .max(least_weight(b));
        overlaps_.block(b).setZero();
      }
      alpha.setZero();
    }
    costs_.values[entering] = 0;
    costs_.values[leaving] = -step;
    if constexpr (Floating<Scalar>)
      weights_.values[leaving] = std::max(square, least_weight(leaving / block_size));
  }

  void discard_row() {
    std::fill(row_.values.begin(), row_.values.end(), Scalar(0));
    std::fill(overlaps_.values.begin(), overlaps_.values.end(), Scalar(0));
  }

 private:
  /// The edge of a column moves that column by 1; that of a slack may be shorter.
  [[nodiscard]] Scalar least_weight(int b) const {
    return b < column_blocks_ ? 1 : lp_tolerance::least_edge;
  }

  [[nodiscard]] Block<Scalar> scores(int b) {
    const auto d = costs_.block(b);
    const Scalar tolerance = unless_exact<Scalar>(lp_tolerance::optimality);
    const auto gain = ((d * rise_.block(b)).max(d * fall_.block(b)) - tolerance).max(Scalar(0));
    if (confined_) return gain.square() * ties_.block(b) / weights_.block(b);
    return gain.square() / weights_.block(b);
  }

  int column_blocks_;
  BlockVector<Scalar> costs_, row_, overlaps_;  // a touched block of the row also needs a new score
  BlockVector<Scalar> rise_, fall_;  // the sign of a promising cost, or 0 where the way is barred
  BlockVector<Scalar> weights_, ties_;
  std::vector<Scalar> best_;
  bool confined_ = false;
};

}  // namespace recone::detail
