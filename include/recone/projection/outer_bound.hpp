// What the tests so far say about an inequality that has not been tested.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "recone/geometry/double_description.hpp"

namespace recone::detail {

/// A test shows that aᵀy + shortfall ≥ 0 on the whole set, whose points have a last coordinate 1.
/// Together these inequalities enclose the set in a polyhedron, and its vertices bound the
/// shortfall of any other inequality. With three objectives that spares about a quarter of the
/// tests.
///
/// Each question reads all vertices, so it gives up once they are many.
template <Floating Scalar>
class OuterBound {
 public:
  OuterBound(Index dimension, Checkpoint checkpoint) : cone_(dimension, checkpoint) {
    cone_.compute_precisely();
    cone_.add(unit_vector<Scalar>(dimension, dimension - 1));
  }

  [[nodiscard]] bool has_given_up() const { return cone_.incidence().ray_count() > most_vertices; }

  void note(Vector<Scalar> a, double shortfall) {
    if (has_given_up() || !std::isfinite(shortfall)) return;
    a[a.size() - 1] += shortfall;
    // Of the facet at infinity, only rounding is left.
    if (max_norm(a) > common_tolerance::degenerate) cone_.add(std::move(a));
  }

  /// At least −min aᵀy over the set, for an `a` whose largest entry is ±1.
  [[nodiscard]] double shortfall(const Vector<Scalar>& a) const {
    constexpr double unknown = std::numeric_limits<double>::infinity();
    for (const Vector<Scalar>& line : cone_.lines()) {
      if (std::abs(dot(a, line)) > common_tolerance::rounding) return unknown;
    }
    double largest = -unknown;
    for (const int ray : cone_.incidence().rays()) {
      const Vector<Scalar>& y = cone_.ray(ray);
      const double depth = -dot(a, y), last = y[y.size() - 1];
      if (last > common_tolerance::rounding) {
        largest = std::max(largest, (depth + common_tolerance::rounding) / last);
      } else if (depth > common_tolerance::rounding) {
        return unknown;
      }
    }
    // Without a vertex, the inequalities contradict each other.
    return std::isfinite(largest) ? largest : unknown;
  }

 private:
  static constexpr int most_vertices = 1000;

  DoubleDescription<Scalar> cone_;
};

}  // namespace recone::detail
