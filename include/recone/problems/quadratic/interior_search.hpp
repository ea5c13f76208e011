// Feasibility of convex quadratic constraints in floating point, with or without a Slater point.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "recone/problems/quadratic/quadratic_face.hpp"
#include "recone/problems/scalarization.hpp"
#include "recone/solvers/quadratic/qcqp_solver.hpp"

namespace recone::detail {

/// minimize t subject to hⱼ(x) ≤ t, t ≥ −1 and the linear constraints
template <Floating Scalar>
Model<Scalar> least_violation(const Constraints<Scalar>& set) {
  const Index n = set.variable_count();
  const auto widened = [&](SparseMatrix<Scalar> matrix, Index rows) {
    matrix.conservativeResize(rows, n + 1);
    return matrix;
  };
  auto bounds = set.linear.bounds();
  bounds.push_back({.lower = -1});
  Model<Scalar> model{
      {affine(unit_vector<Scalar>(n + 1, n))},
      {{widened(set.linear.matrix(), set.linear.row_count()), set.linear.rows(), bounds}}};
  for (const Quadratic<Scalar>& h : set.quadratic) {
    model.constraints.quadratic.push_back({widened(h.Q, n + 1), extended(h.c, -1), h.r});
  }
  return model;
}

/// The least t with hⱼ(x) ≤ t for all j is attained, so its sign decides feasibility. If it is 0,
/// its multipliers are a face step. After at most one step for each constraint the rest has a
/// Slater point, so that weighted sums have multipliers.
template <Floating Scalar>
class InteriorSearch {
 public:
  /// `set` is normalized. Whether its linear constraints alone are feasible is left to the caller.
  InteriorSearch(Constraints<Scalar> set, const ConicSolvers<Scalar>& solvers)
      : face_(std::move(set)), x_(filled<Scalar>(face_.set().variable_count(), 0)) {
    while (!face_.set().quadratic.empty() && improve(solvers)) continue;
  }

  [[nodiscard]] const Verdict& verdict() const { return verdict_; }
  [[nodiscard]] const QuadraticFace<Scalar>& face() const { return face_; }
  /// A Slater point of the face, or else a point of least violation.
  [[nodiscard]] const Vector<Scalar>& point() const { return x_; }
  /// After `infeasible`, the multipliers that prove it, and the least value of their Lagrangian.
  [[nodiscard]] const Multipliers<Scalar>& proof() const { return proof_; }
  [[nodiscard]] Scalar violation() const { return violation_; }

  /// Whether `point()` is a Slater point of the original set by a margin that leaves no doubt.
  [[nodiscard]] bool has_clear_interior() const {
    return verdict_.status == Status::solved && face_.steps().empty() &&
           is_inside(common_tolerance::accepted);
  }

 private:
  /// The size of the terms of h(x).
  [[nodiscard]] Scalar size_of(const Quadratic<Scalar>& h) const {
    const Vector<Scalar> slopes = h.c.cwiseAbs() + absolute_product(h.Q, x_);
    return 1 + std::abs(h.r) + slopes.dot(x_.cwiseAbs());
  }

  [[nodiscard]] bool is_inside(Scalar margin) const {
    return std::ranges::all_of(face_.set().quadratic,
                               [&](const auto& h) { return h(x_) < -margin * size_of(h); });
  }

  /// Minimizes t. Returns true after a face step, when another round is due.
  bool improve(const ConicSolvers<Scalar>& solvers) {
    using namespace common_tolerance;
    const std::vector<Quadratic<Scalar>>& open = face_.set().quadratic;
    const QcqpSolution<Scalar> least = QcqpSolver<Scalar>(least_violation(face_.set()), solvers)
                                           .minimize(filled<Scalar>(1, 1), nullptr);
    if (least.point.x.size() > 0) x_ = first_entries(least.point.x, x_.size());
    if (least.outcome != Outcome::optimal) {
      verdict_ = feasibility_from(least.outcome, undecided);
      return false;
    }
    const Scalar zero = least.point.is_polished ? common_tolerance::rounding : settled;
    if (is_inside(zero)) return false;
    Scalar t = 0;
    Scalar size = 0;
    for (Index i = least.point.y.size() - std::ssize(open); const Quadratic<Scalar>& h : open) {
      t += least.point.y[i] * h(x_);
      size += least.point.y[i++] * size_of(h);
    }
    // If t is clearly negative, there is a Slater point, even where a constraint with much larger
    // terms does not look slack.
    if (least.point.is_polished && t < -zero * size) return false;
    // The tolerance is capped, because the terms may be large only from a drift of x along a flat
    // direction.
    const bool vanishes = std::abs(t) <= std::min<Scalar>(zero * size, converged);
    if (least.point.is_polished && vanishes && size > 0 && zero * size < settled) {
      face_.take_step(face_.multipliers(refined(least.point, zero * size, solvers)));
      return true;
    }
    violation_ = least.lower_bound;
    proof_ = face_.multipliers(least.point);
    const bool is_proved = least.lower_bound > std::max<Scalar>(zero, rank) * size;
    verdict_ = feasibility_from(is_proved ? Outcome::infeasible : Outcome::failed, undecided);
    return false;
  }

  /// An error in a step moves the next face by the square root of that error. An active constraint
  /// with a multiplier near 0 causes such errors. So the step is solved again without those
  /// constraints, and replaced if t stays 0.
  [[nodiscard]] KktPoint<Scalar> refined(KktPoint<Scalar> point, Scalar zero,
                                         const ConicSolvers<Scalar>& solvers) const {
    Constraints<Scalar> set = face_.set();
    KktPoint<Scalar> start = point;
    for (Index i = point.y.size() - std::ssize(set.quadratic); auto& h : set.quadratic) {
      if (point.y[i] < verify_tolerance::clearly_positive) {
        h = affine<Scalar>(times(h.c, 0), -2);
        start.sides[i] = Side::none;
      }
      ++i;
    }
    const QcqpSolution<Scalar> again =
        QcqpSolver<Scalar>(least_violation(set), solvers).minimize(filled<Scalar>(1, 1), &start);
    const bool holds = again.outcome == Outcome::optimal && again.point.is_polished &&
                       again.point.x[x_.size()] >= -zero;
    return holds ? again.point : point;
  }

  static constexpr const char* undecided =
      "the quadratic constraints are too nearly infeasible to decide";

  QuadraticFace<Scalar> face_;
  Vector<Scalar> x_;
  Multipliers<Scalar> proof_;
  Scalar violation_ = 0;
  Verdict verdict_;
};

}  // namespace recone::detail
