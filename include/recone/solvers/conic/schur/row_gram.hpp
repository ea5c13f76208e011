// The share of linear and second-order rows in the Schur complement H = GᵀDᵀDG.
#pragma once

#include <vector>

#include "recone/core/scalar.hpp"
#include "recone/solvers/conic/cones/second_order.hpp"
#include "recone/solvers/conic/dense/product.hpp"
#include "recone/solvers/conic/dense/vectors.hpp"

namespace recone::detail::conic {

/// Σ (fᵢgᵢ)(fᵢgᵢ)ᵀ over rows gᵢ of G: short rows entry by entry, long ones by a dense product.
template <Floating Scalar>
class RowGram {
 public:
  /// Each column of `rows` is a row of G.
  explicit RowGram(const SparseMatrix<Scalar>& rows) : short_(rows) {
    const auto is_long = [&](Index i) {
      const Index entries = entries_in_column(rows, i);
      return entries >= 6 && 5 * entries >= rows.rows();
    };
    for (Index i = 0; i < rows.cols(); ++i) {
      if (is_long(i)) long_rows_.push_back(i);
    }
    long_.setZero(padded(rows.rows()), std::ssize(long_rows_));
    for (Index l = 0; l < long_.cols(); ++l) {
      for (Entry entry(rows, long_rows_[l]); entry; ++entry) long_(entry.row(), l) = entry.value();
    }
    short_.prune([&](Index, Index i, const Scalar&) { return !is_long(i); });
  }

  /// Adds to the lower triangle of a padded matrix.
  void add_to(const Vector<Scalar>& factors, Matrix<Scalar>& schur, Checkpoint checkpoint) {
    for (Index i = 0; i < short_.cols(); ++i) {
      checkpoint(entries_in_column(short_, i) * entries_in_column(short_, i));
      for (Entry left(short_, i); left; ++left) {
        const Scalar weight = factors[i] * factors[i] * left.value();
        for (Entry right = left; right; ++right)
          schur(right.row(), left.row()) += weight * right.value();
      }
    }
    scaled_ = long_;
    for (Index l = 0; l < long_.cols(); ++l) scaled_.col(l) *= factors[long_rows_[l]];
    add_gram(scaled_, schur, checkpoint);
  }

 private:
  using Entry = typename SparseMatrix<Scalar>::InnerIterator;

  SparseMatrix<Scalar> short_;
  std::vector<Index> long_rows_;
  Matrix<Scalar> long_, scaled_;
};

/// GᵀD²G = ρ²(G₁ᵀG₁ − g₀g₀ᵀ + 2aaᵀ) with a = Gᵀw, where g₀ is the first row of the block and G₁
/// the rest. G₁ᵀG₁ never changes, and is kept if it is not much larger than G₁.
template <Floating Scalar>
class SecondOrderGram {
 public:
  SecondOrderGram(const SparseMatrix<Scalar>& rows, Checkpoint checkpoint)
      : rows_(rows),
        tail_(rows.middleCols(1, rows.cols() - 1)),
        factors_(Vector<Scalar>::Ones(rows.cols() - 1)),
        a_(rows.rows()) {
    const Index n = rows.rows();
    if (n * n > 16 * rows.nonZeros()) return;
    kept_.setZero(padded(n), padded(n));
    tail_.add_to(factors_, kept_, checkpoint);
    tail_ = RowGram<Scalar>(SparseMatrix<Scalar>(n, 0));
  }

  void add_to(const SecondOrderBlock<Scalar>& block, Matrix<Scalar>& schur, Checkpoint checkpoint) {
    checkpoint(schur.size());
    const Scalar weight = block.rho() * block.rho();
    add_multiple(weight, kept_.data(), schur.data(), kept_.size());
    if (kept_.size() == 0) {
      factors_.setConstant(block.rho());
      tail_.add_to(factors_, schur, checkpoint);
    }
    copy_column(rows_, 0, a_);
    add_outer_product(-weight, schur);
    a_.setZero();
    for_each_entry(rows_,
                   [&](Index j, Index i, const Scalar& value) { a_[j] += value * block.w()[i]; });
    add_outer_product(2 * weight, schur);
  }

 private:
  void add_outer_product(Scalar weight, Matrix<Scalar>& schur) const {
    for (Index j = 0; j < a_.size(); ++j) {
      if (a_[j] != 0) add_multiple(weight * a_[j], a_.data() + j, &schur(j, j), a_.size() - j);
    }
  }

  SparseMatrix<Scalar> rows_;
  RowGram<Scalar> tail_;
  Vector<Scalar> factors_, a_;
  Matrix<Scalar> kept_;
};

}  // namespace recone::detail::conic
