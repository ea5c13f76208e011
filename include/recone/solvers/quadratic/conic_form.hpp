// A QCQP as a second-order cone program.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "recone/solvers/conic/conic_program.hpp"
#include "recone/solvers/quadratic/form_factors.hpp"
#include "recone/solvers/quadratic/qcqp.hpp"

namespace recone::detail {

/// With Q = RᵀR, each ‖Rx‖² ≤ u becomes the cone ‖(u − 1, 2Rx)‖ ≤ u + 1. A constraint has
/// u = −cᵀx − r. The objective is cᵀx + Σ tᵢ with (Rx)ᵢ² ≤ tᵢ, which keeps every cone small.
template <Floating Scalar>
class ConicForm {
 public:
  /// `curvature` is the objective's Q.
  ConicForm(const QuadraticSet<Scalar>& set, const QuadraticForm<Scalar>& curvature,
            const Vector<Scalar>& linear)
      : n_(set.variable_count()) {
    const SparseMatrix<Scalar> rows = transposed(set.linear.matrix());
    for (Index i = 0; i < set.first_quadratic(); ++i) add_linear(i, set.interval(i), rows);
    cones_.nonnegative = G_.count();
    for (Index i = set.first_quadratic(); const auto& [Q, c, r] : set.quadratic) {
      G_.owners.push_back({G_.count(), i++, Side::upper});
      add_constraint(FormFactors<Scalar>(form_of(Q)).range_rows(true), c, r);
    }
    const SparseMatrix<Scalar> squares =
        transposed(FormFactors<Scalar>(curvature).range_rows(true));
    c_ = filled<Scalar>(n_ + squares.cols(), 1);
    c_.head(n_) = linear;
    for (Index i = 0; i < squares.cols(); ++i) add_square(squares, i);
  }

  [[nodiscard]] ConicProgram<Scalar> program() const {
    return {G_.matrix(c_.size()), A_.matrix(c_.size()), cones_};
  }
  [[nodiscard]] const Vector<Scalar>& c() const { return c_; }
  [[nodiscard]] Vector<Scalar> h() const { return G_.vector(); }
  [[nodiscard]] Vector<Scalar> b() const { return A_.vector(); }

  /// An inequality is held where its multiplier exceeds its slack.
  [[nodiscard]] KktPoint<Scalar> kkt_point(const QuadraticSet<Scalar>& set,
                                           const ConicSolution<Scalar>& solution) const {
    KktPoint<Scalar> point = cold_start(set, first_entries(solution.x, n_));
    for (const auto& [row, i, side] : A_.owners) {
      point.sides[i] = side;
      point.y[i] = solution.y[row];
    }
    for (const auto& [row, i, side] : G_.owners) {
      const Index k = i - set.first_quadratic();
      const Scalar multiplier = solution.z[row] + (k < 0 ? 0 : solution.z[row + 1]);
      const Scalar slack = k < 0 ? solution.s[row] : -set.quadratic[k](point.x);
      if (multiplier <= std::max(slack, std::abs(point.y[i]))) continue;
      point.sides[i] = side;
      point.y[i] = multiplier * static_cast<int>(side);
    }
    return point;
  }

 private:
  struct Owner {
    Index row, constraint;
    Side side;
  };

  struct Rows {
    std::vector<Eigen::Triplet<Scalar, Index>> entries{};
    std::vector<Scalar> sides{};
    std::vector<Owner> owners{};

    [[nodiscard]] Index count() const { return std::ssize(sides); }
    void add(Index column, Scalar value) { entries.emplace_back(count() - 1, column, value); }
    [[nodiscard]] Vector<Scalar> vector() const {
      return Vector<Scalar>::Map(sides.data(), count());
    }

    [[nodiscard]] SparseMatrix<Scalar> matrix(Index columns) const {
      SparseBuilder<Scalar> builder(count(), columns);
      for (const auto& entry : entries) builder.add(entry.row(), entry.col(), entry.value());
      return builder.build();
    }
  };

  void add_linear(Index i, const Interval<Scalar>& interval, const SparseMatrix<Scalar>& rows) {
    const auto add = [&](Rows& target, Side side, Scalar end) {
      const auto sign = static_cast<Scalar>(side);
      target.owners.push_back({target.count(), i, side});
      target.sides.push_back(sign * end);
      if (i < n_) return target.add(i, sign);
      for (typename SparseMatrix<Scalar>::InnerIterator entry(rows, i - n_); entry; ++entry) {
        target.add(entry.row(), sign * entry.value());
      }
    };
    const auto& [lower, upper] = interval;
    if (upper) add(lower == upper ? A_ : G_, Side::upper, *upper);
    if (lower && lower != upper) add(G_, Side::lower, *lower);
  }

  /// (column i of `squares`ᵀx)² ≤ tᵢ
  void add_square(const SparseMatrix<Scalar>& squares, Index i) {
    for (const int shift : {1, -1}) {
      G_.sides.push_back(shift);
      G_.add(n_ + i, -1);
    }
    G_.sides.push_back(0);
    for (typename SparseMatrix<Scalar>::InnerIterator entry(squares, i); entry; ++entry) {
      G_.add(entry.row(), -2 * entry.value());
    }
    cones_.second_order.push_back(3);
  }

  /// ‖root·x‖² + slopeᵀx + constant ≤ 0
  void add_constraint(const SparseMatrix<Scalar>& root, const Vector<Scalar>& slope,
                      Scalar constant) {
    const Index first = G_.count();
    for (const int shift : {1, -1}) {
      G_.sides.push_back(shift - constant);
      for (Index j = 0; j < n_; ++j) {
        if (slope[j] != 0) G_.add(j, slope[j]);
      }
    }
    for_each_entry(root, [&](Index i, Index j, Scalar value) {
      G_.entries.emplace_back(first + 2 + i, j, -2 * value);
    });
    G_.sides.resize(first + 2 + root.rows(), 0);
    cones_.second_order.push_back(G_.count() - first);
  }

  Index n_;
  Vector<Scalar> c_;
  Rows G_, A_;
  ConeShape cones_;
};

}  // namespace recone::detail
