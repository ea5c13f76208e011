// The share of one semidefinite block in the Schur complement: Hᵢⱼ = tr(FᵢPFⱼP), with P = TTᵀ.
#pragma once

#include <algorithm>
#include <vector>

#include "recone/core/scalar.hpp"
#include "recone/solvers/conic/cones/semidefinite.hpp"
#include "recone/solvers/conic/dense/product.hpp"
#include "recone/solvers/conic/schur/stars.hpp"

namespace recone::detail::conic {

/// The variables that have an entry in `rows`, whose columns are rows of G. In increasing order.
template <Floating Scalar>
std::vector<Index> variables_in(const SparseMatrix<Scalar>& rows) {
  std::vector<Index> variables(rows.innerIndexPtr(), rows.innerIndexPtr() + rows.nonZeros());
  std::ranges::sort(variables);
  variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
  return variables;
}

/// Sparse matrices Fⱼ are handled as stars, and dense ones through TᵀFⱼT.
template <Floating Scalar>
class SemidefiniteGram {
 public:
  SemidefiniteGram(const SparseMatrix<Scalar>& rows, Index order)
      : variables_(variables_in(rows)), matrices_(by_variable(rows)) {
    for (Index j = 0; j < matrices_.cols(); ++j) {
      const Index entries = entries_in_column(matrices_, j);
      (entries > 4 * order && 2 * entries > matrices_.rows() ? dense_ : sparse_).push_back(j);
    }
    stars_ = Stars<Scalar>(matrices_, sparse_, order);
    if (stars_are_faster(order)) return;
    dense_.insert(dense_.end(), sparse_.begin(), sparse_.end());
    sparse_.clear();
    stars_ = {};
  }

  [[nodiscard]] const std::vector<Index>& variables() const { return variables_; }

  /// Adds the entry of the i-th and j-th of `variables()` to schur(place[i], place[j]) for i ≥ j.
  void add_to(SemidefiniteBlock<Scalar>& block, const std::vector<Index>& place,
              Matrix<Scalar>& schur) {
    if (!sparse_.empty()) {
      p_.resizeLike(block.t());
      multiply_by_transpose(block.t(), block.t(), p_, block.checkpoint(), Part::lower);
      mirror_lower(p_);
      stars_.add_to(p_, place, schur, block.checkpoint());
    }
    if (!dense_.empty()) add_dense(block, place, schur);
  }

 private:
  [[nodiscard]] SparseMatrix<Scalar> by_variable(const SparseMatrix<Scalar>& rows) const {
    std::vector<Eigen::Triplet<Scalar>> entries;
    for_each_entry(rows, [&](Index variable, Index row, const Scalar& value) {
      entries.emplace_back(int(row),
                           int(std::ranges::lower_bound(variables_, variable) - variables_.begin()),
                           value);
    });
    SparseMatrix<Scalar> matrices(rows.cols(), std::ssize(variables_));
    matrices.setFromTriplets(entries.begin(), entries.end());
    return matrices;
  }

  /// Both times are in multiply-adds of a dense product.
  [[nodiscard]] bool stars_are_faster(Index order) const {
    const auto k = double(padded(order)), n = double(sparse_.size());
    const auto stars = double(stars_.count()), entries = double(stars_.entries());
    const double with_stars = stars * (entries + 10 * stars + 15 * k) + entries * (2 * k + 50);
    const double dense = n * (1.5 * k * k * k + 20 * k * k + 500) + n * n * (k * k / 4 + 8);
    return with_stars < dense;
  }

  void add_dense(SemidefiniteBlock<Scalar>& block, const std::vector<Index>& place,
                 Matrix<Scalar>& schur) {
    const auto entry = [&](Index i, Index j) -> Scalar& {
      return schur(place[std::max(i, j)], place[std::min(i, j)]);
    };
    const Index count = std::ssize(dense_);
    if (scaled_.size() == 0) scaled_.setZero(padded(count), block.size());
    image_.resize(block.size());
    for (Index j = 0; j < count; ++j) {
      copy_column(matrices_, dense_[j], column_);
      block.scale(column_.data(), image_.data());
      for (Index i = 0; i < image_.size(); ++i) scaled_(j, i) = image_[i];
      if (sparse_.empty()) continue;
      block.unscale(image_.data(), column_.data());
      for (const Index i : sparse_) entry(i, dense_[j]) += matrices_.col(i).dot(column_);
    }
    gram_.setZero(scaled_.rows(), scaled_.rows());
    add_gram(scaled_, gram_, block.checkpoint());
    for (Index j = 0; j < count; ++j) {
      for (Index i = j; i < count; ++i) entry(dense_[i], dense_[j]) += gram_(i, j);
    }
  }

  std::vector<Index> variables_;
  SparseMatrix<Scalar> matrices_;      ///< Column j is svec F of the j-th of `variables_`.
  std::vector<Index> sparse_, dense_;  ///< Columns of `matrices_`.
  Stars<Scalar> stars_;
  Matrix<Scalar> scaled_;  ///< A row svec TᵀFⱼT for each dense matrix.
  Matrix<Scalar> p_, gram_;
  Vector<Scalar> column_, image_;
};

}  // namespace recone::detail::conic
