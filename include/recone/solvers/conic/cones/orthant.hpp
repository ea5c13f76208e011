// The nonnegative orthant. See product_cone.hpp for what each member means.
#pragma once

#include <algorithm>
#include <cmath>

#include "recone/core/scalar.hpp"

namespace recone::detail::conic {

/// D = diag √(z/s) and λ = √(sz).
template <Floating Scalar>
class OrthantBlock {
 public:
  explicit OrthantBlock(Index size) : factors_(size) {}

  [[nodiscard]] Index size() const { return factors_.size(); }
  [[nodiscard]] Index degree() const { return size(); }
  [[nodiscard]] const Vector<Scalar>& factors() const { return factors_; }

  void add_identity(Scalar multiple, Scalar* v) const {
    for (Index i = 0; i < size(); ++i) v[i] += multiple;
  }

  bool update_scaling(const Scalar* s, const Scalar* z, Scalar* lambda) {
    for (Index i = 0; i < size(); ++i) {
      if (!(s[i] > 0 && z[i] > 0)) return false;
      factors_[i] = std::sqrt(z[i] / s[i]);
      lambda[i] = factors_[i] * s[i];
    }
    return true;
  }

  void scale(const Scalar* v, Scalar* result) const {
    for (Index i = 0; i < size(); ++i) result[i] = factors_[i] * v[i];
  }

  void unscale(const Scalar* v, Scalar* result) const { scale(v, result); }

  void correction(const Scalar* lambda, const Scalar* a, const Scalar* b, Scalar target,
                  Scalar* result) const {
    for (Index i = 0; i < size(); ++i) result[i] = (target - a[i] * b[i]) / lambda[i];
  }

  Scalar approach_rate(const Scalar* lambda, const Scalar* step, Scalar rate) const {
    for (Index i = 0; i < size(); ++i) rate = std::max(rate, -step[i] / lambda[i]);
    return rate;
  }

 private:
  Vector<Scalar> factors_;
};

}  // namespace recone::detail::conic
