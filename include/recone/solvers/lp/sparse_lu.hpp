// A large simplex basis as sparse LU factors, updated after Forrest and Tomlin.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "recone/solvers/lp/elimination.hpp"
#include "recone/solvers/lp/indexed_vector.hpp"
#include "recone/solvers/lp/sweeps.hpp"

namespace recone::detail {

/// R L⁻¹ B = U, where rows and columns are numbered by their step of the elimination. Replacing a
/// column retires its step and appends a new one, with the "spike" R L⁻¹ a as its column, and one
/// row operation to R. Nothing is deleted from U: what a retired step receives is discarded.
template <Number Scalar>
class SparseLu {
 public:
  explicit SparseLu(int size)
      : size_(size),
        work_(size, Scalar(0)),
        marks_((size / word_bits) + 1),
        reciprocals_(size),
        row_of_(size),
        step_of_(size),
        spike_(size),
        inverse_row_(size) {}

  /// As `DenseInverse::factor`, but entry t of `basic` is then the column of step t.
  void factor(const SparseLists<Scalar>& columns, std::vector<int>& basic, int first_slack,
              Checkpoint checkpoint) {
    do {
      elimination_.run(columns, basic, first_slack, factors_, checkpoint);
      reorder(basic, first_slack);
    } while (std::ssize(factors_.pivots) < size_);
    arrange_for_solves();
    updates_.clear();
    spikes_.clear();
    row_operations_.clear();
    sparse_share_ = least_sparse_share + (term_count() / std::max(size_, 1));
    update_work_ = 0;
    unstable_ = false;
  }

  /// v ← B⁻¹v. With `entering`, v is the column that `replace` will bring in.
  void solve(IndexedVector<Scalar>& v, bool entering = false) {
    const bool ends_sparse = is_sparse(v);
    // A column often stays sparse until U spreads it.
    const bool starts_sparse = ends_sparse || (entering && is_sparse(spike_));
    starts_sparse ? solve_with_lower(marked(), v, entering)
                  : solve_with_lower(whole(), v, entering);
    if (starts_sparse && !ends_sparse) std::ranges::fill(marks_, 0);
    ends_sparse ? solve_with_upper(marked(), v) : solve_with_upper(whole(), v);
    v.note_count();
  }

  /// v ← B⁻ᵀv. With `leaving`, v is the unit vector of the position that `replace` will change.
  void solve_transposed(IndexedVector<Scalar>& v, bool leaving = false) {
    is_sparse(v) ? solve_transposed(marked(), v, leaving) : solve_transposed(whole(), v, leaving);
    v.note_count();
  }

  /// Both of these at once, for the `leaving` unit vector and another. Unless they are sparse, that
  /// takes little longer than one.
  void solve_transposed(IndexedVector<Scalar>& leaving, IndexedVector<Scalar>& other)
    requires Floating<Scalar>
  {
    if (is_sparse(leaving) || is_sparse(other)) {
      solve_transposed(leaving, true);
      solve_transposed(other);
      return;
    }
    using Both = Pair<Scalar>;
    pairs_.resize(size_, Both::Zero());
    const WholeSweep<Scalar, Both> x{pairs_.data(), size_};
    leaving.drain([&](int t, Scalar value) { x.values[t][0] = value; });
    other.drain([&](int t, Scalar value) { x.values[t][1] = value; });
    solve_with_upper_transposed(x, pair_entries_);
    inverse_row_.assign([x](int t) { return x.values[t][0]; });
    solve_with_lower_transposed(x);
    const int* const steps = step_of_.data();
    leaving.assign([=](int i) { return x.values[steps[i]][0]; });
    other.assign([=](int i) { return x.values[steps[i]][1]; });
    std::fill_n(x.values, size_, Both::Zero());
    leaving.note_count();
    other.note_count();
  }

  /// `pivot` is entry `position` of B⁻¹a. The row of U⁻¹ there says which multiples of other rows
  /// clear that row of U.
  void replace(int position, const Scalar& pivot) {
    Scalar reciprocal = std::exchange(reciprocals_[position], 0);
    for (Update& update : updates_) {
      if (update.step == position) reciprocal += std::exchange(update.reciprocal, 0);
    }
    const Scalar diagonal = 1 / reciprocal;
    for (const int i : inverse_row_.nonzeros()) {
      if (i == position) continue;
      const Scalar& value = inverse_row_[i];
      row_operations_.push(i, -value * diagonal);
      unstable_ = unstable_ || magnitude<Scalar>(value * diagonal) > largest_multiplier;
    }
    for (const int i : spike_.nonzeros()) {
      if (i != position) spikes_.push(i, spike_[i]);
    }
    row_operations_.close();
    spikes_.close();
    updates_.push_back({position, reciprocal / pivot});
    update_work_ +=
        spikes_.term_count() + row_operations_.term_count() + (update_cost * updates_.size());
  }

  /// Makes the choice between the sweeps independent of earlier solves.
  void forget_counts() {
    spike_.clear();
    spike_.forget_counts();
  }

  /// Whether the updates have cost about as much as a new factorization would, or lost accuracy.
  [[nodiscard]] bool needs_refactoring() const {
    return unstable_ || update_work_ > factoring_cost * (size_ + term_count());
  }

 private:
  /// In uses of an entry of the updates: factoring one entry, and passing an update that is empty.
  static constexpr std::size_t factoring_cost = 40, update_cost = 4;
  /// Marks pay if fewer than one in this many entries are nonzero. Each term that the factors have
  /// in an average row adds one, since it has to be marked too.
  static constexpr std::size_t least_sparse_share = 2;
  static constexpr int largest_multiplier = 100'000;

  template <std::derived_from<WholeSweep<Scalar>> Sweep>
  static constexpr bool is_vectorized = Floating<Scalar> && std::same_as<Sweep, WholeSweep<Scalar>>;

  struct Update {
    int step;
    Scalar reciprocal;  // of its pivot, or 0 once it is retired
  };

  [[nodiscard]] std::size_t term_count() const {
    return factors_.lower.term_count() + factors_.upper.term_count();
  }

  [[nodiscard]] bool is_sparse(const IndexedVector<Scalar>& v) const {
    return std::max<std::size_t>(v.usual_count(), v.nonzeros().size()) * sparse_share_ <
           work_.size();
  }

  MarkedSweep<Scalar> marked() { return {{work_.data(), size_}, marks_.data()}; }
  WholeSweep<Scalar> whole() { return {work_.data(), size_}; }

  /// x ← RL⁻¹v, which leaves v zero.
  template <std::derived_from<WholeSweep<Scalar>> Sweep>
  void solve_with_lower(const Sweep x, IndexedVector<Scalar>& v, bool entering) {
    v.drain([&](int i, const Scalar& value) { x.set(step_of_[i], value); });
    x.ascend(has_lower_.data(), [&](int t) { spread(x, factors_.lower, t, x.values[t]); });
    for (int k = 0; k < spikes_.size(); ++k) {
      const Scalar change = row_operations_.dot(k, x.values);
      if (change != 0) x.set(updates_[k].step, x.values[updates_[k].step] - change);
    }
    if (!entering) return;
    copy(x, spike_);
    spike_.note_count();
  }

  /// v ← U⁻¹x, which leaves x zero.
  template <std::derived_from<WholeSweep<Scalar>> Sweep>
  void solve_with_upper(const Sweep x, IndexedVector<Scalar>& v) {
    entries_.resize(updates_.size());
    for (int k = spikes_.size() - 1; k >= 0; --k) {
      entries_[k] = x.values[updates_[k].step] * updates_[k].reciprocal;
      spread(x, spikes_, k, entries_[k]);
    }
    const Scalar* const reciprocals = reciprocals_.data();
    x.descend(has_upper_.data(),
              [&](int t) { spread<Scalar>(x, upper_columns_, t, x.values[t] * reciprocals[t]); });
    if constexpr (is_vectorized<Sweep>) {
      v.assign([=](int t) { return x.values[t] * reciprocals[t]; });
      std::fill_n(x.values, size_, 0);
    } else {
      v.fill([&](auto push) {
        x.drain([&](int t, const Scalar& value) { push(t, value * reciprocals[t]); });
      });
    }
    for (int k = 0; k < spikes_.size(); ++k) {
      if (significant(entries_[k])) v.push(updates_[k].step, entries_[k]);
    }
  }

  template <std::derived_from<WholeSweep<Scalar>> Sweep>
  void solve_transposed(const Sweep x, IndexedVector<Scalar>& v, bool leaving) {
    v.drain([&](int t, const Scalar& value) { x.set(t, value); });
    solve_with_upper_transposed(x, entries_);
    if (leaving) copy(x, inverse_row_);
    solve_with_lower_transposed(x);
    if constexpr (is_vectorized<Sweep>) {
      v.assign([x, steps = step_of_.data()](int i) { return x.values[steps[i]]; });
      std::fill_n(x.values, size_, 0);
    } else {
      const int* const rows = row_of_.data();
      v.fill([&](auto push) { x.drain([&](int t, const Scalar& y) { push(rows[t], y); }); });
    }
  }

  /// x ← U⁻ᵀx
  template <LaneOf<Scalar> Value, std::derived_from<WholeSweep<Scalar, Value>> Sweep>
  [[gnu::always_inline]] void solve_with_upper_transposed(const Sweep& x,
                                                          std::vector<Value>& entries) const {
    entries.resize(updates_.size());
    for (int k = 0; k < spikes_.size(); ++k) entries[k] = x.values[updates_[k].step];
    x.ascend([&](int t) { spread(x, factors_.upper, t, x.values[t] *= reciprocals_[t]); });
    for (int k = 0; k < spikes_.size(); ++k) {
      const Update& update = updates_[k];
      if (update.reciprocal == 0) continue;
      const Value value = (entries[k] - spikes_.dot(k, x.values)) * update.reciprocal;
      if (!is_zero(value)) x.set(update.step, value);
    }
  }

  /// x ← L⁻ᵀRᵀx
  template <class Sweep>
    requires std::derived_from<Sweep, WholeSweep<Scalar>> ||
             std::same_as<Sweep, WholeSweep<Scalar, Pair<Scalar>>>
  [[gnu::always_inline]] void solve_with_lower_transposed(const Sweep& x) const {
    for (int k = spikes_.size() - 1; k >= 0; --k)
      spread(x, row_operations_, k, x.values[updates_[k].step]);
    x.descend(has_lower_row_.data(), [&](int t) { spread(x, lower_rows_, t, x.values[t]); });
  }

  static bool is_zero(const Scalar& value) { return value == 0; }
  static bool is_zero(const Pair<Scalar>& /*values*/) { return false; }

  /// x −= factor · (list k)
  template <LaneOf<Scalar> Value, std::derived_from<WholeSweep<Scalar, Value>> Sweep>
  [[gnu::always_inline]] static void spread(const Sweep& x, const SparseLists<Scalar>& lists, int k,
                                            const Value factor) {
    if (!significant(factor)) return;
    if constexpr (std::same_as<Sweep, WholeSweep<Scalar>>)
      return lists.subtract(k, factor, x.values);
    for (const auto& [t, value] : lists[k]) x.set(t, x.values[t] - (value * factor));
  }

  template <std::derived_from<WholeSweep<Scalar>> Sweep>
  static void copy(const Sweep& x, IndexedVector<Scalar>& v) {
    if constexpr (is_vectorized<Sweep>) return v.assign([x](int t) { return x.values[t]; });
    v.clear();
    v.fill([&](auto push) { x.ascend([&](int t) { push(t, x.values[t]); }); });
  }

  /// Puts the columns in the order of their steps, and then a slack for each row without a pivot.
  void reorder(std::vector<int>& basic, int first_slack) {
    const std::vector<int> before = std::exchange(basic, {});
    basic.reserve(size_);
    std::fill(step_of_.begin(), step_of_.end(), -1);
    for (const auto& pivot : factors_.pivots) {
      step_of_[pivot.row] = static_cast<int>(basic.size());
      basic.push_back(before[pivot.column]);
    }
    for (int i = 0; std::ssize(basic) < size_; ++i) {
      if (step_of_[i] < 0) basic.push_back(first_slack + i);
    }
  }

  /// Both triangles by rows and by columns, so that every solve can skip zeros.
  void arrange_for_solves() {
    std::vector<int> step_of_column(size_);
    for (int t = 0; t < size_; ++t) {
      const auto& pivot = factors_.pivots[t];
      step_of_column[pivot.column] = t;
      row_of_[t] = pivot.row;
      reciprocals_[t] = 1 / pivot.value;
    }
    factors_.lower.renumber(step_of_);
    factors_.upper.renumber(step_of_column);
    lower_rows_.transpose(factors_.lower, size_);
    upper_columns_.transpose(factors_.upper, size_);
    has_lower_.assign(marks_.size(), 0);
    has_upper_ = has_lower_row_ = has_lower_;
    for (int t = 0; t < size_; ++t) {
      if (!factors_.lower[t].empty()) set_bit(has_lower_.data(), t);
      if (!upper_columns_[t].empty()) set_bit(has_upper_.data(), t);
      if (!lower_rows_[t].empty()) set_bit(has_lower_row_.data(), t);
    }
  }

  int size_;
  Elimination<Scalar> elimination_;
  LuFactors<Scalar> factors_;
  SparseLists<Scalar> upper_columns_, lower_rows_, spikes_, row_operations_;
  std::vector<Update> updates_;
  AlignedVector<Scalar> work_;   // zero between solves
  std::vector<Scalar> entries_;  // during a solve, the entry that each update's step holds
  std::vector<Pair<Scalar>> pairs_, pair_entries_;  // the same for two vectors
  std::vector<std::uint64_t> marks_;
  std::vector<std::uint64_t> has_lower_, has_lower_row_,
      has_upper_;                      // the steps whose lists are not empty
  AlignedVector<Scalar> reciprocals_;  // of the pivots, or 0 for a retired step
  std::vector<int> row_of_, step_of_;
  IndexedVector<Scalar> spike_, inverse_row_;
  std::size_t update_work_ = 0, sparse_share_ = least_sparse_share;
  bool unstable_ = false;
};

}  // namespace recone::detail
