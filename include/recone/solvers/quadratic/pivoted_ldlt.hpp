// The rank-revealing factorization of a dense symmetric matrix that should be semidefinite.
#pragma once

#include <numeric>
#include <utility>
#include <vector>

#include "recone/core/checkpoint.hpp"
#include "recone/core/scalar.hpp"

namespace recone::detail {

/// With rows and columns in `order()`,
///
///     A = ⎡L₁⎤ D [L₁ᵀ L₂ᵀ] + ⎡0 0⎤
///         ⎣L₂⎦               ⎣0 S⎦
///
/// where each pivot in D is the largest diagonal entry left, and none in S exceeds the tolerance.
/// A is positive semidefinite of rank `rank()` exactly when S = 0. No square root is taken.
template <Number Scalar>
class PivotedLdlt {
 public:
  /// Reads the lower triangle of `matrix`.
  PivotedLdlt(Matrix<Scalar> matrix, const Scalar& tolerance, Checkpoint checkpoint)
      : factors_(std::move(matrix)), order_(factors_.rows()) {
    std::iota(order_.begin(), order_.end(), 0);
    for (; rank_ < size(); ++rank_) {
      checkpoint(factors_.size());
      Index best = rank_;
      for (Index j = rank_; j < size(); ++j) {
        if (pivot(j) > pivot(best)) best = j;
      }
      if (!(pivot(best) > tolerance)) break;
      exchange(rank_, best);
      eliminate(rank_);
    }
  }

  [[nodiscard]] Index size() const { return factors_.rows(); }
  [[nodiscard]] Index rank() const { return rank_; }
  [[nodiscard]] const std::vector<Index>& order() const { return order_; }
  [[nodiscard]] const Scalar& pivot(Index j) const { return factors_(j, j); }
  /// For i > j: an entry of L if j < rank, and otherwise of S. For i = j: of D, or of S.
  [[nodiscard]] const Scalar& operator()(Index i, Index j) const { return factors_(i, j); }

  /// X = −L₂L₁⁻¹. The rows of [X I] span the kernel of A, if S = 0.
  [[nodiscard]] Matrix<Scalar> kernel_coefficients(Checkpoint checkpoint) const {
    Matrix<Scalar> X = -factors_.bottomLeftCorner(size() - rank_, rank_);
    for (Index j = rank_ - 1; j >= 0 && X.rows() > 0; --j) {
      checkpoint(X.size());
      for (Index i = j + 1; i < rank_; ++i) subtract(factors_(i, j), &X(0, i), &X(0, j), X.rows());
    }
    return X;
  }

 private:
  /// target −= factor · source
  static void subtract(const Scalar& factor, const Scalar* source, Scalar* target, Index count) {
    if (factor == 0) return;
    Vector<Scalar>::Map(target, count) -= factor * Vector<Scalar>::Map(source, count);
  }

  /// Exchanges the variables a ≤ b within the lower triangle.
  void exchange(Index a, Index b) {
    if (a == b) return;
    std::swap(order_[a], order_[b]);
    std::swap(factors_(a, a), factors_(b, b));
    for (Index j = 0; j < a; ++j) std::swap(factors_(a, j), factors_(b, j));
    for (Index j = a + 1; j < b; ++j) std::swap(factors_(j, a), factors_(b, j));
    for (Index i = b + 1; i < size(); ++i) std::swap(factors_(i, a), factors_(i, b));
  }

  void eliminate(Index k) {
    for (Index j = k + 1; j < size(); ++j) {
      const Scalar multiplier = factors_(j, k) / pivot(k);
      subtract(multiplier, &factors_(j, k), &factors_(j, j), size() - j);
      factors_(j, k) = multiplier;
    }
  }

  Matrix<Scalar> factors_;
  std::vector<Index> order_;
  Index rank_ = 0;
};

}  // namespace recone::detail
