// Assembling the matrices of LMIs and quadratic forms, without memory for what a file leaves empty.
#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "recone/io/formats/entries.hpp"
#include "recone/problems/sdvp.hpp"

namespace recone::detail {

/// Counts the columns of all quadratic forms and LMI matrices of a file before they are made.
class MatrixBudget {
 public:
  explicit MatrixBudget(const Source& source) : source_(&source) {}

  void spend(Index matrices, Index columns) {
    constexpr Index overhead = 24;  // an empty sparse matrix is as large as this many columns
    spent_ += matrices * (columns + overhead);
    if (spent_ <= input_limit::matrix_columns) return;
    source_->fail("its LMI and quadratic matrices have more columns in all than the limit of " +
                  std::to_string(input_limit::matrix_columns));
  }

 private:
  const Source* source_;
  Index spent_ = 0;
};

/// One block of an LMI as a file gives it. Matrix 0 is G, and matrix k is the F of variable k − 1.
template <Floating Scalar>
class LmiEntries {
 public:
  LmiEntries(Index variables, Index size) : variables_(variables), size_(size) {}

  void add(Index matrix, Index row, Index column, Scalar value, Index place = 0) {
    list_.push_back(
        {static_cast<int>(matrix),
         {static_cast<int>(row), static_cast<int>(column), value, static_cast<int>(place)}});
  }

  void add_symmetric(Index matrix, Index i, Index j, Scalar value, Index place = 0) {
    add(matrix, i, j, value, place);
    if (i != j) add(matrix, j, i, value, place);
  }

  /// The size of the block once it has lost the rows that are plainly unused.
  Index trimmed_size() {
    if (size_ > (2 * std::ssize(list_)) + small_block) drop_unused_rows();
    return size_;
  }

  /// `assemble(entries, size)` makes one matrix.
  template <std::invocable<const Entries<Scalar>&, Index> Assemble>
  void add_to(LmiConstraints<Scalar>& problem, Assemble assemble) {
    const Index size = trimmed_size();
    std::vector<Entries<Scalar>> matrices(variables_ + 1);
    for (const auto& [k, entry] : list_) {
      matrices[k].add(entry.row, entry.column, entry.value, entry.place);
    }
    Lmi<Scalar> lmi;
    lmi.F.reserve(variables_);
    for (Index k = 0; k <= variables_; ++k) {
      assemble(std::exchange(matrices[k], {}), size).swap(k == 0 ? lmi.G : lmi.F.emplace_back());
    }
    problem.add_lmi(std::move(lmi));
  }

  void add_summed_to(LmiConstraints<Scalar>& problem) {
    add_to(problem, [](const Entries<Scalar>& all, Index size) { return all.summed(size, size); });
  }

 private:
  static constexpr Index small_block = 32;

  struct Item {
    int matrix;
    Entry<Scalar> entry;
  };

  /// A row and column of zeros constrains nothing, and a mere header must not cost memory.
  void drop_unused_rows() {
    std::vector<int> used;
    for (const Item& item : list_) used.insert(used.end(), {item.entry.row, item.entry.column});
    std::ranges::sort(used);
    used.erase(std::unique(used.begin(), used.end()), used.end());
    for (Item& item : list_) {
      for (int* index : {&item.entry.row, &item.entry.column}) {
        *index = static_cast<int>(std::ranges::lower_bound(used, *index) - used.begin());
      }
    }
    size_ = std::max<Index>(std::ssize(used), 1);
  }

  Index variables_, size_;
  std::vector<Item> list_;
};

/// The conic solver has no exact counterpart.
inline constexpr const char* needs_floating_point =
    "conic and semidefinite constraints and circular cones cannot be solved in exact arithmetic";

}  // namespace recone::detail
