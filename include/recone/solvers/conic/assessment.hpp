// How near an iterate is to each of the three answers.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "recone/core/scalar.hpp"
#include "recone/core/status.hpp"
#include "recone/core/tolerances.hpp"
#include "recone/geometry/vectors.hpp"
#include "recone/solvers/conic/embedding.hpp"

namespace recone::detail::conic {

/// Errors for data that are equilibrated, with c and (h, b) of unit size.
template <Floating Scalar>
struct Assessment {
  static constexpr Scalar unknown = std::numeric_limits<Scalar>::infinity();

  Scalar primal = unknown;  ///< The residual of x/τ and s/τ.
  Scalar dual = unknown;    ///< The residual of z/τ and y/τ.
  /// The largest of these and the duality gap. It is relative to x where that is smaller than h:
  /// otherwise one loose bound would make every other constraint look satisfied.
  Scalar error = unknown;
  /// The same, with the gap relative to the optimal value even where that is smaller than x. The
  /// method aims at this, and settles for `error` if it stalls.
  Scalar optimality = unknown;
  Scalar infeasibility = unknown;  ///< ‖Gᵀz + Aᵀy‖ / −(hᵀz + bᵀy)
  Scalar unboundedness = unknown;  ///< ‖(Gx + s, Ax, Px)‖ / −cᵀx

  /// By how much the dual residual could change the value. It matters where x is huge.
  Scalar drift = unknown;
  /// The residual of the embedding itself. It falls at every step until rounding dominates.
  Scalar residual = unknown;

  /// `Outcome::failed` stands for "not yet".
  [[nodiscard]] Outcome outcome(double tolerance) const {
    const double strict = std::min(tolerance, conic_tolerance::certificate);
    if (optimality <= tolerance) return Outcome::optimal;
    if (infeasibility <= strict) return Outcome::infeasible;
    return unboundedness <= strict ? Outcome::unbounded : Outcome::failed;
  }
};

/// The smallest magnitude of an entry that is not noise, and at most 1.
template <Floating Scalar>
Scalar smallest_entry(const Vector<Scalar>& vector) {
  Scalar smallest = 1;
  for (const Scalar entry : vector) {
    if (std::abs(entry) > common_tolerance::noise) smallest = std::min(smallest, std::abs(entry));
  }
  return smallest;
}

/// The accuracy that `ConicExtras` asks of the value, and the tolerance of the solve.
template <Floating Scalar>
struct Goal {
  Scalar gap = 0, relative_gap = 0, tolerance = 0;
};

/// The sizes below which x and the optimal value count as zero.
template <Floating Scalar>
struct Floors {
  Scalar x = 1, value = 1;
};

template <Floating Scalar>
Floors<Scalar> floors_of(const Embedding<Scalar>& data) {
  const Scalar x = std::min(smallest_entry(data.h), smallest_entry(data.b));
  return {x, x * smallest_entry(data.c)};
}

/// The largest |residualᵢ| / max(size, |dataᵢ|).
template <Floating Scalar>
Scalar relative_norm(const Vector<Scalar>& residual, Scalar size, const Vector<Scalar>& data) {
  return data.size() == 0 ? 0 : (residual.array().abs() / data.array().abs().max(size)).maxCoeff();
}

/// What the residuals could change the two values by.
template <Floating Scalar>
Scalar hidden_gap(const Iterate<Scalar>& point, const Residuals<Scalar>& r) {
  const Scalar below = Scalar(convex_tolerance::reach) * absolute_dot(r.x, point.x);
  const Scalar above = absolute_dot(r.z, point.z) + absolute_dot(r.y, point.y);
  return (below + above) / (point.tau * point.tau);
}

template <Floating Scalar>
Assessment<Scalar> assess(const Embedding<Scalar>& data, const Iterate<Scalar>& point,
                          const Residuals<Scalar>& r, const Floors<Scalar>& floors,
                          const Goal<Scalar>& goal) {
  Assessment<Scalar> result;
  const Scalar tau = point.tau;
  if (!std::isfinite(r.primal_value + r.dual_value + r.complementarity + tau)) return result;
  const Scalar primal = std::max(max_norm(r.z), max_norm(r.y)), dual = max_norm(r.x);
  if (tau > 0) {
    result.residual = std::max({primal, dual, Scalar(conic_tolerance::least_residual)});
    const Scalar above = r.primal_value + (r.curvature / (2 * tau));
    const Scalar below = r.dual_value - (r.curvature / (2 * tau));
    const Scalar value = std::min(std::abs(above), std::abs(below)) / tau;
    const Scalar gap = std::max(std::abs(above - below), r.complementarity / tau) / tau;
    const Scalar size = std::clamp<Scalar>(max_norm(point.x) / tau, floors.x, 1);
    result.primal = primal / tau;
    result.dual = dual / tau;
    result.drift = r.x.cwiseProduct(point.x).norm() / (tau * tau * std::max(value, size));
    const Scalar residuals = std::max({relative_norm(r.z, size, data.h) / tau,
                                       relative_norm(r.y, size, data.b) / tau, result.dual});
    result.error = std::max(residuals, gap / std::max(value, size));
    result.optimality = std::max(result.error, gap / std::max(value, floors.value));
    if (goal.gap + goal.relative_gap > 0) {
      const Scalar allowed = goal.gap + (goal.relative_gap * value);
      const Scalar missed = goal.tolerance * (gap + hidden_gap(point, r)) / allowed;
      // A goal beyond double precision counts as met once the error is as small as that allows.
      const Scalar finest = result.optimality * goal.tolerance / Scalar(common_tolerance::rank);
      result.optimality = std::max(residuals, missed < finest ? missed : finest);
      result.error = std::min(result.error, result.optimality);
    }
  }
  const auto largest = [](const auto& v) { return v.size() == 0 ? 0 : v.cwiseAbs().maxCoeff(); };
  if (r.dual_value > 0) result.infeasibility = largest(r.x - r.p_x - tau * data.c) / r.dual_value;
  if (r.primal_value < 0) {
    result.unboundedness =
        std::max({largest(r.z + tau * data.h), largest(r.y + tau * data.b), max_norm(r.p_x)}) /
        -r.primal_value;
  }
  return result;
}

}  // namespace recone::detail::conic
