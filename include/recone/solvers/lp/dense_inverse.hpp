// The explicit inverse of a small simplex basis.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "recone/solvers/lp/sparse_lists.hpp"

namespace recone::detail {

/// B⁻¹, by columns that are padded to whole vector registers.
template <Number Scalar>
class DenseInverse {
 public:
  explicit DenseInverse(int size)
      : size_(size), stride_((size + lanes - 1) / lanes * lanes), work_(stride_) {}

  /// Inverts the matrix of the columns `basic`, which it reorders so that entry i has its pivot in
  /// row i. A dependent column is replaced by a unit column, of which the first is `first_slack`.
  ///
  /// Many tests start from the basis of one vertex, so the latest inverses are remembered.
  void factor(const SparseLists<Scalar>& columns, std::vector<int>& basic, int first_slack) {
    if (Exact<Scalar> || size_ == 0 || ++calls_ < least_calls)
      return invert(columns, basic, first_slack);
    const std::size_t bytes = sizeof(Scalar) * size_ * stride_;
    memory_.resize(std::min(most_remembered, most_bytes / bytes));
    std::uint64_t hash = 0;
    for (const int j : basic) hash = (hash + j) * 0x9E3779B97F4A7C15U;
    Remembered& entry = memory_[(hash >> 32U) % memory_.size()];
    if (entry.given == basic) {
      basic = entry.reordered;
      inverse_ = entry.inverse;
      return;
    }
    entry.given = basic;
    invert(columns, basic, first_slack);
    entry.reordered = basic;
    entry.inverse = inverse_;
  }

  /// x ← B⁻¹x
  void solve(Scalar* x) {
    std::fill(work_.begin(), work_.end(), Scalar(0));
    for (int i = 0; i < size_; ++i) {
      if (x[i] != 0) add_multiple(work_.data(), x[i], column(i));
    }
    std::copy_n(work_.begin(), size_, x);
  }

  /// x ← B⁻ᵀx
  void solve_transposed(Scalar* x) {
    std::copy_n(x, size_, work_.begin());
    for (int k = 0; k < size_; ++k) {
      Lanes sum = Lanes::Zero();
      for (int i = 0; i < stride_; i += lanes) {
        sum += Eigen::Map<const Lanes>(column(k) + i) * Eigen::Map<const Lanes>(&work_[i]);
      }
      x[k] = sum.sum();
    }
  }

  /// Replaces column `row` of B by a, given `alpha` = B⁻¹a.
  void replace(int row, const Scalar* alpha) {
    std::copy_n(alpha, size_, work_.begin());
    pivot_on_work(row);
  }

 private:
  static constexpr int lanes = 4;
  using Lanes = Eigen::Array<Scalar, lanes, 1>;

  static constexpr std::size_t least_calls = 32, most_remembered = 256, most_bytes = 1 << 20;

  struct Remembered {
    std::vector<int> given, reordered;
    AlignedVector<Scalar> inverse;
  };

  void invert(const SparseLists<Scalar>& columns, std::vector<int>& basic, int first_slack) {
    inverse_.assign(static_cast<std::size_t>(size_) * stride_, Scalar(0));
    for (int i = 0; i < size_; ++i) column(i)[i] = 1;
    placed_.assign(size_, -1);
    for (const int j : basic) {
      if (j >= first_slack) placed_[j - first_slack] = j;
    }
    for (const int j : basic) {
      if (j >= first_slack) continue;
      std::fill(work_.begin(), work_.end(), Scalar(0));
      for (const auto& [i, value] : columns[j]) add_multiple(work_.data(), value, column(i));
      if (const int row = best_free_row(); row >= 0) {
        placed_[row] = j;
        pivot_on_work(row);
      }
    }
    for (int i = 0; i < size_; ++i) basic[i] = placed_[i] < 0 ? first_slack + i : placed_[i];
  }

  Scalar* column(int k) { return inverse_.data() + (std::ptrdiff_t{k} * stride_); }

  void add_multiple(Scalar* target, const Scalar factor, const Scalar* source) const {
    for (int i = 0; i < stride_; i += lanes) {
      Eigen::Map<Lanes>(target + i) += factor * Eigen::Map<const Lanes>(source + i);
    }
  }

  [[nodiscard]] int best_free_row() const {
    int best = -1;
    Scalar largest = unless_exact<Scalar>(lp_tolerance::singular);
    for (int i = 0; i < size_; ++i) {
      if (placed_[i] < 0 && magnitude(work_[i]) > largest) {
        best = i;
        largest = magnitude(work_[i]);
      }
    }
    return best;
  }

  void pivot_on_work(int row) {
    const Scalar reciprocal = 1 / work_[row];
    for (int k = 0; k < size_; ++k) {
      Scalar* const target = column(k);
      if (target[row] == 0) continue;
      const Scalar entry = target[row] * reciprocal;
      add_multiple(target, -entry, work_.data());
      target[row] = entry;
    }
  }

  int size_, stride_;
  AlignedVector<Scalar> inverse_, work_;
  std::vector<int> placed_;
  std::vector<Remembered> memory_;
  std::size_t calls_ = 0;
};

}  // namespace recone::detail
