// The two distances between cones of Remark 4.6, in the norms with a polyhedral unit ball.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>

#include "recone/core/errors.hpp"
#include "recone/geometry/cone.hpp"
#include "recone/geometry/nearest_point.hpp"

namespace recone {

/// B is the unit ball.
enum class ConeDistance : std::uint8_t {
  hausdorff,    ///< Between K₁ ∩ B and K₂ ∩ B: the distance of Definition 3.2.
  walkup_wets,  ///< From K₁ ∩ B to all of K₂, and from K₂ ∩ B to all of K₁. Duality preserves it.
};

namespace detail {

/// A cube in R^q has 2^q vertices.
inline constexpr Index most_cube_dimensions = 12;

/// The vertices of the ℓ∞ ball, or else of the ℓ1 ball. They are the facet normals of the other.
template <Floating Scalar>
VectorList<Scalar> ball_vertices(Index q, bool cube) {
  if (!cube) return spanning_directions<Scalar>({}, Matrix<Scalar>::Identity(q, q));
  VectorList<Scalar> vertices(std::size_t{1} << q, Vector<Scalar>(q));
  for (std::size_t k = 0; k < vertices.size(); ++k) {
    for (Index i = 0; i < q; ++i) vertices[k][i] = ((k >> i) & 1U) != 0 ? 1 : -1;
  }
  return vertices;
}

/// The vertices of K ∩ B, from the rays of {(y, t) : y ∈ K, ‖y‖ ≤ t}.
template <Floating Scalar>
VectorList<Scalar> truncated_vertices(const Cone<Scalar>& cone, bool cube) {
  const Index q = cone.ambient_dimension();
  VectorList<Scalar> normals;
  for (const auto& a : spanning_directions(cone.normals(), cone.equations())) {
    normals.push_back(extended(a, 0));
  }
  for (const auto& a : ball_vertices<Scalar>(q, !cube)) normals.push_back(extended(a, 1));
  const Cone<Scalar> lifted =
      intersect_halfspaces<Scalar>(normals, {}, filled<Scalar>(q + 1, 1), Checkpoint::never());
  VectorList<Scalar> vertices;
  for (const auto& ray : columns_of(lifted.rays())) {
    vertices.push_back(times(first_entries(ray, q), 1 / ray[q]));
  }
  return vertices;
}

/// The distance from a convex set Q is convex, so it is largest at a vertex of `from` ∩ B. It is
/// read from the facets of its epigraph, the cone of all (y, 1, t) with y ∈ Q + tB.
template <Floating Scalar>
Scalar farthest_distance(const Cone<Scalar>& from, const Cone<Scalar>& to, bool cube,
                         ConeDistance kind) {
  const Index q = from.ambient_dimension();
  VectorList<Scalar> generators{unit_vector<Scalar>(q + 2, q)};
  const auto add = [&](const VectorList<Scalar>& vectors, Scalar is_point, Scalar t) {
    for (const auto& y : vectors) generators.push_back(extended(extended(y, is_point), t));
  };
  add(ball_vertices<Scalar>(q, cube), 0, 1);
  if (kind == ConeDistance::hausdorff) {
    add(truncated_vertices(to, cube), 1, 0);
  } else {
    add(spanning_directions(to.rays(), to.lines()), 0, 0);
  }
  const Cone<Scalar> epigraph =
      conic_hull<Scalar>(generators, {}, filled<Scalar>(q + 2, 1), Checkpoint::never());
  const VectorList<Scalar> facets = columns_of(epigraph.normals());
  Scalar farthest = 0;
  for (const Vector<Scalar>& y : truncated_vertices(from, cube)) {
    for (const Vector<Scalar>& a : facets) {
      if (a[q + 1] <= geometry_tolerance::incidence) continue;
      farthest = std::max(farthest, -(dot(y, a) + a[q]) / a[q + 1]);
    }
  }
  return farthest;
}

}  // namespace detail

/// The distance between two cones in the ℓ1 norm (`norm` = 1) or the ℓ∞ norm (`norm` = infinity).
template <Floating Scalar>
Scalar cone_distance(const Cone<Scalar>& first, const Cone<Scalar>& second, double norm,
                     ConeDistance kind = ConeDistance::hausdorff) {
  const bool cube = std::isinf(norm) && norm > 0;
  if (norm != 1 && !cube) throw InvalidArgument("norm", "must be 1 or infinity");
  const Index q = first.ambient_dimension();
  detail::require_size("second", "coordinates", second.ambient_dimension(), q);
  if (q > detail::most_cube_dimensions) {
    throw InvalidArgument(
        "first", "has more than " + std::to_string(detail::most_cube_dimensions) + " coordinates");
  }
  return std::max(detail::farthest_distance(first, second, cube, kind),
                  detail::farthest_distance(second, first, cube, kind));
}

}  // namespace recone
