// The choice of the leaving variable.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "recone/solvers/lp/indexed_vector.hpp"

namespace recone::detail {

/// A basic variable that moves toward one of its bounds.
template <Number Scalar>
struct Blocker {
  int position;  ///< In the basis.
  Scalar gap;    ///< To the bound; slightly negative if it has passed it.
  Scalar rate;   ///< Positive.
  bool upper;    ///< Which bound.
  bool fixed;    ///< Whether both bounds coincide.

  [[nodiscard]] Scalar step() const { return gap > 0 ? Scalar(gap / rate) : Scalar(0); }
};

/// Harris's two passes, which trade a tiny infeasibility for a large pivot. At a degenerate vertex,
/// ties are broken as if each bound lay a random infinitesimal further out (after Wolfe). That
/// prevents stalling, and leaves no perturbation to remove.
template <Number Scalar>
class RatioTest {
 public:
  explicit RatioTest(int rows) : displacements_(rows) {}

  /// The blocker to leave the basis, out of at least one.
  const Blocker<Scalar>& choose(const std::vector<Blocker<Scalar>>& blockers) {
    const auto slack = unless_exact<Scalar>(lp_tolerance::feasibility);
    const auto relaxed = [&](const Blocker<Scalar>& b) -> Scalar {
      return std::max(b.gap, Scalar(0)) + slack;
    };
    Scalar longest = relaxed(blockers.front()) / blockers.front().rate;
    for (const auto& b : blockers) {
      if (relaxed(b) < longest * b.rate) longest = relaxed(b) / b.rate;
    }
    const Blocker<Scalar>* steepest = nullptr;
    ties_.clear();
    for (const auto& b : blockers) {
      if (b.gap > longest * b.rate && b.step() > longest) continue;
      if (steepest == nullptr || b.rate > steepest->rate) steepest = &b;
      if (b.gap <= slack) ties_.push_back(&b);
    }
    virtual_step_ = 0;
    if (steepest == nullptr) return blockers.front();  // only with NaN, which later checks catch
    return steepest->gap <= slack ? break_tie(*steepest) : *steepest;
  }

  /// Follows the pivot just chosen, in which basic variable i moved at −direction · alpha[i].
  void follow(int position, int direction, const IndexedVector<Scalar>& alpha) {
    if (virtual_step_ != 0) {
      const double step = virtual_step_ * direction;
      for (const int i : alpha.nonzeros()) displacements_[i] -= step * to_double(alpha[i]);
    }
    displacements_[position] = virtual_step_ * direction;
  }

  void forget() {
    std::fill(displacements_.begin(), displacements_.end(), 0);
    state_ = 1;
  }

  /// Keeps each displacement with its variable while `reorder()` permutes `basic`.
  template <std::invocable Reorder>
  void keep_displacements(const std::vector<int>& basic, int variables, Reorder reorder) {
    by_variable_.resize(variables);
    for (std::size_t i = 0; i < basic.size(); ++i) by_variable_[basic[i]] = displacements_[i];
    reorder();
    for (std::size_t i = 0; i < basic.size(); ++i) displacements_[i] = by_variable_[basic[i]];
  }

 private:
  const Blocker<Scalar>& break_tie(const Blocker<Scalar>& steepest) {
    const Scalar floor = steepest.rate * unless_exact<Scalar>(lp_tolerance::degenerate_pivot_share);
    const Blocker<Scalar>* best = nullptr;
    for (const Blocker<Scalar>* b : ties_) {
      if (b->rate < floor) continue;
      const double step = b->fixed ? -to_double(b->rate) : virtual_gap(*b) / to_double(b->rate);
      if (best == nullptr || step < virtual_step_) {
        best = b;
        virtual_step_ = step;
      }
    }
    virtual_step_ = std::isfinite(virtual_step_) ? std::max(virtual_step_, 0.0) : 0;
    return best == nullptr ? steepest : *best;
  }

  double virtual_gap(const Blocker<Scalar>& b) {
    double& displacement = displacements_[b.position];
    const double side = b.upper ? -1 : 1;
    if (!(side * displacement > lp_tolerance::feasibility)) displacement = side * random_gap();
    return side * displacement;
  }

  /// In [1, 2), from a linear congruential generator.
  double random_gap() {
    state_ = (state_ * 6364136223846793005U) + 1442695040888963407U;
    return 1 + (static_cast<double>(state_ >> 11U) * 0x1p-53);
  }

  std::vector<double> displacements_;  // of each basic variable from its bound, infinitesimal
  std::vector<double> by_variable_;
  std::vector<const Blocker<Scalar>*> ties_;
  double virtual_step_ = 0;
  std::uint64_t state_ = 1;
};

}  // namespace recone::detail
