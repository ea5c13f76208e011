// The exponential and power cones. See product_cone.hpp for what each member means.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "recone/solvers/conic/cones/barrier.hpp"

namespace recone::detail::conic {

/// These cones have no Nesterov–Todd scaling. That of Dahl and Andersen takes its place: DᵀD is the
/// BFGS update of μF″(s) that takes s to z, and the conjugate point of z to that of s.
template <Floating Scalar>
class NonsymmetricBlock {
 public:
  using Point = Triple<Scalar>;

  explicit NonsymmetricBlock(const ConeType& cone) : cone_(cone) {}

  [[nodiscard]] Index size() const { return 3; }
  [[nodiscard]] Index degree() const { return 3; }
  /// sᵀz/3 on the central path, and less where s or z is nearer to its boundary.
  [[nodiscard]] Scalar centrality() const { return centrality_; }

  void add_identity(Scalar multiple, Scalar* v) const {
    const Point e = centre_of<Scalar>(cone_);
    for (int i = 0; i < 3; ++i) v[i] += multiple * e[i];
  }

  /// Works in the coordinates in which F″(s) = I, where all vectors are of like size.
  bool update_scaling(const Scalar* s, const Scalar* z, Scalar* lambda) {
    Point conjugate;
    if (!barrier_.move_to(cone_, s) || !conjugate_point(cone_, z, conjugate)) return false;
    const Point x = barrier_.times_root(s), y = barrier_.over_adjoint(z);
    const Point shadow = barrier_.times_root(conjugate.data());
    const Scalar gap = dot(x, y), mu = gap / dot(x, x);
    if (!(gap > 0 && dot(x, shadow) > 0)) return false;
    centrality_ = 3 / dot(x, shadow);

    // On the central path both offsets vanish, and any direction serves.
    const Point x_offset = sum(x, -mu, shadow), y_offset = sum(y, -mu, x);
    const Scalar offset = dot(x_offset, y_offset);
    const bool is_central = !(offset > Scalar(conic_tolerance::central) * mu);
    const Point second =
        is_central ? with_square(mu, cross(x, {0, 0, 1})) : times(1 / std::sqrt(offset), y_offset);
    const std::array<Point, 3> rows{times(1 / std::sqrt(gap), y), second,
                                    with_square(mu, cross(x, is_central ? second : x_offset))};
    const Scalar per_volume = 1 / dot(rows[0], cross(rows[1], rows[2]));
    for (int i = 0; i < 3; ++i) {
      rows_[i] = barrier_.times_adjoint(rows[i]);
      columns_[i] = times(per_volume, cross(rows[(i + 1) % 3], rows[(i + 2) % 3]));
      scaled_gradient_[i] = dot(columns_[i], x);
      columns_[i] = barrier_.over_root(columns_[i]);
      lambda[i] = i == 0 ? std::sqrt(gap) : 0;
    }
    s_ = {s[0], s[1], s[2]};
    z_ = {z[0], z[1], z[2]};
    return std::isfinite(per_volume);
  }

  void scale(const Scalar* v, Scalar* result) const {
    for (int i = 0; i < 3; ++i) result[i] = dot(rows_[i], {v[0], v[1], v[2]});
  }

  void unscale(const Scalar* v, Scalar* result) const {
    std::ranges::copy(combination(rows_, v), result);
  }

  /// D⁻ᵀ(−target · F′(s) + ½F‴[Δs, F″⁻¹Δz]), which is the usual term on a symmetric cone.
  void correction(const Scalar* /*lambda*/, const Scalar* a, const Scalar* b, Scalar target,
                  Scalar* result) const {
    const Point z_step = combination(rows_, b);
    const Point third = barrier_.third_derivative(
        combination(columns_, a), barrier_.over_root(barrier_.over_adjoint(z_step.data())));
    for (int i = 0; i < 3; ++i) {
      result[i] = (target * scaled_gradient_[i]) + (dot(columns_[i], third) / 2);
    }
  }

  Scalar approach_rate(ConicSide side, const Scalar* step, Scalar rate) const {
    const bool is_primal = side == ConicSide::primal;
    const Point way = combination(is_primal ? columns_ : rows_, step);
    const auto stays_inside = [&](Scalar length) {
      return is_inside(cone_, side, sum(is_primal ? s_ : z_, length, way).data());
    };
    Scalar length = 1 / rate;
    if (stays_inside(length)) return rate;
    length /= 2;
    while (length > conic_tolerance::shortest_step && !stays_inside(length)) length /= 2;
    return 1 / bisect(length, 2 * length, 9, stays_inside);
  }

 private:
  static Scalar dot(const Point& a, const Point& b) {
    return (a[0] * b[0]) + (a[1] * b[1]) + (a[2] * b[2]);
  }
  static Point times(Scalar factor, const Point& a) {
    return {factor * a[0], factor * a[1], factor * a[2]};
  }
  static Point sum(const Point& a, Scalar factor, const Point& b) {
    return {a[0] + (factor * b[0]), a[1] + (factor * b[1]), a[2] + (factor * b[2])};
  }
  static Point cross(const Point& a, const Point& b) {
    return {(a[1] * b[2]) - (a[2] * b[1]), (a[2] * b[0]) - (a[0] * b[2]),
            (a[0] * b[1]) - (a[1] * b[0])};
  }
  /// The multiple of `a` whose squared length is `square`.
  static Point with_square(Scalar square, const Point& a) {
    return times(std::sqrt(square / dot(a, a)), a);
  }
  static Point combination(const std::array<Point, 3>& vectors, const Scalar* shares) {
    return sum(sum(times(shares[0], vectors[0]), shares[1], vectors[1]), shares[2], vectors[2]);
  }

  ConeType cone_;
  Barrier<Scalar> barrier_;
  Point s_{}, z_{};
  std::array<Point, 3> rows_{}, columns_{};  ///< Of D, and of its inverse.
  Point scaled_gradient_{};                  ///< −D⁻ᵀF′(s)
  Scalar centrality_ = 1;
};

}  // namespace recone::detail::conic
