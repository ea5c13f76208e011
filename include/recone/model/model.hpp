// The sparse form in which the algorithms see an LVP, a QVP, an SDVP or a CVP.
#pragma once

#include <algorithm>
#include <concepts>
#include <string>
#include <utility>
#include <vector>

#include "recone/core/sparse.hpp"
#include "recone/geometry/linear_constraints.hpp"
#include "recone/geometry/vectors.hpp"
#include "recone/model/cones.hpp"

namespace recone {

/// The linear matrix inequality Σ xᵢF[i] + G ⪯ 0. Both triangles are stored.
template <Number Scalar>
struct Lmi {
  std::vector<SparseMatrix<Scalar>> F{};
  SparseMatrix<Scalar> G{};
};

/// Consecutive pieces of Fx + g lie in the `cones`.
template <Number Scalar>
struct ConicConstraints {
  SparseMatrix<Scalar> F{};
  Vector<Scalar> g{};
  std::vector<ConeType> cones{};
};

namespace detail {

/// Calls `visit(cone, its first row)`.
template <std::invocable<const ConeType&, Index> Visit>
void for_each_cone(const std::vector<ConeType>& cones, Visit visit) {
  for (Index first = 0; const ConeType& cone : cones)
    visit(cone, std::exchange(first, first + cone.size));
}

/// The function xᵀQx + cᵀx + r. Q is symmetric, and both triangles are stored.
template <Number Scalar>
struct Quadratic {
  SparseMatrix<Scalar> Q{};
  Vector<Scalar> c{};
  Scalar r = 0;

  [[nodiscard]] bool is_linear() const { return Q.nonZeros() == 0; }

  [[nodiscard]] Scalar operator()(const Vector<Scalar>& x) const {
    return r + dot(c, x) + (is_linear() ? Scalar(0) : dot(product(Q, x), x));
  }

  [[nodiscard]] Vector<Scalar> gradient(const Vector<Scalar>& x) const {
    Vector<Scalar> sum = c;
    add_multiple(sum, 2, product(Q, x));
    return sum;
  }
};

/// The function cᵀx + r.
template <Number Scalar>
Quadratic<Scalar> affine(const Vector<Scalar>& c, const Scalar& r = 0) {
  return {SparseMatrix<Scalar>(c.size(), c.size()), c, r};
}

/// The x that satisfy `linear`, the LMIs and `conic`, and have h(x) ≤ 0 for each h in `quadratic`.
///
/// The scalar constraints are numbered in one sequence: bounds, rows, quadratic constraints.
template <Number Scalar>
struct Constraints {
  LinearConstraints<Scalar> linear{};
  std::vector<Quadratic<Scalar>> quadratic{};
  std::vector<Lmi<Scalar>> lmis{};
  ConicConstraints<Scalar> conic{};

  [[nodiscard]] Index variable_count() const { return linear.variable_count(); }
  [[nodiscard]] Index first_quadratic() const { return variable_count() + linear.row_count(); }
  [[nodiscard]] Index count() const { return first_quadratic() + std::ssize(quadratic); }

  /// The interval of bound or row number i.
  [[nodiscard]] const Interval<Scalar>& interval(Index i) const {
    return i < variable_count() ? linear.bounds()[i] : linear.rows()[i - variable_count()];
  }

  /// `linear`, followed by a row for each quadratic constraint that has no quadratic term.
  [[nodiscard]] LinearConstraints<Scalar> polyhedron() const {
    VectorList<Scalar> rows;
    std::vector<Scalar> sides;
    for (const Quadratic<Scalar>& h : quadratic) {
      if (!h.is_linear()) continue;
      rows.push_back(h.c);
      sides.push_back(-h.r);
    }
    LinearConstraints<Scalar> all = linear;
    if (rows.empty()) return all;
    all.add_inequalities(sparse_rows(rows, variable_count()),
                         Vector<Scalar>::Map(sides.data(), std::ssize(sides)));
    return all;
  }
};

/// Objectives to minimize, and their constraints.
template <Number Scalar>
struct Model {
  std::vector<Quadratic<Scalar>> objectives{};
  Constraints<Scalar> constraints{};
  /// What was mended in the user's data.
  std::vector<std::string> warnings{};

  [[nodiscard]] Index variable_count() const { return constraints.variable_count(); }
  [[nodiscard]] Index objective_count() const { return std::ssize(objectives); }

  [[nodiscard]] bool has_linear_objectives() const {
    return std::ranges::all_of(objectives, &Quadratic<Scalar>::is_linear);
  }

  /// Row i is the linear part of objective i.
  [[nodiscard]] SparseMatrix<Scalar> slopes() const {
    VectorList<Scalar> rows;
    for (const Quadratic<Scalar>& f : objectives) rows.push_back(f.c);
    return sparse_rows(rows, variable_count());
  }

  [[nodiscard]] Vector<Scalar> operator()(const Vector<Scalar>& x) const {
    Vector<Scalar> value(objective_count());
    for (Index i = 0; i < value.size(); ++i) value[i] = objectives[i](x);
    return value;
  }
};

}  // namespace detail
}  // namespace recone
