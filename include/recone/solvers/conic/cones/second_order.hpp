// The second-order cone. See product_cone.hpp for what each member means.
#pragma once

#include <algorithm>
#include <cmath>

#include "recone/core/scalar.hpp"
#include "recone/solvers/conic/dense/vectors.hpp"

namespace recone::detail::conic {

/// A vector is v = (v₀, v₁), with J = diag(1, −I), det v = vᵀJv, identity (1, 0) and product
/// a ∘ b = (aᵀb, a₀b₁ + b₀a₁). The scaling is symmetric, with D² = ρ²(2wwᵀ − J) and det w = 1.
template <Floating Scalar>
class SecondOrderBlock {
 public:
  explicit SecondOrderBlock(Index size) : w_(size) {}

  [[nodiscard]] Index size() const { return w_.size(); }
  [[nodiscard]] Index degree() const { return 1; }
  [[nodiscard]] Scalar rho() const { return rho_; }
  [[nodiscard]] const Vector<Scalar>& w() const { return w_; }

  void add_identity(Scalar multiple, Scalar* v) const { v[0] += multiple; }

  bool update_scaling(const Scalar* s, const Scalar* z, Scalar* lambda) {
    const Scalar s_root = root_determinant(s), z_root = root_determinant(z);
    if (!(s_root > 0 && z_root > 0)) return false;
    rho_ = std::sqrt(z_root / s_root);
    lambda_root_ = rho_ * s_root;
    // With s and z normalized to determinant 1, w = (z + Js)/2γ and λ₀ = γ = √((1 + sᵀz)/2).
    const Scalar to_s = 1 / s_root, to_z = 1 / z_root, s0 = s[0] * to_s, z0 = z[0] * to_z;
    const Scalar gamma = std::sqrt((1 + dot(s, z, size()) * to_s * to_z) / 2);
    const Scalar to_w = 1 / (2 * gamma), to_lambda = lambda_root_ / (s0 + z0 + 2 * gamma);
    w_[0] = (z0 + s0) * to_w;
    lambda[0] = gamma * lambda_root_;
    for (Index i = 1; i < size(); ++i) {
      w_[i] = (z[i] * to_z - s[i] * to_s) * to_w;
      lambda[i] = ((gamma + z0) * s[i] * to_s + (gamma + s0) * z[i] * to_z) * to_lambda;
    }
    return gamma > 0;
  }

  /// D = ρ [w₀, w₁ᵀ; w₁, I + w₁w₁ᵀ/(1 + w₀)].
  void scale(const Scalar* v, Scalar* result) const {
    const Scalar along = tail_dot(w_.data(), v);
    const Scalar shift = v[0] + along / (1 + w_[0]);
    result[0] = rho_ * (w_[0] * v[0] + along);
    for (Index i = 1; i < size(); ++i) result[i] = rho_ * (v[i] + shift * w_[i]);
  }

  void unscale(const Scalar* v, Scalar* result) const { scale(v, result); }

  void correction(const Scalar* lambda, const Scalar* a, const Scalar* b, Scalar target,
                  Scalar* result) const {
    for (Index i = 1; i < size(); ++i) result[i] = -a[0] * b[i] - b[0] * a[i];
    const Scalar head = target - dot(a, b, size());
    result[0] = (lambda[0] * head - tail_dot(lambda, result)) / (lambda_root_ * lambda_root_);
    const Scalar inverse = 1 / lambda[0];
    for (Index i = 1; i < size(); ++i) result[i] = (result[i] - result[0] * lambda[i]) * inverse;
  }

  /// The hyperbolic rotation that takes λ to the axis takes the step to (head, tail).
  Scalar approach_rate(const Scalar* lambda, const Scalar* step, Scalar rate) const {
    const Scalar head = (lambda[0] * step[0] - tail_dot(lambda, step)) / lambda_root_;
    const Scalar shift = (head + step[0]) / (lambda[0] + lambda_root_);
    Scalar tail = 0;
    for (Index i = 1; i < size(); ++i) {
      const Scalar entry = step[i] - shift * lambda[i];
      tail += entry * entry;
    }
    return std::max(rate, (std::sqrt(tail) - head) / lambda_root_);
  }

 private:
  Scalar tail_dot(const Scalar* a, const Scalar* b) const { return dot(a + 1, b + 1, size() - 1); }

  /// √det v inside the cone, and 0 elsewhere.
  Scalar root_determinant(const Scalar* v) const {
    const Scalar tail = std::sqrt(tail_dot(v, v));
    return v[0] > tail ? std::sqrt((v[0] - tail) * (v[0] + tail)) : 0;
  }

  Vector<Scalar> w_;
  Scalar rho_ = 1;
  Scalar lambda_root_ = 1;  ///< √det λ
};

}  // namespace recone::detail::conic
