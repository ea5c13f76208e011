// The share of a cone of three rows in H = GᵀDᵀDG.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <vector>

#include "recone/model/cones.hpp"

namespace recone::detail::conic {

/// The columns of G that have an entry in three of its rows.
template <Floating Scalar>
class SmallGram {
 public:
  /// The columns of `rows` are the rows of G, and those from `first` on are taken.
  SmallGram(const SparseMatrix<Scalar>& rows, Index first) {
    for (int i = 0; i < 3; ++i) {
      for (typename SparseMatrix<Scalar>::InnerIterator a(rows, first + i); a; ++a) {
        auto at = std::ranges::lower_bound(columns_, a.row(), {}, &Column::variable);
        if (at == columns_.end() || at->variable != a.row()) at = columns_.insert(at, {a.row()});
        at->given[i] = a.value();
      }
    }
  }

  [[nodiscard]] Index variable_count() const { return std::ssize(columns_); }

  /// Takes the scaling D of the cone's `block`.
  template <class Block>
    requires requires(const Block& block, Scalar* v) { block.scale(v, v); }
  void scale_by(const Block& block) {
    for (Column& column : columns_) block.scale(column.given.data(), column.scaled.data());
  }

  /// Calls `visit(variable, value)` for row i of DG.
  template <std::invocable<Index, Scalar> Visit>
  void for_each_in_row(int i, Visit visit) const {
    for (const Column& column : columns_) visit(column.variable, column.scaled[i]);
  }

  /// Calls `visit(row, column, value)` for the lower triangle of (DG)ᵀDG.
  template <std::invocable<Index, Index, Scalar> Visit>
  void for_each_product(Visit visit) const {
    for (auto left = columns_.begin(); left != columns_.end(); ++left) {
      for (auto right = left; right != columns_.end(); ++right) {
        const Triple<Scalar>&a = left->scaled, &b = right->scaled;
        visit(right->variable, left->variable, (a[0] * b[0]) + (a[1] * b[1]) + (a[2] * b[2]));
      }
    }
  }

 private:
  struct Column {
    Index variable;
    Triple<Scalar> given{}, scaled{};
  };

  std::vector<Column> columns_;
};

}  // namespace recone::detail::conic
