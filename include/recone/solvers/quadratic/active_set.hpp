// A parametric active-set method, which goes from the solution for one weight to that for another.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "recone/core/checkpoint.hpp"
#include "recone/core/tolerances.hpp"
#include "recone/solvers/quadratic/kkt_matrix.hpp"
#include "recone/solvers/quadratic/turning_points.hpp"

namespace recone::detail {

/// Holds some constraints as equations, and follows the Newton step for the new weight. On the way
/// a constraint may become violated, or a multiplier change its sign. At such a *turning point* the
/// constraint is held or let go, and the step is computed again. For a portfolio this is the
/// critical-line method.
///
/// Most turning points do not affect each other, so one step passes a batch of them. The batch
/// doubles from step to step, and shrinks whenever changes have to be undone.
template <Floating Scalar>
class ActiveSet {
 public:
  /// The vectors that one use hands on to the next, so that a small problem need not allocate them.
  struct Buffers {
    Vector<Scalar> step{};
    EvaluatedPoint<Scalar> now{}, trial{};
  };

  ActiveSet(const QcqpData<Scalar>& data, KktMatrix<Scalar>& matrix, Buffers& buffers,
            const Vector<Scalar>& w)
      : data_(&data),
        matrix_(&matrix),
        w_(w),
        step_(buffers.step),
        now_(buffers.now),
        trial_(buffers.trial),
        changed_in_(data.set().count(), -memory - 1) {}

  /// Moves `point` to the minimum of Σ wᵢfᵢ. Returns false if that would take more work than so
  /// many `factorizations` of the whole matrix.
  bool solve(KktPoint<Scalar>& point, int factorizations, Checkpoint checkpoint) {
    start_at(std::move(point));
    const double evaluation = 10.0 * double(data_->set().linear.matrix().nonZeros() + count());
    double budget = factorizations * (matrix_->full_cost() + (2 * evaluation) + 2000);
    for (; budget > 0; ++round_) {
      checkpoint();
      if (needs_factoring_) factor();
      budget -= evaluation + (needs_factoring_ ? matrix_->last_cost() : 0) + 100;
      take_newton_step();
      if (!std::isfinite(trial_.at.objective + trial_.at.dual_floor)) return false;

      const auto [primal, dual] = trial_.at.stationarity(*data_, trial_.point);
      const Scalar before = std::exchange(error_, std::max(primal, dual));
      const bool is_last = error_ <= (stalls_ < most_stalls / 2 ? common_tolerance::converged
                                                                : common_tolerance::settled);
      // Until the last step, the regularization blurs the turning points.
      auto turns =
          turning_points<Scalar>(*data_, now_, trial_, is_last ? 0 : common_tolerance::settled);
      if (!turns.empty()) {
        pass_batch(std::move(turns));
      } else if (is_last) {
        point = std::move(trial_.point);
        return true;
      } else if (!refine(error_ > before / 10, dual > primal)) {
        return false;
      }
    }
    return false;
  }

  /// The multipliers of the held constraints, if `point` is the minimum over them. The second step
  /// removes the effect of the regularization.
  Vector<Scalar> multipliers_at(KktPoint<Scalar> point) {
    start_at(std::move(point));
    factor();
    take_newton_step();
    std::swap(now_, trial_);
    take_newton_step();
    return std::move(trial_.point.y);
  }

 private:
  using Turns = std::vector<TurningPoint<Scalar>>;

  /// A Newton step with its turning points. `stride` is its length, relative to the point.
  struct Step {
    KktPoint<Scalar> from{}, to{};
    Turns turns{};
    Scalar stride = 0;
  };

  static constexpr int most_stalls = 6;
  /// A constraint that changes again within this many rounds undoes its last change.
  static constexpr int memory = 2;

  [[nodiscard]] Index count() const { return now_.point.y.size(); }

  void start_at(KktPoint<Scalar> point) {
    now_.point = std::move(point);
    for (Index i = 0; i < count(); ++i) {
      if (data_->is_equation(i)) now_.point.sides[i] = Side::upper;
    }
    adopt_sides();
  }

  /// Puts x within its bounds, and gives each multiplier the sign that its side allows.
  void adopt_sides() {
    const QcqpData<Scalar>& data = *data_;
    auto& [x, y, sides, is_polished] = now_.point;
    for (Index j = 0; j < x.size(); ++j) {
      x[j] = sides[j] == Side::none ? std::min(std::max(x[j], data.lower[j]), data.upper[j])
                                    : data.end(j, sides[j]);
    }
    for (Index i = x.size(); i < count(); ++i) {
      if (!data.is_equation(i) && y[i] * sign_of(sides[i]) <= 0) y[i] = 0;
    }
    now_.at.evaluate(data, w_, now_.point);
    needs_factoring_ = true;
    error_ = data.infinity;
  }

  /// Pivots are kept away from zero, relative to the curvature. That gives a long step where the
  /// objective is flat, and large multipliers where the held rows contradict each other.
  void factor() {
    const KktPoint<Scalar>& point = now_.point;
    const KktResiduals<Scalar>& at = now_.at;
    const Index n = point.x.size();
    Vector<Scalar>& multipliers = multipliers_ = point.y.tail(std::ssize(at.normals));
    for (Index k = 0, i = data_->set().first_quadratic(); k < multipliers.size(); ++k, ++i) {
      // An active constraint without a multiplier yet gets the one that would balance the objective
      // alone, so that its curvature enters the matrix.
      const Scalar length = max_norm(at.normals[k]);
      const bool is_known = multipliers[k] > common_tolerance::converged * at.dual_floor;
      if (point.sides[i] != Side::none && !is_known && length > 0) {
        multipliers[k] = at.slope / length;
      }
    }
    const Scalar unit = balance_ * at.curvature();
    matrix_->factor(
        w_, multipliers, at.normals,
        [&](Index i) { return (point.sides[i] == Side::none) == (i < n); },
        [&](Index i, Scalar pivot) {
          return std::max<Scalar>(pivot,
                                  conic_tolerance::regularization * (i < n ? unit : 1 / unit));
        });
  }

  void take_newton_step() {
    const Index n = now_.point.x.size();
    step_.resize(count());
    step_.head(n) = -now_.at.gradient;
    for (Index i = n; i < count(); ++i) {
      step_[i] = data_->end(i, now_.point.sides[i]) - now_.at.values[i];
    }
    matrix_->solve(step_);
    // A trust region: the tangents of curved constraints hold only nearby, and x would never return
    // from far along a flat direction.
    const Scalar radius = 4 * (1 + now_.at.extent), length = largest_of(step_.head(n));
    if (!data_->supports.empty() && length > radius) step_ *= radius / length;
    trial_.point = now_.point;
    trial_.point.x += step_.head(n);
    trial_.point.y.tail(count() - n) += step_.tail(count() - n);
    trial_.at.evaluate(*data_, w_, trial_.point);
  }

  /// Takes the whole step, so that the next one refines it. Where that is slow, the regularization
  /// is lowered on the side with the larger residual. Returns false once that has not helped.
  bool refine(bool is_slow, bool is_dual_larger) {
    std::swap(now_, trial_);
    passed_ = 0;
    const auto& sides = now_.point.sides;
    const bool is_curved = std::any_of(sides.begin() + data_->set().first_quadratic(), sides.end(),
                                       [](Side side) { return side != Side::none; });
    needs_factoring_ = is_slow || is_curved;
    // Far from the solution, Newton's method is slow on a curved constraint by its nature.
    if (!is_slow || (is_curved && error_ >= common_tolerance::settled)) return true;
    balance_ *= is_dual_larger ? Scalar(0.01) : Scalar(100);
    return ++stalls_ <= most_stalls;
  }

  /// Goes to the last turning point of a batch, and makes the changes of all.
  void pass_batch(Turns turns) {
    const KktPoint<Scalar>& from = now_.point;
    const Scalar stride = std::max<Scalar>(
        largest_of(trial_.point.x - from.x) / (now_.at.extent + least_term),
        largest_of(trial_.point.y - from.y) / (largest_of(from.y) + now_.at.slope));
    if (passed_ > 1 && stride > 10 * last_.stride) {
      // The last batch has made the system nearly singular, so its step is taken again with less.
      batch_ = std::max(1, passed_ / 4);
    } else {
      last_ = {from, trial_.point, std::move(turns), stride};
      resize_batch();
    }
    passed_ = std::min(batch_, static_cast<int>(last_.turns.size()));
    const Scalar length = last_.turns[passed_ - 1].length;
    now_.point = last_.from;
    now_.point.x += length * (last_.to.x - last_.from.x);
    now_.point.y += length * (last_.to.y - last_.from.y);
    for (int k = 0; k < passed_; ++k) {
      now_.point.sides[last_.turns[k].constraint] = last_.turns[k].side;
      changed_in_[last_.turns[k].constraint] = round_;
    }
    adopt_sides();
  }

  void resize_batch() {
    // The first batch is a share of the turning points, so that the number of doublings does not
    // grow with the problem.
    if (round_ == 0) batch_ = std::max(batch_, static_cast<int>(last_.turns.size() / 4));
    const int size = std::min(batch_, static_cast<int>(last_.turns.size()));
    const auto undone = std::count_if(
        last_.turns.begin(), last_.turns.begin() + size,
        [&](const auto& turn) { return changed_in_[turn.constraint] >= round_ - memory; });
    if (4 * undone > size) {
      batch_ = std::max(1, size / 2);
    } else if (passed_ > 0) {
      batch_ = 2 * passed_;
    }
    // A huge step follows a ray, and the first turning point on it changes all others.
    if (last_.stride * least_term > 1) batch_ = 1;
  }

  const QcqpData<Scalar>* data_;
  KktMatrix<Scalar>* matrix_;
  const Vector<Scalar>& w_;
  Vector<Scalar>& step_;
  EvaluatedPoint<Scalar>&now_, &trial_;
  Vector<Scalar> multipliers_;
  Step last_;
  std::vector<int> changed_in_;  // the round in which each constraint last changed
  int round_ = 0, batch_ = 8, passed_ = 0, stalls_ = 0;
  Scalar error_ = 0;
  Scalar balance_ = 1;  // raises the primal regularization, and lowers the dual one
  bool needs_factoring_ = true;
};

}  // namespace recone::detail
