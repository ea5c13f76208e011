// Minimizes convex quadratics over one set.
#pragma once

#include <memory>
#include <utility>

#include "recone/core/monitor.hpp"
#include "recone/solvers/conic/conic_solver.hpp"
#include "recone/solvers/quadratic/active_set.hpp"
#include "recone/solvers/quadratic/conic_form.hpp"

namespace recone::detail {

/// Newton steps from a nearby solution take microseconds. Where they fail, the conic solver finds
/// the solution from nothing and Newton steps polish it. The data is equilibrated, and the minimum
/// is known to be finite.
template <Floating Scalar, ConicSolver<Scalar> Conic>
class QcqpSolver {
 public:
  QcqpSolver(QuadraticSet<Scalar> set, Monitor& monitor)
      : set_(std::make_shared<const QuadraticSet<Scalar>>(std::move(set))),
        newton_(set_),
        monitor_(&monitor) {}

  [[nodiscard]] const QuadraticSet<Scalar>& set() const { return *set_; }

  /// `sizes` are those of the terms on the diagonal of the objective's Q.
  QcqpSolution<Scalar> minimize(const Quadratic<Scalar>& objective, const Vector<Scalar>& sizes,
                                const KktPoint<Scalar>& start) {
    if (!monitor_->admit()) return {Outcome::stopped};
    QcqpSolution<Scalar> solution = newton_.solve(objective, start, *monitor_);
    if (solution.outcome == Outcome::optimal) return solution;
    return minimize_from_nothing(objective, sizes);
  }

  QcqpSolution<Scalar> minimize_from_nothing(const Quadratic<Scalar>& objective,
                                             const Vector<Scalar>& sizes) {
    if (!monitor_->admit()) return {Outcome::stopped};
    const ConicForm<Scalar> form(*set_, {to_sparse<Scalar>(objective.Q), sizes}, objective.c);
    const ConicSettings settings{.tolerance = quadratic_tolerance::conic,
                                 .interrupted = [&] { return monitor_->interrupted(); }};
    const ConicSolution<Scalar> found =
        Conic(form.program()).solve(form.c(), form.h(), form.b(), settings);
    if (found.outcome == Outcome::stopped) return {Outcome::stopped};
    const bool has_iterate = found.outcome == Outcome::optimal || found.outcome == Outcome::failed;
    if (!has_iterate || found.x.size() == 0) return {};

    KktPoint<Scalar> point = form.kkt_point(*set_, found);
    QcqpSolution<Scalar> polished = newton_.solve(objective, point, *monitor_);
    if (polished.outcome == Outcome::optimal) return polished;
    if (monitor_->interrupted()) return {Outcome::stopped};
    const Scalar tolerance = quadratic_tolerance::unpolished;
    if (!(found.dual_residual <= tolerance) || !newton_.is_feasible(objective, point, tolerance)) {
      return {};
    }
    const Scalar value = std::min(found.dual_value + objective.r, objective(point.x));
    const Scalar doubt = found.dual_residual * (1 + std::abs(value) + max_norm(point.x));
    return {Outcome::optimal, std::move(point), value - doubt};
  }

 private:
  std::shared_ptr<const QuadraticSet<Scalar>> set_;
  ActiveSet<Scalar> newton_;
  Monitor* monitor_;
};

}  // namespace recone::detail
