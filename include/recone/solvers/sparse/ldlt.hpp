// The LDLᵀ factorization of sparse symmetric matrices that share one pattern.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <memory>
#include <numeric>
#include <utility>
#include <vector>

#include "recone/core/checkpoint.hpp"
#include "recone/core/scalar.hpp"
#include "recone/solvers/conic/dense/vectors.hpp"
#include "recone/solvers/sparse/ordering.hpp"

namespace recone::detail {

/// Factors Σ weightₜ · Mₜ, or a principal submatrix of it. The order of the pivots is chosen once,
/// by approximate minimum degree, which is sound for semidefinite and quasi-definite matrices. The
/// caller replaces a pivot that rounding or a dependence has spoilt.
///
/// Row k of L comes from a triangular solve with the rows before it. That finds the pattern as it
/// goes, so a small submatrix costs little. Columns with the same pattern are taken together.
template <Floating Scalar>
class SparseLdlt {
 public:
  SparseLdlt() = default;

  /// Entries at the same place are added up.
  SparseLdlt(Index order, const std::vector<SymmetricEntry<Scalar>>& entries, Checkpoint checkpoint)
      : SparseLdlt(minimum_degree_order(order, entries), entries, checkpoint) {}

  /// With the pivots in the given order.
  SparseLdlt(std::vector<int> pivots, const std::vector<SymmetricEntry<Scalar>>& entries,
             Checkpoint checkpoint)
      : values_(entries.size()),
        inverse_pivots_(pivots.size()),
        work_(pivots.size()),
        ends_(pivots.size()),
        parents_(pivots.size()),
        marks_(pivots.size()),
        reach_(pivots.size()) {
    auto pattern = std::make_shared<Pattern>();
    pattern->order = std::move(pivots);
    pattern->places.resize(order());
    for (int k = 0; k < order(); ++k) pattern->places[pattern->order[k]] = k;
    sort_entries(entries, *pattern);
    for (std::size_t k = 0; k < entries.size(); ++k) values_[pattern->slots[k]] = entries[k].value;
    pattern_ = pattern;
    count_columns(*pattern, checkpoint);
  }

  /// The value of the k-th of the entries that the constructor was given.
  Scalar& value(std::size_t k) { return values_[pattern_->slots[k]]; }

  /// The multiplications of a factorization of the whole matrix, and of the last one.
  [[nodiscard]] double full_cost() const { return pattern_->cost; }
  [[nodiscard]] double last_cost() const { return cost_; }

  /// Factors the rows and columns i with `is_kept(i)`. The pivot that is used for i is
  /// `mend(i, pivot, size)`, where `size` is that of the terms of the pivot. An infinite one leaves
  /// i out of the later rows. After a stop, this object is of no further use.
  template <std::predicate<Index> Kept, std::invocable<Index, Scalar, Scalar> Mend>
  void factor(const Scalar* weights, Kept is_kept, Mend mend, Checkpoint checkpoint) {
    const Pattern& pattern = *pattern_;
    rows_.resize(pattern.columns.back());
    lower_.resize(pattern.columns.back());
    std::fill(work_.begin(), work_.end(), Scalar(0));
    const bool is_known = keep(is_kept);
    cost_ = 0;
    for (std::size_t at = 0; at < kept_.size(); ++at) {
      const int k = kept_[at];
      ends_[k] = pattern.columns[k];
      if (!is_known) {
        reaches_.insert(reaches_.end(), reach_.begin() + find_reach(k), reach_.end());
        reach_starts_.push_back(std::ssize(reaches_));
      }
      for (int slot = pattern.starts[k]; slot < pattern.starts[k + 1]; ++slot) {
        const int i = pattern.rows[slot];
        if (marks_[i] != left_out) work_[i] += weights[pattern.terms[slot]] * values_[slot];
      }
      const double cost_before = cost_;
      const auto [pivot, size] = eliminate(k, reach_starts_[at], reach_starts_[at + 1]);
      checkpoint(static_cast<Index>(cost_ - cost_before));
      inverse_pivots_[k] = 1 / mend(pattern.order[k], pivot, size);
    }
  }

  /// Overwrites x with (LDLᵀ)⁻¹x, and the entries that were left out with 0.
  void solve(Vector<Scalar>& x) {
    for (const int k : kept_) work_[k] = x[pattern_->order[k]];
    for (const int k : kept_) {
      if (work_[k] != 0) subtract_column(k, work_[k]);
      work_[k] *= inverse_pivots_[k];
    }
    solve_transposed(x);
  }

  /// residual −= Mx, for the whole matrix with all weights 1.
  void subtract_product(const Vector<Scalar>& x, Vector<Scalar>& residual) const {
    const Pattern& pattern = *pattern_;
    for (int k = 0; k < order(); ++k) {
      const int j = pattern.order[k];
      Scalar sum = 0;
      for (int slot = pattern.starts[k]; slot < pattern.starts[k + 1]; ++slot) {
        const int i = pattern.order[pattern.rows[slot]];
        sum += values_[slot] * x[i];
        if (i != j) residual[i] -= values_[slot] * x[j];
      }
      residual[j] -= sum;
    }
  }

  /// L⁻ᵀeᵢ. If the pivot of i is zero, this lies in the kernel of the matrix.
  [[nodiscard]] Vector<Scalar> kernel_vector(Index i) {
    std::fill(work_.begin(), work_.end(), Scalar(0));
    work_[pattern_->places[i]] = 1;
    Vector<Scalar> x(order());
    solve_transposed(x);
    return x;
  }

  /// Calls `visit(row, value)` for the entries of column i of L below the diagonal.
  template <std::invocable<Index, Scalar> Visit>
  void for_each_below(Index i, Visit visit) const {
    const int k = pattern_->places[i];
    for (Index at = pattern_->columns[k]; at < ends_[k]; ++at) {
      visit(pattern_->order[rows_[at]], lower_[at]);
    }
  }

 private:
  /// The upper triangle by columns, in the order of the pivots. Copies share it.
  struct Pattern {
    std::vector<int> order, places;  // inverse permutations of each other
    std::vector<int> starts, rows, terms, slots;
    std::vector<Index> columns;  // where each column of L begins
    double cost = 0;
  };

  static constexpr int left_out = -1, no_parent = -1, panel = 4;

  [[nodiscard]] int order() const { return static_cast<int>(work_.size()); }

  static void sort_entries(const std::vector<SymmetricEntry<Scalar>>& entries, Pattern& pattern) {
    const auto place = [&](const SymmetricEntry<Scalar>& entry) {
      return std::minmax(pattern.places[entry.row], pattern.places[entry.column]);
    };
    pattern.starts.assign(pattern.order.size() + 1, 0);
    for (const SymmetricEntry<Scalar>& entry : entries) ++pattern.starts[place(entry).second + 1];
    std::partial_sum(pattern.starts.begin(), pattern.starts.end(), pattern.starts.begin());
    std::vector<int> next = pattern.starts;
    for (auto* list : {&pattern.rows, &pattern.terms}) list->resize(entries.size());
    pattern.slots.reserve(entries.size());
    for (const SymmetricEntry<Scalar>& entry : entries) {
      const int slot = pattern.slots.emplace_back(next[place(entry).second]++);
      pattern.rows[slot] = place(entry).first;
      pattern.terms[slot] = entry.term;
    }
  }

  /// Makes room for the factor of the whole matrix, which holds that of any submatrix.
  void count_columns(Pattern& pattern, Checkpoint checkpoint) {
    pattern.columns.assign(order() + 1, 0);
    for (int k = 0; k < order(); ++k) {
      const int first = find_reach(k);
      checkpoint(panel * Index{order() - first});
      for (int at = first; at < order(); ++at) {
        pattern.cost += static_cast<double>(++pattern.columns[reach_[at] + 1]);
      }
    }
    std::partial_sum(pattern.columns.begin(), pattern.columns.end(), pattern.columns.begin());
  }

  /// Returns whether the rows are those of the last factorization, whose pattern still holds.
  template <std::predicate<Index> Kept>
  bool keep(Kept is_kept) {
    std::vector<int> kept;
    kept.reserve(order());
    for (int k = 0; k < order(); ++k) {
      if (is_kept(pattern_->order[k])) kept.push_back(k);
    }
    if (kept == kept_) return true;
    kept_ = std::move(kept);
    std::ranges::fill(marks_, left_out);
    reaches_.clear();
    reach_starts_.assign(1, 0);
    return false;
  }

  /// Lists the columns of L that reach row k in `reach_`, from the returned position on. Those are
  /// the ancestors of its entries in the elimination tree.
  int find_reach(int k) {
    const Pattern& pattern = *pattern_;
    int first = order();
    parents_[k] = no_parent;
    marks_[k] = k;
    for (int slot = pattern.starts[k]; slot < pattern.starts[k + 1]; ++slot) {
      int i = pattern.rows[slot];
      if (marks_[i] == left_out) continue;
      int length = 0;
      for (; marks_[i] != k; i = parents_[i]) {
        if (parents_[i] == no_parent) parents_[i] = k;
        marks_[i] = k;
        reach_[length++] = i;
      }
      while (length > 0) reach_[--first] = reach_[--length];
    }
    return first;
  }

  /// Computes row k of L from this range of `reaches_`. Returns its pivot, and the size of the
  /// terms of that.
  std::pair<Scalar, Scalar> eliminate(int k, Index first, Index last) {
    Scalar pivot = std::exchange(work_[k], 0);
    Scalar size = std::abs(pivot);
    Index cost = pattern_->starts[k + 1] - pattern_->starts[k];
    for (Index at = first, done = first; at < last; ++at) {
      const int i = reaches_[at];
      if (at == done) {
        const bool is_panel = at + panel <= last && starts_panel(at);
        is_panel ? subtract_panel(&reaches_[at]) : subtract_column(i, work_[i]);
        done += is_panel ? panel : 1;
      }
      const Scalar entry = std::exchange(work_[i], 0);
      const Scalar multiplier = entry * inverse_pivots_[i];
      pivot -= multiplier * entry;
      size += std::abs(multiplier * entry);
      rows_[ends_[i]] = k;
      lower_[ends_[i]++] = multiplier;
      cost += length(i);
    }
    cost_ += static_cast<double>(cost);
    return {pivot, size};
  }

  [[nodiscard]] Index length(int k) const { return ends_[k] - pattern_->columns[k]; }

  /// Whether the next columns form a supernode: the rows of each are those of its parent, and the
  /// parent itself.
  [[nodiscard]] bool starts_panel(Index at) const {
    const int* const chain = &reaches_[at];
    if (length(chain[0]) < 2 * panel) return false;
    for (int c = 1; c < panel; ++c) {
      if (parents_[chain[c - 1]] != chain[c] || length(chain[c - 1]) != length(chain[c]) + 1) {
        return false;
      }
    }
    return true;
  }

  /// The same as `subtract_column` for each column of such a chain, in one pass over their rows.
  void subtract_panel(const int* chain) {
    std::array<const Scalar*, panel> tails{};
    std::array<Scalar, panel> factors{};
    for (int c = 0; c < panel; ++c) {
      tails[c] = &lower_[pattern_->columns[chain[c]]];
      factors[c] = work_[chain[c]];
      for (int later = c + 1; later < panel; ++later) {
        work_[chain[later]] -= factors[c] * *tails[c]++;
      }
    }
    const int last = chain[panel - 1];
    const int* const rows = &rows_[pattern_->columns[last]];
    const Index count = length(last);
    if (is_dense(pattern_->columns[last], ends_[last])) {
      const auto tail = [&](int c) { return factors[c] * Vector<Scalar>::Map(tails[c], count); };
      Vector<Scalar>::Map(&work_[rows[0]], count) -= (tail(0) + tail(1)) + (tail(2) + tail(3));
      return;
    }
    for (Index r = 0; r < count; ++r) {
      const auto term = [&](int c) { return factors[c] * tails[c][r]; };
      work_[rows[r]] -= (term(0) + term(1)) + (term(2) + term(3));
    }
  }

  [[nodiscard]] bool is_dense(Index begin, Index end) const {
    constexpr Index shortest_run = 8;
    return end - begin >= shortest_run && rows_[end - 1] - rows_[begin] == end - 1 - begin;
  }

  /// work −= factor · (column k of L below the diagonal)
  void subtract_column(int k, Scalar factor) {
    const Index begin = pattern_->columns[k], end = ends_[k];
    if (is_dense(begin, end)) {
      return conic::add_multiple(-factor, &lower_[begin], &work_[rows_[begin]], end - begin);
    }
    for (Index at = begin; at < end; ++at) work_[rows_[at]] -= factor * lower_[at];
  }

  /// x = L⁻ᵀ · work, in the caller's order.
  void solve_transposed(Vector<Scalar>& x) {
    x.setZero();
    for (std::size_t place = kept_.size(); place-- > 0;) {
      const int k = kept_[place];
      const Index begin = pattern_->columns[k], end = ends_[k];
      Scalar sum = 0;
      if (is_dense(begin, end)) {
        sum = conic::dot(&lower_[begin], &work_[rows_[begin]], end - begin);
      } else {
        for (Index at = begin; at < end; ++at) sum += lower_[at] * work_[rows_[at]];
      }
      x[pattern_->order[k]] = work_[k] -= sum;
    }
  }

  std::shared_ptr<const Pattern> pattern_;
  std::vector<Scalar> values_, lower_, inverse_pivots_, work_;
  std::vector<Index> ends_;  // of the columns of L
  std::vector<int> rows_, kept_, parents_, marks_, reach_;
  std::vector<int> reaches_;  // the pattern of L by rows
  std::vector<Index> reach_starts_;
  double cost_ = 0;
};

}  // namespace recone::detail
