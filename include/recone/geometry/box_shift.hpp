// The shift of an upper image that an error in each objective allows.
#pragma once

#include <algorithm>
#include <cmath>

#include "recone/geometry/cone.hpp"

namespace recone::detail {

/// A d with |d| ≤ `box` and wᵀd > 0 for all nonzero w in `W`. If each facet of a hull, with normal
/// w, is within wᵀd of the upper image, then the hull moved by −d contains that image. Σ |wᵢ| boxᵢ
/// in place of wᵀd would prove nothing between two facets whose normals differ in a sign.
///
/// It is a corner of the box if one suits all weights, as under the orthant. Otherwise it points
/// through the middle of the cone dual to W, in the units of the box.
template <Number Scalar>
Vector<double> shift_within(const Vector<double>& box, const Cone<Scalar>& W) {
  constexpr double suits = 0.7;  // the share of Σ |wᵢ| boxᵢ that a corner has to keep
  const auto in_box = [&](const Vector<Scalar>& w) -> Vector<double> {
    return normalized(times_each<double>(rounded(w), box));
  };
  Vector<double> corner = filled<double>(box.size(), 0);
  const VectorList<Scalar> weights = columns_of(W.rays());
  for (const Vector<Scalar>& w : weights) corner += in_box(w);
  for (double& entry : corner) entry = entry < 0 ? -1 : 1;
  const auto is_suited = [&](const Vector<Scalar>& w) {
    return in_box(w).dot(corner) >= suits * in_box(w).cwiseAbs().sum();
  };
  if (std::ranges::all_of(weights, is_suited)) return times_each(corner, box);

  Vector<double> middle = filled<double>(box.size(), 0);
  for (const Vector<Scalar>& y : columns_of(W.normals())) {
    middle += normalized<double>(rounded(y).cwiseQuotient(box));
  }
  return times_each(normalized(middle), box);
}

}  // namespace recone::detail
