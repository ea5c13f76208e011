// Convexity, kernel and square root of a quadratic form.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "recone/core/sparse.hpp"
#include "recone/core/tolerances.hpp"
#include "recone/model/model.hpp"
#include "recone/solvers/quadratic/dense_form.hpp"
#include "recone/solvers/quadratic/quadratic_form.hpp"
#include "recone/solvers/quadratic/sparse_form.hpp"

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
  FormFactors(const QuadraticForm<Scalar>& form, Checkpoint checkpoint)
      : scales_(diagonal_scales(form.sizes)),
        is_curved_(scales_.size()),
        is_rounded_(form.is_rounded) {
    for (const std::vector<Index>& group : coupled_variables(form.matrix)) {
      for (const Index j : group) is_curved_[j] = 1;
      const bool is_convex = add_group(form.matrix, group, checkpoint);
      // A zero on the diagonal of a nonzero row shows a saddle, however small the row is.
      const bool hollow = std::ranges::any_of(group, [&](Index j) { return form.sizes[j] == 0; });
      if (!is_convex || hollow) indefinite_ = group;
    }
  }

  /// Variables on which the form has a negative eigenvalue. Empty if it is convex.
  [[nodiscard]] const std::vector<Index>& indefinite_variables() const { return indefinite_; }

  /// Whether the kernel is {0} beyond doubt.
  [[nodiscard]] bool is_definite() const {
    return groups_are_definite_ && std::ranges::count(is_curved_, 0) == 0;
  }

  [[nodiscard]] Kernel<Scalar> kernel() const {
    typename Kernel<Scalar>::Builder kernel(scales_.size());
    if (is_definite()) return std::move(kernel).build(std::nullopt);
    for (Index j = 0; j < scales_.size(); ++j) {
      if (is_curved_[j] == 0) kernel.start_vector(j);
    }
    std::optional<double> close_call;
    for (const DenseForm<Scalar>& group : dense_) {
      group.add_kernel_vectors(kernel, scales_, is_rounded_);
      if (group.doubt() && !is_rounded_) close_call = group.doubt();
    }
    if constexpr (Floating<Scalar>) {
      for (SparseForm<Scalar> group : sparse_) {
        if (const auto doubt = group.add_kernel_vectors(kernel, is_rounded_)) close_call = doubt;
      }
    }
    return std::move(kernel).build(close_call);
  }

  /// Independent rows R with RᵀR = M.
  [[nodiscard]] SparseMatrix<Scalar> root() const {
    SparseBuilder<Scalar> rows(scales_.size(), scales_.size());
    Index rank = 0;
    for (const auto& [j, entry] : uncoupled_) rows.add(rank++, j, std::sqrt(entry));
    for (const DenseForm<Scalar>& group : dense_) rank = group.add_root(rows, rank, scales_);
    for (SparseForm<Scalar> group : sparse_) rank = group.add_root(rows, rank);
    SparseMatrix<Scalar> root = rows.build();
    root.conservativeResize(rank, scales_.size());
    return root;
  }

 private:
  /// Returns whether the group is convex.
  bool add_group(const SparseMatrix<Scalar>& matrix, const std::vector<Index>& group,
                 Checkpoint checkpoint) {
    using namespace common_tolerance;
    if (const Index j = group.front(); group.size() == 1) {
      const Scalar entry = matrix.coeff(j, j);
      if (entry * scales_[j] * scales_[j] > unless_exact<Scalar>(rank * close_call)) {
        uncoupled_.emplace_back(j, entry);
        return true;
      }
    }
    if constexpr (Floating<Scalar>) {
      if (is_sparse(matrix, group)) {
        SparseForm<Scalar>& form = sparse_.emplace_back(matrix, group, scales_, checkpoint);
        if (form.count_below(rank * close_call) == 0) return true;
        groups_are_definite_ = false;
        return form.count_below(-rank) == 0;
      }
    }
    const DenseForm<Scalar>& form = dense_.emplace_back(matrix, group, scales_, checkpoint);
    groups_are_definite_ = groups_are_definite_ && !form.is_singular() && !form.doubt();
    return form.is_convex();
  }

  /// Pivoting reveals ranks more surely, so it is given up only where it would cost much.
  static bool is_sparse(const SparseMatrix<Scalar>& matrix, const std::vector<Index>& group) {
    Index entries = 0;
    for (const Index j : group) entries += matrix.col(j).nonZeros();
    return group.size() > 100 && 10 * entries < std::ssize(group) * std::ssize(group);
  }

  Vector<Scalar> scales_;
  std::vector<std::pair<Index, Scalar>> uncoupled_;
  std::vector<DenseForm<Scalar>> dense_;
  std::vector<SparseForm<RealOf<Scalar>>> sparse_;
  std::vector<Index> indefinite_;
  std::vector<char> is_curved_;
  bool is_rounded_, groups_are_definite_ = true;
};

/// For each quadratic constraint, an R with RᵀR = Q.
template <Floating Scalar>
std::vector<SparseMatrix<Scalar>> roots_of(const Constraints<Scalar>& set, Checkpoint checkpoint) {
  std::vector<SparseMatrix<Scalar>> roots;
  roots.reserve(set.quadratic.size());
  for (const Quadratic<Scalar>& h : set.quadratic) {
    roots.push_back(FormFactors<Scalar>(form_of(h.Q), checkpoint).root());
  }
  return roots;
}

}  // namespace recone::detail
