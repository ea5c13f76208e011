// An inner and an outer polytope around a compact convex set, and how far apart they are.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <queue>
#include <utility>
#include <vector>

#include "recone/core/tolerances.hpp"
#include "recone/geometry/double_description.hpp"
#include "recone/geometry/nearest_point.hpp"

namespace recone::detail {

/// How a distance within the set counts toward the error.
template <Floating Scalar>
struct Gauge {
  Scalar stretch = 1;
  /// If positive, the set is the base {(p, height)} of a cone, and the error is that of the cones.
  Scalar height = 0;

  /// From v to p, or to the ray through p.
  [[nodiscard]] Scalar distance(const Vector<Scalar>& v, const Vector<Scalar>& p) const {
    if (height == 0) return stretch * (v - p).norm();
    const Vector<Scalar> ray = extended(p, height);
    const Vector<Scalar> step = extended<Scalar>(v - p, 0);
    return (step - (step.dot(ray) / ray.squaredNorm()) * ray).norm();
  }

  /// The least length of a vector on the base that is `clearance` or more from its origin.
  [[nodiscard]] Scalar length(Scalar clearance) const {
    return height == 0 ? 1 : std::hypot(height, clearance);
  }
};

/// The distance from the inner polytope, or from its cone, is convex, so over the outer polytope it
/// is largest at a vertex. For cones that is divided by the least length of any point between the
/// two polytopes, and not by the length of the vertex: unit vectors between the generators of the
/// outer cone can be farther away than the generators.
template <Floating Scalar>
class Sandwich {
 public:
  struct Vertex {
    int ray = 0;
    Vector<Scalar> position{};
    Vector<Scalar> nearest{};  ///< In the inner polytope.
    Scalar distance = 0;
  };

  /// The set lies within a few times `size` of `origin`.
  Sandwich(Vector<Scalar> origin, Scalar size, Gauge<Scalar> gauge)
      : origin_(std::move(origin)),
        size_(size),
        gauge_(gauge),
        outer_(origin_.size() + 1, geometry_tolerance::generic_incidence),
        inner_(origin_.size() + 1, geometry_tolerance::generic_incidence) {
    outer_.add(unit_vector<Scalar>(origin_.size() + 1, origin_.size()));
  }

  /// Adds a point of the set, unless it is within `spacing` of the inner polytope.
  bool add_point(const Vector<Scalar>& point, Scalar spacing) {
    if (!points_.empty() && (nearest_in_hull(points_, {}, point) - point).norm() <= spacing)
      return false;
    points_.push_back(point);
    if (gauge_.height > 0) inner_.add(extended<Scalar>((point - origin_) / size_, 1));
    return true;
  }

  /// The set satisfies normalᵀp ≤ bound, for a unit normal.
  void add_cut(const Vector<Scalar>& normal, Scalar bound) {
    outside_ = std::max(outside_, -bound);
    const Scalar offset = ((bound - normal.dot(origin_)) / size_) + convex_tolerance::cut_padding;
    const auto& cut = outer_.add(extended<Scalar>(-normal, offset));
    vertices_.resize(outer_.incidence().slot_count());
    if (cut.split_line) {
      for (const int ray : outer_.incidence().rays()) enqueue(ray);
    }
    for (const auto& birth : cut.births) enqueue(birth.ray);
  }

  /// The outer vertex that is farthest from the inner polytope. Needs a point and a bounded outer
  /// polytope; null if rounding has left none.
  const Vertex* farthest() {
    while (!queue_.empty()) {
      const auto [distance, ray] = queue_.top();
      Entry& entry = vertices_[ray];
      const bool is_current = outer_.incidence().alive(ray) && distance == entry.vertex.distance;
      if (is_current && entry.points_seen == points_.size()) return &entry.vertex;
      queue_.pop();
      if (is_current && !measure(entry)) return nullptr;
    }
    return nullptr;
  }

  /// The error of the whole sandwich, if `vertex` is the farthest.
  [[nodiscard]] Scalar error(const Vertex& vertex) const {
    return gauge_.height == 0 ? vertex.distance : vertex.distance / gauge_.length(clearance());
  }

  [[nodiscard]] Scalar size() const { return size_; }
  [[nodiscard]] const VectorList<Scalar>& points() const { return points_; }
  [[nodiscard]] std::size_t vertex_count() const { return outer_.incidence().ray_count(); }
  [[nodiscard]] bool consistent() { return outer_.consistent(); }

  [[nodiscard]] VectorList<Scalar> vertices() const {
    VectorList<Scalar> all;
    for (const int ray : outer_.incidence().rays()) all.push_back(position(ray));
    return all;
  }

 private:
  struct Entry {
    Vertex vertex;
    std::size_t points_seen = 0;  // the distance only falls as points are added
  };

  [[nodiscard]] Vector<Scalar> position(int ray) const {
    const Vector<Scalar>& homogeneous = outer_.ray(ray);
    return origin_ + (size_ / homogeneous[origin_.size()]) * homogeneous.head(origin_.size());
  }

  void enqueue(int ray) {
    vertices_[ray] = {{.ray = ray, .distance = std::numeric_limits<Scalar>::infinity()}};
    queue_.emplace(vertices_[ray].vertex.distance, ray);
  }

  bool measure(Entry& entry) {
    Vertex& vertex = entry.vertex;
    if (!(outer_.ray(vertex.ray)[origin_.size()] > 0)) return false;
    vertex.position = position(vertex.ray);
    vertex.nearest = nearest_in_hull(points_, {}, vertex.position);
    vertex.distance = gauge_.distance(vertex.position, vertex.nearest);
    entry.points_seen = points_.size();
    queue_.emplace(vertex.distance, vertex.ray);
    return std::isfinite(vertex.distance);
  }

  /// The radius of a ball around 0 that is inside the inner polytope, or outside the outer one.
  [[nodiscard]] Scalar clearance() const {
    if (outside_ > 0 || !inner_.lines().empty()) return outside_;
    const Index d = origin_.size();
    Scalar radius = std::numeric_limits<Scalar>::infinity();
    for (const int facet : inner_.incidence().rays()) {
      const Vector<Scalar>& a = inner_.ray(facet);
      radius = std::min(radius, ((size_ * a[d]) - a.head(d).dot(origin_)) / a.head(d).norm());
    }
    return std::isfinite(radius) ? std::max(radius, Scalar(0)) : 0;
  }

  Vector<Scalar> origin_;
  Scalar size_;
  Gauge<Scalar> gauge_;
  VectorList<Scalar> points_;
  DoubleDescription<Scalar> outer_;  // its rays are the outer vertices
  DoubleDescription<Scalar> inner_;  // its rays are the inner facets, which only cones need
  std::vector<Entry> vertices_;
  std::priority_queue<std::pair<Scalar, int>> queue_;
  Scalar outside_ = 0;
};

}  // namespace recone::detail
