// The matrix of the Newton steps for a quadratic model.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <vector>

#include "recone/core/tolerances.hpp"
#include "recone/solvers/quadratic/kkt_residuals.hpp"
#include "recone/solvers/sparse/ldlt.hpp"

namespace recone::detail {

/// ⎡∇²L + D₁   Jᵀ ⎤
/// ⎣   J      −D₂ ⎦
///
/// It has a row for each variable, and one for each row and quadratic constraint. Its pattern is
/// analysed once. The interior-point method factors all of it and the active-set method a
/// submatrix, each with its own positive diagonals D₁ and D₂.
template <Floating Scalar>
class KktMatrix {
 public:
  KktMatrix(const QcqpData<Scalar>& data, Checkpoint checkpoint)
      : n_(data.set().variable_count()), checkpoint_(checkpoint) {
    const Constraints<Scalar>& set = data.set();
    std::vector<SymmetricEntry<Scalar>> entries;
    for (int i = int(set.first_quadratic()); const std::vector<int>& support : data.supports) {
      for (const int j : support) entries.push_back({i, j, 0});
      ++i;
    }
    for_each_entry(set.linear.matrix(), [&](Index i, Index j, Scalar a) {
      entries.push_back({int(n_ + i), int(j), a});
    });
    int term = 0;
    for (const auto* functions : {&data.model.objectives, &set.quadratic}) {
      for (const Quadratic<Scalar>& f : *functions) {
        ++term;
        for_each_entry(f.Q, [&](Index i, Index j, Scalar q) {
          if (i >= j) entries.push_back({int(i), int(j), 2 * q, term});
        });
      }
    }
    ldlt_ = {set.count(), entries, checkpoint};
    weights_.setOnes(term + 1);
  }

  /// In multiplications: of a factorization of the whole matrix, and of the last one.
  [[nodiscard]] double full_cost() const { return ldlt_.full_cost(); }
  [[nodiscard]] double last_cost() const { return ldlt_.last_cost(); }

  /// For the weight `w`, and the `multipliers` and gradients of the quadratic constraints.
  /// `regularized(i, pivot)` adds the diagonal entry of row i to the size of its pivot.
  template <std::predicate<Index> Kept, std::invocable<Index, Scalar> Regularized>
  void factor(const Vector<Scalar>& w, const Vector<Scalar>& multipliers,
              const VectorList<Scalar>& normals, Kept is_kept, Regularized regularized) {
    checkpoint_();
    weights_.segment(1, w.size()) = w;
    weights_.tail(multipliers.size()) = multipliers;
    std::size_t entry = 0;
    for (const Vector<Scalar>& normal : normals) {
      for (const Scalar slope : normal) ldlt_.value(entry++) = slope;
    }
    ldlt_.factor(
        weights_.data(), is_kept,
        [&](Index i, Scalar pivot, Scalar size) {
          // A pivot that has cancelled to rounding would magnify the errors next to it.
          const Scalar safe = std::max<Scalar>(std::abs(pivot), common_tolerance::rounding * size);
          return i < n_ ? regularized(i, safe) : -regularized(i, safe);
        },
        checkpoint_);
  }

  /// Overwrites the right side with the solution, which is 0 in the rows that were not kept.
  void solve(Vector<Scalar>& right) { ldlt_.solve(right); }

 private:
  Index n_;
  Checkpoint checkpoint_;
  SparseLdlt<Scalar> ldlt_;
  Vector<Scalar> weights_;  // of J, the objectives and the quadratic constraints
};

}  // namespace recone::detail
