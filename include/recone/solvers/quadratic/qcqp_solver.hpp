// Minimizes the weighted sums of a normalized quadratic model.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "recone/solvers/quadratic/active_set.hpp"
#include "recone/solvers/quadratic/lifted_sum.hpp"
#include "recone/solvers/quadratic/proximal_interior_point.hpp"

namespace recone::detail {

/// With no more rows than this, the simplex and active-set methods need no good start.
inline constexpr Index few_rows = 16;

template <Number Scalar>
bool has_few_rows(const Constraints<Scalar>& set) {
  return set.count() - set.variable_count() <= few_rows;
}

/// The active-set method goes on from a nearby solution. Without one, or if that takes too long, an
/// interior-point method starts from nothing, and the active-set method polishes its answer.
/// Whichever found it, a solution counts only if its own residuals prove it.
template <Floating Scalar>
class QcqpSolver {
 public:
  QcqpSolver(Model<Scalar> model, ConicSolvers<Scalar> solvers)
      : data_(std::make_shared<const QcqpData<Scalar>>(std::move(model))),
        matrix_(*data_, solvers.checkpoint()),
        solvers_(solvers) {}

  [[nodiscard]] const Model<Scalar>& model() const { return data_->model; }

  /// For a weight whose largest entry is about 1, and whose sum is bounded. `start` may be null.
  /// The constant terms of the objectives are left out.
  QcqpSolution<Scalar> minimize(const Vector<Scalar>& w, const KktPoint<Scalar>* start) {
    if (!solvers_.monitor().admit()) return {Outcome::stopped};
    if (const int effort = start != nullptr ? (start->is_polished ? budget : 0) : cold_budget(w);
        effort > 0) {
      QcqpSolution<Scalar> solution = polished(w, start != nullptr ? *start : origin(), effort);
      if (solution.outcome != Outcome::failed) return solution;
    }
    QcqpSolution<Scalar> solution = from_nothing(w, start, 0);
    // The predictor does not see how a constraint bends, and on a nearly flat sum may let μ
    // collapse too early. Slower steps avoid that, but drift farther along flat directions.
    if (solution.outcome == Outcome::failed && solvers_.is_built_in() && !data_->supports.empty()) {
      QcqpSolution<Scalar> slower = from_nothing(w, start, Scalar(0.1));
      if (slower.outcome != Outcome::failed) return slower;
    }
    return solution;
  }

  /// Whether x is optimal as it stands. One linear system gives the multipliers of the constraints
  /// that are tight there, and the residuals decide.
  QcqpSolution<Scalar> check(const Vector<Scalar>& w, const Vector<Scalar>& x) {
    KktPoint<Scalar> point = cold_start(data_->set(), within_bounds(x));
    at_.evaluate(*data_, w, point);
    for (Index i = 0; i < at_.values.size(); ++i) {
      for (const Side side : {Side::lower, Side::upper}) {
        if (data_->room(i, side, at_.values[i]) <= common_tolerance::degenerate * at_.sizes[i])
          point.sides[i] = side;
      }
    }
    point.y = ActiveSet<Scalar>(*data_, matrix_, buffers_, w).multipliers_at(point);
    point.is_polished = true;
    return std::isfinite(point.y.sum()) ? judged(w, std::move(point)) : QcqpSolution<Scalar>{};
  }

 private:
  /// The work allowed to the active-set method, in factorizations. The interior-point method and
  /// its polish take about as many.
  static constexpr int budget = 40;

  /// By an interior-point method.
  QcqpSolution<Scalar> from_nothing(const Vector<Scalar>& w, const KktPoint<Scalar>* start,
                                    Scalar least_centring) {
    KktPoint<Scalar> iterate =
        solvers_.is_built_in()
            ? ProximalInteriorPoint<Scalar>(*data_, matrix_, w).solve(least_centring)
            : lifted_iterate(*data_, w, solvers_);
    if (iterate.sides.empty()) iterate = origin();
    // If the start could not be polished, this iterate probably cannot be either. So if it is
    // acceptable as it is, polishing gets a small budget.
    QcqpSolution<Scalar> rough = judged(w, iterate);
    const bool is_futile =
        start != nullptr && !start->is_polished && rough.outcome == Outcome::optimal;
    QcqpSolution<Scalar> solution =
        polished(w, std::move(iterate), is_futile ? budget / 10 : budget);
    return solution.outcome != Outcome::failed ? solution : rough;
  }

  [[nodiscard]] KktPoint<Scalar> origin() const {
    return cold_start(data_->set(), within_bounds(filled<Scalar>(model().variable_count(), 0)));
  }

  /// The budget of the active-set method from the origin. It does well if few rows are tight or
  /// violated there, and unlike an interior-point method it does not drift along flat directions.
  int cold_budget(const Vector<Scalar>& w) {
    if (!solvers_.is_built_in()) return 0;
    if (has_few_rows(data_->set()) || judged(w, origin()).outcome == Outcome::optimal)
      return budget;
    Index tight = 0;
    for (Index i = model().variable_count(); i < at_.values.size(); ++i) {
      tight += data_->lower[i] < at_.values[i] && at_.values[i] < data_->upper[i] ? 0 : 1;
    }
    return tight <= few_rows ? budget / 2 : 0;
  }

  [[nodiscard]] Vector<Scalar> within_bounds(Vector<Scalar> x) const {
    return clamped(std::move(x), data_->set().linear.bounds());
  }

  QcqpSolution<Scalar> polished(const Vector<Scalar>& w, KktPoint<Scalar> point,
                                int factorizations) {
    if (ActiveSet<Scalar>(*data_, matrix_, buffers_, w)
            .solve(point, factorizations, solvers_.checkpoint())) {
      point.is_polished = true;
      return judged(w, std::move(point));
    }
    return {Outcome::failed};
  }

  /// Bounds are met exactly, and a multiplier for an end that is not held is dropped.
  QcqpSolution<Scalar> judged(const Vector<Scalar>& w, KktPoint<Scalar> point) {
    point.x = within_bounds(std::move(point.x));
    for (Index i = point.x.size(); i < point.y.size(); ++i) {
      const Side side = point.y[i] < 0 ? Side::lower : Side::upper;
      const bool is_held = point.sides[i] == side || data_->is_equation(i);
      if (point.is_polished ? !is_held : !std::isfinite(data_->end(i, side))) point.y[i] = 0;
    }
    at_.evaluate(*data_, w, point);
    const auto [bound, residual] = at_.dual_bound(*data_, point);
    const bool holds = residual <= common_tolerance::settled && std::isfinite(bound) &&
                       at_.infeasibility(*data_) <= common_tolerance::settled;
    return {holds ? Outcome::optimal : Outcome::failed, std::move(point), bound};
  }

  std::shared_ptr<const QcqpData<Scalar>> data_;
  KktMatrix<Scalar> matrix_;
  ConicSolvers<Scalar> solvers_;
  typename ActiveSet<Scalar>::Buffers buffers_;
  KktResiduals<Scalar> at_;
};

}  // namespace recone::detail
