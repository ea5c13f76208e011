// The distance between an outer and an inner cone, by branch and bound.
#pragma once

#include <algorithm>
#include <limits>
#include <utility>
#include <vector>

#include "recone/certificates/duality.hpp"

namespace recone::detail::evidence {

/// The farthest unit vector of the outer cone need not be a generator. But the distance from the
/// inner cone is sublinear and ‖w‖ ≥ aᵀw for a unit vector a. So within a cell whose unit
/// generators g have aᵀg > 0 it is at most max distance(g) / aᵀg, which tightens as cells are
/// split.
///
/// The outer cone is dual to `directions`, which are in `units`. The `inner` weights, like the
/// distances, are in the user's. Returns a bound within `goal`, or else a larger number.
template <Floating Real>
Real cone_gap(const VectorList<Real>& directions, const VectorList<Real>& inner,
              const Vector<Real>& units, Real goal) {
  constexpr int most_cells = 100'000;
  constexpr Real infinity = std::numeric_limits<Real>::infinity();
  const Vector<Real> to_user = reciprocals(units);
  const DistanceToCone<Real> distance(inner, units.size());
  std::vector<DoubleDescription<Real>> cells;
  cells.emplace_back(units.size(), Checkpoint::never(), geometry_tolerance::generic_incidence);
  add_halfspaces(cells.back(), directions);

  Real gap = 0;
  for (int count = 0; !cells.empty(); ++count) {
    DoubleDescription<Real> cell = std::move(cells.back());
    cells.pop_back();
    VectorList<Real> generators = generators_of(cell);
    Vector<Real> axis = filled<Real>(units.size(), 0);
    for (Vector<Real>& g : generators)
      add_multiple(axis, 1, g = unit_length(times_each(g, to_user)));
    axis = unit_length(axis);

    Real bound = 0;
    Vector<Real> worst;
    for (const Vector<Real>& g : generators) {
      const Real own = distance(g);
      if (own > goal) return own;
      const Real share = dot(axis, g) > 0 ? own / dot(axis, g) : infinity;
      if (share > bound) std::tie(bound, worst) = std::tie(share, g);
    }
    if (bound <= goal) {
      gap = std::max(gap, bound);
      continue;
    }
    if (count >= most_cells) return bound;
    const auto product_with_worst = [&](const Vector<Real>& g) { return dot(g, worst); };
    Vector<Real> between = worst;
    add_multiple(between, -1, *std::ranges::min_element(generators, {}, product_with_worst));
    between = times_each(between, to_user);
    cells.emplace_back(cell).add(between);
    cells.emplace_back(std::move(cell)).add(times(between, -1));
  }
  return gap;
}

}  // namespace recone::detail::evidence
