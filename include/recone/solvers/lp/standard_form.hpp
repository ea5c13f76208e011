// A linear program as the simplex method reads it: [A I]z = 0 with bounds on z.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "recone/solvers/lp/column_slices.hpp"
#include "recone/solvers/lp/linear_image.hpp"
#include "recone/solvers/lp/sparse_lists.hpp"

namespace recone::detail {

template <Number Scalar>
using Block = Eigen::Array<Scalar, block_size, 1>;

/// A vector over all variables that remembers which of its blocks may be nonzero.
template <Number Scalar>
struct BlockVector {
  explicit BlockVector(int blocks)
      : values(static_cast<std::size_t>(blocks) * block_size, Scalar(0)), touched(blocks) {}

  Eigen::Map<Block<Scalar>> block(int b) {
    return Eigen::Map<Block<Scalar>>(values.data() + (std::ptrdiff_t{b} * block_size));
  }

  AlignedVector<Scalar> values;
  std::vector<int> touched;
};

/// The block with the largest positive score, or −1. `best` remembers the scores, and `score_of` is
/// asked only for the `touched` blocks.
template <Number Scalar, std::invocable<int> ScoreOf>
int best_block(std::vector<int>& touched, std::vector<Scalar>& best, ScoreOf score_of) {
  int found = -1;
  Scalar largest = 0;
  for (int b = 0; b < std::ssize(best); ++b) {
    if (std::exchange(touched[b], 0) != 0) best[b] = score_of(b);
    if (best[b] > largest) [[unlikely]] {
      largest = best[b];
      found = b;
    }
  }
  return found;
}

/// z = (x, s) has n columns and m slacks s = −Ax. Immutable, so that threads can share it.
template <Number Scalar>
class StandardForm {
 public:
  explicit StandardForm(const LinearImage<Scalar>& image)
      : n_(static_cast<int>(image.constraints.variable_count())),
        m_(static_cast<int>(image.constraints.row_count())),
        q_(static_cast<int>(image.map.rows())),
        bounds_(image.constraints.bounds()) {
    for (const auto& [lower, upper] : image.constraints.rows()) {
      Interval<Scalar>& slack = bounds_.emplace_back();
      if (upper) slack.lower = -*upper;
      if (lower) slack.upper = -*lower;
    }
    for (int j = 0; j < variable_count(); ++j) {
      const auto& [lower, upper] = bounds_[j];
      if ((lower && *lower != 0) || (upper && *upper != 0)) {
        bounded_away_.push_back(j);
        if (lower && upper) boxed_.push_back(j);
      }
    }
    copy_columns(image.constraints.matrix(), columns_);
    copy_columns(image.map, costs_);
    for (int i = 0; i < m_; ++i) {
      columns_.push(i, 1);
      columns_.close();
      costs_.close();
    }
    rows_.transpose(columns_, m_);
    objectives_.transpose(costs_, q_);
    dense_objectives_.resize(q_);
    for (int k = 0; k < q_ && !Exact<Scalar>; ++k) {
      if (3 * std::ssize(objectives_[k]) <= n_) continue;
      dense_objectives_[k].setZero(n_);
      for (const auto& [j, value] : objectives_[k]) dense_objectives_[k][j] = value;
    }
    if (worth_dense_rows()) {
      fill_dense_rows();
    } else if constexpr (Floating<Scalar>) {
      slices_ = ColumnSlices<Scalar>(columns_, m_);
    }
  }

  [[nodiscard]] int column_count() const { return n_; }
  [[nodiscard]] int row_count() const { return m_; }
  [[nodiscard]] int objective_count() const { return q_; }
  [[nodiscard]] int variable_count() const { return n_ + m_; }
  [[nodiscard]] int block_count() const { return (variable_count() / block_size) + 1; }
  [[nodiscard]] const std::vector<Interval<Scalar>>& bounds() const { return bounds_; }
  /// The variables with a bound other than 0: only they can be nonzero outside the basis.
  [[nodiscard]] const std::vector<int>& bounded_away() const { return bounded_away_; }
  /// Those of them with two bounds.
  [[nodiscard]] const std::vector<int>& boxed() const { return boxed_; }
  /// Of [A I].
  [[nodiscard]] const SparseLists<Scalar>& columns() const { return columns_; }
  /// The columns of [M 0].
  [[nodiscard]] const SparseLists<Scalar>& costs() const { return costs_; }
  /// The rows of [M 0].
  [[nodiscard]] const SparseLists<Scalar>& objectives() const { return objectives_; }

  /// Entry k of [M 0]z.
  [[nodiscard]] Scalar objective_at(int k, const Scalar* z) const {
    if (dense_objectives_[k].size() == 0) return objectives_.dot(k, z);
    return dense_objectives_[k].dot(Vector<Scalar>::Map(z, n_));
  }

  /// costs += weight · (row k of [M 0])
  void add_objective(int k, const Scalar& weight, Scalar* costs) const {
    const Vector<Scalar>& dense = dense_objectives_[k];
    if (dense.size() == 0) return objectives_.subtract(k, -weight, costs);
    for (int j = 0; j < n_; ++j) costs[j] += weight * dense[j];
  }

  /// Of [A I].
  [[nodiscard]] const SparseLists<Scalar>& rows() const { return rows_; }

  /// Of [A I], in floating point and where there are no dense rows.
  [[nodiscard]] const ColumnSlices<Scalar>& slices() const { return slices_; }

  /// If A is not too large and not too sparse, it is also kept in dense blocks of columns.
  [[nodiscard]] bool has_dense_rows() const { return !dense_rows_.empty(); }
  [[nodiscard]] int dense_block_count() const { return (n_ + block_size - 1) / block_size; }

  [[nodiscard]] Eigen::Map<const Block<Scalar>> dense_row(int block, int row) const {
    return Eigen::Map<const Block<Scalar>>(
        &dense_rows_[((std::ptrdiff_t{block} * m_) + row) * block_size]);
  }

 private:
  /// A vectorized multiply–add is this many times cheaper than an indexed one, while the matrix
  /// stays in the cache. A larger matrix gains only half as much.
  static constexpr std::size_t dense_advantage = 8;
  static constexpr std::size_t cached_entries = 1 << 19, most_dense_entries = 1 << 22;

  void copy_columns(const SparseMatrix<Scalar>& matrix, SparseLists<Scalar>& lists) const {
    for (int j = 0; j < n_; ++j) {
      for (typename SparseMatrix<Scalar>::InnerIterator entry(matrix, j); entry; ++entry) {
        lists.push(static_cast<int>(entry.row()), entry.value());
      }
      lists.close();
    }
  }

  [[nodiscard]] bool worth_dense_rows() const {
    const std::size_t entries = static_cast<std::size_t>(m_) * n_;
    const std::size_t advantage = dense_advantage / (entries <= cached_entries ? 1 : 2);
    return !Exact<Scalar> &&
           entries <= std::min(most_dense_entries, advantage * rows_.term_count());
  }

  void fill_dense_rows() {
    dense_rows_.resize(static_cast<std::size_t>(dense_block_count()) * m_ * block_size);
    for (int j = 0; j < n_; ++j) {
      for (const auto& [i, value] : columns_[j]) {
        dense_rows_[((std::ptrdiff_t{j / block_size} * m_) + i) * block_size + (j % block_size)] =
            value;
      }
    }
  }

  int n_, m_, q_;
  std::vector<Interval<Scalar>> bounds_;
  std::vector<int> bounded_away_, boxed_;
  SparseLists<Scalar> columns_, rows_, costs_, objectives_;
  std::vector<Vector<Scalar>> dense_objectives_;  // empty for a sparse one
  ColumnSlices<Scalar> slices_;
  AlignedVector<Scalar> dense_rows_;  // block by block, and within a block row by row
};

}  // namespace recone::detail
