// Weighted sums of quadratic forms, all with one pattern, so that a solver analyses it once.
#pragma once

#include <functional>
#include <ranges>

#include "recone/geometry/vectors.hpp"

namespace recone::detail {

template <Floating Scalar>
class WeightedForms {
 public:
  /// `matrix_of` gives the symmetric Q of each of the `functions`.
  template <std::ranges::range Functions,
            std::invocable<const std::ranges::range_value_t<Functions>&> Projection>
  WeightedForms(const Functions& functions, Projection matrix_of) {
    for (const auto& f : functions) {
      const SparseMatrix<Scalar>& Q = std::invoke(matrix_of, f);
      if (Q.nonZeros() > 0) pattern_ = pattern_.size() > 0 ? pattern_ + Q : Q;
    }
    if (pattern_.size() == 0) return;
    pattern_.coeffs() = 0;
    for (const auto& f : functions) {
      const SparseMatrix<Scalar> padded = pattern_ + std::invoke(matrix_of, f);
      values_.push_back(padded.coeffs().matrix());
    }
  }

  /// 2 Σ wᵢQᵢ. It is empty if every Q is zero.
  [[nodiscard]] SparseMatrix<Scalar> hessian(const Vector<Scalar>& w) const {
    SparseMatrix<Scalar> P = pattern_;
    for (std::size_t i = 0; i < values_.size(); ++i) P.coeffs() += 2 * w[i] * values_[i].array();
    return P;
  }

 private:
  SparseMatrix<Scalar> pattern_;
  VectorList<Scalar> values_;
};

}  // namespace recone::detail
