// A large simplex basis as sparse LU factors, followed by one eta matrix for each pivot.
#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "recone/solvers/lp/elimination.hpp"
#include "recone/solvers/lp/sparse_lists.hpp"

namespace recone::detail {

/// Has the interface of `DenseInverse`.
template <Number Scalar>
class SparseLu {
 public:
  explicit SparseLu(int size) : size_(size) {}

  void factor(const SparseLists<Scalar>& columns, std::vector<int>& basic, int first_slack) {
    elimination_.run(columns, basic, factors_);
    while (std::ssize(factors_.pivots) < size_) {
      reorder(basic, first_slack);
      elimination_.run(columns, basic, factors_);
    }
    reorder(basic, first_slack);
    arrange_for_solves();
    etas_.clear();
    eta_pivots_.clear();
    eta_work_ = 0;
  }

  void solve(Scalar* x) {
    for (const int t : lower_steps_) {
      if (const Scalar& entry = x[row(t)]; significant(entry))
        factors_.lower.subtract(t, Scalar(entry), x);
    }
    for (int t = size_ - 1; t >= 0; --t) substitute(upper_columns_, t, x);
    for (int e = 0; e < etas_.size(); ++e) {
      Scalar& entry = x[eta_pivots_[e].index];
      if (!significant(entry)) continue;
      entry *= eta_pivots_[e].value;
      etas_.subtract(e, Scalar(entry), x);
    }
  }

  void solve_transposed(Scalar* x) {
    for (int e = etas_.size() - 1; e >= 0; --e) {
      Scalar& entry = x[eta_pivots_[e].index];
      entry = (entry - etas_.dot(e, x)) * eta_pivots_[e].value;
    }
    for (int t = 0; t < size_; ++t) substitute(upper_rows_, t, x);
    for (int t = size_ - 1; t >= 0; --t) {
      if (const Scalar& entry = x[row(t)]; significant(entry))
        lower_rows_.subtract(t, Scalar(entry), x);
    }
  }

  void replace(int position, const Scalar* alpha) {
    for (int i = 0; i < size_; ++i) {
      if (i != position && significant(alpha[i])) etas_.push(i, alpha[i]);
    }
    etas_.close();
    eta_pivots_.push_back({position, 1 / alpha[position]});
    eta_work_ += etas_.term_count();
  }

  /// Whether the etas have cost about as much as a new factorization would.
  [[nodiscard]] bool worn() const {
    return eta_work_ >
           factoring_cost * (size_ + factors_.lower.term_count() + upper_rows_.term_count());
  }

 private:
  /// Of one entry of the factors, in uses of an eta entry.
  static constexpr std::size_t factoring_cost = 30;

  [[nodiscard]] int row(int step) const { return steps_[step].index; }

  void substitute(const SparseLists<Scalar>& triangle, int t, Scalar* x) const {
    Scalar& entry = x[row(t)];
    if (!significant(entry)) {
      entry = 0;
      return;
    }
    entry *= steps_[t].value;
    triangle.subtract(t, Scalar(entry), x);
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
    std::vector<int> step_of_row(size_);
    steps_.clear();
    lower_steps_.clear();
    for (int t = 0; t < size_; ++t) {
      const auto& pivot = factors_.pivots[t];
      step_of_column[pivot.column] = step_of_row[pivot.row] = t;
      steps_.push_back({pivot.row, 1 / pivot.value});
      if (!factors_.lower[t].empty()) lower_steps_.push_back(t);
    }
    const auto row_of = [this](int t) { return row(t); };
    const auto step_of = [&](int i) { return step_of_row[i]; };
    upper_columns_.transpose(
        factors_.upper, size_, [&](int j) { return step_of_column[j]; }, row_of);
    upper_rows_.transpose(upper_columns_, size_, step_of, row_of);
    lower_rows_.transpose(factors_.lower, size_, step_of, row_of);
  }

  int size_;
  Elimination<Scalar> elimination_;
  LuFactors<Scalar> factors_;
  std::vector<Term<Scalar>> steps_, eta_pivots_;  // the row and the reciprocal of each pivot
  std::vector<int> lower_steps_;
  SparseLists<Scalar> upper_columns_, upper_rows_, lower_rows_, etas_;
  std::size_t eta_work_ = 0;
};

}  // namespace recone::detail
