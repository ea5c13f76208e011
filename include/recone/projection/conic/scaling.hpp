// Powers of two that bring the entries of a conic set near 1 and leave its cone unchanged.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "recone/geometry/equilibrate.hpp"
#include "recone/projection/conic/blocks.hpp"
#include "recone/projection/lifted_conic.hpp"

namespace recone::detail {

/// G becomes diag(rows) · G · diag(columns) and h becomes diag(rows) · h · sides; likewise A and b.
/// A PSD block is scaled by a diagonal congruence, and a second-order block as a whole.
template <Floating Scalar>
class ConicScaling {
 public:
  explicit ConicScaling(const LiftedConicSet<Scalar>& set)
      : rows_(filled<Scalar>(set.h.size(), 1)),
        equations_(filled<Scalar>(set.b.size(), 1)),
        columns_(filled<Scalar>(set.program.G.cols() + 1, 1)) {
    form_groups(set.program.cones);
    for (const bool anchored : {true, false}) {
      for (int pass = 0; pass < most_passes && improve(set, anchored); ++pass) {
      }
    }
    cap_scalar_rows(set);
  }

  [[nodiscard]] const Vector<Scalar>& rows() const { return rows_; }

  /// x = variables() ∘ (the scaled x)
  [[nodiscard]] Vector<Scalar> variables() const {
    return columns_.head(last()) / columns_[last()];
  }

  /// The same set in the scaled variables.
  [[nodiscard]] LiftedConicSet<Scalar> applied_to(LiftedConicSet<Scalar> set) const {
    set.program.A.conservativeResize(set.b.size(), last());
    scale(set.program.G, rows_, columns_);
    scale(set.program.A, equations_, columns_);
    scale(set.map, filled<Scalar>(set.map.rows(), 1), variables());
    set.h = times(times_each(set.h, rows_), columns_[last()]);
    set.b = times(times_each(set.b, equations_), columns_[last()]);
    return set;
  }

  static void scale(SparseMatrix<Scalar>& matrix, const Vector<Scalar>& rows,
                    const Vector<Scalar>& columns) {
    for (Index j = 0; j < matrix.cols(); ++j) {
      for (typename SparseMatrix<Scalar>::InnerIterator entry(matrix, j); entry; ++entry) {
        entry.valueRef() *= rows[entry.row()] * columns[j];
      }
    }
  }

 private:
  static constexpr int most_passes = 10;

  [[nodiscard]] Index last() const { return columns_.size() - 1; }

  /// Entry (i, j) of a PSD block belongs to the groups of i and of j. Other rows have one group.
  void form_groups(const ConeShape& cones) {
    for (const ConeBlock& block : blocks_of(cones)) {
      const Index first = std::ssize(is_index_);
      const bool is_matrix = block.kind == BlockKind::semidefinite;
      is_index_.resize(first + (is_matrix ? block.order : 1), is_matrix);
      if (!is_matrix) groups_.resize(groups_.size() + block.size, {first, first});
      for (Index j = first; is_matrix && j < std::ssize(is_index_); ++j) {
        for (Index i = j; i < std::ssize(is_index_); ++i) groups_.push_back({i, j});
      }
    }
  }

  /// Visits the scaled entries of (matrix, side).
  template <std::invocable<Index, Index, Scalar> Visit>
  void visit_scaled(const SparseMatrix<Scalar>& matrix, const Vector<Scalar>& side,
                    const Vector<Scalar>& rows, Visit visit) const {
    for_each_entry(matrix,
                   [&](Index i, Index j, Scalar v) { visit(i, j, v * rows[i] * columns_[j]); });
    for (Index i = 0; i < side.size(); ++i) {
      if (side[i] != 0) visit(i, last(), side[i] * rows[i] * columns_[last()]);
    }
  }

  /// An index of a PSD block takes the square root of the factor that its group asks for, so one
  /// pass does not settle it. Returns whether another pass is worth while.
  ///
  /// Sparse constraints can leave some factors free. `anchored` passes choose those so that the
  /// image is of size 1, since accuracy is asked for in its units.
  bool improve(const LiftedConicSet<Scalar>& set, bool anchored) {
    const Index first_equation = std::ssize(is_index_);
    const Index first_output = first_equation + equations_.size();
    Equilibration factors(first_output + set.map.rows(), columns_.size());
    visit_scaled(set.program.G, set.h, rows_, [&](Index i, Index j, Scalar value) {
      factors.add(groups_[i][0], j, value);
      if (groups_[i][1] != groups_[i][0]) factors.add(groups_[i][1], j, value);
    });
    visit_scaled(set.program.A, set.b, equations_, [&](Index i, Index j, Scalar value) {
      factors.add(first_equation + i, j, value);
    });
    visit_scaled(set.map, filled<Scalar>(set.map.rows(), anchored ? 1 : 0),
                 filled<Scalar>(set.map.rows(), 1),
                 [&](Index i, Index j, Scalar value) { factors.add(first_output + i, j, value); });
    factors.solve();

    std::vector<Scalar> of_group(is_index_.size());
    bool unsettled = false;
    for (Index g = 0; g < first_equation; ++g) {
      const int exponent = std::ilogb(factors.row(g));
      of_group[g] = std::ldexp(Scalar(1), is_index_[g] ? exponent / 2 : exponent);
      unsettled = unsettled || (is_index_[g] && std::abs(exponent) > 2);
    }
    for (Index i = 0; i < rows_.size(); ++i) {
      const auto [g, other] = groups_[i];
      rows_[i] *= is_index_[g] ? of_group[g] * of_group[other] : of_group[g];
    }
    for (Index i = 0; i < equations_.size(); ++i) equations_[i] *= factors.row(first_equation + i);
    for (Index j = 0; j < columns_.size(); ++j) columns_[j] *= factors.column(j);
    return unsettled;
  }

  /// A far bound would otherwise have a slack that dwarfs all others.
  void cap_scalar_rows(const LiftedConicSet<Scalar>& set) {
    for (Index i = 0; i < set.program.cones.nonnegative; ++i) {
      const Scalar side = std::abs(set.h[i] * rows_[i] * columns_[last()]);
      if (side > geometry_tolerance::balanced_range)
        rows_[i] = std::ldexp(rows_[i], -std::ilogb(side));
    }
  }

  Vector<Scalar> rows_, equations_;
  Vector<Scalar> columns_;  // the last is that of h and b
  std::vector<std::array<Index, 2>> groups_;
  std::vector<bool> is_index_;
};

}  // namespace recone::detail
