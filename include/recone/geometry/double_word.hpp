// Vectors in twice the working precision.
#pragma once

#include <tuple>
#include <utility>

#include "recone/core/accurate_sum.hpp"
#include "recone/geometry/vectors.hpp"

namespace recone::detail {

/// A vector as the sum of its rounded value and of its rounding error. With an empty `tail` it is
/// an ordinary vector, and is computed in the working precision.
template <Number Scalar>
struct DoubleWordVector {
  Vector<Scalar> head{}, tail{};

  /// aᵀy, with a head and a tail.
  using Product = std::pair<Scalar, Scalar>;

  [[nodiscard]] Product product(const Vector<Scalar>& a) const {
    if (tail.size() == 0) return {dot(a, head), 0};
    AccurateSum<Scalar> sum(dot(a, tail));
    for (Index i = 0; i < a.size(); ++i) sum.add(a[i], head[i]);
    return sum.parts();
  }

  /// Becomes (aᵀx) y − (aᵀy) x, which is orthogonal to a, scaled to a largest entry of ±1. Returns
  /// the divisor. It may be y itself.
  Scalar eliminate(const DoubleWordVector& x, const Product& ax, const DoubleWordVector& y,
                   const Product& ay) {
    const auto& [of_y, of_y_tail] = ax;
    const auto& [of_x, of_x_tail] = ay;
    head.resize(x.head.size());
    tail.resize(x.tail.size());
    if (tail.size() == 0) {
      for (Index i = 0; i < head.size(); ++i) head[i] = (of_y * y.head[i]) - (of_x * x.head[i]);
      return normalize(head);
    }
    for (Index i = 0; i < head.size(); ++i) {
      AccurateSum<Scalar> sum((of_y * y.tail[i]) + (of_y_tail * y.head[i]) - (of_x * x.tail[i]) -
                              (of_x_tail * x.head[i]));
      sum.add(of_y, y.head[i]);
      sum.add(-of_x, x.head[i]);
      std::tie(head[i], tail[i]) = sum.parts();
    }
    const Scalar size = max_norm(head);
    const Scalar factor = 1 / size;
    for (Index i = 0; i < head.size(); ++i) {
      AccurateSum<Scalar> scaled(factor * tail[i]);
      scaled.add(factor, head[i]);
      std::tie(head[i], tail[i]) = scaled.parts();
    }
    return size;
  }
};

}  // namespace recone::detail
