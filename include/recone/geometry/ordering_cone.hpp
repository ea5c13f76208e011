// The cones that order objective vectors: y ≤ z when z − y ∈ C.
#pragma once

#include <cmath>
#include <concepts>
#include <numbers>
#include <optional>
#include <string_view>
#include <utility>

#include "recone/core/errors.hpp"
#include "recone/core/monitor.hpp"
#include "recone/geometry/cone.hpp"

namespace recone {

namespace detail {

template <Number Scalar>
void require_direction(std::string_view argument, const Vector<Scalar>& vector, Index size) {
  require_size(argument, "entries", vector.size(), size);
  require_finite(argument, vector);
  if (max_norm(vector) == 0) throw InvalidArgument(argument, "must not be zero");
}

[[noreturn]] inline void throw_c_outside() {
  throw InvalidArgument("c", "must lie in the interior of the ordering cone");
}

}  // namespace detail

/// A polyhedral ordering cone C, pointed and solid, with a unit vector c in its interior.
/// If no c is given, it is the sum of the unit extreme rays of C, normalized.
template <Number Scalar>
class OrderingCone {
 public:
  using Axis = std::optional<Vector<Scalar>>;

  static OrderingCone orthant(Index dimension, const Axis& c = std::nullopt);

  /// C = cone(columns of `generators`)
  static OrderingCone from_generators(const Matrix<Scalar>& generators,
                                      const Axis& c = std::nullopt) {
    return from_generators(generators, c, {});
  }

  /// C = {y : dual_generatorsᵀy ≥ 0}
  static OrderingCone from_dual_generators(const Matrix<Scalar>& dual_generators,
                                           const Axis& c = std::nullopt) {
    return from_dual_generators(dual_generators, c, {});
  }

  /// In many dimensions, finding the other description of C takes long. These two report progress,
  /// and throw `Stopped` at the time limit of `limits` or when they are cancelled.
  static OrderingCone from_generators(const Matrix<Scalar>& generators, const Axis& c,
                                      const Options& limits) {
    return {dual_of(generators, "generators", limits).dual(), c, "generators"};
  }

  static OrderingCone from_dual_generators(const Matrix<Scalar>& dual_generators, const Axis& c,
                                           const Options& limits) {
    return {dual_of(dual_generators, "dual_generators", limits), c, "dual_generators"};
  }

  [[nodiscard]] Index dimension() const { return cone_.ambient_dimension(); }
  [[nodiscard]] const Vector<Scalar>& c() const { return c_; }
  /// C itself. The extreme rays of C⁺ are its `normals()`.
  [[nodiscard]] const Cone<Scalar>& cone() const { return cone_; }
  [[nodiscard]] bool contains(const Vector<Scalar>& y) const { return cone_.contains(y); }

 private:
  OrderingCone(Cone<Scalar> cone, const Axis& c, std::string_view argument)
      : cone_(std::move(cone)) {
    if (dimension() < 1) throw InvalidArgument(argument, "must have at least one coordinate");
    if (cone_.lines().cols() > 0) {
      throw InvalidArgument(argument, "the ordering cone contains a line");
    }
    if (cone_.dimension() < dimension()) {
      throw InvalidArgument(argument, "the ordering cone has no interior");
    }
    c_ = detail::unit_length(c ? interior(*c) : sum_of_rays());
  }

  static Cone<Scalar> dual_of(const Matrix<Scalar>& generators, std::string_view argument,
                              const Options& limits) {
    detail::Monitor monitor(limits);
    monitor.enter("ordering cone");
    // A small cone is finished even after a stop, so that the run can return its usual result.
    return detail::checked_intersection<Scalar>(generators, {}, argument, argument,
                                                monitor.checkpoint(detail::Deadline::first));
  }

  [[nodiscard]] Vector<Scalar> sum_of_rays() const {
    Vector<Scalar> sum = detail::filled<Scalar>(dimension(), 0);
    for (const auto& ray : detail::columns_of(cone_.rays())) {
      detail::add_multiple(sum, Exact<Scalar> ? 1 / detail::length_of(ray) : 1, ray);
    }
    return sum;
  }

  /// Each wᵀc must be positive by more than the rounding of its own terms.
  [[nodiscard]] Vector<Scalar> interior(const Vector<Scalar>& c) const {
    detail::require_direction("c", c, dimension());
    const auto noise = detail::unless_exact<Scalar>(detail::geometry_tolerance::incidence);
    for (const auto& w : detail::columns_of(cone_.normals())) {
      if (detail::dot(w, c) <= noise * detail::max_norm(detail::times_each(w, c))) {
        detail::throw_c_outside();
      }
    }
    return c;
  }

  Cone<Scalar> cone_;
  Vector<Scalar> c_;
};

// Defined outside the class, so that it is not inline and `recone::compiled` can supply it.
template <Number Scalar>
OrderingCone<Scalar> OrderingCone<Scalar>::orthant(Index dimension, const Axis& c) {
  if (dimension < 1) throw InvalidArgument("dimension", "must be at least 1");
  detail::Generators<Scalar> axes{Matrix<Scalar>::Constant(dimension, dimension, 0),
                                  Matrix<Scalar>(dimension, 0),
                                  detail::filled<Scalar>(dimension, 1)};
  for (Index i = 0; i < dimension; ++i) axes.rays(i, dimension - 1 - i) = 1;  // in canonical order
  return {Cone<Scalar>(axes, axes), c, "dimension"};
}

/// The second-order ordering cone of all y within `half_angle` radians of `axis`. Its dual has the
/// same axis and the half-angle π/2 − `half_angle`. If no c is given, it is the axis.
template <Floating Scalar>
class CircularCone {
 public:
  CircularCone(const Vector<Scalar>& axis, Scalar half_angle,
               const std::optional<Vector<Scalar>>& c = std::nullopt)
      : half_angle_(half_angle) {
    detail::require_direction("axis", axis, axis.size());
    if (!(half_angle > 0 && half_angle < std::numbers::pi_v<Scalar> / 2)) {
      throw InvalidArgument("half_angle", "must lie strictly between 0 and pi/2");
    }
    if (c) detail::require_direction("c", *c, axis.size());
    axis_ = detail::unit_length(axis);
    c_ = detail::unit_length(c.value_or(axis));
    if (detail::dot(axis_, c_) <= std::cos(half_angle)) detail::throw_c_outside();
  }

  [[nodiscard]] Index dimension() const { return axis_.size(); }
  [[nodiscard]] const Vector<Scalar>& c() const { return c_; }
  /// Of length 1.
  [[nodiscard]] const Vector<Scalar>& axis() const { return axis_; }
  [[nodiscard]] Scalar half_angle() const { return half_angle_; }

  [[nodiscard]] bool contains(const Vector<Scalar>& y) const {
    detail::require_size("y", "entries", y.size(), dimension());
    const Scalar cosine = std::cos(half_angle_) - detail::geometry_tolerance::membership;
    return detail::dot(axis_, y) >= cosine * std::sqrt(detail::dot(y, y));
  }

 private:
  Vector<Scalar> axis_, c_;
  Scalar half_angle_;
};

/// `OrderingCone<Scalar>` or `CircularCone<Scalar>`. The solvers need to know the shape of a cone.
template <class T, class Scalar>
concept Order = requires(const T& order, const Vector<Scalar>& y) {
  { order.dimension() } -> std::same_as<Index>;
  { order.c() } -> std::same_as<const Vector<Scalar>&>;
  { order.contains(y) } -> std::same_as<bool>;
} && (std::derived_from<T, OrderingCone<Scalar>> || std::derived_from<T, CircularCone<Scalar>>);

}  // namespace recone
