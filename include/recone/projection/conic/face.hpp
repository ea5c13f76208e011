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
/// `cones()`. The first step in a nonsymmetric block gives it the frame of a `SmallFace`, and later
/// steps remove its generators one by one.
template <Floating Scalar>
class FaceChain {
 public:
  /// Turning an eigenvector toward one that is removed later, or never (then it `moves_last_face`).
  struct Angle {
    std::size_t block;
    Index from, to;
    bool moves_last_face;
  };

  /// K itself, or on the dual side K*.
  FaceChain(const ConeShape& cones, ConicSide side, Checkpoint checkpoint)
      : blocks_(blocks_of(cones)),
        frames_(blocks_.size()),
        small_faces_(blocks_.size()),
        exposing_side_(opposite(side)),
        checkpoint_(checkpoint) {
    for (const ConeBlock& block : blocks_) {
      steps_.emplace_back(block.kind == BlockKind::nonsymmetric ? block.size : block.order, never);
    }
    sort_rows();
  }

  /// One step more, which removes the leading `ranks[b]` eigenvectors of `v` from block b of the
  /// last face. `v` is in the coordinates of `cones()`.
  [[nodiscard]] FaceChain extended(const Vector<Scalar>& v, const std::vector<Index>& ranks) const {
    FaceChain next = *this;
    const std::vector<ConeBlock> left = blocks_of(cones_);
    for (std::size_t f = 0; f < left.size(); ++f) {
      const auto [b, axis] = sources_[f];
      if (blocks_[b].kind == BlockKind::nonsymmetric) {
        if (ranks[f] > 0) next.narrow(b, axis, v.segment(left[f].start, left[f].size), ranks[f]);
        continue;
      }
      std::fill_n(next.steps_[b].end() - left[f].order, ranks[f], depth_);
      if (ranks[f] == 0 || ranks[f] == left[f].order) continue;
      const Matrix<Scalar> turn = spectrum_of(left[f], exposing_side_, v, checkpoint_).frame;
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
  [[nodiscard]] bool has_curved_face() const {
    return std::ranges::any_of(small_faces_, &SmallFace<Scalar>::is_curved);
  }

  /// The rows that an exposing vector cannot enter by turning: the last layer, and those across a
  /// flat face of a nonsymmetric block.
  [[nodiscard]] RowList unreachable() const {
    RowList rows = kept_;
    for (std::size_t b = 0; b < blocks_.size(); ++b) {
      for (Index i = 0; i < 3 && !small_faces_[b].is_curved; ++i) {
        if (small_faces_[b].roles[i] == AxisRole::across) rows.push_back(blocks_[b].start + i);
      }
    }
    return rows;
  }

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
      if (rank == 0) continue;
      const bool has_axes = blocks_[b].kind == BlockKind::nonsymmetric && frames_[b].size() > 0;
      least = std::min(least, has_axes ? least_on_axes(b, v, step)
                                       : spectrum_of(blocks_[b], exposing_side_, v, checkpoint_)
                                             .values[std::min(rank, blocks_[b].order) - 1]);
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
      if (small_faces_[b].is_curved) {
        Q = curved_face<Scalar>(blocks_[b].cone, exposing_side_, Q.col(0)).frame;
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
    if (block.kind == BlockKind::nonsymmetric) {
      rotate(0, 1, 1);
      rotate(2, 1, turning_ratio(block.cone, exposing_side_, frames_[angle.block]));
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

  /// A step in the nonsymmetric block b. `v` is the part of the exposing vector in all of it, or
  /// along one `axis` that an earlier step has left.
  void narrow(std::size_t b, Index axis, const Vector<Scalar>& v, Index rank) {
    if (v.size() == 1) {
      steps_[b][axis] = depth_;
      return;
    }
    if (rank == 1) small_faces_[b] = exposed_face(blocks_[b].cone, exposing_side_, v);
    frames_[b] = std::move(small_faces_[b].frame);
    for (Index i = 0; i < 3; ++i) {
      if (small_faces_[b].roles[i] != AxisRole::generator) steps_[b][i] = depth_;
    }
  }

  [[nodiscard]] Scalar least_on_axes(std::size_t b, const Vector<Scalar>& v, Index step) const {
    Scalar least = std::numeric_limits<Scalar>::infinity();
    for (Index i = 0; i < 3; ++i) {
      const AxisRole role = small_faces_[b].roles[i];
      const Scalar entry = frames_[b].col(i).dot(v.segment(blocks_[b].start, 3));
      const bool may_vanish =
          role == AxisRole::nonnegative && entry >= -common_tolerance::degenerate;
      if (steps_[b][i] == step && role != AxisRole::across && !may_vanish)
        least = std::min(least, entry);
    }
    return least;
  }

  /// Finds the layers and angles, and lays out the last face in the order of a `ConeShape`.
  void sort_rows() {
    using enum BlockKind;
    layers_.clear();
    angles_.clear();
    for (std::size_t b = 0; b < blocks_.size(); ++b) add_layers(b);
    kept_.clear();
    sources_.clear();
    cones_ = {};
    for (const BlockKind kind : {scalar, second_order, semidefinite, nonsymmetric}) {
      for (std::size_t b = 0; b < blocks_.size(); ++b) {
        const ConeBlock& block = blocks_[b];
        const Index order = std::ranges::count(steps_[b], never);
        const bool is_polyhedral = order == 1 || (block.kind == nonsymmetric && order == 2);
        if (order == 0 || kind != (is_polyhedral ? scalar : block.kind)) continue;
        for (Index i = 0; i < block.size; ++i) {
          if (layers_[block.start + i] != 2 * depth_) continue;
          kept_.push_back(block.start + i);
          if (kind == scalar) sources_.emplace_back(b, i);
        }
        if (kind != scalar) sources_.emplace_back(b, 0);
        add_cone(kind, block, order);
      }
    }
  }

  void add_cone(BlockKind kind, const ConeBlock& block, Index order) {
    if (kind == BlockKind::scalar) cones_.nonnegative += order;
    if (kind == BlockKind::second_order) cones_.second_order.push_back(block.size);
    if (kind == BlockKind::semidefinite) cones_.semidefinite.push_back(order);
    if (kind != BlockKind::nonsymmetric) return;
    if (block.cone.kind == ConeType::Kind::exponential) ++cones_.exponential;
    if (block.cone.kind == ConeType::Kind::power) cones_.power.push_back(block.cone.alpha);
  }

  void add_layers(std::size_t b) {
    const std::vector<Index>& step = steps_[b];
    if (blocks_[b].kind == BlockKind::nonsymmetric) {
      const SmallFace<Scalar>& face = small_faces_[b];
      for (Index i = 0; i < 3; ++i) {
        layers_.push_back((2 * std::min(step[i], depth_)) +
                          (face.roles[i] == AxisRole::across ? 1 : 0));
      }
      if (face.is_curved) angles_.push_back({b, 0, 1, step[2] == never});
      return;
    }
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
        if (block.kind != BlockKind::semidefinite) {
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
  std::vector<Matrix<Scalar>> frames_;          // empty where a block keeps its coordinates
  std::vector<SmallFace<Scalar>> small_faces_;  // their frames are among those above
  ConicSide exposing_side_;
  Checkpoint checkpoint_;
  std::vector<std::vector<Index>> steps_;  // for each eigenvector, the step that removes it
  Index depth_ = 0;
  std::vector<Index> layers_;
  std::vector<Angle> angles_;
  ConeShape cones_;
  RowList kept_;
  /// For each block of `cones_`, its block of K and its first row there.
  std::vector<std::pair<std::size_t, Index>> sources_;
};

}  // namespace recone::detail
