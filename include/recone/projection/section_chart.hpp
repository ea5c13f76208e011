// Coordinates on the base {w : cᵀw = 1} of a cone, within the subspace that the cone spans.
#pragma once

#include <cmath>

#include "recone/core/options.hpp"
#include "recone/geometry/orthogonalization.hpp"
#include "recone/projection/convex_refinement.hpp"

namespace recone::detail {

/// w = foot + axes · p, where the foot is the point of the base nearest to 0.
///
/// For W_c the axes are orthonormal, so that Proposition 4.7 holds with one dimension less. For Λ,
/// distances are those of w without its coordinate k, and grow by at most 1/|c_k| on the way back.
template <Floating Scalar>
class SectionChart {
 public:
  /// The columns of `span` are independent, and c is a unit vector.
  SectionChart(const Matrix<Scalar>& span, const Vector<Scalar>& c, Section section) {
    const Matrix<Scalar> basis = orthogonalize(span, 0, Checkpoint::never()).range;
    const Vector<Scalar> level = basis.transpose() * c;
    foot_ = basis * Vector<Scalar>(level / level.squaredNorm());
    coordinates_ = axes_ = basis * orthogonal_complement<Scalar>(level, Checkpoint::never());
    if (section == Section::wc) {
      gauge_.height = foot_.norm();
      return;
    }
    Index k = 0;
    for (Index i = 0; i < c.size(); ++i) {
      if (std::abs(c[i]) >= std::abs(c[k])) k = i;
    }
    coordinates_.row(k).setZero();
    const Orthogonalization<Scalar> skewed = orthogonalize(coordinates_, 0, Checkpoint::never());
    coordinates_ = skewed.range;
    axes_ = axes_ * skewed.preimage;
    gauge_.stretch = 1 / std::abs(c[k]);
  }

  [[nodiscard]] Index dimension() const { return axes_.cols(); }
  [[nodiscard]] const Gauge<Scalar>& gauge() const { return gauge_; }

  /// The linear function of w that is directionᵀp on the base, up to a constant.
  [[nodiscard]] Vector<Scalar> function(const Vector<Scalar>& direction) const {
    return coordinates_ * direction;
  }

  /// The point `w` of the base and the halfspace yᵀw ≥ 0. It fails if y is constant on the base.
  [[nodiscard]] Probe<Scalar> probe(const Vector<Scalar>& w, const Vector<Scalar>& y) const {
    const Vector<Scalar> slope = axes_.transpose() * y;
    const Scalar length = slope.norm();
    if (!(length > common_tolerance::rounding * y.norm())) return {Outcome::failed};
    return {Outcome::optimal, coordinates_.transpose() * Vector<Scalar>(w - foot_), -slope / length,
            y.dot(foot_) / length};
  }

 private:
  Vector<Scalar> foot_;
  Matrix<Scalar> axes_, coordinates_;
  Gauge<Scalar> gauge_;
};

}  // namespace recone::detail
