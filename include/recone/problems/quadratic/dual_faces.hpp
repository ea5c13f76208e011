// Where a weight lies among the faces of C⁺, up to its rounding.
#pragma once

#include <numeric>
#include <vector>

#include "recone/geometry/cone.hpp"

namespace recone::detail {

/// Whether yᵀw is positive by more than the rounding of its own terms, for each column y.
template <Number Scalar>
bool is_clear_of(const Matrix<Scalar>& normals, const Vector<Scalar>& w) {
  for (Index j = 0; j < normals.cols(); ++j) {
    Scalar size = 0;
    for (Index i = 0; i < w.size(); ++i) size += magnitude<Scalar>(normals(i, j) * w[i]);
    const Scalar height = dot(&normals(0, j), w.data(), w.size());
    if (height <= unless_exact<Scalar>(common_tolerance::rank) * size) return false;
  }
  return true;
}

/// `w` without the entries that are noise in the given units of the objectives.
template <Number Scalar>
Vector<Scalar> denoised(Vector<Scalar> w, const Vector<Scalar>& units) {
  const Vector<Scalar> scaled = times_each(w, units);
  const Scalar floor = unless_exact<Scalar>(common_tolerance::rank) * max_norm(scaled);
  for (Index i = 0; i < w.size(); ++i) {
    if (magnitude(scaled[i]) <= floor) w[i] = 0;
  }
  return w;
}

/// The extreme rays of the smallest face of C⁺ that holds w, as columns of `order.normals()`.
template <Number Scalar>
std::vector<Index> face_of(const Cone<Scalar>& order, const Vector<Scalar>& w) {
  std::vector<Index> face(order.normals().cols());
  std::iota(face.begin(), face.end(), 0);
  for (const Vector<Scalar>& y : columns_of(order.rays())) {
    if (is_clear_of<Scalar>(y, w)) continue;
    const Vector<Scalar> facet = normalized(times_each(y, reciprocals(order.units())));
    std::erase_if(face, [&](Index k) {
      const Vector<Scalar> ray =
          normalized(times_each<Scalar>(order.normals().col(k), order.units()));
      return dot(facet, ray) > unless_exact<Scalar>(geometry_tolerance::incidence);
    });
  }
  return face;
}

}  // namespace recone::detail
