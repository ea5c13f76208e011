// Gaussian elimination of a sparse matrix in an order that keeps it sparse.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <limits>
#include <span>
#include <utility>
#include <vector>

#include "recone/core/checkpoint.hpp"
#include "recone/solvers/lp/sparse_lists.hpp"

namespace recone::detail {

/// The record of an elimination. Step t takes the pivot `pivots[t]`, subtracts multiples `lower[t]`
/// of its row from other rows, and leaves the rest of that row in `upper[t]`.
template <Number Scalar>
struct LuFactors {
  struct Pivot {
    int row, column;
    Scalar value;
  };
  std::vector<Pivot> pivots{};
  SparseLists<Scalar> lower{}, upper{};
};

/// Items filed by a count that changes, for finding one with the least.
class CountBuckets {
 public:
  void reset(int items) {
    first_.assign(static_cast<std::size_t>(items) + 1, -1);
    links_.assign(items, {});
  }

  [[nodiscard]] int first(int count) const { return first_[count]; }
  [[nodiscard]] int next(int item) const { return links_[item].next; }

  void remove(int item) {
    const auto [previous, following, count] = std::exchange(links_[item], {});
    if (count < 0) return;
    (previous < 0 ? first_[count] : links_[previous].next) = following;
    if (following >= 0) links_[following].previous = previous;
  }

  void file(int item, int count) {
    if (links_[item].count == count) return;
    remove(item);
    links_[item] = {-1, first_[count], count};
    if (first_[count] >= 0) links_[first_[count]].previous = item;
    first_[count] = item;
  }

 private:
  struct Link {
    int previous = -1, next = -1, count = -1;
  };
  std::vector<int> first_;
  std::vector<Link> links_;
};

/// Markowitz's rule with threshold pivoting. Rows hold the values. Columns hold only row numbers,
/// and keep those of finished rows, so that long columns cost nothing until their turn.
/// A few long rows wait in dense form until no other row has a pivot, so that a step does not scan
/// them.
template <Number Scalar>
class Elimination {
 public:
  /// Eliminates the square matrix of the columns `basic`, where those from `first_slack` on are
  /// unit columns. If it is singular, there are fewer steps than rows.
  void run(const SparseLists<Scalar>& columns, const std::vector<int>& basic, int first_slack,
           LuFactors<Scalar>& factors, Checkpoint checkpoint) {
    factors.pivots.clear();
    factors.lower.clear();
    factors.upper.clear();
    load(columns, basic, first_slack, factors);
    do {
      for (Choice choice = choose(); choice.row >= 0; choice = choose()) {
        Exact<Scalar> ? checkpoint() : checkpoint(choice.fill);
        eliminate(choice, factors);
      }
    } while (admit_long_rows());
  }

 private:
  struct Choice {
    int row = -1, column = -1;
    std::int64_t fill = std::numeric_limits<std::int64_t>::max();
  };

  /// The search ends after this many rows and columns, once it has a pivot.
  static constexpr int lines_searched = 2;
  /// A long row has this many entries, and an eighth of the columns besides.
  static constexpr int least_long = 16;
  static constexpr std::size_t most_long = 8;

  /// The slacks are eliminated at once: their rows go to U as they are.
  void load(const SparseLists<Scalar>& columns, const std::vector<int>& basic, int first_slack,
            LuFactors<Scalar>& factors) {
    size_ = static_cast<int>(basic.size());
    rows_.resize(size_);
    columns_.resize(size_);
    counts_.resize(size_);
    position_.assign(size_, -1);
    row_buckets_.reset(size_);
    column_buckets_.reset(size_);
    long_rows_.clear();
    long_values_.clear();
    structural_.clear();
    std::vector<std::uint8_t> has_slack(size_);
    for (int j = 0; j < size_; ++j) {
      columns_[j].clear();
      counts_[j] = 0;
      if (basic[j] < first_slack) {
        structural_.push_list(columns[basic[j]]);
        continue;
      }
      structural_.close();
      has_slack[basic[j] - first_slack] = 1;
      factors.pivots.push_back({basic[j] - first_slack, j, 1});
    }
    by_rows_.transpose(structural_, size_);
    for (const auto& slack : factors.pivots) {
      factors.upper.push_list(by_rows_[slack.row]);
      factors.lower.close();
    }
    const Index others = size_ - std::ssize(factors.pivots);
    for (int i = 0; i < size_; ++i) {
      rows_[i].clear();
      if (has_slack[i] != 0) continue;
      const auto row = by_rows_[i];
      if (std::ssize(row) > least_long + (others / 8) && long_rows_.size() < most_long) {
        long_rows_.push_back(i);
        long_values_.resize(long_rows_.size() * size_);
        for (const auto& [j, value] : row) long_values(long_rows_.size() - 1)[j] = value;
      } else {
        rows_[i].assign(row.begin(), row.end());
        enter(i);
      }
    }
    for (int j = 0; j < size_; ++j) {
      if (basic[j] < first_slack) column_buckets_.file(j, counts_[j]);
    }
  }

  /// Makes row i known to its columns.
  void enter(int i) {
    for (const Term<Scalar>& term : rows_[i]) {
      push(columns_[term.index], i);
      ++counts_[term.index];
    }
    row_buckets_.file(i, static_cast<int>(rows_[i].size()));
  }

  [[nodiscard]] Scalar* long_values(std::size_t k) { return &long_values_[k * size_]; }

  /// Makes them ordinary rows. False if there were none.
  bool admit_long_rows() {
    for (std::size_t k = 0; k < long_rows_.size(); ++k) {
      std::vector<Term<Scalar>>& row = rows_[long_rows_[k]];
      for (int j = 0; j < size_; ++j) {
        if (long_values(k)[j] != 0) append(row, j, long_values(k)[j]);
      }
      enter(long_rows_[k]);
      for (const Term<Scalar>& term : row) column_buckets_.file(term.index, counts_[term.index]);
    }
    const bool has_any = !long_rows_.empty();
    long_rows_.clear();
    long_values_.clear();
    return has_any;
  }

  [[nodiscard]] Choice choose() const {
    Choice best;
    int searched = 0;
    const auto enough = [&] {
      return best.row >= 0 && (best.fill == 0 || ++searched >= lines_searched);
    };
    for (int count = 1; count <= size_; ++count) {
      for (int j = column_buckets_.first(count); j >= 0; j = column_buckets_.next(j)) {
        for (const int i : columns_[j]) consider(i, j, best);
        if (enough()) return best;
      }
      for (int i = row_buckets_.first(count); i >= 0; i = row_buckets_.next(i)) {
        consider(i, -1, best);
        if (enough()) return best;
      }
    }
    return best;
  }

  /// Offers the entry of row i in `column`, or with −1 all its entries.
  void consider(int i, int column, Choice& best) const {
    const std::int64_t others = std::ssize(rows_[i]) - 1;
    if (others < 0 || (column >= 0 && others * (counts_[column] - 1) >= best.fill)) return;
    Scalar floor = 0;
    if (!Exact<Scalar> && (column < 0 || counts_[column] > 1 || !long_rows_.empty())) {
      for (const Term<Scalar>& term : rows_[i]) floor = std::max(floor, magnitude(term.value));
      floor *= unless_exact<Scalar>(lp_tolerance::factor_pivot_share);
    }
    floor = std::max(floor, unless_exact<Scalar>(lp_tolerance::singular));
    for (const auto& [j, value] : rows_[i]) {
      if ((column >= 0 && j != column) || magnitude(value) <= floor) continue;
      if (const std::int64_t fill = others * (counts_[j] - 1); fill < best.fill)
        best = {i, j, fill};
    }
  }

  /// Removes the entry of a row in `column` and returns it; 0 if there is none.
  static Scalar take(std::vector<Term<Scalar>>& row, int column) {
    const auto found = std::find_if(row.begin(), row.end(),
                                    [column](const auto& term) { return term.index == column; });
    if (found == row.end()) return 0;
    Scalar value = std::move(found->value);
    *found = row.back();
    row.pop_back();
    return value;
  }

  void eliminate(const Choice& choice, LuFactors<Scalar>& factors) {
    const Scalar pivot = take(rows_[choice.row], choice.column);
    factors.pivots.push_back({choice.row, choice.column, pivot});
    factors.upper.push_list(rows_[choice.row]);
    rows_[choice.row].clear();
    row_buckets_.remove(choice.row);
    column_buckets_.remove(choice.column);

    const auto pivot_row = factors.upper[factors.upper.size() - 1];
    for (int k = 0; k < std::ssize(pivot_row); ++k) {
      position_[pivot_row[k].index] = k;
      --counts_[pivot_row[k].index];
    }
    for (const int i : columns_[choice.column]) {
      if (rows_[i].empty()) continue;
      if (const Scalar factor = take(rows_[i], choice.column) / pivot; significant(factor)) {
        factors.lower.push(i, factor);
        subtract(i, factor, pivot_row);
      }
      row_buckets_.file(i, static_cast<int>(rows_[i].size()));
    }
    for (std::size_t k = 0; k < long_rows_.size(); ++k) {
      const Scalar factor = std::exchange(long_values(k)[choice.column], 0) / pivot;
      if (!significant(factor)) continue;
      factors.lower.push(long_rows_[k], factor);
      factors.upper.subtract(factors.upper.size() - 1, factor, long_values(k));
    }
    factors.lower.close();
    for (const Term<Scalar>& term : pivot_row) {
      position_[term.index] = -1;
      column_buckets_.file(term.index, counts_[term.index]);
    }
  }

  /// row i −= factor · pivot row
  void subtract(int i, const Scalar& factor, std::span<const Term<Scalar>> pivot_row) {
    if (pivot_row.empty()) return;
    met_.assign(pivot_row.size(), 0);
    for (auto& [j, value] : rows_[i]) {
      if (const int k = position_[j]; k >= 0) {
        value -= factor * pivot_row[k].value;
        met_[k] = 1;
      }
    }
    for (std::size_t k = 0; k < pivot_row.size(); ++k) {
      if (met_[k] != 0) continue;
      const auto& [j, value] = pivot_row[k];
      append<Scalar>(rows_[i], j, -factor * value);
      push(columns_[j], i);
      ++counts_[j];
    }
  }

  int size_ = 0;
  std::vector<std::vector<Term<Scalar>>> rows_;
  std::vector<std::vector<int>> columns_;
  std::vector<int> counts_;    // of each column's entries in unfinished rows, but the long ones
  std::vector<int> position_;  // of a column in the pivot row, or −1
  std::vector<int> met_, long_rows_;
  std::vector<Scalar> long_values_;
  SparseLists<Scalar> structural_, by_rows_;  // the matrix without its unit columns
  CountBuckets row_buckets_, column_buckets_;
};

}  // namespace recone::detail
