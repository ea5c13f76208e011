// Whether two lists of vectors generate cones that are dual to each other.
#pragma once

#include <algorithm>
#include <limits>
#include <utility>
#include <vector>

#include "recone/geometry/distance_to_cone.hpp"
#include "recone/geometry/waiting_cuts.hpp"

namespace recone::detail::evidence {

/// The rays of a description, and its lines in both directions.
template <Floating Real>
VectorList<Real> generators_of(const DoubleDescription<Real>& description) {
  VectorList<Real> all;
  for (const int ray : description.incidence().rays()) all.push_back(description.ray(ray));
  for (const Vector<Real>& line : description.lines()) {
    all.push_back(line);
    all.push_back(times(line, -1));
  }
  return all;
}

/// How far two lists are from generating the same cone.
template <Floating Real>
Real mismatch(const VectorList<Real>& first, const VectorList<Real>& second, Index dimension) {
  return std::max(DistanceToCone<Real>(first, dimension).farthest(second),
                  DistanceToCone<Real>(second, dimension).farthest(first));
}

/// How far cone(`dual`) is from cone(`own`)⁺: no product may be negative, and each generator that
/// the double description method finds for the latter has to lie in the former.
template <Floating Real>
Real duality_residual(const VectorList<Real>& own, const VectorList<Real>& dual, Index dimension,
                      double incidence, bool is_precise) {
  const VectorList<Real> normals = with_unit_length(own);
  Real worst = 0;
  for (const Vector<Real>& y : with_unit_length(dual)) {
    for (const Vector<Real>& a : normals) worst = std::max(worst, -dot(a, y));
  }
  if (worst > common_tolerance::accepted) return worst;
  DoubleDescription<Real> description(dimension, Checkpoint::never(), incidence);
  if (is_precise) description.compute_precisely();
  add_halfspaces(description, normals);
  if (!description.consistent()) return std::numeric_limits<Real>::infinity();
  return std::max(worst,
                  DistanceToCone<Real>(dual, dimension).farthest(generators_of(description)));
}

/// Vectors from linear programs have incidences that rounding must not break, and those from a
/// conic solver have near misses that must not be merged. If close calls contradict each other,
/// twice the precision decides them.
template <Floating Real>
Real dual_pair(const VectorList<Real>& own, const VectorList<Real>& dual, Index dimension,
               bool is_degenerate) {
  const double incidence =
      is_degenerate ? geometry_tolerance::incidence : geometry_tolerance::generic_incidence;
  const Real residual = duality_residual(own, dual, dimension, incidence, false);
  return std::isfinite(residual) ? residual
                                 : duality_residual(own, dual, dimension, incidence, true);
}

}  // namespace recone::detail::evidence
