// Convexity, kernel and square root of a quadratic form, from one factorization.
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
#include "recone/solvers/quadratic/pivoted_ldlt.hpp"
#include "recone/solvers/quadratic/quadratic_form.hpp"

namespace recone::detail {

/// The groups of variables that a symmetric matrix couples. A zero row is in none.
template <Number Scalar>
std::vector<std::vector<Index>> coupled_variables(const SparseMatrix<Scalar>& matrix) {
  using Entry = typename SparseMatrix<Scalar>::InnerIterator;
  std::vector<std::vector<Index>> groups;
  std::vector<char> seen(matrix.cols());
  for (Index first = 0; first < matrix.cols(); ++first) {
    if (seen[first] != 0 || !Entry(matrix, first)) continue;
    seen[first] = 1;
    std::vector<Index>& group = groups.emplace_back(1, first);
    for (std::size_t next = 0; next < group.size(); ++next) {
      for (Entry entry(matrix, group[next]); entry; ++entry) {
        if (std::exchange(seen[entry.row()], 1) == 0) group.push_back(entry.row());
      }
    }
    std::ranges::sort(group);
  }
  return groups;
}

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

/// Powers of two that bring `sizes` near 1 when they multiply both rows and columns.
template <Number Scalar>
Vector<Scalar> diagonal_scales(Vector<Scalar> sizes) {
  for (Scalar& size : sizes) {
    if constexpr (Floating<Scalar>) {
      size = size > 0 ? std::ldexp(Scalar(1), -((std::ilogb(size) + 1) >> 1)) : 1;
    } else {
      size = 1;
    }
  }
  return sizes;
}

/// Scales a form to a unit diagonal and factors each group of coupled variables by itself. Every
/// rank decision on a quadratic form is made here.
template <Number Scalar>
class FormFactors {
 public:
  explicit FormFactors(const QuadraticForm<Scalar>& form) : scales_(diagonal_scales(form.sizes)) {
    for (const std::vector<Index>& group : coupled_variables(form.matrix)) {
      Group& block = blocks_.emplace_back(
          PivotedLdlt<Scalar>(dense_block(form.matrix, group, scales_),
                              unless_exact<Scalar>(quadratic_tolerance::rank)));
      for (const Index i : block.factors.order()) block.variables.push_back(group[i]);
      // A zero on the diagonal of a nonzero row shows a saddle, however small the row is.
      const bool hollow = std::ranges::any_of(group, [&](Index j) { return form.sizes[j] == 0; });
      if (!judge(block) || hollow) indefinite_ = group;
    }
  }

  /// Variables on which the form has a negative eigenvalue. Empty if it is convex.
  [[nodiscard]] const std::vector<Index>& indefinite_variables() const { return indefinite_; }

  [[nodiscard]] Kernel<Scalar> kernel() const {
    const Index n = scales_.size();
    std::vector<char> curved(n);
    for (const Group& block : blocks_) {
      for (const Index j : block.variables) curved[j] = 1;
    }
    typename Kernel<Scalar>::Builder kernel;
    for (Index j = 0; j < n; ++j) {
      if (curved[j] == 0) kernel.start_vector(j);
    }
    for (const Group& block : blocks_) add_kernel_vectors(block, kernel);
    return std::move(kernel).build(close_call_);
  }

  /// Independent rows R with ker R = ker M: those of Lᵀ. With `weighted`, RᵀR = M.
  [[nodiscard]] SparseMatrix<Scalar> range_rows(bool weighted = false) const {
    Index rank = 0;
    for (const Group& block : blocks_) rank += block.factors.rank();
    SparseBuilder<Scalar> rows(rank, scales_.size());
    Index row = 0;
    for (const auto& [factors, variables, coefficients] : blocks_) {
      for (Index j = 0; j < factors.rank(); ++j, ++row) {
        Scalar weight = 1;
        if constexpr (Floating<Scalar>) weight = weighted ? std::sqrt(factors.pivot(j)) : 1;
        rows.add(row, variables[j], weight / scales_[variables[j]]);
        for (Index i = j + 1; i < factors.size(); ++i) {
          if (magnitude(factors(i, j)) <= unless_exact<Scalar>(quadratic_tolerance::rounding))
            continue;
          rows.add(row, variables[i], weight * factors(i, j) / scales_[variables[i]]);
        }
      }
    }
    return rows.build();
  }

 private:
  struct Group {
    explicit Group(PivotedLdlt<Scalar> ldlt)
        : factors(std::move(ldlt)), coefficients(factors.kernel_coefficients()) {}

    PivotedLdlt<Scalar> factors;
    std::vector<Index> variables{};  // in pivot order
    Matrix<Scalar> coefficients;
  };

  /// Whether the block is convex. Notes an eigenvalue that is too close to call.
  bool judge(const Group& block) {
    using namespace quadratic_tolerance;
    const Scalar residue = largest_residue(block);
    if constexpr (Floating<Scalar>) {
      const Index last = block.factors.rank() - 1;
      const double gap = last + 1 < block.factors.size() ? kernel_gap : rank * close_call;
      if (last >= 0 && block.factors.pivot(last) < gap) close_call_ = block.factors.pivot(last);
      if (residue > rank / close_call) close_call_ = residue;
    }
    return residue <= unless_exact<Scalar>(rank * close_call);
  }

  /// The largest |uᵀMv| for the unit vectors u and v that are taken to span the kernel.
  static Scalar largest_residue(const Group& block) {
    const Index rank = block.factors.rank();
    Vector<Scalar> lengths = filled<Scalar>(block.coefficients.rows(), 1);
    if constexpr (Floating<Scalar>) {
      for (Index j = 0; j < rank; ++j) lengths += block.coefficients.col(j).cwiseAbs2();
      for (Scalar& length : lengths) length = std::sqrt(length);
    }
    Scalar largest = 0;
    for (Index j = 0; j < lengths.size(); ++j) {
      for (Index i = j; i < lengths.size(); ++i) {
        const Scalar residue = block.factors(rank + i, rank + j) / (lengths[i] * lengths[j]);
        if (!(magnitude(residue) <= largest)) largest = magnitude(residue);
      }
    }
    return largest;
  }

  void add_kernel_vectors(const Group& block, typename Kernel<Scalar>::Builder& kernel) const {
    const Index rank = block.factors.rank();
    for (Index k = 0; k < block.coefficients.rows(); ++k) {
      const Index own = block.variables[rank + k];
      kernel.start_vector(own);
      const Vector<Scalar> entries = block.coefficients.row(k);
      Scalar error = 0;
      if constexpr (Floating<Scalar>) {
        if (rank == 0) continue;
        error = quadratic_tolerance::kernel_rounding * std::numeric_limits<Scalar>::epsilon() *
                std::max<Scalar>(1, max_norm(entries)) / block.factors.pivot(rank - 1);
      }
      for (Index j = 0; j < rank; ++j) {
        const Scalar unit = scales_[block.variables[j]] / scales_[own];
        kernel.add(block.variables[j], entries[j] * unit, error * unit);
      }
    }
  }

  Vector<Scalar> scales_;
  std::vector<Group> blocks_;
  std::vector<Index> indefinite_;
  std::optional<double> close_call_;
};

}  // namespace recone::detail
