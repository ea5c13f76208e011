// Reduced costs, and the choice of the entering variable.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "recone/solvers/lp/standard_form.hpp"

namespace recone::detail {

/// How the entering variable is chosen, among those whose reduced cost d promises a gain.
enum class Rule : std::uint8_t {
  /// The largest d²/γ, where γ is the squared length of its edge in the reference variables.
  steepest_edge,
  /// The one that becomes promising first as the objective turns from an earlier one, which the
  /// basis minimizes, to the present one (Gass and Saaty).
  parametric,
  /// The dual simplex method chooses for itself.
  dual,
};

/// Each block of variables remembers its best score, and a pivot revisits only the blocks that its
/// row touches.
template <Number Scalar>
class Pricing {
 public:
  explicit Pricing(const StandardForm<Scalar>& form)
      : costs_(form.block_count()),
        earlier_(0),
        row_(form.block_count()),
        overlaps_(form.block_count()),
        rise_(form.block_count()),
        fall_(form.block_count()),
        weights_(form.block_count()),
        reference_(form.block_count()),
        ties_(form.block_count()),
        best_(form.block_count()) {}

  /// The reduced costs. After changing them, call `rescore()`.
  [[nodiscard]] BlockVector<Scalar>& costs() { return costs_; }
  [[nodiscard]] const Scalar& cost(int j) const { return costs_.values[j]; }
  /// Under the parametric rule.
  [[nodiscard]] const Scalar& earlier_cost(int j) const { return earlier_.values[j]; }
  /// The pivot row, and the products of the entering edge with the edges that the row touches.
  /// Both are zero, except between their computation and `pivot()` or `discard_row()`.
  [[nodiscard]] BlockVector<Scalar>& row() { return row_; }
  [[nodiscard]] BlockVector<Scalar>& overlaps() { return overlaps_; }

  [[nodiscard]] Rule rule() const { return rule_; }

  /// For the parametric rule, the present costs become the earlier ones. Only the steepest-edge
  /// rule keeps the lengths of the edges up to date.
  void set_rule(Rule rule) {
    rule_ = rule;
    if (rule == Rule::parametric) earlier_ = costs_;
    rescore();
  }

  /// Says in which directions variable j may enter.
  void allow(int j, bool rise, bool fall) {
    rise_.values[j] = rise ? -1 : 0;
    fall_.values[j] = fall ? 1 : 0;
    costs_.touched[j / block_size] = 1;
  }

  /// How fast variable j lowers a function of this `slope` in the best direction that it may take.
  [[nodiscard]] Scalar gain(int j, const Scalar& slope) const {
    return std::max<Scalar>(slope * rise_.values[j], slope * fall_.values[j]);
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

  void rescore() { std::fill(costs_.touched.begin(), costs_.touched.end(), 1); }

  /// After new costs. Those of the `basic` variables should be 0, and so show how much of a gain is
  /// rounding. Pivots for such gains would go on for ever.
  void measure_noise(const std::vector<int>& basic) {
    tolerance_ = unless_exact<Scalar>(lp_tolerance::optimality);
    if constexpr (Floating<Scalar>) {
      constexpr int margin = 16;
      for (const int j : basic) tolerance_ = std::max(tolerance_, margin * std::abs(cost(j)));
    }
  }

  /// 1 for a reference variable, and 0 for another.
  [[nodiscard]] const Scalar& in_reference(int j) const { return reference_.values[j]; }

  /// As in `Basis::edges`.
  [[nodiscard]] std::vector<float> weights(int count) const {
    std::vector<float> copy(Floating<Scalar> ? count : 0);
    for (std::size_t j = 0; j < copy.size(); ++j) {
      copy[j] = static_cast<float>(
          to_double<Scalar>(weights_.values[j] * ((2 * reference_.values[j]) - 1)));
    }
    return copy;
  }

  void set_weights(const std::vector<float>& weights) {
    std::fill(weights_.values.begin() + std::ssize(weights), weights_.values.end(), Scalar(1));
    for (std::size_t j = 0; j < weights.size(); ++j) {
      weights_.values[j] = std::abs(weights[j]);
      reference_.values[j] = weights[j] < 0 ? 0 : 1;
    }
    rescore();
  }

  void set_weight(int j, const Scalar& weight) {
    weights_.values[j] = std::max(weight, Scalar(lp_tolerance::least_edge));
  }

  /// Makes the nonbasic variables the reference, in which every edge has length 1.
  void reset_weights(const std::vector<int>& basic) {
    std::fill(reference_.values.begin(), reference_.values.end(), Scalar(1));
    for (const int j : basic) reference_.values[j] = 0;
    set_weights({});
  }

  /// Σ d²/γ over the variables that want to enter.
  [[nodiscard]] Scalar total_score() {
    Block<Scalar> sum = Block<Scalar>::Zero();
    for (int b = 0; b < std::ssize(best_); ++b) sum += scores(b);
    return sum.sum();
  }

  /// −1 at an optimum.
  [[nodiscard]] int entering() {
    const int b = best_block(costs_.touched, best_, [this](int k) { return scores(k).maxCoeff(); });
    if (b < 0) return -1;
    return (b * block_size) + place_of_largest(scores(b).data());
  }

  /// The variables that lower `sign` times the row faster than `least`, each with that rate.
  [[gnu::flatten]] void find_in_row(int sign, const Scalar& least,
                                    std::vector<Term<Scalar>>& found) {
    found.clear();
    for (int b = 0; b < std::ssize(best_); ++b) {
      if (row_.touched[b] == 0) continue;
      const Block<Scalar> rates = gains(b, row_, sign);
      gather(rates.data(), b * block_size, [&](const Scalar& rate) { return rate > least; }, found);
    }
  }

  /// `entering`, whose edge has the squared length `length`, replaces `leaving`. With rⱼ =
  /// αⱼ/pivot, edge j loses rⱼ times the entering edge: γⱼ ← γⱼ − 2 rⱼ · overlapⱼ + rⱼ² · length.
  void pivot(int entering, int leaving, const Scalar& pivot, const Scalar& length) {
    const bool has_edges = Floating<Scalar> && rule_ == Rule::steepest_edge;
    const bool has_earlier = rule_ == Rule::parametric;
    const Scalar step = cost(entering) / pivot;
    const Scalar earlier_step = has_earlier ? earlier_cost(entering) / pivot : Scalar(0);
    const Scalar linear = -2 / pivot;
    const Scalar square = length / (pivot * pivot);
    for (int b = 0; b < std::ssize(best_); ++b) {
      if (row_.touched[b] == 0) continue;
      row_.touched[b] = 0;
      costs_.touched[b] = 1;
      auto alpha = row_.block(b);
      costs_.block(b) -= step * alpha;
      if (has_earlier) earlier_.block(b) -= earlier_step * alpha;
      if (has_edges) {
        weights_.block(b) =
            (weights_.block(b) + alpha * (linear * overlaps_.block(b) + square * alpha))
                .max(reference_.block(b).max(Scalar(lp_tolerance::least_edge)));
        overlaps_.block(b).setZero();
      }
      alpha.setZero();
    }
    costs_.values[entering] = 0;
    costs_.values[leaving] = -step;
    if (has_edges) set_weight(leaving, std::max(square, in_reference(leaving)));
    if (has_earlier) {
      earlier_.values[entering] = 0;
      earlier_.values[leaving] = -earlier_step;
    }
  }

  void discard_row() {
    for (int b = 0; b < std::ssize(best_); ++b) {
      if (std::exchange(row_.touched[b], 0) == 0) continue;
      row_.block(b).setZero();
      overlaps_.block(b).setZero();
    }
  }

 private:
  /// For block b of `sign` times the `slopes`.
  [[nodiscard, gnu::always_inline]] Block<Scalar> gains(int b, const BlockVector<Scalar>& slopes,
                                                        int sign = 1) const {
    Block<Scalar> block;
    for (int k = 0, first = b * block_size; k < block_size; ++k)
      block[k] = gain(first + k, sign * slopes.values[first + k]);
    return block;
  }

  [[nodiscard, gnu::flatten]] Block<Scalar> scores(int b) {
    const Block<Scalar> gain = (gains(b, costs_) - tolerance_).max(Scalar(0));
    if constexpr (Floating<Scalar>) {
      // The tolerance makes the larger gain win among those that become promising together.
      if (rule_ == Rule::parametric)
        return gain / (gains(b, earlier_, -1).max(Scalar(0)) + tolerance_);
    }
    if (confined_) return gain.square() * ties_.block(b) / weights_.block(b);
    return gain.square() / weights_.block(b);
  }

  BlockVector<Scalar> costs_;  // a touched block needs a new score
  BlockVector<Scalar> earlier_, row_, overlaps_;
  BlockVector<Scalar> rise_, fall_;  // the sign of a promising cost, or 0 where the way is barred
  BlockVector<Scalar> weights_, reference_, ties_;
  std::vector<Scalar> best_;
  Scalar tolerance_ = 0;  // the largest gain that is not worth a pivot
  Rule rule_ = Rule::steepest_edge;
  bool confined_ = false;
};

}  // namespace recone::detail
