// What the weighted sums that are solved say about those between them, for two objectives.
#pragma once

#include <cmath>
#include <iterator>
#include <limits>
#include <map>

#include "recone/algorithms/support.hpp"

namespace recone::detail {

/// inf wᵀf is concave in w. So the tangents at the two ends of a segment bound how far the frontier
/// reaches beyond it, and often that spares the weighted sum that would only confirm the segment.
template <Number Scalar>
class Tangents {
 public:
  explicit Tangents(const Vector<Scalar>& c) : c_(c) {}

  void add(const Support<Scalar>& found) {
    if (c_.size() == 2 && dot(c_, found.weight) > 0 && std::isfinite(found.bound)) {
      tangents_[place_of(found.weight)] = {found.weight, found.bound};
    }
  }

  /// A lower bound on inf wᵀf, or −∞.
  [[nodiscard]] Scalar bound(const Vector<Scalar>& w) const {
    constexpr Scalar unknown = -std::numeric_limits<Scalar>::infinity();
    if (tangents_.empty() || !(dot(c_, w) > 0)) return unknown;
    const auto after = tangents_.upper_bound(place_of(w));
    if (after == tangents_.begin() || after == tangents_.end()) return unknown;
    const Tangent& left = std::prev(after)->second;
    const Tangent& right = after->second;
    // w = α · left + β · right. Nearly parallel tangents would leave α and β to rounding.
    const Scalar area = cross(left.weight, right.weight);
    const Scalar terms = std::abs(left.weight[0] * right.weight[1]);
    if (!(std::abs(area) > common_tolerance::accepted * terms)) return unknown;
    const Scalar alpha = cross(w, right.weight) / area, beta = cross(left.weight, w) / area;
    return alpha >= 0 && beta >= 0 ? (alpha * left.bound) + (beta * right.bound) : unknown;
  }

 private:
  struct Tangent {
    Vector<Scalar> weight;
    Scalar bound;
  };

  static Scalar cross(const Vector<Scalar>& a, const Vector<Scalar>& b) {
    return (a[0] * b[1]) - (a[1] * b[0]);
  }

  [[nodiscard]] Scalar place_of(const Vector<Scalar>& w) const { return cross(c_, w) / dot(c_, w); }

  Vector<Scalar> c_;
  std::map<Scalar, Tangent> tangents_;
};

}  // namespace recone::detail
