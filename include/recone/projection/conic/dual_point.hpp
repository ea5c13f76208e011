// Whether a dual that a solver takes for feasible really is.
//
// An optimal multiplier lies on the boundary of K*, where a small residual proves little. With the
// constants left out, the solver ends in the relative interior of the dual feasible set instead.
#pragma once

#include <cstdint>

#include "recone/projection/conic/facial_reduction.hpp"

namespace recone::detail {

enum class DualPoint : std::uint8_t {
  interior,
  /// A direction of recession exposes a face of K*, and the point is clearly inside that face. A
  /// cost that makes the dual infeasible leaves a residual of about its square, so the solver has
  /// to reach the level of rounding.
  on_exposed_face,
  doubtful,
  stopped
};

/// For equilibrated data, and a cost of size 1 for which the `solver` has found a minimum.
template <Floating Scalar>
DualPoint find_dual_point(const ConicProgram<Scalar>& program, const Vector<Scalar>& c,
                          CountedSolver<Scalar>& solver, Checkpoint checkpoint) {
  const auto& [G, A, cones] = program;
  if (cones.nonnegative == G.rows()) return DualPoint::interior;
  Start cold;
  const ConicSolution<Scalar> found =
      solver(c, filled<Scalar>(G.rows(), 0), filled<Scalar>(A.rows(), 0),
             {.tolerance = common_tolerance::noise}, &cold);
  if (found.outcome == Outcome::stopped) return DualPoint::stopped;
  if (!has_iterate(found)) return DualPoint::doubtful;

  const Scalar residual =
      max_norm<Scalar>(adjoint_product(G, found.z) + adjoint_product(A, found.y) + c) +
      (common_tolerance::rounding * max_norm(found.z));
  const Scalar margin = common_tolerance::close_call * residual;
  if (is_interior<Scalar>(cones, ConicSide::dual, found.z - (margin * identity_of<Scalar>(cones)),
                          checkpoint)) {
    return DualPoint::interior;
  }
  const Scalar violation =
      max_norm<Scalar>(product(G, found.x) + found.s) + max_norm(product(A, found.x));
  const bool is_exposed =
      cones.exponential == 0 && cones.power.empty() && found.outcome == Outcome::optimal &&
      residual <= common_tolerance::rank &&
      violation <= common_tolerance::settled * max_norm(found.s) &&
      has_margin<Scalar>(cones, ConicSide::dual, normalized(found.z) + normalized(found.s),
                         convex_tolerance::uncertain_exposure, checkpoint);
  return is_exposed ? DualPoint::on_exposed_face : DualPoint::doubtful;
}

}  // namespace recone::detail
