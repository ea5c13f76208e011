// Sums of products in twice the working precision.
#pragma once

#include <cmath>
#include <utility>

#include "recone/core/scalar.hpp"

namespace recone::detail {

/// Keeps the rounding error of each product and each addition (Ogita, Rump and Oishi), so that
/// terms may cancel by sixteen digits without harm.
template <Number Scalar>
class AccurateSum {
 public:
  explicit AccurateSum(const Scalar& first = 0) : sum_(first) {}

  void add(const Scalar& a, const Scalar& b) {
    if constexpr (Floating<Scalar>) {
      // A fused multiply-add keeps the compiler from fusing the product with the sum below.
      const Scalar product = std::fma(a, b, Scalar(0));
      const Scalar total = sum_ + product;
      const Scalar absorbed = total - sum_;
      error_ += std::fma(a, b, -product) + (sum_ - (total - absorbed)) + (product - absorbed);
      sum_ = total;
    } else {
      sum_ += a * b;
    }
  }

  void add(const Scalar& a, const AccurateSum& b) {
    add(a, b.sum_);
    error_ += a * b.error_;
  }

  [[nodiscard]] Scalar value() const { return sum_ + error_; }

  /// The value, and what its rounding leaves out.
  [[nodiscard]] std::pair<Scalar, Scalar> parts() const {
    const Scalar total = sum_ + error_;
    const Scalar absorbed = total - sum_;
    return {total, (sum_ - (total - absorbed)) + (error_ - absorbed)};
  }

 private:
  Scalar sum_, error_ = 0;
};

}  // namespace recone::detail
