// Euclidean distances from a cone, and between an inner and an outer cone.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>
#include <vector>

#include "recone/core/checkpoint.hpp"
#include "recone/geometry/nearest_point.hpp"
#include "recone/geometry/vector_index.hpp"

namespace recone::detail {

template <Floating Real>
VectorList<Real> with_unit_length(VectorList<Real> vectors) {
  for (Vector<Real>& vector : vectors) vector = unit_length(vector);
  return vectors;
}

/// Distances from the cone of some generators.
template <Floating Real>
class DistanceToCone {
 public:
  DistanceToCone(const VectorList<Real>& generators, Index dimension)
      : index_(with_unit_length(generators)),
        generators_(as_columns(index_.vectors(), dimension)) {}

  /// An upper bound for the unit vector along y. Usually that is one of the generators.
  Real operator()(Vector<Real> y) const {
    y = unit_length(y);
    const auto same = index_.find(y, common_tolerance::degenerate);
    return ((same ? index_.vectors()[*same] : nearest(y)) - y).norm();
  }

  [[nodiscard]] Vector<Real> nearest(const Vector<Real>& y) const {
    return NearestInCone<Real>(generators_, y).find();
  }

  /// The largest distance, or the first that is too large.
  [[nodiscard]] Real farthest(const VectorList<Real>& vectors) const {
    Real worst = 0;
    for (auto y = vectors.begin(); y != vectors.end() && worst <= common_tolerance::accepted; ++y) {
      worst = std::max(worst, (*this)(*y));
    }
    return worst;
  }

 private:
  VectorIndex<Real> index_;
  Matrix<Real> generators_;
};

/// The distance from a cone is sublinear, and ‖w‖ ≥ aᵀw for a unit vector a. So on the unit vectors
/// of cone(rays) it is at most max distancesᵢ / aᵀraysᵢ. This turns a toward the worst ray a few
/// times, and returns the least of those bounds.
inline double spread_distance(const VectorList<double>& rays, const std::vector<double>& distances,
                              Vector<double> a, Checkpoint checkpoint) {
  constexpr int turns = 20;
  double least = 1;
  for (int turn = 0; turn < turns; ++turn) {
    checkpoint(std::ssize(rays) * a.size());
    std::pair<double, std::size_t> worst;
    for (std::size_t i = 0; i < rays.size(); ++i) {
      const double height = dot(a, rays[i]);
      const double bound = height > 0 ? distances[i] / height : std::numeric_limits<double>::max();
      worst = std::max(worst, {bound, i});
    }
    least = std::min(least, worst.first);
    for (Index k = 0; k < a.size(); ++k) a[k] += rays[worst.second][k] / (turn + 2);
    a = unit_length(std::move(a));
  }
  return least;
}

/// A bound on the distance of Definition 3.2, in ℓ2, for inner ⊆ outer. If the checkpoint stops it,
/// the bound is a coarser one.
template <Number Scalar>
double enclosure_width(const Cone<Scalar>& inner, const Cone<Scalar>& outer,
                       Checkpoint checkpoint) {
  if (inner.lines().cols() < outer.lines().cols()) return 1;
  if (outer.rays().cols() == 0) return 0;
  // The lines that both cones hold add nothing to a distance.
  VectorList<double> shared;
  for (const Vector<Scalar>& line : columns_of(inner.lines())) shared.push_back(rounded(line));
  const Subspace<double> lines(shared, 0, std::ssize(shared));
  const auto rays_of = [&](const Cone<Scalar>& cone) {
    VectorList<double> rays;
    for (const Vector<Scalar>& ray : columns_of(cone.rays())) {
      rays.push_back(unit_length(lines.residual(rounded(ray))));
    }
    return rays;
  };
  const VectorList<double> rays = rays_of(outer);
  const DistanceToCone<double> distance(rays_of(inner), outer.ambient_dimension());
  Vector<double> centre = filled<double>(outer.ambient_dimension(), 0);
  for (const Vector<double>& ray : rays) centre += ray;
  centre = unit_length(centre);

  // The outer cone lies in a circular one, around a vector of the inner cone.
  const Vector<double> axis = distance.nearest(centre);
  if (max_norm(axis) == 0) return 1;
  double cosine = 1;
  for (const Vector<double>& ray : rays) cosine = std::min(cosine, dot(axis, ray) / axis.norm());
  double width = cosine > 0 ? std::sqrt((1 + common_tolerance::rounding) - (cosine * cosine)) : 1;

  completes([&] {
    std::vector<double> distances;
    for (const Vector<double>& ray : rays) {
      checkpoint();
      distances.push_back(distance(ray));
    }
    width = std::min(width, spread_distance(rays, distances, centre, checkpoint));
  });
  return std::min(1.0, width + common_tolerance::degenerate);
}

}  // namespace recone::detail
