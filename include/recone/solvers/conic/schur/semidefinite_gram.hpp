// The share of one semidefinite block in the Schur complement: Hᵢⱼ = tr(FᵢPFⱼP), with P = TTᵀ.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "recone/core/scalar.hpp"
#include "recone/solvers/conic/cones/semidefinite.hpp"
#include "recone/solvers/conic/dense/product.hpp"
#include "recone/solvers/conic/schur/stars.hpp"

namespace recone::detail {

/// The variables that have an entry in `rows`, whose columns are rows of G. In increasing order.
template <Floating Scalar>
std::vector<Index> variables_in(const SparseMatrix<Scalar>& rows) {
  std::vector<Index> variables(rows.innerIndexPtr(), rows.innerIndexPtr() + rows.nonZeros());
  std::ranges::sort(variables);
  variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
  return variables;
}

/// Works with stars, or with the dense matrices TᵀFⱼT, whichever takes less time.
template <Floating Scalar>
class SemidefiniteGram {
 public:
  SemidefiniteGram(const SparseMatrix<Scalar>& rows, Index order) : variables_(variables_in(rows)) {
    SparseMatrix<Scalar> local = rows;
    for (Index i = 0; i < local.nonZeros(); ++i) {
      auto& variable = local.innerIndexPtr()[i];
      variable =
          static_cast<int>(std::ranges::lower_bound(variables_, variable) - variables_.begin());
    }
    matrices_ = Eigen::Map<const SparseMatrix<Scalar>>(std::ssize(variables_), local.cols(),
                                                       local.nonZeros(), local.outerIndexPtr(),
                                                       local.innerIndexPtr(), local.valuePtr())
                    .transpose();
    stars_.emplace(matrices_, order);
    if (!stars_are_faster(order)) stars_.reset();
  }

  [[nodiscard]] const std::vector<Index>& variables() const { return variables_; }

  /// Adds the entry of the i-th and j-th of `variables()` to schur(place[i], place[j]) for i ≥ j.
  void add_to(SemidefiniteBlock<Scalar>& block, const std::vector<Index>& place,
              Matrix<Scalar>& schur) {
    if (stars_) {
      square_.resizeLike(block.t());
      multiply_by_transpose(block.t(), block.t(), square_, Part::lower);
      mirror_lower(square_);
      stars_->add_to(square_, place, schur);
      return;
    }
    scale_matrices(block);
    square_.setZero(scaled_.rows(), scaled_.rows());
    add_gram(scaled_, square_);
    for (Index j = 0; j < matrices_.cols(); ++j) {
      for (Index i = j; i < matrices_.cols(); ++i) schur(place[i], place[j]) += square_(i, j);
    }
  }

 private:
  /// Both times are in multiply-adds of a dense product.
  [[nodiscard]] bool stars_are_faster(Index order) const {
    const auto k = double(padded(order)), n = double(matrices_.cols());
    const auto stars = double(stars_->count()), entries = double(matrices_.nonZeros());
    const double with_stars = stars * (2 * entries + 10 * stars + 15 * k) + entries * (4 * k + 100);
    const double dense = n * (1.5 * k * k * k + 20 * k * k + 500) + n * n * (k * k / 4 + 8);
    return with_stars < dense;
  }

  /// Row j of `scaled_` becomes svec TᵀFⱼT.
  void scale_matrices(SemidefiniteBlock<Scalar>& block) {
    if (scaled_.size() == 0) scaled_.setZero(padded(matrices_.cols()), block.size());
    image_.resize(block.size());
    for (Index j = 0; j < matrices_.cols(); ++j) {
      copy_column(matrices_, j, column_);
      block.scale(column_.data(), image_.data());
      for (Index i = 0; i < image_.size(); ++i) scaled_(j, i) = image_[i];
    }
  }

  std::vector<Index> variables_;
  SparseMatrix<Scalar> matrices_;  ///< Column j is svec F of the j-th of `variables_`.
  std::optional<Stars<Scalar>> stars_;
  Matrix<Scalar> square_, scaled_;
  Vector<Scalar> column_, image_;
};

}  // namespace recone::detail
