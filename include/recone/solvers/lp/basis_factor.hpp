// Solving with the simplex basis, by whichever factorization suits its size.
#pragma once

#include <vector>

#include "recone/solvers/lp/dense_inverse.hpp"
#include "recone/solvers/lp/sparse_lu.hpp"

namespace recone::detail {

template <Number Scalar>
class BasisFactor {
 public:
  explicit BasisFactor(int size)
      : small_(size <= largest_dense), dense_(small_ ? size : 0), sparse_(size) {}

  void factor(const SparseLists<Scalar>& columns, std::vector<int>& basic, int first_slack,
              Checkpoint checkpoint) {
    small_ ? dense_.factor(columns, basic, first_slack)
           : sparse_.factor(columns, basic, first_slack, checkpoint);
    updates_ = 0;
  }

  /// x ← B⁻¹x. Before a `replace`, its column must be solved for with `entering`.
  void solve(IndexedVector<Scalar>& x, bool entering = false) {
    small_ ? x.edit([this](Scalar* all) { dense_.solve(all); }) : sparse_.solve(x, entering);
  }

  /// x ← B⁻ᵀx. Before a `replace`, the unit vector of its position must be solved for with
  /// `leaving`.
  void solve_transposed(IndexedVector<Scalar>& x, bool leaving = false) {
    small_ ? x.edit([this](Scalar* all) { dense_.solve_transposed(all); })
           : sparse_.solve_transposed(x, leaving);
  }

  /// The same for the `leaving` unit vector and another.
  void solve_transposed(IndexedVector<Scalar>& leaving, IndexedVector<Scalar>& other)
    requires Floating<Scalar>
  {
    if (!small_) return sparse_.solve_transposed(leaving, other);
    solve_transposed(leaving, true);
    solve_transposed(other);
  }

  /// Replaces a column of B by a, given `alpha` = B⁻¹a.
  void replace(int position, const IndexedVector<Scalar>& alpha) {
    small_ ? dense_.replace(position, alpha.data()) : sparse_.replace(position, alpha[position]);
    ++updates_;
  }

  void forget_counts() { sparse_.forget_counts(); }

  /// The pivots since the last factorization.
  [[nodiscard]] int updates() const { return updates_; }

  /// Calls for a new factorization, unless this one is new.
  void expire() { updates_ = updates_ > 0 ? most_updates : 0; }

  /// Whether time or rounding calls for a new factorization.
  [[nodiscard]] bool needs_refactoring() const {
    return small_ ? updates_ >= most_dense_updates
                  : updates_ >= most_updates || sparse_.needs_refactoring();
  }

 private:
  static constexpr int largest_dense = 64;
  static constexpr int most_dense_updates = 50;
  static constexpr int most_updates = 300;

  bool small_;
  DenseInverse<Scalar> dense_;
  SparseLu<Scalar> sparse_;
  int updates_ = 0;
};

}  // namespace recone::detail
