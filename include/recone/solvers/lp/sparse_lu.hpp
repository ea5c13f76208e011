// A large simplex basis as sparse LU factors, updated after Forrest and Tomlin.
#pragma once

#include <algorithm>
#include <vector>

#include "recone/solvers/lp/elimination.hpp"
#include "recone/solvers/lp/sparse_lists.hpp"

namespace recone::detail {

/// R L⁻¹ B = U, where U is triangular in the order of its steps. Replacing a column retires its
/// step and appends a new one, with the "spike" R L⁻¹ a as its column, and one row operation to R.
///
/// Nothing is deleted from U. The solves write their results to a second vector, so that entries in
/// a retired row or column only touch values that are no longer read.
template <Number Scalar>
class SparseLu {
 public:
  explicit SparseLu(int size) : size_(size), result_(size), step_of_(size) {}

  /// As `DenseInverse::factor`.
  void factor(const SparseLists<Scalar>& columns, std::vector<int>& basic, int first_slack,
              Checkpoint checkpoint) {
    do {
      elimination_.run(columns, basic, first_slack, factors_, checkpoint);
      reorder(basic, first_slack);
    } while (std::ssize(factors_.pivots) < size_);
    arrange_for_solves();
    spikes_.clear();
    row_operations_.clear();
    update_work_ = 0;
    unstable_ = false;
  }

  /// x ← B⁻¹x. With `entering`, x is the column that `replace` will bring in.
  void solve(std::vector<Scalar>& vector, bool entering = false) {
    Scalar* const x = vector.data();
    for (const int t : lower_steps_) spread(factors_.lower, t, x[steps_[t].row], x);
    for (int k = 0; k < spikes_.size(); ++k) x[steps_[size_ + k].row] -= row_operations_.dot(k, x);
    if (entering) gather(x, size_, spike_);
    for (int k = spikes_.size() - 1; k >= 0; --k) substitute(steps_[size_ + k], spikes_, k, x);
    for (int t = size_ - 1; t >= 0; --t) substitute(steps_[t], upper_columns_, t, x);
    vector.swap(result_);
  }

  /// x ← B⁻ᵀx. With `leaving`, x is the unit vector of the position that `replace` will change.
  void solve_transposed(std::vector<Scalar>& vector, bool leaving = false) {
    Scalar* x = vector.data();
    sides_.clear();
    for (int k = 0; k < spikes_.size(); ++k) {
      sides_.push_back(x[steps_[size_ + k].row]);
      result_[steps_[size_ + k].row] = 0;
    }
    for (int t = 0; t < size_; ++t) substitute(steps_[t], upper_rows_, t, x);
    for (int k = 0; k < spikes_.size(); ++k) {
      if (const Step& step = steps_[size_ + k]; step.live) {
        result_[step.row] = (sides_[k] - spikes_.dot(k, result_.data())) * step.reciprocal;
      }
    }
    vector.swap(result_);
    x = vector.data();
    if (leaving) gather(x, size_, inverse_row_);
    for (int k = spikes_.size() - 1; k >= 0; --k)
      spread(row_operations_, k, x[steps_[size_ + k].row], x);
    for (const int t : lower_row_steps_) spread(lower_rows_, t, x[steps_[t].row], x);
  }

  /// The row of U⁻¹ at `position` says which multiples of other rows clear that row of U.
  void replace(int position, const Scalar* alpha) {
    Step& retired = steps_[step_of_[position]];
    retired.live = false;
    const Scalar diagonal = 1 / retired.reciprocal;
    for (const auto& [i, value] : inverse_row_) {
      if (i == position) continue;
      row_operations_.push(i, -value * diagonal);
      unstable_ = unstable_ || magnitude<Scalar>(value * diagonal) > largest_multiplier;
    }
    for (const auto& [i, value] : spike_) {
      if (i != position) spikes_.push(i, value);
    }
    row_operations_.close();
    spikes_.close();
    step_of_[position] = static_cast<int>(steps_.size());
    steps_.push_back({position, true, 1 / (diagonal * alpha[position])});
    update_work_ += spikes_.term_count() + row_operations_.term_count();
  }

  /// Whether the updates have cost about as much as a new factorization would, or lost accuracy.
  [[nodiscard]] bool worn() const {
    const std::size_t terms = size_ + factors_.lower.term_count() + upper_rows_.term_count();
    return unstable_ || update_work_ > factoring_cost * terms;
  }

 private:
  struct Step {
    int row;
    bool live;
    Scalar reciprocal;  // of its pivot
  };

  /// Of one entry of the factors, in uses of an entry of the updates.
  static constexpr std::size_t factoring_cost = 50;
  static constexpr int largest_multiplier = 100'000;

  [[gnu::always_inline]] static void spread(const SparseLists<Scalar>& lists, int list,
                                            const Scalar factor, Scalar* x) {
    if (significant(factor)) lists.subtract(list, factor, x);
  }

  [[gnu::always_inline]] void substitute(const Step& step, const SparseLists<Scalar>& lists,
                                         int list, Scalar* x) {
    if (!step.live) return;
    if (significant(x[step.row])) {
      const Scalar value = x[step.row] * step.reciprocal;
      result_[step.row] = value;
      lists.subtract(list, value, x);
    } else {
      result_[step.row] = 0;
    }
  }

  /// Moves each column to its pivot's row, and gives a row without a pivot its slack.
  void reorder(std::vector<int>& basic, int first_slack) const {
    const std::vector<int> before = basic;
    for (int i = 0; i < size_; ++i) basic[i] = first_slack + i;
    for (const auto& pivot : factors_.pivots) basic[pivot.row] = before[pivot.column];
  }

  /// Both triangles by rows and by columns, so that every solve can skip zeros.
  void arrange_for_solves() {
    std::vector<int> step_of_column(size_);
    steps_.clear();
    for (const auto& pivot : factors_.pivots) {
      step_of_column[pivot.column] = step_of_[pivot.row] = static_cast<int>(steps_.size());
      steps_.push_back({pivot.row, true, 1 / pivot.value});
    }
    const auto row_of = [this](int t) { return steps_[t].row; };
    const auto step_of = [this](int i) { return step_of_[i]; };
    upper_columns_.transpose(
        factors_.upper, size_, [&](int j) { return step_of_column[j]; }, row_of);
    upper_rows_.transpose(upper_columns_, size_, step_of, row_of);
    lower_rows_.transpose(factors_.lower, size_, step_of, row_of);
    lower_steps_.clear();
    lower_row_steps_.clear();
    for (int t = 0; t < size_; ++t) {
      if (!factors_.lower[t].empty()) lower_steps_.push_back(t);
      if (!lower_rows_[size_ - 1 - t].empty()) lower_row_steps_.push_back(size_ - 1 - t);
    }
  }

  int size_;
  Elimination<Scalar> elimination_;
  LuFactors<Scalar> factors_;
  SparseLists<Scalar> upper_columns_, upper_rows_, lower_rows_, spikes_, row_operations_;
  std::vector<Step> steps_;  // those of the elimination, then one for each spike
  std::vector<int> lower_steps_, lower_row_steps_;  // whose lists are not empty, in solving order
  std::vector<Term<Scalar>> spike_, inverse_row_;
  std::vector<Scalar> result_, sides_;
  std::vector<int> step_of_;  // the live step of each row
  std::size_t update_work_ = 0;
  bool unstable_ = false;
};

}  // namespace recone::detail
