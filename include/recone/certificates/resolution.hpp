// How finely the points and facets of a solution are checked. Far from the origin the units of the
// program are far larger than the frontier, and an error relative to them could hide all of it.
#pragma once

#include <algorithm>
#include <cmath>

#include "recone/certificates/program.hpp"
#include "recone/model/normalization.hpp"

namespace recone::detail::evidence {

/// The extent of the frontier in each objective, and the size of each variable around it. Both are
/// in the program's units.
template <Floating Real>
struct Extent {
  Vector<Real> objectives{}, variables{};
};

/// `x` is a minimizer in the user's units. A frontier that is nearly one point counts with a share
/// of the units that the problem has when its origin is moved there.
template <Floating Real>
Extent<Real> extent_of(const Program<Real>& program, const VectorList<Real>& points,
                       const Vector<Real>& x) {
  Normalization<Real> local(program.given);
  local.recentre((x - program.origin).cwiseQuotient(local.scaling().columns), true);
  Extent<Real> extent{local.scaling().units.cwiseQuotient(program.scales.units),
                      local.scaling().columns.cwiseQuotient(program.scales.columns).cwiseMin(1)};
  extent.objectives *= geometry_tolerance::least_spread;
  for (const Vector<Real>& y : points) {
    extent.objectives = extent.objectives.cwiseMax((y - points.front()).cwiseAbs());
  }
  return extent;
}

/// x with the exact value for each fixed variable that has it to nine digits. A solver may treat a
/// fixed variable like any other, and then resolves it relative to its size.
template <Floating Real>
Vector<Real> with_fixed_values(const Program<Real>& program, Vector<Real> x) {
  for (Index j = 0; j < x.size(); ++j) {
    const Real value = program.pinned[j];
    if (std::abs(x[j] - value) <= common_tolerance::degenerate * std::abs(value)) x[j] = value;
  }
  return x;
}

/// The error that f(x) may have in each objective, in the program's units: the rounding of its
/// terms, and what the fixed variables of x contribute by being off their values.
template <Floating Real>
Vector<Real> image_error(const Program<Real>& program, const Vector<Real>& x) {
  const Vector<Real> sizes = x.cwiseAbs(), drift = x - with_fixed_values(program, x);
  Vector<Real> error(program.objective_count());
  for (Index i = 0; const Quadratic<Real>& f : program.given->objectives) {
    const Real terms = dot<Real>(absolute_product(f.Q, x) + f.c.cwiseAbs(), sizes);
    const Real moved = max_norm(drift) > 0 ? std::abs(dot(f.gradient(x), drift)) : 0;
    error[i++] = (common_tolerance::rounding * terms) + moved;
  }
  return error.cwiseQuotient(program.scales.units);
}

}  // namespace recone::detail::evidence
