// Convexity and kernel of a large, sparse group of coupled variables.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include "recone/core/sparse.hpp"
#include "recone/core/tolerances.hpp"
#include "recone/solvers/quadratic/kernel.hpp"
#include "recone/solvers/sparse/ldlt.hpp"

namespace recone::detail {

/// The block of a symmetric matrix on some sorted variables, with entry (i, j) multiplied by
/// scalesᵢ · scalesⱼ. Those variables are coupled with no other.
template <Floating Scalar>
class SparseForm {
 public:
  SparseForm(const SparseMatrix<Scalar>& matrix, std::vector<Index> variables,
             const Vector<Scalar>& scales, Checkpoint checkpoint)
      : variables_(std::move(variables)), scales_(size()), checkpoint_(checkpoint) {
    std::vector<int> places(matrix.cols());
    for (int k = 0; k < size(); ++k) places[variables_[k]] = k;
    std::vector<SymmetricEntry<Scalar>> entries;
    for (int k = 0; k < size(); ++k) {
      const Index j = variables_[k];
      scales_[k] = scales[j];
      for (typename SparseMatrix<Scalar>::InnerIterator entry(matrix, j); entry; ++entry) {
        if (entry.row() < j) continue;
        entries.push_back(
            {places[entry.row()], k, scales[entry.row()] * entry.value() * scales[j]});
      }
    }
    ldlt_ = {size(), entries, checkpoint};
  }

  [[nodiscard]] const std::vector<Index>& variables() const { return variables_; }

  /// The number of eigenvalues below `level`, by Sylvester's law of inertia.
  Index count_below(Scalar level) {
    const Scalar weight = 1;
    Index count = 0;
    ldlt_.factor(
        &weight, [](Index) { return true; },
        [&](Index, Scalar pivot, Scalar) {
          count += pivot > level ? 0 : 1;
          return pivot == level ? -std::abs(level) : pivot - level;
        },
        checkpoint_);
    return count;
  }

  /// Adds a vector for each zero pivot. Returns an eigenvalue that leaves them in doubt.
  std::optional<double> add_kernel_vectors(typename Kernel<Scalar>::Builder& kernel,
                                           bool is_rounded) {
    using namespace common_tolerance;
    // Pivots in a fixed order can hide a small eigenvalue, which the inertia shows.
    const Index small = count_below(rank * close_call);
    const Vector<Scalar> pivots = factor_semidefinite();
    const Scalar least = (pivots.array() > 0).select(pivots, 1).minCoeff();
    Index zeros = 0;
    for (Index own = 0; own < size(); ++own) {
      if (pivots[own] > 0) continue;
      checkpoint_();
      ++zeros;
      const Vector<Scalar> entries = ldlt_.kernel_vector(own);
      const Scalar error = kernel_error<Scalar>(max_norm(entries), least, is_rounded);
      kernel.start_vector(variables_[own]);
      for (Index k = 0; k < size(); ++k) {
        const Scalar unit = scales_[k] / scales_[own];
        if (k != own && entries[k] != 0) kernel.add(variables_[k], entries[k] * unit, error * unit);
      }
    }
    if (is_rounded || (zeros == small && (zeros == 0 || least >= clear_pivot))) return std::nullopt;
    return std::min<double>(least, rank * close_call);
  }

  /// Adds rows R with RᵀR equal to the unscaled block, from `row` on. Returns the next row.
  Index add_root(SparseBuilder<Scalar>& rows, Index row) {
    const Vector<Scalar> pivots = factor_semidefinite();
    for (Index k = 0; k < size(); ++k) {
      if (pivots[k] == 0) continue;
      const auto add = [&](Index i, Scalar value) {
        rows.add(row, variables_[i], std::sqrt(pivots[k]) * value / scales_[i]);
      };
      add(k, 1);
      ldlt_.for_each_below(k, add);
      ++row;
    }
    return row;
  }

 private:
  [[nodiscard]] Index size() const { return std::ssize(variables_); }

  /// Returns the pivots, with 0 for those below the rank tolerance.
  Vector<Scalar> factor_semidefinite() {
    const Scalar weight = 1;
    Vector<Scalar> pivots(size());
    ldlt_.factor(
        &weight, [](Index) { return true; },
        [&](Index k, Scalar pivot, Scalar) {
          pivots[k] = pivot > common_tolerance::rank ? pivot : 0;
          return pivots[k] > 0 ? pivot : std::numeric_limits<Scalar>::infinity();
        },
        checkpoint_);
    return pivots;
  }

  std::vector<Index> variables_;
  Vector<Scalar> scales_;
  Checkpoint checkpoint_;
  SparseLdlt<Scalar> ldlt_;
};

}  // namespace recone::detail
