// Solves Hu + Aᵀv = f, Au = g without forming H, for large sparse programs.
//
// A term w·rrᵀ of H becomes a further row and column (r, −1/w), so a dense row costs no fill. The
// matrix is quasi-definite, and has an LDLᵀ factorization in whichever order keeps it sparse.
#pragma once

#include <Eigen/SparseCholesky>
#include <cmath>
#include <limits>
#include <memory>
#include <numeric>
#include <utility>
#include <vector>

#include "recone/core/scalar.hpp"
#include "recone/core/tolerances.hpp"
#include "recone/solvers/conic/cones/product_cone.hpp"
#include "recone/solvers/conic/conic_program.hpp"
#include "recone/solvers/conic/schur/schur_complement.hpp"

namespace recone::detail::conic {

template <Floating Scalar>
class SparseKkt {
 public:
  explicit SparseKkt(const ConicProgram<Scalar>& program) : equalities_(program.A.transpose()) {
    RowReader<Scalar> rows(program.G);
    linear_ = rows.next(program.cones.nonnegative);
    for (const Index k : program.cones.second_order) second_order_.push_back(rows.next(k));
    for (const Index k : program.cones.semidefinite)
      semidefinite_.emplace_back(rows.next(svec_size(k)), k);
  }

  bool factor(ProductCone<Scalar>& cone) {
    assemble(cone);
    matrix_.resize(order_, order_);
    matrix_.setFromTriplets(entries_.begin(), entries_.end());
    for (Scalar growth = 1; growth * conic_tolerance::equality_shift < 1; growth *= 30) {
      const SparseMatrix<Scalar> matrix = shifted(growth);
      if (!cache_.ldlt) {
        cache_.ldlt = std::make_unique<Factorization>();
        cache_.ldlt->analyzePattern(matrix);
      }
      cache_.ldlt->factorize(matrix);
      if (cache_.ldlt->info() == Eigen::Success && has_expected_inertia()) return true;
    }
    return false;
  }

  /// Overwrites f with u.
  void solve(Vector<Scalar>& f, const Vector<Scalar>& g, Vector<Scalar>& v) const {
    Vector<Scalar> right = Vector<Scalar>::Zero(order_);
    right.head(f.size()) = f;
    right.segment(f.size(), g.size()) = g;
    const Vector<Scalar> solution = refined_solution(right);
    f = solution.head(f.size());
    v = solution.segment(f.size(), g.size());
  }

 private:
  using Entry = typename SparseMatrix<Scalar>::InnerIterator;
  using Factorization = Eigen::SimplicialLDLT<SparseMatrix<Scalar>>;

  /// Eigen cannot copy a factorization, so a copy starts without one.
  struct Cache {
    std::unique_ptr<Factorization> ldlt;

    Cache() = default;
    Cache(const Cache& /*other*/) {}
    Cache(Cache&&) noexcept = default;
    Cache& operator=(Cache other) noexcept {
      ldlt.swap(other.ldlt);
      return *this;
    }
    ~Cache() = default;
  };

  /// Iterative refinement against the matrix without its shifts, for as long as it helps.
  [[nodiscard]] Vector<Scalar> refined_solution(const Vector<Scalar>& right) const {
    constexpr int most_rounds = 4;
    const Scalar allowed = conic_tolerance::noise * max_norm(right);
    Vector<Scalar> solution = Vector<Scalar>::Zero(order_), error = right;
    Scalar size = std::numeric_limits<Scalar>::infinity();
    for (int round = 0; round < most_rounds && size > allowed; ++round) {
      const Vector<Scalar> trial = solution + cache_.ldlt->solve(error);
      error = right - matrix_.template selfadjointView<Eigen::Lower>() * trial;
      const Scalar before = std::exchange(size, max_norm(error));
      if (size < before) solution = trial;
      if (!(size < before / 2)) break;
    }
    return solution;
  }

  [[nodiscard]] bool has_expected_inertia() const {
    const Vector<Scalar> pivots = cache_.ldlt->vectorD();
    return (pivots.array() > 0).count() == equalities_.rows() + std::ssize(second_order_);
  }

  /// Moves the diagonal away from zero, in proportion to the diagonals of H and of AH⁻¹Aᵀ.
  [[nodiscard]] SparseMatrix<Scalar> shifted(Scalar growth) const {
    const Index n = equalities_.rows(), p = equalities_.cols();
    Vector<Scalar> sizes = Vector<Scalar>::Ones(n);
    for_each_entry(matrix_, [&](Index i, Index j, const Scalar& value) {
      if (j < n && i == j) sizes[j] += value;
      if (j < n && i >= n + p) sizes[j] += value * value;
    });
    SparseMatrix<Scalar> matrix = matrix_;
    for (Index j = 0; j < n; ++j)
      matrix.coeffRef(j, j) +=
          growth * (conic_tolerance::relative_shift * sizes[j] + conic_tolerance::variable_shift);
    for (Index i = 0; i < p; ++i) {
      Scalar size = 0;
      for (Entry entry(equalities_, i); entry; ++entry)
        size += entry.value() * entry.value() / sizes[entry.row()];
      matrix.coeffRef(n + i, n + i) -=
          growth * conic_tolerance::equality_shift * (size > 0 ? size : 1);
    }
    return matrix;
  }

  void assemble(ProductCone<Scalar>& cone) {
    entries_.clear();
    for (order_ = 0; order_ < equalities_.rows();) close_row(0);
    for (Index i = 0; i < equalities_.cols(); ++i) {
      add_to_row(equalities_, i, 1);
      close_row(0);
    }
    for (Index i = 0; i < linear_.cols(); ++i) add_square(linear_, i, cone.orthant().factors()[i]);
    for (std::size_t i = 0; i < second_order_.size(); ++i)
      add_second_order(second_order_[i], cone.second_order(i));
    for (std::size_t i = 0; i < semidefinite_.size(); ++i)
      add_semidefinite(semidefinite_[i], cone.semidefinite(i));
  }

  void add(Index i, Index j, Scalar value) {
    entries_.emplace_back(static_cast<int>(i), static_cast<int>(j), value);
  }

  void add_to_row(const SparseMatrix<Scalar>& rows, Index i, Scalar factor) {
    for (Entry entry(rows, i); entry; ++entry) add(order_, entry.row(), factor * entry.value());
  }

  void close_row(Scalar diagonal) {
    add(order_, order_, diagonal);
    ++order_;
  }

  /// H += (factor · r)(factor · r)ᵀ, for row i. A short row goes into H itself.
  void add_square(const SparseMatrix<Scalar>& rows, Index i, Scalar factor) {
    constexpr Index longest_short_row = 4;
    if (entries_in_column(rows, i) > longest_short_row) {
      add_to_row(rows, i, factor);
      close_row(-1);
      return;
    }
    for (Entry left(rows, i); left; ++left) {
      for (Entry right = left; right; ++right)
        add(right.row(), left.row(), factor * factor * left.value() * right.value());
    }
  }

  /// D² = ρ²(I + (β² − 1)e₊e₊ᵀ − (1 − β⁻²)e₋e₋ᵀ), where β = w₀ + ‖w₁‖ and e± = (1, ±w₁/‖w₁‖)/√2.
  void add_second_order(const SparseMatrix<Scalar>& rows, const SecondOrderBlock<Scalar>& block) {
    for (Index i = 0; i < rows.cols(); ++i) add_square(rows, i, block.rho());
    const Vector<Scalar>& w = block.w();
    const Scalar tail = std::sqrt(dot(w.data() + 1, w.data() + 1, w.size() - 1));
    for (const Scalar sign : {Scalar(1), Scalar(-1)}) {
      // β² − 1 = 2‖w₁‖β and 1 − β⁻² = 2‖w₁‖/β.
      const Scalar factor = block.rho() * std::sqrt(tail * std::pow(w[0] + tail, sign));
      add_to_row(rows, 0, factor);
      for (Index i = 1; i < rows.cols(); ++i)
        add_to_row(rows, i, tail > 0 ? sign * factor * w[i] / tail : 0);
      close_row(-sign);
    }
  }

  void add_semidefinite(SemidefiniteGram<Scalar>& gram, SemidefiniteBlock<Scalar>& block) {
    const std::vector<Index>& variables = gram.variables();
    std::vector<Index> place(variables.size());
    std::iota(place.begin(), place.end(), 0);
    Matrix<Scalar> local = Matrix<Scalar>::Zero(std::ssize(place), std::ssize(place));
    gram.add_to(block, place, local);
    for (Index j = 0; j < local.cols(); ++j) {
      for (Index i = j; i < local.rows(); ++i) add(variables[i], variables[j], local(i, j));
    }
  }

  SparseMatrix<Scalar> equalities_, linear_;  ///< Rows as columns, as in `second_order_`.
  std::vector<SparseMatrix<Scalar>> second_order_;
  std::vector<SemidefiniteGram<Scalar>> semidefinite_;
  std::vector<Eigen::Triplet<Scalar>> entries_;  ///< The lower triangle.
  SparseMatrix<Scalar> matrix_;
  Index order_ = 0;
  Cache cache_;
};

}  // namespace recone::detail::conic
