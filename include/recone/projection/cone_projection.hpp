// What a projection of a cone returns.
#pragma once

#include <string>

#include "recone/core/status.hpp"
#include "recone/geometry/cone.hpp"

namespace recone {

/// inner ⊆ cl K ⊆ outer for the projected cone K.
template <Number Scalar>
struct ConeProjection {
  Status status = Status::solved;
  std::string message{};
  Cone<Scalar> inner{}, outer{};
  /// Whether inner = cl K = outer.
  bool exact = false;
  /// Bounds the distance of Definition 3.2 between K and either cone, and between their duals.
  double delta = 0;
};

namespace detail {

template <Number Scalar>
ConeProjection<Scalar> exact_projection(const Cone<Scalar>& cone) {
  return {.inner = cone, .outer = cone, .exact = true};
}

}  // namespace detail
}  // namespace recone
