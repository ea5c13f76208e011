// The entries of a sparse matrix in the order a file gives them, repeats included.
#pragma once

#include <algorithm>
#include <concepts>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include "recone/geometry/vectors.hpp"
#include "recone/io/text/source.hpp"

namespace recone::detail {

/// Some programs add up the entries that share a position, so their users are warned.
inline constexpr const char* not_added_up =
    "this entry repeats an earlier one; repeated entries count once, and are not added up";

template <Number Scalar>
struct Entry {
  int row, column;
  Scalar value;
  int place;  ///< Its line, or its position in a list.
};

template <Number Scalar>
class Entries {
 public:
  void reserve(Index count) { list_.reserve(count); }

  void add(Index row, Index column, Scalar value, Index place = 0) {
    list_.push_back({static_cast<int>(row), static_cast<int>(column), std::move(value),
                     static_cast<int>(place)});
  }

  /// Also adds the mirror image.
  void add_symmetric(Index i, Index j, const Scalar& value, Index place = 0) {
    add(i, j, value, place);
    if (i != j) add(j, i, value, place);
  }

  [[nodiscard]] Index size() const { return std::ssize(list_); }
  [[nodiscard]] auto begin() const { return list_.begin(); }
  [[nodiscard]] auto end() const { return list_.end(); }

  /// Repeated entries are added up.
  [[nodiscard]] SparseMatrix<Scalar> summed(Index rows, Index columns) const {
    return assemble(
        rows, columns,
        [](Scalar& sum, const Entry<Scalar>&, const Entry<Scalar>& later) { sum += later.value; });
  }

  /// A repeated entry counts once. `repeat` gets the places of both and whether their values
  /// differ, in which case it must throw. A repeated zero is not reported.
  template <std::invocable<int, int, bool> Repeat>
  [[nodiscard]] SparseMatrix<Scalar> agreed(Index rows, Index columns, Repeat repeat) const {
    return assemble(rows, columns,
                    [&](Scalar&, const Entry<Scalar>& first, const Entry<Scalar>& later) {
                      const bool differ = first.value != later.value;
                      if (differ || first.value != 0) repeat(first.place, later.place, differ);
                    });
  }

  /// The same, where the places are lines of `source`.
  [[nodiscard]] SparseMatrix<Scalar> agreed(Index rows, Index columns, Source& source) const {
    return agreed_lines(rows, columns, source, [&](int line) {
      if (!source.has_warned(not_added_up)) source.warn_at(line, not_added_up);
    });
  }

  /// The same for entries from `add_symmetric`, one to a line. A file that lists both triangles
  /// repeats nothing.
  [[nodiscard]] SparseMatrix<Scalar> agreed_symmetric(Index size, Source& source) const {
    bool overlap = false;
    SparseMatrix<Scalar> matrix = agreed_lines(size, size, source, [&](int) { overlap = true; });
    if (overlap) {
      Entries written = *this;
      const auto mirrors = std::ranges::unique(written.list_, {}, &Entry<Scalar>::place);
      written.list_.erase(mirrors.begin(), mirrors.end());
      static_cast<void>(written.agreed(size, size, source));
    }
    return matrix;
  }

 private:
  /// Refuses entries that conflict, and calls `repeat` with the line of each that agrees.
  template <std::invocable<int> Repeat>
  [[nodiscard]] SparseMatrix<Scalar> agreed_lines(Index rows, Index columns, const Source& source,
                                                  Repeat repeat) const {
    if (size() > input_limit::nonzeros) {
      source.fail(source.excess(size(), "nonzeros", input_limit::nonzeros));
    }
    return agreed(rows, columns, [&](int first, int later, bool differ) {
      if (!differ) return repeat(later);
      source.fail_at(later, "this duplicate entry conflicts with line " + std::to_string(first));
    });
  }

  /// A counting sort by column; rows are sorted only in the columns that need it.
  template <std::invocable<Scalar&, const Entry<Scalar>&, const Entry<Scalar>&> Repeat>
  [[nodiscard]] SparseMatrix<Scalar> assemble(Index rows, Index columns, Repeat repeat) const {
    std::vector<int> ends(columns + 1);
    for (const Entry<Scalar>& entry : list_) ++ends[entry.column + 1];
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    std::vector<int> order(list_.size());
    for (int k = 0; k < size(); ++k) order[ends[list_[k].column]++] = k;

    SparseMatrix<Scalar> matrix(rows, columns);
    matrix.resizeNonZeros(size());
    const auto before = [&](int a, int b) {
      return std::pair(list_[a].row, a) < std::pair(list_[b].row, b);
    };
    int stored = 0;
    auto next = order.begin();
    for (Index j = 0; j < columns; ++j) {
      const auto last = order.begin() + ends[j];
      if (!std::is_sorted(next, last, before)) std::sort(next, last, before);
      while (next != last) {
        const Entry<Scalar>& first = list_[*next++];
        Scalar value = first.value;
        while (next != last && list_[*next].row == first.row) repeat(value, first, list_[*next++]);
        if (value == 0) continue;
        matrix.innerIndexPtr()[stored] = first.row;
        matrix.valuePtr()[stored++] = std::move(value);
      }
      matrix.outerIndexPtr()[j + 1] = stored;
    }
    matrix.resizeNonZeros(stored);
    return matrix;
  }

  std::vector<Entry<Scalar>> list_;
};

/// The generators of a cone. Those that a file only announces cost no time and no memory.
template <Number Scalar>
Matrix<Scalar> nonzero_columns(const SparseMatrix<Scalar>& sparse) {
  VectorList<Scalar> columns;
  Index last = -1;
  for_each_entry(sparse, [&](Index i, Index j, const Scalar& value) {
    if (std::exchange(last, j) != j) columns.push_back(filled<Scalar>(sparse.rows(), 0));
    columns.back()[i] = value;
  });
  return as_columns(columns, sparse.rows());
}

}  // namespace recone::detail
