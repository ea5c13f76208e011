// Moving weights from the boundary of W, where a weighted sum may be unbounded, into its interior.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "recone/core/options.hpp"
#include "recone/geometry/cone.hpp"
#include "recone/geometry/norms.hpp"
#include "recone/problems/results.hpp"

namespace recone::detail {

/// Moves the chosen rays of the inner cone of weights toward its centre, by what the cone's δ
/// leaves of `options.delta`, and widens the outer recession cone to match.
///
/// On the base cᵀw = 1 no vertex moves farther than τ, so the cone moves by at most τ (Proposition
/// 4.7). None moves more than half-way, so the cone keeps its dimension.
template <Number Scalar>
void retreat(ConeResult<Scalar>& cone, const std::vector<bool>& chosen, const Options& options) {
  const Index q = cone.c.size();
  VectorList<Scalar> base = columns_of(cone.weights.inner.rays());
  Vector<Scalar> centre = filled<Scalar>(q, 0);
  for (Vector<Scalar>& w : base) {
    w = times(w, 1 / dot(cone.c, w));
    add_multiple(centre, Scalar(1) / static_cast<int>(base.size()), w);
  }
  VectorList<Scalar> ways(base.size(), filled<Scalar>(q, 0));
  double longest = 0;
  for (std::size_t i = 0; i < base.size(); ++i) {
    if (!chosen[i]) continue;
    ways[i] = centre;
    add_multiple(ways[i], -1, base[i]);
    longest = std::max(longest, std::sqrt(to_double(dot(ways[i], ways[i]))));
  }
  if (longest == 0 || cone.delta >= options.delta) return;
  const ConeNorm norm(options.norm, q);
  const double share = std::min(0.5, norm.to_euclidean(options.delta - cone.delta) / longest);
  for (std::size_t i = 0; i < base.size(); ++i) add_multiple(base[i], share, ways[i]);

  cone.weights.inner = conic_hull<Scalar>(std::move(base), {}, cone.weights.inner.units());
  const Cone<Scalar> dual = cone.weights.inner.dual();
  cone.recession_cone.outer = cone.sense == Sense::maximize ? -dual : dual;
  cone.delta = std::min(options.delta, cone.delta + norm.from_euclidean(share * longest));
  cone.exact = false;
}

}  // namespace recone::detail
