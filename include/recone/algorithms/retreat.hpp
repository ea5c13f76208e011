// Moving weights from the boundary of W, where a weighted sum may be unbounded, into its interior.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "recone/algorithms/results.hpp"
#include "recone/geometry/cone.hpp"

namespace recone::detail {

/// How much larger a distance between cones can be in the ℓp norm than in ℓ2: the two norms differ
/// by q^|1/2 − 1/p|, and returning to the unit ball at most doubles a distance.
inline double norm_factor(double p, Index q) {
  return p == 2 ? 1 : 2 * std::pow(static_cast<double>(q), std::abs(0.5 - (1 / p)));
}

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
  const double whole_way = longest * norm_factor(options.norm, q);
  if (whole_way == 0 || cone.delta >= options.delta) return;
  const double share = std::min(0.5, (options.delta - cone.delta) / whole_way);
  for (std::size_t i = 0; i < base.size(); ++i) add_multiple(base[i], share, ways[i]);

  cone.weights.inner = conic_hull<Scalar>(std::move(base), {}, cone.weights.inner.units());
  const Cone<Scalar> dual = cone.weights.inner.dual();
  cone.recession_cone.outer = cone.sense == Sense::maximize ? -dual : dual;
  cone.delta = std::min(options.delta, cone.delta + (share * whole_way));
  cone.exact = false;
}

}  // namespace recone::detail
