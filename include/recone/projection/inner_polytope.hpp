// The convex hull of many points, and its nearest points, found from the few that matter.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "recone/core/tolerances.hpp"
#include "recone/geometry/nearest_point.hpp"

namespace recone::detail {

template <Floating Scalar>
class InnerPolytope {
 public:
  /// The point nearest to some y in the hull of `corners`. So it is always in the polytope.
  struct Foot {
    std::vector<int> corners{};
    Vector<Scalar> point{};
    /// The first `checked` points are known not to bring it closer to y.
    int checked = 0;
  };

  explicit InnerPolytope(Index dimension) : points_(0, dimension) {}

  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] Vector<Scalar> point(int k) const { return points_.row(k); }

  void add(const Vector<Scalar>& point) {
    if (size_ == points_.rows()) points_.conservativeResize((2 * points_.rows()) + 8, point.size());
    points_.row(size_++) = point;
  }

  /// max uᵀp
  [[nodiscard]] Scalar support(const Vector<Scalar>& u) const { return heights(u, 0).maxCoeff(); }

  [[nodiscard]] Foot foot(const Vector<Scalar>& y, std::vector<int> corners) const {
    VectorList<Scalar> points;
    points.reserve(corners.size());
    for (const int k : corners) points.push_back(point(k));
    return {std::move(corners), nearest_in_hull(points, {}, y)};
  }

  /// Takes in the point that reaches farthest from `near` toward y. Returns false if none does, so
  /// that `near` is the nearest point of the whole polytope.
  bool approach(const Vector<Scalar>& y, Foot& near) const {
    const Vector<Scalar> way = y - near.point;
    const int first = std::exchange(near.checked, size_);
    if (first == size_) return false;
    const Vector<Scalar> reach = heights(way, first);
    const Scalar top = reach.maxCoeff();
    if (!(top - dot(way, near.point) > convex_tolerance::nearest_share * dot(way, way)))
      return false;
    const int best =
        first + static_cast<int>(std::find(reach.begin(), reach.end(), top) - reach.begin());
    if (std::ranges::count(near.corners, best) > 0) return false;
    near.corners.push_back(best);
    near = foot(y, std::move(near.corners));
    return true;
  }

 private:
  [[nodiscard]] Vector<Scalar> heights(const Vector<Scalar>& u, int first) const {
    return points_.middleRows(first, size_ - first) * u;
  }

  Matrix<Scalar> points_;  // in its first rows
  int size_ = 0;
};

}  // namespace recone::detail
