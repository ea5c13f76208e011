// The barriers of the exponential and power cones, and their derivatives.
//
// Both cones bound one coordinate h by a concave function φ(a, b) of the other two, which are
// positive. With the weights (p, q) of the logarithms, the barrier is
//
//     F = −Σ log(φ ∓ h) − p log a − q log b.
//
//     cone          (a, b, h)      φ              terms of the sum   (p, q)
//     exponential   (s₁, s₂, s₀)   a log(b/a)     φ − h              (1, 1)
//     power         (s₀, s₁, s₂)   a^α b^(1−α)    φ − h, φ + h       (1 − α, α)
//
// φ is homogeneous, so its Hessian has rank one: φ″[d, d] = −κ · (d_a/a − d_b/b)².
#pragma once

#include <cmath>

#include "recone/core/tolerances.hpp"
#include "recone/model/cones.hpp"

namespace recone::detail::conic {

/// F around one point. Its Hessian is known as RᵀR, which keeps its digits near the boundary.
template <Floating Scalar>
class Barrier {
 public:
  using Point = Triple<Scalar>;

  /// Returns false unless s is in the interior.
  bool move_to(const ConeType& cone, const Scalar* s) {
    is_power_ = cone.kind == ConeType::Kind::power;
    const auto [a, b, h] = sorted(s);
    if (!(a > 0 && b > 0)) return false;
    per_a_ = 1 / a;
    per_b_ = 1 / b;
    a_ = a;
    b_ = b;
    alpha_ = is_power_ ? Scalar(cone.alpha) : 1;
    phi_ = is_power_ ? geometric_mean(a, b, cone.alpha) : a * std::log(b / a);
    if (!(phi_ > (is_power_ ? std::abs(h) : h))) return false;
    phi_a_ = is_power_ ? alpha_ * phi_ : phi_ - a;
    kappa_ = is_power_ ? alpha_ * (1 - alpha_) * phi_ : a;
    pulls_ = {1 / (phi_ - h), is_power_ ? 1 / (phi_ + h) : 0};
    factor_hessian();
    return true;
  }

  /// Rd
  [[nodiscard]] Point times_root(const Scalar* d) const {
    const auto [da, db, dh] = sorted(d);
    const Scalar u = db * per_b_, e = (da * per_a_) - u;
    return {r_hh_ * (dh - (tilt_ * ((phi_ * u) + (phi_a_ * e)))), (r_uu_ * u) + (r_ue_ * e),
            r_ee_ * e};
  }

  /// R⁻¹v
  [[nodiscard]] Point over_root(const Point& v) const {
    const Scalar e = v[2] / r_ee_, u = (v[1] - (r_ue_ * e)) / r_uu_;
    return unsorted(a_ * (u + e), b_ * u, (v[0] / r_hh_) + (tilt_ * ((phi_ * u) + (phi_a_ * e))));
  }

  /// Rᵀv
  [[nodiscard]] Point times_adjoint(const Point& v) const {
    const Scalar h = r_hh_ * v[0], u = (r_uu_ * v[1]) - (tilt_ * phi_ * h);
    const Scalar e = (r_ue_ * v[1]) + (r_ee_ * v[2]) - (tilt_ * phi_a_ * h);
    return unsorted(e * per_a_, (u - e) * per_b_, h);
  }

  /// R⁻ᵀz
  [[nodiscard]] Point over_adjoint(const Scalar* z) const {
    const auto [za, zb, zh] = sorted(z);
    const Scalar second = ((a_ * za) + (b_ * zb) + (tilt_ * phi_ * zh)) / r_uu_;
    return {zh / r_hh_, second, ((a_ * za) + (tilt_ * phi_a_ * zh) - (r_ue_ * second)) / r_ee_};
  }

  /// F‴[x, y]
  [[nodiscard]] Point third_derivative(const Point& x, const Point& y) const {
    const auto [xa, xb, xh] = relative(x);
    const auto [ya, yb, yh] = relative(y);
    const Scalar xe = xa - xb, ye = ya - yb, phi_b = phi_ - phi_a_;
    Scalar a = -2 * weight_a() * xa * ya, b = -2 * alpha_ * xb * yb, h = 0;
    for (int term = 0; term < (is_power_ ? 2 : 1); ++term) {
      const Scalar sign = term == 0 ? -1 : 1, pull = pulls_[term], bend = kappa_ * pull;
      const Scalar x_rate = pull * ((phi_ * xb) + (phi_a_ * xe) + (sign * xh));
      const Scalar y_rate = pull * ((phi_ * yb) + (phi_a_ * ye) + (sign * yh));
      const Scalar along = -pull * ((2 * x_rate * y_rate) + (bend * xe * ye));
      const Scalar across = -bend * ((xe * y_rate) + (ye * x_rate));
      a += (along * phi_a_) + across + (bend * ((alpha_ * xe * ye) - (xa * ye) - (ya * xe)));
      b += (along * phi_b) - across + (bend * (((1 - alpha_) * xe * ye) + (xb * ye) + (yb * xe)));
      h += along * sign;
    }
    return unsorted(a * per_a_, b * per_b_, h);
  }

 private:
  [[nodiscard]] Point sorted(const Scalar* v) const {
    return is_power_ ? Point{v[0], v[1], v[2]} : Point{v[1], v[2], v[0]};
  }
  [[nodiscard]] Point unsorted(Scalar a, Scalar b, Scalar h) const {
    return is_power_ ? Point{a, b, h} : Point{h, a, b};
  }
  [[nodiscard]] Point relative(const Point& d) const {
    const auto [da, db, dh] = sorted(d.data());
    return {da * per_a_, db * per_b_, dh};
  }
  [[nodiscard]] Scalar weight_a() const { return is_power_ ? 1 - alpha_ : 1; }

  /// Cholesky's method in the coordinates d_h, u = d_b/b and e = d_a/a − u.
  void factor_hessian() {
    const Scalar below = pulls_[0] * pulls_[0], above = pulls_[1] * pulls_[1];
    const Scalar rest = 4 * below * above / (below + above);
    r_hh_ = std::sqrt(below + above);
    tilt_ = (below - above) / (below + above);
    r_uu_ = std::sqrt((rest * phi_ * phi_) + weight_a() + alpha_);
    r_ue_ = ((rest * phi_ * phi_a_) + weight_a()) / r_uu_;
    r_ee_ = std::sqrt((rest * phi_a_ * phi_a_) + (kappa_ * (pulls_[0] + pulls_[1])) + weight_a() -
                      (r_ue_ * r_ue_));
  }

  bool is_power_ = false;
  Scalar alpha_ = 1;  ///< For the exponential cone 1, which gives it the right q and ∇κ.
  Scalar a_ = 1, b_ = 1, per_a_ = 1, per_b_ = 1;
  Scalar phi_ = 0, phi_a_ = 0, kappa_ = 0;  ///< φ, a · ∂φ/∂a and κ
  std::array<Scalar, 2> pulls_{};           ///< 1/(φ ∓ h)
  Scalar tilt_ = 0, r_hh_ = 1, r_uu_ = 1, r_ue_ = 0, r_ee_ = 1;
};

/// Newton's method for a positive root. `step(t)` is f(t)/f′(t).
template <Floating Scalar, std::invocable<Scalar> Step>
Scalar newton_root(Scalar t, Step step) {
  constexpr int most_steps = 50;
  for (int k = 0; k < most_steps; ++k) {
    const Scalar change = step(t);
    t -= change;
    // The next step would be about its square.
    if (!(std::abs(change) > Scalar(common_tolerance::settled) * t)) break;
  }
  return t;
}

/// Finds the s with −F′(s) = z. Returns false unless z is in the interior of the dual cone.
template <Floating Scalar>
bool conjugate_point(const ConeType& cone, const Scalar* z, Triple<Scalar>& s) {
  if (cone.kind == ConeType::Kind::exponential) {
    if (!(z[0] < 0 && z[2] > 0)) return false;
    // t = (φ − h)/a solves t + log(1 + t) = room.
    const Scalar slack = -1 / z[0], room = 1 + (z[1] * slack) + std::log(z[2] * slack);
    if (!(room > 0)) return false;
    const Scalar t = newton_root(room * (4 + room) / (8 + room), [&](Scalar at) {
      return (at + std::log1p(at) - room) * (1 + at) / (2 + at);
    });
    s = {(slack * (1 + (z[1] * slack) - t) / t) - slack, slack / t, (1 + t) / (t * z[2])};
    return true;
  }
  const Scalar alpha = Scalar(cone.alpha), beta = 1 - alpha;
  if (!(z[0] > 0 && z[1] > 0)) return false;
  const Scalar mean = geometric_mean(z[0] / alpha, z[1] / beta, cone.alpha);
  const Scalar share = z[2] / mean, room = (1 - share) * (1 + share);
  if (!(room > 0)) return false;
  // t = (φ² − h²)/2φ² solves share² · growth(t) + 2t = room.
  const auto growth = [&](Scalar t) {
    return std::expm1(
        2 * ((alpha * std::log1p(t * beta / alpha)) + (beta * std::log1p(t * alpha / beta))));
  };
  const Scalar t = newton_root(room / (2 + (2 * share * share)), [&](Scalar at) {
    const Scalar grown = growth(at);
    const Scalar rate =
        2 * alpha * beta * ((1 / (alpha + (at * beta))) + (1 / (beta + (at * alpha))));
    return ((share * share * grown) + (2 * at) - room) / ((share * share * (1 + grown) * rate) + 2);
  });
  s = {((alpha / t) + beta) / z[0], ((beta / t) + alpha) / z[1],
       -share * (1 + growth(t)) / (t * mean)};
  return true;
}

}  // namespace recone::detail::conic
