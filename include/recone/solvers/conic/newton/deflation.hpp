// The directions in which Cholesky's method on H = MᵀM runs out of digits.
#pragma once

#include <algorithm>
#include <limits>
#include <vector>

#include "recone/core/scalar.hpp"
#include "recone/solvers/conic/dense/cholesky.hpp"

namespace recone::detail::conic {

/// The columns of H with a small pivot are left out of its factor L. Each of them gives a direction
/// that is H-orthogonal to the columns that are kept. With these directions as the columns of Z,
///
///     H⁻¹ = (LLᵀ)⁺ + Z (ZᵀHZ)⁻¹ Zᵀ.
///
/// ZᵀHZ is factored by orthogonalizing MZ, which keeps the digits that forming H loses.
template <Floating Scalar>
class Deflation {
 public:
  /// Overwrites the lower triangle of a padded H with L, whose pivots exceed `floors`.
  void factor(Matrix<Scalar>& matrix, const Vector<Scalar>& floors, Checkpoint checkpoint) {
    whole_ = matrix;
    factor_cholesky(matrix, floors.size(), checkpoint, floors.data());
    kept_.clear();
    left_out_.clear();
    for (Index j = 0; j < floors.size(); ++j) (matrix(j, j) == 0 ? left_out_ : kept_).push_back(j);
    ignore_zero_pivots(matrix, floors.size());
    directions_.setZero(padded(count()), floors.size());
    Matrix<Scalar> products = directions_;
    for (Index d = 0; d < count(); ++d) {
      const Index b = left_out_[d];
      directions_(d, b) = 1;
      for (const Index j : kept_) products(d, j) = whole_(std::max(b, j), std::min(b, j));
    }
    orthogonalize(matrix, products, checkpoint);
  }

  /// Removes from Z what it has along the kept columns, given `products` = ZᵀH, which it
  /// overwrites.
  void orthogonalize(const Matrix<Scalar>& factor, Matrix<Scalar>& products,
                     Checkpoint checkpoint) {
    if (count() == 0) return;
    const Index size = std::ssize(kept_);
    work_.resize(products.rows());
    const auto substitute = [&](Index j, Index first, Index end) {
      checkpoint(products.size());
      const auto term = [&](Index l) {
        return Term<Scalar>{kept_[l], factor(std::max(j, kept_[l]), std::min(j, kept_[l]))};
      };
      combine_columns(products, 0, term, first, end, work_.data());
      for (Index d = 0; d < count(); ++d)
        products(d, j) = (products(d, j) - work_[d]) / factor(j, j);
    };
    for (Index l = 0; l < size; ++l) substitute(kept_[l], 0, l);
    for (Index l = size - 1; l >= 0; --l) {
      substitute(kept_[l], l + 1, size);
      add_multiple(Scalar(-1), &products(0, kept_[l]), &directions_(0, kept_[l]), count());
    }
  }

  [[nodiscard]] Index count() const { return std::ssize(left_out_); }
  /// Zᵀ, with rows of zeros as padding.
  [[nodiscard]] const Matrix<Scalar>& directions() const { return directions_; }

  /// Takes MZ, and overwrites it.
  void factor_images(Matrix<Scalar>& images, Checkpoint checkpoint) {
    factor_.resize(count(), count());
    factor_gram<Scalar>(images, 0, factor_, checkpoint);
    ignore_zero_pivots(factor_, count());
  }

  void clear() { left_out_.clear(); }

  /// Overwrites x with H⁻¹x, given the `factor` L.
  void solve(const Matrix<Scalar>& factor, Vector<Scalar>& x) {
    if (count() == 0) return solve_cholesky(factor, x);
    work_.resize(directions_.rows());
    combine_columns(directions_, 0, x, 0, x.size(), work_);
    work_.conservativeResize(count());
    solve_cholesky(factor_, work_);
    solve_cholesky(factor, x);
    for (Index j = 0; j < x.size(); ++j) x[j] += dot(&directions_(0, j), work_.data(), count());
  }

 private:
  /// A solve then leaves these entries at zero.
  static void ignore_zero_pivots(Matrix<Scalar>& factor, Index order) {
    for (Index j = 0; j < order; ++j) {
      if (factor(j, j) == 0) factor(j, j) = std::numeric_limits<Scalar>::infinity();
    }
  }

  std::vector<Index> kept_, left_out_;
  Matrix<Scalar> whole_, directions_, factor_;
  Vector<Scalar> work_;
};

}  // namespace recone::detail::conic
