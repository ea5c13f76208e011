// A solved weighted sum of the frontier loop.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "recone/core/packed_vector.hpp"
#include "recone/core/start.hpp"
#include "recone/core/status.hpp"
#include "recone/geometry/vectors.hpp"

namespace recone::detail {

/// `weight` has cᵀw = 1, and `bound` ≤ inf wᵀf ≤ wᵀ`value`.
template <Number Scalar>
struct Support {
  Outcome outcome = Outcome::failed;
  Vector<Scalar> weight{};
  PackedVector<Scalar> x{};
  Vector<Scalar> value{};
  Scalar bound = 0;
  Start start{};
  /// The hull cannot tell `value` from the facet that was tested, though it may lie beyond it.
  bool unseen = false;
  /// If set, the weight whose sum x really solves. x may miss that of `weight` by more than ε.
  Vector<Scalar> tilted{};

  [[nodiscard]] Vector<Scalar>& weight_of_x() { return tilted.size() > 0 ? tilted : weight; }

  [[nodiscard]] double gap() const {
    return std::max(0.0, to_double<Scalar>(dot(weight, value) - bound));
  }
};

template <Number Scalar>
using Anchors = std::vector<Support<Scalar>>;

/// The largest coordinate of y, in `units`.
template <Number Scalar>
double size_in(const Vector<Scalar>& units, const Vector<Scalar>& y) {
  double size = 0;
  for (Index i = 0; i < units.size(); ++i)
    size = std::max(size, std::abs(to_double(y[i]) / to_double(units[i])));
  return size;
}

/// The size that the rounding of a coordinate is relative to, if a linear program gave it in this
/// `unit`.
template <Number Scalar>
double rounding_size(const Scalar& coordinate, const Scalar& unit) {
  return std::abs(to_double(coordinate)) + (geometry_tolerance::least_spread * to_double(unit));
}

/// The least change of wᵀy that is surely not rounding.
template <Number Scalar>
double resolution(const Vector<Scalar>& w, const Vector<Scalar>& y, const Vector<Scalar>& units) {
  double terms = 0;
  for (Index i = 0; i < w.size(); ++i)
    terms += std::abs(to_double(w[i])) * rounding_size(y[i], units[i]);
  return terms * frontier_tolerance::unseen_vertex;
}

}  // namespace recone::detail
