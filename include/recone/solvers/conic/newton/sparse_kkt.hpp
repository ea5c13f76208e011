// Solves Hu + Aᵀv = f, Au = g without forming H = P + GᵀDᵀDG.
//
// A term w·rrᵀ of H becomes a further row and column (r, −1/w), so a dense row costs no fill. The
// matrix has an LDLᵀ factorization without pivoting, in the order of pivot_order.hpp.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "recone/core/scalar.hpp"
#include "recone/core/tolerances.hpp"
#include "recone/solvers/conic/cones/product_cone.hpp"
#include "recone/solvers/conic/conic_program.hpp"
#include "recone/solvers/conic/newton/pivot_order.hpp"
#include "recone/solvers/conic/schur/schur_complement.hpp"
#include "recone/solvers/sparse/ldlt.hpp"

namespace recone::detail::conic {

/// The pattern is analysed in the first factorization. Pivots are kept away from zero, which copes
/// with dependent rows and columns, and iterative refinement removes the effect.
template <Floating Scalar>
class SparseKkt {
 public:
  explicit SparseKkt(const ConicProgram<Scalar>& program) : equalities_(program.A.transpose()) {
    RowReader<Scalar> rows(program.G);
    linear_ = rows.next(program.cones.nonnegative);
    for (std::size_t i = 0; const Index k : program.cones.second_order) {
      if (k == 3) short_second_order_.emplace_back(i, rows.next_three());
      if (k != 3) second_order_.emplace_back(i, rows.next(k));
      ++i;
    }
    for (const Index k : program.cones.semidefinite)
      semidefinite_.emplace_back(rows.next(svec_size(k)), k);
    while (!rows.is_at_end()) nonsymmetric_.push_back(rows.next_three());
  }

  bool factor(ProductCone<Scalar>& cone, const SparseMatrix<Scalar>& P) {
    assemble(cone, P);
    if (!is_analysed_) analyse(cone.checkpoint());
    bool is_finite = true;
    const Scalar weight = 1;
    ldlt_.factor(
        &weight, [](Index) { return true; },
        [&](Index i, Scalar pivot, Scalar size) {
          is_finite = is_finite && std::isfinite(size);
          return mended(kinds_[i], std::abs(pivot), size);
        },
        cone.checkpoint());
    return is_finite;
  }

  /// Overwrites f with u. The equations need hold only to `allowed`.
  void solve(Vector<Scalar>& f, const Vector<Scalar>& g, Vector<Scalar>& v, Scalar allowed) {
    right_.setZero(order());
    right_.head(f.size()) = f;
    right_.segment(f.size(), g.size()) = g;
    solve_and_refine(std::max<Scalar>(allowed, common_tolerance::noise * max_norm(right_)));
    f = solution_.head(f.size());
    v = solution_.segment(f.size(), g.size());
  }

 private:
  using Entry = typename SparseMatrix<Scalar>::InnerIterator;

  [[nodiscard]] Index order() const { return std::ssize(kinds_); }

  /// The regularized pivot. `size` is that of its terms. If those of an equation have cancelled, it
  /// depends on the equations eliminated so far, and a tiny pivot would swamp the rest.
  static Scalar mended(NodeKind kind, Scalar pivot, Scalar size) {
    const Scalar rounding = conic_tolerance::relative_shift * size;
    if (kind == NodeKind::equation && pivot <= common_tolerance::rank * size) {
      return -(conic_tolerance::missing_pivot * size) - common_tolerance::noise;
    }
    if (kind == NodeKind::equation || kind == NodeKind::row)
      return -(pivot + rounding + common_tolerance::noise);
    const bool is_hollow = kind == NodeKind::hollow_variable;
    return pivot + rounding +
           (is_hollow ? conic_tolerance::missing_pivot : conic_tolerance::regularization);
  }

  /// Refines against the matrix without its regularization, for as long as that helps.
  void solve_and_refine(Scalar allowed) {
    constexpr int most_rounds = 4;
    solution_.setZero(order());
    error_ = right_;
    Scalar size = std::numeric_limits<Scalar>::infinity();
    for (int round = 0; round < most_rounds && size > allowed; ++round) {
      ldlt_.solve(error_);
      trial_ = solution_ + error_;
      error_ = right_;
      ldlt_.subtract_product(trial_, error_);
      const Scalar before = std::exchange(size, max_norm(error_));
      if (size < before) solution_.swap(trial_);
      if (!(size < before / 2)) break;
    }
  }

  /// Writes the entries in the same sequence each time.
  void assemble(ProductCone<Scalar>& cone, const SparseMatrix<Scalar>& P) {
    written_ = 0;
    kinds_.assign(equalities_.rows(), NodeKind::hollow_variable);
    cone_starts_.clear();
    for_each_entry(P, [&](Index i, Index j, Scalar value) {
      if (i >= j) add(i, j, value);
    });
    curvature_entries_ = entries_.size();
    for (Index i = 0; i < equalities_.cols(); ++i) {
      add_to_row(equalities_, i, 1);
      close_row(NodeKind::equation, 0);
    }
    for (Index i = 0; i < linear_.cols(); ++i) add_square(linear_, i, cone.orthant().factors()[i]);
    for (const auto& [i, rows] : second_order_) add_second_order(rows, cone.second_order(i));
    for (auto& [i, gram] : short_second_order_) {
      gram.scale_by(cone.second_order(i));
      add_small(gram);
    }
    for (std::size_t i = 0; i < semidefinite_.size(); ++i)
      add_semidefinite(semidefinite_[i], cone.semidefinite(i));
    for (std::size_t i = 0; i < nonsymmetric_.size(); ++i) {
      nonsymmetric_[i].scale_by(cone.nonsymmetric(i));
      add_small(nonsymmetric_[i]);
    }
  }

  /// After the first assembly. The entries of P may be 0 for some weights, and do not count.
  void analyse(Checkpoint checkpoint) {
    for (const SymmetricEntry<Scalar>& entry : std::span(entries_).subspan(curvature_entries_)) {
      if (entry.row == entry.column && entry.row < equalities_.rows())
        kinds_[entry.row] = NodeKind::variable;
    }
    ldlt_ = {
        PivotOrder(kinds_, entries_).delayed(minimum_degree_order(order(), entries_), cone_starts_),
        entries_, checkpoint};
    entries_ = {};
    is_analysed_ = true;
  }

  void add(Index i, Index j, Scalar value) {
    if (is_analysed_) {
      ldlt_.value(written_++) = value;
    } else {
      entries_.push_back({static_cast<int>(i), static_cast<int>(j), value});
    }
  }

  void add_to_row(const SparseMatrix<Scalar>& rows, Index i, Scalar factor) {
    for (Entry entry(rows, i); entry; ++entry) add(order(), entry.row(), factor * entry.value());
  }

  void close_row(NodeKind kind, Scalar diagonal) {
    add(order(), order(), diagonal);
    kinds_.push_back(kind);
  }

  /// H += (factor · r)(factor · r)ᵀ, for row i. A bound goes into H itself.
  void add_square(const SparseMatrix<Scalar>& rows, Index i, Scalar factor) {
    if (entries_in_column(rows, i) > 1) {
      add_to_row(rows, i, 1);
      close_row(NodeKind::row, -1 / (factor * factor));
    } else if (const Entry entry(rows, i); entry) {
      add(entry.row(), entry.row(), factor * factor * entry.value() * entry.value());
    }
  }

  /// D² = ρ²(I + (β² − 1)e₊e₊ᵀ − (1 − β⁻²)e₋e₋ᵀ), where β = w₀ + ‖w₁‖ and e± = (1, ±w₁/‖w₁‖)/√2.
  void add_second_order(const SparseMatrix<Scalar>& rows, const SecondOrderBlock<Scalar>& block) {
    cone_starts_.push_back(static_cast<int>(order()));
    for (Index i = 0; i < rows.cols(); ++i) add_square(rows, i, block.rho());
    const Vector<Scalar>& w = block.w();
    const Scalar tail = std::sqrt(dot(w.data() + 1, w.data() + 1, w.size() - 1));
    for (const Scalar sign : {Scalar(1), Scalar(-1)}) {
      // β² − 1 = 2‖w₁‖β and 1 − β⁻² = 2‖w₁‖/β.
      const Scalar factor = block.rho() * std::sqrt(tail * std::pow(w[0] + tail, sign));
      add_to_row(rows, 0, factor);
      for (Index i = 1; i < rows.cols(); ++i)
        add_to_row(rows, i, tail > 0 ? sign * factor * w[i] / tail : 0);
      close_row(sign > 0 ? NodeKind::row : NodeKind::subtracted, -sign);
    }
  }

  /// With few variables, the cone's share of H is no larger than three more rows would be.
  void add_small(const SmallGram<Scalar>& gram) {
    constexpr Index few = 6;
    if (gram.variable_count() <= few) {
      return gram.for_each_product([&](Index i, Index j, Scalar value) { add(i, j, value); });
    }
    for (int i = 0; i < 3; ++i) {
      gram.for_each_in_row(i, [&](Index j, Scalar value) { add(order(), j, value); });
      close_row(NodeKind::row, -1);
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
  /// Each with its number among the second-order cones.
  std::vector<std::pair<std::size_t, SparseMatrix<Scalar>>> second_order_;
  std::vector<std::pair<std::size_t, SmallGram<Scalar>>> short_second_order_;
  std::vector<SmallGram<Scalar>> nonsymmetric_;
  std::vector<SemidefiniteGram<Scalar>> semidefinite_;
  std::vector<SymmetricEntry<Scalar>> entries_;  ///< Until the pattern is analysed.
  std::vector<NodeKind> kinds_;
  std::vector<int> cone_starts_;  ///< See `PivotOrder`.
  SparseLdlt<Scalar> ldlt_;
  Vector<Scalar> right_, solution_, trial_, error_;
  std::size_t written_ = 0, curvature_entries_ = 0;
  bool is_analysed_ = false;
};

}  // namespace recone::detail::conic
