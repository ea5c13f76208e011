// A chain of faces of the product cone K, with coordinates that are adapted to it.
#pragma once

#include <algorithm>
#include <limits>
#include <numbers>
#include <utility>
#include <vector>

#include "recone/projection/conic/blocks.hpp"
#include "recone/solvers/conic/dense/rows.hpp"

namespace recone::detail {

/// K ⊃ F₁ ⊃ … ⊃ F_depth, where each step removes some eigenvectors.
///
/// The frame is an orthogonal change of coordinates, whose rows fall into *layers*. If step j of a
/// PSD block removes V and leaves U, then layer 2j holds VᵀSV and layer 2j + 1 holds VᵀSU. The last
/// layer is the last face: a vector lies in it when no other layer is used, and that one is in
/// `cones()`.
template <Floating Scalar>
class FaceChain {
 public:
  /// Turning an eigenvector toward one that is removed later, or never (then it `moves_last_face`).
  struct Angle {
    std::size_t block;
    Index from, to;
    bool moves_last_face;
  };

  /// K itself.
  FaceChain(const ConeShape& cones, Checkpoint checkpoint)
      : blocks_(blocks_of(cones)), frames_(blocks_.size()), checkpoint_(checkpoint) {
    for (const ConeBlock& block : blocks_) steps_.emplace_back(block.order, never);
    sort_rows();
  }

  /// One step more, which removes the leading `ranks[b]` eigenvectors of `v` from block b of the
  /// last face. `v` is in the coordinates of `cones()`.
  [[nodiscard]] FaceChain extended(const Vector<Scalar>& v, const std::vector<Index>& ranks) const {
    FaceChain next = *this;
    const std::vector<ConeBlock> left = blocks_of(cones_);
    for (std::size_t f = 0; f < left.size(); ++f) {
      const std::size_t b = sources_[f];
      std::fill_n(next.steps_[b].end() - left[f].order, ranks[f], depth_);
      if (ranks[f] == 0 || ranks[f] == left[f].order) continue;
      const Matrix<Scalar> turn = spectrum_of(left[f], v, checkpoint_).frame;
      Matrix<Scalar>& Q = next.frames_[b];
      if (Q.size() > 0)
        Q.rightCols(turn.cols()) =
            dense_product<Scalar>(Q.rightCols(turn.cols()), turn, checkpoint_);
      if (Q.size() == 0) Q = turn;
    }
    ++next.depth_;
    next.sort_rows();
    return next;
  }

  [[nodiscard]] Index depth() const { return depth_; }
  /// The last face as a product cone of its own.
  [[nodiscard]] const ConeShape& cones() const { return cones_; }
  /// The last layer, in the order of `cones()`.
  [[nodiscard]] const RowList& kept() const { return kept_; }
  [[nodiscard]] const std::vector<Angle>& angles() const { return angles_; }

  /// The rows of the layers from `first` to `last`.
  [[nodiscard]] RowList layers(Index first, Index last) const {
    RowList rows;
    for (Index i = 0; i < std::ssize(layers_); ++i) {
      if (layers_[i] >= first && layers_[i] <= last) rows.push_back(i);
    }
    return rows;
  }

  [[nodiscard]] Matrix<Scalar> to_frame(Matrix<Scalar> columns) const {
    return rotated(std::move(columns), false);
  }

  /// The vector that has `entries` in the given rows of the frame, and zero in the others.
  [[nodiscard]] Vector<Scalar> from_frame(const Vector<Scalar>& entries,
                                          const RowList& rows) const {
    Matrix<Scalar> column = Matrix<Scalar>::Zero(std::ssize(layers_), 1);
    for (Index i = 0; i < entries.size(); ++i) column(rows[i], 0) = entries[i];
    return rotated(std::move(column), true);
  }

  /// The orthogonal projection onto the span of the last face, in the coordinates of `cones()`.
  [[nodiscard]] Matrix<Scalar> restricted(const Matrix<Scalar>& columns) const {
    return rows_of(to_frame(columns), kept_);
  }

  /// The least eigenvalue of `v`, which lies in layer 2 · `step`, on what that step removes.
  [[nodiscard]] Scalar least_eigenvalue(const Vector<Scalar>& v, Index step) const {
    Scalar least = std::numeric_limits<Scalar>::infinity();
    for (std::size_t b = 0; b < blocks_.size(); ++b) {
      const Index rank = std::ranges::count(steps_[b], step);
      if (rank > 0)
        least = std::min(least, spectrum_of(blocks_[b], v, checkpoint_).values[rank - 1]);
    }
    return least;
  }

  /// Turns by a small amount for each of `angles()`.
  void turn(const Vector<Scalar>& amounts) {
    std::vector<Matrix<Scalar>> turned = frames_;
    for (Index k = 0; k < amounts.size(); ++k) {
      const Angle& angle = angles_[k];
      const bool is_matrix = blocks_[angle.block].kind == BlockKind::semidefinite;
      turned[angle.block].col(angle.from) +=
          (is_matrix ? amounts[k] / root_two : amounts[k]) * frames_[angle.block].col(angle.to);
    }
    for (std::size_t b = 0; b < blocks_.size(); ++b) {
      Matrix<Scalar>& Q = frames_[b] = std::move(turned[b]);
      if (Q.size() > 0 && blocks_[b].kind == BlockKind::second_order) {
        Q = second_order_spectrum<Scalar>(Q.col(0), checkpoint_).frame;
        continue;
      }
      for (Index j = 0; j < Q.cols(); ++j) {
        checkpoint_(Q.size());
        for (Index i = 0; i < j; ++i) Q.col(j) -= Q.col(i).dot(Q.col(j)) * Q.col(i);
        Q.col(j) /= Q.col(j).norm();
      }
    }
  }

  /// The derivative of frame coordinates with respect to one angle.
  [[nodiscard]] Matrix<Scalar> turning_rate(const Angle& angle,
                                            const Matrix<Scalar>& columns) const {
    const ConeBlock& block = blocks_[angle.block];
    Matrix<Scalar> rate = Matrix<Scalar>::Zero(columns.rows(), columns.cols());
    const auto rotate = [&](Index i, Index j, Scalar speed) {
      rate.row(block.start + i) += speed * columns.row(block.start + j);
      rate.row(block.start + j) -= speed * columns.row(block.start + i);
    };
    if (block.kind == BlockKind::second_order) {
      rotate(0, angle.to, 1);
      rotate(1, angle.to, -1);
      return rate;
    }
    for (Index l = 0; l < block.order; ++l) {
      rotate(svec_index(block.order, angle.from, l), svec_index(block.order, angle.to, l),
             l == angle.from || l == angle.to ? 1 : 1 / root_two);
    }
    return rate;
  }

 private:
  static constexpr Index never = std::numeric_limits<Index>::max();
  static constexpr Scalar root_two = std::numbers::sqrt2_v<Scalar>;

  /// Finds the layers and angles, and lays out the last face: scalars, then second-order blocks,
  /// then PSD blocks.
  void sort_rows() {
    layers_.clear();
    angles_.clear();
    for (std::size_t b = 0; b < blocks_.size(); ++b) add_layers(b);
    kept_.clear();
    sources_.clear();
    cones_ = {};
    for (const auto kind : {BlockKind::scalar, BlockKind::second_order, BlockKind::semidefinite}) {
      for (std::size_t b = 0; b < blocks_.size(); ++b) {
        const ConeBlock& block = blocks_[b];
        const Index order = std::ranges::count(steps_[b], never);
        if (order == 0 || kind != (order == 1 ? BlockKind::scalar : block.kind)) continue;
        sources_.push_back(b);
        if (kind == BlockKind::scalar) ++cones_.nonnegative;
        if (kind == BlockKind::second_order) cones_.second_order.push_back(block.size);
        if (kind == BlockKind::semidefinite) cones_.semidefinite.push_back(order);
        for (Index i = block.start; i < block.start + block.size; ++i) {
          if (layers_[i] == 2 * depth_) kept_.push_back(i);
        }
      }
    }
  }

  void add_layers(std::size_t b) {
    const std::vector<Index>& step = steps_[b];
    const auto add = [&](Index i, Index j, Index to) {
      layers_.push_back((2 * std::min(step[i], depth_)) + (step[i] == step[j] ? 0 : 1));
      if (step[i] != step[j]) angles_.push_back({b, i, to, step[j] == never});
    };
    if (blocks_[b].kind == BlockKind::second_order) {
      for (Index j = 0; j < blocks_[b].size; ++j) add(j == 1 ? 1 : 0, j == 0 ? 0 : 1, j);
      return;
    }
    for (Index i = 0; i < blocks_[b].order; ++i) {
      for (Index j = i; j < blocks_[b].order; ++j) add(i, j, j);
    }
  }

  [[nodiscard]] Matrix<Scalar> rotated(Matrix<Scalar> columns, bool back) const {
    for (std::size_t b = 0; b < blocks_.size(); ++b) {
      if (frames_[b].size() == 0) continue;
      const ConeBlock& block = blocks_[b];
      const Matrix<Scalar> Q = back ? Matrix<Scalar>(frames_[b].transpose()) : frames_[b];
      for (Index j = 0; j < columns.cols(); ++j) {
        checkpoint_.now_and_then(j + 1);
        Vector<Scalar> part = columns.col(j).segment(block.start, block.size);
        if (block.kind == BlockKind::second_order) {
          part = Q.transpose() * part;
        } else {
          const Matrix<Scalar> half = dense_product(smat(part, block.order), Q, checkpoint_);
          part = svec(dense_product<Scalar>(Q.transpose(), half, checkpoint_));
        }
        columns.col(j).segment(block.start, block.size) = part;
      }
    }
    return columns;
  }

  std::vector<ConeBlock> blocks_;
  std::vector<Matrix<Scalar>> frames_;  // empty where a block keeps its coordinates
  Checkpoint checkpoint_;
  std::vector<std::vector<Index>> steps_;  // for each eigenvector, the step that removes it
  Index depth_ = 0;
  std::vector<Index> layers_;
  std::vector<Angle> angles_;
  ConeShape cones_;
  RowList kept_;
  std::vector<std::size_t> sources_;  // for each block of `cones_`, its block of K
};

}  // namespace recone::detail
