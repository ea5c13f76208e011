// The point of a polyhedron or cone that is nearest in the Euclidean norm.
#pragma once

#include <algorithm>
#include <limits>
#include <vector>

#include "recone/core/errors.hpp"
#include "recone/geometry/cone.hpp"
#include "recone/geometry/orthogonalization.hpp"
#include "recone/geometry/polyhedron.hpp"

namespace recone {

namespace detail {

/// Lawson and Hanson's active-set method for the nearest point of cone(generators), whose columns
/// have like lengths. At every stage the point is a nonnegative combination of them.
template <Floating Scalar>
class NearestInCone {
 public:
  NearestInCone(const Matrix<Scalar>& generators, const Vector<Scalar>& target)
      : generators_(generators), target_(target) {}

  Vector<Scalar> find() {
    Vector<Scalar> nearest = Vector<Scalar>::Zero(target_.size());
    while (std::ssize(active_) < target_.size() && activate_steepest(target_ - nearest)) {
      while (!move_to_least_squares()) drop_vanished();
      const Vector<Scalar> next = active_columns() * Vector<Scalar>::Map(shares_.data(), size());
      // ‖target − nearest‖² − ‖target − next‖², without cancellation
      if (!((next - nearest).dot((target_ - next) + (target_ - nearest)) > 0)) break;
      nearest = next;
    }
    return nearest;
  }

 private:
  [[nodiscard]] Index size() const { return std::ssize(active_); }

  [[nodiscard]] Matrix<Scalar> active_columns() const {
    Matrix<Scalar> columns(target_.size(), size());
    for (Index k = 0; k < size(); ++k) columns.col(k) = generators_.col(active_[k]);
    return columns;
  }

  bool activate_steepest(const Vector<Scalar>& residual) {
    Scalar steepest = 4 * std::numeric_limits<Scalar>::epsilon() * target_.norm();
    Index best = -1;
    for (Index j = 0; j < generators_.cols(); ++j) {
      const Scalar slope = dot(&generators_(0, j), residual.data(), residual.size());
      if (slope > steepest && std::ranges::find(active_, j) == active_.end()) {
        steepest = slope;
        best = j;
      }
    }
    if (best < 0) return false;
    active_.push_back(best);
    shares_.push_back(0);
    return true;
  }

  /// Returns false if a share reaches zero on the way.
  bool move_to_least_squares() {
    const Vector<Scalar> goal =
        least_squares(active_columns(), target_, Scalar(0), Checkpoint::never());
    Scalar step = 1;
    Index blocking = -1;
    for (Index k = 0; k < size(); ++k) {
      if (goal[k] >= 0) continue;
      if (const Scalar room = shares_[k] / (shares_[k] - goal[k]); room <= step) {
        step = room;
        blocking = k;
      }
    }
    for (Index k = 0; k < size(); ++k) shares_[k] += step * (goal[k] - shares_[k]);
    if (blocking >= 0) shares_[blocking] = 0;
    return blocking < 0;
  }

  void drop_vanished() {
    for (Index k = size() - 1; k >= 0; --k) {
      if (shares_[k] > 0) continue;
      active_.erase(active_.begin() + k);
      shares_.erase(shares_.begin() + k);
    }
  }

  const Matrix<Scalar>& generators_;
  const Vector<Scalar>& target_;
  std::vector<Index> active_;
  std::vector<Scalar> shares_;
};

/// The point of conv(points) + cone(directions) nearest to y, for unit directions. If (v, t) is the
/// point of cone{(p − y, 1), (d, 0)} nearest to (0, 1), it is y + v / t.
template <Floating Scalar>
Vector<Scalar> nearest_in_hull(const VectorList<Scalar>& points,
                               const VectorList<Scalar>& directions, const Vector<Scalar>& y) {
  const Index q = y.size();
  Matrix<Scalar> generators(q + 1, std::ssize(points) + std::ssize(directions));
  Scalar reach = std::numeric_limits<Scalar>::min();
  Index j = 0;
  for (const Vector<Scalar>& point : points) {
    for (Index i = 0; i < q; ++i) {
      generators(i, j) = point[i] - y[i];
      reach = std::max(reach, std::abs(generators(i, j)));
    }
    ++j;
  }
  generators.row(q).head(j).setConstant(reach);
  generators.leftCols(j) /= reach;
  for (const Vector<Scalar>& direction : directions) generators.col(j++) = extended(direction, 0);
  const Vector<Scalar> apex = unit_vector<Scalar>(q + 1, q);
  const Vector<Scalar> nearest = NearestInCone<Scalar>(generators, apex).find();
  return y + (reach / nearest[q]) * nearest.head(q);
}

/// Rays, and lines in both directions.
template <Floating Scalar>
VectorList<Scalar> spanning_directions(const Matrix<Scalar>& rays, const Matrix<Scalar>& lines) {
  VectorList<Scalar> directions = columns_of(rays);
  for (const Vector<Scalar>& line : columns_of(lines)) {
    directions.push_back(line);
    directions.push_back(times(line, -1));
  }
  return directions;
}

}  // namespace detail

/// The point of `polyhedron` nearest to `y`. Throws if it is empty.
template <Floating Scalar>
Vector<Scalar> nearest_point(const Polyhedron<Scalar>& polyhedron,
                             const std::type_identity_t<Vector<Scalar>>& y) {
  if (polyhedron.empty()) throw InvalidArgument("polyhedron", "must not be empty");
  detail::require_size("y", "entries", y.size(), polyhedron.ambient_dimension());
  detail::require_finite("y", y);
  return detail::nearest_in_hull(detail::columns_of(polyhedron.points()),
                                 detail::spanning_directions(polyhedron.rays(), polyhedron.lines()),
                                 y);
}

/// The point of `cone` nearest to `y`.
template <Floating Scalar>
Vector<Scalar> nearest_point(const Cone<Scalar>& cone,
                             const std::type_identity_t<Vector<Scalar>>& y) {
  detail::require_size("y", "entries", y.size(), cone.ambient_dimension());
  detail::require_finite("y", y);
  return detail::nearest_in_hull({detail::filled<Scalar>(y.size(), 0)},
                                 detail::spanning_directions(cone.rays(), cone.lines()), y);
}

}  // namespace recone
