// Symmetric matrices that remember the size of the terms they were summed from.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "recone/core/sparse.hpp"
#include "recone/core/tolerances.hpp"
#include "recone/geometry/equilibrate.hpp"
#include "recone/geometry/vectors.hpp"

namespace recone::detail {

/// The form xᵀMx. Its rounding errors are relative to `sizes`, not to the diagonal of M, which may
/// have cancelled.
template <Number Scalar>
struct QuadraticForm {
  SparseMatrix<Scalar> matrix{};
  Vector<Scalar> sizes{};
  /// Whether the user's data is rounded. `sizes` is then so large that the rank tolerance covers
  /// it.
  bool is_rounded = false;

  [[nodiscard]] bool is_zero() const { return matrix.nonZeros() == 0; }
};

/// A dense vector that is summed from sparse ones, with a bound on the noise in each entry.
template <Number Scalar>
class NoisySum {
 public:
  explicit NoisySum(Index size) : values_(size), noise_(size), touched_(size) {}

  void add(Index i, const Scalar& value, const Scalar& noise) {
    if (touched_[i] == 0) entries_.push_back(i);
    touched_[i] = 1;
    values_[i] += value;
    if constexpr (Floating<Scalar>) noise_[i] += noise;
  }

  /// Moves the entries that stand out from their noise to a column of `target`.
  void flush(SparseMatrix<Scalar>& target, Index column) {
    if (!std::ranges::is_sorted(entries_)) std::ranges::sort(entries_);
    target.startVec(column);
    for (const Index i : entries_) {
      if (magnitude(values_[i]) > noise_[i]) target.insertBack(i, column) = values_[i];
      values_[i] = noise_[i] = 0;
      touched_[i] = 0;
    }
    entries_.clear();
  }

 private:
  std::vector<Scalar> values_, noise_;
  std::vector<char> touched_;
  std::vector<Index> entries_;
};

template <Number Scalar>
QuadraticForm<Scalar> form_of(const SparseMatrix<Scalar>& matrix) {
  Vector<Scalar> sizes(matrix.cols());
  for (Index j = 0; j < matrix.cols(); ++j) sizes[j] = magnitude(matrix.coeff(j, j));
  return {matrix, std::move(sizes)};
}

/// Σ weightₖ · formₖ, without the entries that cancel.
template <Number Scalar>
QuadraticForm<Scalar> combine(const std::vector<QuadraticForm<Scalar>>& forms,
                              const Vector<Scalar>& weights) {
  const Index n = forms.front().sizes.size();
  const auto noise = unless_exact<Scalar>(common_tolerance::rank / common_tolerance::close_call);
  std::vector<Index> used;
  QuadraticForm<Scalar> sum{SparseMatrix<Scalar>(n, n), filled<Scalar>(n, 0)};
  for (Index k = 0; k < weights.size(); ++k) {
    if (weights[k] == 0 || forms[k].is_zero()) continue;
    used.push_back(k);
    sum.is_rounded = sum.is_rounded || forms[k].is_rounded;
    add_multiple(sum.sizes, magnitude(weights[k]), forms[k].sizes);
  }
  if (used.size() == 1 && weights[used.front()] == 1) return forms[used.front()];
  NoisySum<Scalar> column(n);
  for (Index j = 0; j < n; ++j) {
    for (const Index k : used) {
      for (typename SparseMatrix<Scalar>::InnerIterator entry(forms[k].matrix, j); entry; ++entry) {
        const Scalar term = weights[k] * entry.value();
        column.add(entry.row(), term, noise * magnitude(term));
      }
    }
    column.flush(sum.matrix, j);
  }
  sum.matrix.finalize();
  return sum;
}

/// Positive weights with which no form drowns another in a sum, whatever the units of x are.
template <Number Scalar>
Vector<Scalar> balancing_weights(const std::vector<QuadraticForm<Scalar>>& forms) {
  Vector<Scalar> weights = filled<Scalar>(std::ssize(forms), 1);
  if constexpr (Floating<Scalar>) {
    Equilibration scales(forms.front().sizes.size(), weights.size());
    for (Index k = 0; k < weights.size(); ++k) {
      if (!forms[k].is_zero()) scales.add_column(0, k, forms[k].sizes);
    }
    scales.solve();
    for (Index k = 0; k < weights.size(); ++k) weights[k] = scales.column(k);
  }
  return weights;
}

}  // namespace recone::detail
