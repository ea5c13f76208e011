// Convexity and kernel of a small or dense group of coupled variables.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "recone/core/sparse.hpp"
#include "recone/core/tolerances.hpp"
#include "recone/solvers/quadratic/kernel.hpp"
#include "recone/solvers/quadratic/pivoted_ldlt.hpp"

namespace recone::detail {

/// The dense diagonal block of `matrix` on the sorted `variables`, with entry (i, j) multiplied by
/// scalesᵢ·scalesⱼ.
template <Number Scalar>
Matrix<Scalar> dense_block(const SparseMatrix<Scalar>& matrix, const std::vector<Index>& variables,
                           const Vector<Scalar>& scales) {
  const Index size = std::ssize(variables);
  Matrix<Scalar> block = Matrix<Scalar>::Constant(size, size, 0);
  for (Index j = 0; j < size; ++j) {
    Index i = 0;
    for (typename SparseMatrix<Scalar>::InnerIterator entry(matrix, variables[j]); entry; ++entry) {
      while (i < size && variables[i] < entry.row()) ++i;
      if (i == size || variables[i] != entry.row()) continue;
      block(i, j) = scales[entry.row()] * entry.value() * scales[variables[j]];
    }
  }
  return block;
}

/// That block, factored with diagonal pivoting.
template <Number Scalar>
class DenseForm {
 public:
  DenseForm(const SparseMatrix<Scalar>& matrix, const std::vector<Index>& group,
            const Vector<Scalar>& scales, Checkpoint checkpoint)
      : factors_(dense_block(matrix, group, scales), unless_exact<Scalar>(common_tolerance::rank),
                 checkpoint),
        coefficients_(factors_.kernel_coefficients(checkpoint)) {
    for (const Index i : factors_.order()) variables_.push_back(group[i]);
    measure_residues();
  }

  [[nodiscard]] bool is_singular() const { return factors_.rank() < factors_.size(); }

  [[nodiscard]] bool is_convex() const {
    using namespace common_tolerance;
    return largest_residue_ <= unless_exact<Scalar>(rank * close_call) &&
           least_residue_ >= -unless_exact<Scalar>(rank / close_call);
  }

  /// An eigenvalue that is too close to the rank tolerance to call.
  [[nodiscard]] std::optional<double> doubt() const {
    using namespace common_tolerance;
    if constexpr (Floating<Scalar>) {
      if (largest_residue_ > rank / close_call) return largest_residue_;
      const Scalar last = factors_.rank() > 0 ? factors_.pivot(factors_.rank() - 1) : 1;
      if (last < (is_singular() ? clear_pivot : rank * close_call)) return last;
    }
    return std::nullopt;
  }

  void add_kernel_vectors(typename Kernel<Scalar>::Builder& kernel, const Vector<Scalar>& scales,
                          [[maybe_unused]] bool is_rounded) const {
    const Index rank = factors_.rank();
    for (Index k = 0; k < coefficients_.rows(); ++k) {
      const Index own = variables_[rank + k];
      kernel.start_vector(own);
      if (rank == 0) continue;
      const Vector<Scalar> entries = coefficients_.row(k);
      Scalar error = 0;
      if constexpr (Floating<Scalar>) {
        error = kernel_error(max_norm(entries), factors_.pivot(rank - 1), is_rounded);
      }
      for (Index j = 0; j < rank; ++j) {
        const Scalar unit = scales[variables_[j]] / scales[own];
        kernel.add(variables_[j], entries[j] * unit, error * unit);
      }
    }
  }

  /// Adds rows R with RᵀR equal to the unscaled block, from `row` on. Returns the next row.
  Index add_root(SparseBuilder<Scalar>& rows, Index row, const Vector<Scalar>& scales) const {
    for (Index j = 0; j < factors_.rank(); ++j, ++row) {
      for (Index i = j; i < factors_.size(); ++i) {
        const Scalar entry = i == j ? 1 : factors_(i, j);
        if (std::abs(entry) <= common_tolerance::rounding) continue;
        rows.add(row, variables_[i], std::sqrt(factors_.pivot(j)) * entry / scales[variables_[i]]);
      }
    }
    return row;
  }

 private:
  /// The largest |uᵀMv| and the least uᵀMu, for the unit vectors that are taken to span the kernel.
  void measure_residues() {
    const Index rank = factors_.rank();
    Vector<Scalar> lengths = filled<Scalar>(coefficients_.rows(), 1);
    if constexpr (Floating<Scalar>) {
      for (Index j = 0; j < rank; ++j) lengths += coefficients_.col(j).cwiseAbs2();
      for (Scalar& length : lengths) length = std::sqrt(length);
    }
    for (Index j = 0; j < lengths.size(); ++j) {
      for (Index i = j; i < lengths.size(); ++i) {
        const Scalar residue = factors_(rank + i, rank + j) / (lengths[i] * lengths[j]);
        if (!(magnitude(residue) <= largest_residue_)) largest_residue_ = magnitude(residue);
        if (i == j) least_residue_ = std::min(least_residue_, residue);
      }
    }
  }

  PivotedLdlt<Scalar> factors_;
  Matrix<Scalar> coefficients_;
  std::vector<Index> variables_;  // in pivot order
  Scalar largest_residue_ = 0, least_residue_ = 0;
};

}  // namespace recone::detail
