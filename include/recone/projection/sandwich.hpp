// An inner and an outer polytope around a compact convex set, and how far apart they are.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include "recone/core/tolerances.hpp"
#include "recone/geometry/double_description.hpp"
#include "recone/projection/inner_polytope.hpp"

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
    Vector<Scalar> position{};
    typename InnerPolytope<Scalar>::Foot foot{};
    /// At least its distance from the inner polytope, by the gauge.
    Scalar distance = std::numeric_limits<Scalar>::infinity();
    /// Whether it has survived a cut that was meant to remove it.
    bool spared = false;

    [[nodiscard]] Vector<Scalar> residual() const { return position - foot.point; }
  };

  /// The set lies within a few times `size` of `origin`. A point within `spacing` of the inner
  /// polytope is not added to it.
  Sandwich(Vector<Scalar> origin, Scalar size, Scalar spacing, Gauge<Scalar> gauge,
           Checkpoint checkpoint)
      : origin_(std::move(origin)),
        size_(size),
        spacing_(spacing),
        gauge_(gauge),
        inner_(origin_.size()),
        outer_(origin_.size() + 1, checkpoint, geometry_tolerance::generic_incidence) {
    outer_.add(unit_vector<Scalar>(origin_.size() + 1, origin_.size()));
  }

  /// The set satisfies normalᵀp ≤ bound, for a unit normal. Cuts are numbered from 1. `near` is a
  /// vertex that it is likely to remove.
  void add_cut(const Vector<Scalar>& normal, Scalar bound, std::optional<int> near = {}) {
    least_bound_ = std::min(least_bound_, bound);
    const Scalar offset = ((bound - normal.dot(origin_)) / size_) + convex_tolerance::cut_padding;
    if (near && !outer_.incidence().alive(*near)) near.reset();
    const auto& cut = outer_.add(extended<Scalar>(-normal, offset), near);
    contacts_.resize(cut.constraint + 1, 0);
    if (near) vertices_[*near].spared = true;
    if (cut.split_line) vertices_.clear();
    vertices_.resize(outer_.incidence().slot_count());
    for (const auto& birth : cut.births) vertices_[birth.ray] = {};
  }

  /// A point of the set near the last cut, which has `normal`, and near the inner points `corners`.
  /// Returns whether it was added.
  bool add_contact(const Vector<Scalar>& point, const Vector<Scalar>& normal,
                   std::vector<int> corners) {
    if (inner_.size() > 0 && normal.dot(point) - inner_.support(normal) <= spacing_) {
      if (corners.empty()) corners.push_back(0);
      auto foot = inner_.foot(point, std::move(corners));
      const auto is_apart = [&] { return (point - foot.point).norm() > spacing_; };
      while (is_apart() && inner_.approach(point, foot)) {
      }
      contacts_.back() = foot.corners.back();
      if (!is_apart()) return false;
    }
    contacts_.back() = inner_.size();
    inner_.add(point);
    return true;
  }

  /// The vertices that may be farther than `goal` from the inner polytope.
  [[nodiscard]] std::vector<int> beyond(Scalar goal) const {
    std::vector<int> far = outer_.incidence().rays();
    std::erase_if(far, [&](int ray) { return vertices_[ray].distance <= goal; });
    return far;
  }

  /// Finds the distance of a vertex, or any upper bound on it that is within `goal`. For most
  /// vertices the contact points of their own cuts give one. Threads may measure different vertices
  /// at once.
  void measure(int ray, Scalar goal) {
    Vertex& vertex = vertices_[ray];
    if (!(outer_.ray(ray)[origin_.size()] > 0)) return;
    if (vertex.position.size() == 0) {
      std::vector<int> corners;
      for (const int cut : cuts_at(ray)) corners.push_back(contacts_[cut]);
      vertex.position = position(ray);
      vertex.foot = inner_.foot(vertex.position, std::move(corners));
    }
    do {
      vertex.distance = gauge_.distance(vertex.position, vertex.foot.point);
    } while (vertex.distance > goal && inner_.approach(vertex.position, vertex.foot));
  }

  /// The error of the whole sandwich, once its vertices are measured. It is infinite if rounding
  /// has left no bounded outer polytope.
  Scalar update_error() {
    Scalar distance = 0;
    Scalar width = 0;
    for (const int ray : outer_.incidence().rays()) {
      const Vertex& vertex = vertices_[ray];
      if (!std::isfinite(vertex.distance)) return std::numeric_limits<Scalar>::infinity();
      distance = std::max(distance, vertex.distance);
      width = std::max(width, (vertex.position - vertex.foot.point).norm());
    }
    width_ = std::min(width_, width);
    return vertex_count() > 0 ? distance / length() : std::numeric_limits<Scalar>::infinity();
  }

  /// What the distances of vertices are divided by. No point between the polytopes lies in a ball
  /// around 0 that is outside the outer one, or that stays `width_` inside it.
  [[nodiscard]] Scalar length() const {
    return gauge_.length(
        std::max<Scalar>(0, least_bound_ < 0 ? -least_bound_ : least_bound_ - width_));
  }

  [[nodiscard]] const Vertex& vertex(int ray) const { return vertices_[ray]; }
  /// In increasing order.
  [[nodiscard]] const std::vector<int>& cuts_at(int ray) const {
    return outer_.incidence().constraints_of(ray);
  }
  [[nodiscard]] Scalar size() const { return size_; }
  [[nodiscard]] std::size_t vertex_count() const { return outer_.incidence().ray_count(); }
  [[nodiscard]] bool consistent() { return outer_.consistent(); }

  [[nodiscard]] VectorList<Scalar> points() const {
    VectorList<Scalar> all;
    for (int k = 0; k < inner_.size(); ++k) all.push_back(inner_.point(k));
    return all;
  }

  [[nodiscard]] VectorList<Scalar> vertices() const {
    VectorList<Scalar> all;
    for (const int ray : outer_.incidence().rays()) all.push_back(position(ray));
    return all;
  }

 private:
  [[nodiscard]] Vector<Scalar> position(int ray) const {
    const Vector<Scalar>& homogeneous = outer_.ray(ray);
    return origin_ + (size_ / homogeneous[origin_.size()]) * homogeneous.head(origin_.size());
  }

  Vector<Scalar> origin_;
  Scalar size_, spacing_;
  Gauge<Scalar> gauge_;
  InnerPolytope<Scalar> inner_;
  DoubleDescription<Scalar> outer_;  // its rays are the outer vertices
  std::vector<Vertex> vertices_;     // by ray
  std::vector<int> contacts_;        // by cut: an inner point near it
  Scalar least_bound_ = std::numeric_limits<Scalar>::infinity();
  Scalar width_ = std::numeric_limits<Scalar>::infinity();  // at least the Hausdorff distance
};

}  // namespace recone::detail
