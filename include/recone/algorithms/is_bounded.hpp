// Is one weighted sum bounded?
#pragma once

#include <cmath>
#include <optional>

#include "recone/algorithms/vector_problem.hpp"
#include "recone/core/monitor.hpp"

namespace recone {

namespace detail {

template <Number Scalar>
bool dual_contains(const OrderingCone<Scalar>& order, const Vector<Scalar>& w) {
  return order.cone().dual().contains(w);
}

template <Floating Scalar>
bool dual_contains(const CircularCone<Scalar>& order, const Vector<Scalar>& w) {
  const Scalar right_angle = std::numbers::pi_v<Scalar> / 2;
  return CircularCone<Scalar>(order.axis(), right_angle - order.half_angle()).contains(w);
}

}  // namespace detail

/// Whether w ∈ W: the optimum of wᵀf is finite. That is false for an infeasible problem, and unset
/// if a limit or numerical trouble leaves it open. Throws unless w ∈ C⁺.
template <class Solver = DefaultSolver, VectorProblem<Solver> Problem>
std::optional<bool> is_bounded(const Problem& problem, const Vector<typename Problem::Scalar>& w,
                               const Options& options = {}) {
  detail::require_size("w", "entries", w.size(), problem.order().dimension());
  detail::require_finite("w", w);
  if (!detail::dual_contains(problem.order(), w)) {
    throw InvalidArgument("w", "must lie in the dual of the ordering cone");
  }
  detail::Monitor monitor(options);
  std::optional<bool> bounded;
  detail::completes([&] {
    detail::ScalarizationOf<Problem, Solver> scalarized(problem, monitor);
    const Status feasibility = scalarized.feasibility().status;
    if (feasibility == Status::infeasible) bounded = false;
    if (feasibility == Status::solved) bounded = scalarized.is_bounded(w);
  });
  return bounded;
}

}  // namespace recone
