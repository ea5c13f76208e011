// Moving weights from the boundary of W, where a weighted sum may be unbounded, into its interior.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "recone/core/checkpoint.hpp"
#include "recone/core/options.hpp"
#include "recone/geometry/cone.hpp"
#include "recone/geometry/norms.hpp"
#include "recone/problems/results.hpp"

namespace recone::detail {

/// Moves the chosen rays of the inner cone of weights toward its centre, by `options.delta` less
/// the cone's own δ, and widens the outer recession cone to match.
///
/// On the base cᵀw = 1 no vertex moves farther than τ, so the cone moves by at most τ (Proposition
/// 4.7). None moves more than half-way, so the cone keeps its dimension.
///
/// If the objectives' `units` are given, the centre is the one in those units, and no ray moves
/// farther than τ there either. So uneven units cut no more off the frontier than even ones.
template <Number Scalar>
void retreat(ConeResult<Scalar>& cone, const std::vector<bool>& chosen, const Vector<Scalar>& units,
             const Options& options, Checkpoint checkpoint) {
  const Index q = cone.c.size();
  VectorList<Scalar> base = columns_of(cone.weights.inner.rays());
  Vector<Scalar> centre = filled<Scalar>(q, 0);
  const auto length = [&](const Vector<Scalar>& w) {
    return units.size() > 0 ? length_of(times_each(w, units)) : 1;
  };
  for (Vector<Scalar>& w : base) {
    w = times(w, 1 / dot(cone.c, w));
    add_multiple(centre, 1 / length(w), w);
  }
  if (base.empty()) return;
  centre = times(centre, 1 / dot(cone.c, centre));
  VectorList<Scalar> ways(base.size(), filled<Scalar>(q, 0));
  std::vector<double> distances(base.size());
  for (std::size_t i = 0; i < base.size(); ++i) {
    if (!chosen[i]) continue;
    ways[i] = centre;
    add_multiple(ways[i], -1, base[i]);
    distances[i] = std::sqrt(to_double(dot(ways[i], ways[i])));
  }
  const double longest = std::ranges::max(distances);
  if (longest == 0 || cone.delta >= options.delta) return;
  const ConeNorm norm(options.norm, q);
  const double tau = norm.to_euclidean(options.delta - cone.delta);
  double moved = 0;
  for (std::size_t i = 0; i < base.size(); ++i) {
    double share = std::min(0.5, tau / (units.size() > 0 && chosen[i] ? distances[i] : longest));
    if (units.size() > 0) {
      const double own = tau * length(base[i]);
      share = std::min(share, own / (own + length(centre)));
    }
    add_multiple(base[i], share, ways[i]);
    moved = std::max(moved, share * distances[i]);
  }

  const Vector<Scalar> frame =
      units.size() > 0 ? natural_units(base, q) : cone.weights.inner.units();
  cone.weights.inner = conic_hull<Scalar>(std::move(base), {}, frame, checkpoint);
  cone.recession_cone.outer = reflected(cone.weights.inner.dual(), signs_in(cone));
  cone.delta = std::min(options.delta, cone.delta + norm.from_euclidean(moved));
  cone.exact = false;
}

}  // namespace recone::detail
