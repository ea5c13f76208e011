// A face of the product cone K, with coordinates that are adapted to it.
#pragma once

#include <numbers>
#include <utility>
#include <vector>

#include "recone/projection/conic/blocks.hpp"

namespace recone::detail {

using RowList = std::vector<Index>;

template <Floating Scalar>
Matrix<Scalar> rows_of(const Matrix<Scalar>& matrix, const RowList& rows) {
  Matrix<Scalar> chosen(std::ssize(rows), matrix.cols());
  for (Index j = 0; j < chosen.cols(); ++j) {
    for (Index i = 0; i < chosen.rows(); ++i) chosen(i, j) = matrix(rows[i], j);
  }
  return chosen;
}

/// The face of K that is orthogonal to the leading eigenvectors of a vector.
///
/// Its frame is an orthogonal change of coordinates that splits each vector in three. For a PSD
/// block with those eigenvectors V and the others U, the *exposed* rows hold VᵀSV, the *cross* rows
/// VᵀSU and the *kept* rows UᵀSU. A vector is in the face when only its kept rows are nonzero, and
/// lie in `cones()`.
template <Floating Scalar>
class ConeFace {
 public:
  /// `ranks` says how many eigenvectors of `exposing` lead in each block.
  ConeFace(const ConeShape& cones, const Vector<Scalar>& exposing, std::vector<Index> ranks)
      : whole_(cones), blocks_(blocks_of(cones)), ranks_(std::move(ranks)) {
    RowList matrix_rows;
    RowList second_order_rows;
    for (std::size_t b = 0; b < blocks_.size(); ++b) {
      const ConeBlock& block = blocks_[b];
      const bool is_split = ranks_[b] > 0 && ranks_[b] < block.order;
      frames_.push_back(is_split ? spectrum_of(block, exposing).frame : Matrix<Scalar>());
      const RowList kept = sort_rows(b);
      const bool is_matrix = block.kind == BlockKind::semidefinite;
      RowList& group = kept.size() < 2 ? kept_ : (is_matrix ? matrix_rows : second_order_rows);
      group.insert(group.end(), kept.begin(), kept.end());
      if (kept.size() < 2) continue;
      if (is_matrix) cones_.semidefinite.push_back(block.order - ranks_[b]);
      if (!is_matrix) cones_.second_order.push_back(block.size);
    }
    cones_.nonnegative = std::ssize(kept_);
    kept_.insert(kept_.end(), second_order_rows.begin(), second_order_rows.end());
    kept_.insert(kept_.end(), matrix_rows.begin(), matrix_rows.end());
  }

  /// The face as a product cone of its own.
  [[nodiscard]] const ConeShape& cones() const { return cones_; }
  [[nodiscard]] const RowList& exposed() const { return exposed_; }
  [[nodiscard]] const RowList& cross() const { return cross_; }
  [[nodiscard]] const RowList& kept() const { return kept_; }

  [[nodiscard]] Matrix<Scalar> to_frame(Matrix<Scalar> columns) const {
    return rotated(std::move(columns), false);
  }

  [[nodiscard]] Matrix<Scalar> from_frame(Matrix<Scalar> columns) const {
    return rotated(std::move(columns), true);
  }

  /// The orthogonal projection onto the span of the face, in the coordinates of `cones()`.
  [[nodiscard]] Matrix<Scalar> restricted(const Matrix<Scalar>& columns) const {
    return rows_of(to_frame(columns), kept_);
  }

  /// The face whose leading eigenvectors have turned, by one angle for each cross row.
  [[nodiscard]] ConeFace turned(const Vector<Scalar>& angles) const {
    Vector<Scalar> projector = Vector<Scalar>::Zero(whole_.size());
    for (std::size_t b = 0; b < blocks_.size(); ++b) {
      const ConeBlock& block = blocks_[b];
      const Index ones = block.kind == BlockKind::semidefinite ? ranks_[b] : 1;
      for (Index i = 0; i < ones; ++i) projector[block.start + svec_index(block.order, i, i)] = 1;
    }
    for (Index k = 0; k < angles.size(); ++k) projector[cross_[k]] = angles[k];
    return {whole_, from_frame(projector), ranks_};
  }

  /// The derivative of frame coordinates with respect to angle `k` of `turned`.
  [[nodiscard]] Matrix<Scalar> turning_rate(Index k, const Matrix<Scalar>& columns) const {
    const auto& [b, i, j] = planes_[k];
    const ConeBlock& block = blocks_[b];
    Matrix<Scalar> rate = Matrix<Scalar>::Zero(columns.rows(), columns.cols());
    const auto rotate = [&](Index to, Index from, Scalar speed) {
      rate.row(block.start + to) += speed * columns.row(block.start + from);
      rate.row(block.start + from) -= speed * columns.row(block.start + to);
    };
    if (block.kind == BlockKind::second_order) {
      rotate(0, j, 1);
      rotate(1, j, -1);
      return rate;
    }
    for (Index l = 0; l < block.order; ++l) {
      const Scalar speed = l == i || l == j ? 1 : 1 / std::numbers::sqrt2_v<Scalar>;
      rotate(svec_index(block.order, i, l), svec_index(block.order, j, l), speed);
    }
    return rate;
  }

 private:
  /// A cross row turns column `leading` of a block's frame toward column `other`.
  struct Plane {
    std::size_t block;
    Index leading, other;
  };

  /// Files the exposed and cross rows of a block, and returns its kept rows.
  RowList sort_rows(std::size_t b) {
    const ConeBlock& block = blocks_[b];
    const Index rank = ranks_[b];
    RowList kept;
    Index row = block.start;
    const auto file = [&](Index i, Index j, bool is_exposed, bool is_kept) {
      (is_exposed ? exposed_ : (is_kept ? kept : cross_)).push_back(row++);
      if (!is_exposed && !is_kept) planes_.push_back({b, i, j});
    };
    if (block.kind == BlockKind::second_order) {
      for (Index j = 0; j < block.size; ++j) {
        file(0, j, rank == 2 || j < rank, rank == 0 || j == 1);
      }
      return kept;
    }
    for (Index i = 0; i < block.order; ++i) {
      for (Index j = i; j < block.order; ++j) file(i, j, j < rank, i >= rank);
    }
    return kept;
  }

  [[nodiscard]] Matrix<Scalar> rotated(Matrix<Scalar> columns, bool back) const {
    for (std::size_t b = 0; b < blocks_.size(); ++b) {
      if (frames_[b].size() == 0) continue;
      const ConeBlock& block = blocks_[b];
      const Matrix<Scalar> Q = back ? Matrix<Scalar>(frames_[b].transpose()) : frames_[b];
      for (Index j = 0; j < columns.cols(); ++j) {
        Vector<Scalar> part = columns.col(j).segment(block.start, block.size);
        if (block.kind == BlockKind::second_order) {
          part = Q.transpose() * part;
        } else {
          const Matrix<Scalar> half = smat(part, block.order) * Q;
          part = svec(Matrix<Scalar>(Q.transpose() * half));
        }
        columns.col(j).segment(block.start, block.size) = part;
      }
    }
    return columns;
  }

  ConeShape whole_, cones_;
  std::vector<ConeBlock> blocks_;
  std::vector<Index> ranks_;
  std::vector<Matrix<Scalar>> frames_;  // empty where a block keeps its coordinates
  RowList exposed_, cross_, kept_;
  std::vector<Plane> planes_;
};

}  // namespace recone::detail
