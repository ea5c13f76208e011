// A QVP in the form that its algorithms work on.
#pragma once

#include <cstddef>
#include <memory>
#include <numeric>
#include <vector>

#include "recone/geometry/cone.hpp"
#include "recone/problems/problem_base.hpp"
#include "recone/solvers/lp/linear_image.hpp"
#include "recone/solvers/quadratic/qcqp.hpp"

namespace recone {
template <Number Scalar>
class QVP;
}  // namespace recone

namespace recone::detail {

/// The objectives are to be minimized, and each quadratic constraint has Q ≠ 0.
template <Number Scalar>
struct QuadraticModel {
  std::vector<Quadratic<Scalar>> objectives{};
  QuadraticSet<Scalar> set{};
  /// C
  Cone<Scalar> order{};
  /// For messages: the user's sense, and the user's number for each quadratic constraint.
  Sense sense = Sense::minimize;
  std::vector<std::size_t> constraint_numbers{};

  [[nodiscard]] bool is_linear() const {
    const auto is_flat = [](const Quadratic<Scalar>& f) { return f.Q.nonZeros() == 0; };
    return set.quadratic.empty() && std::ranges::all_of(objectives, is_flat);
  }

  /// Row i is the linear part of objective i.
  [[nodiscard]] SparseMatrix<Scalar> slopes() const {
    VectorList<Scalar> rows;
    for (const Quadratic<Scalar>& f : objectives) rows.push_back(f.c);
    return sparse_rows(rows, set.variable_count());
  }

  [[nodiscard]] Vector<Scalar> operator()(const Vector<Scalar>& x) const {
    Vector<Scalar> value(std::ssize(objectives));
    for (Index i = 0; i < value.size(); ++i) value[i] = objectives[i](x);
    return value;
  }
};

template <Number Scalar>
std::shared_ptr<const QuadraticModel<Scalar>> model_of(const QVP<Scalar>& problem) {
  auto model = std::make_shared<QuadraticModel<Scalar>>();
  model->order = problem.order().cone();
  model->sense = problem.sense();
  model->objectives.reserve(problem.objectives().size());
  for (const auto& [P, d] : problem.objectives()) {
    Quadratic<Scalar>& f = model->objectives.emplace_back();
    f.Q = P;
    f.c = times(d, sign_of(problem.sense()));
    for (Scalar& entry : f.Q.coeffs()) entry *= sign_of(problem.sense());
  }
  model->set.linear = problem.constraints();
  VectorList<Scalar> rows;
  Vector<Scalar> sides(0);
  for (std::size_t j = 0; j < problem.quadratic_constraints().size(); ++j) {
    const auto& [Q, c, r] = problem.quadratic_constraints()[j];
    if (Q.nonZeros() > 0) {
      model->set.quadratic.push_back({Q, c, r});
      model->constraint_numbers.push_back(j);
    } else {
      rows.push_back(c);
      sides = extended(sides, -r);
    }
  }
  model->set.linear.add_inequalities(sparse_rows(rows, problem.variable_count()), sides);
  return model;
}

/// Whether yᵀw is positive by more than the rounding of its own terms, for each column y.
template <Number Scalar>
bool is_clear_of(const Matrix<Scalar>& normals, const Vector<Scalar>& w) {
  for (Index j = 0; j < normals.cols(); ++j) {
    Scalar size = 0;
    for (Index i = 0; i < w.size(); ++i) size += magnitude<Scalar>(normals(i, j) * w[i]);
    const Scalar height = dot(&normals(0, j), w.data(), w.size());
    if (height <= unless_exact<Scalar>(quadratic_tolerance::rank) * size) return false;
  }
  return true;
}

/// `w` without the entries that are noise in the given units of the objectives.
template <Number Scalar>
Vector<Scalar> denoised(Vector<Scalar> w, const Vector<Scalar>& units) {
  const Vector<Scalar> scaled = times_each(w, units);
  const Scalar floor = unless_exact<Scalar>(quadratic_tolerance::rank) * max_norm(scaled);
  for (Index i = 0; i < w.size(); ++i) {
    if (magnitude(scaled[i]) <= floor) w[i] = 0;
  }
  return w;
}

/// The extreme rays of the smallest face of C⁺ that holds w, as columns of `order.normals()`.
template <Number Scalar>
std::vector<Index> face_of(const Cone<Scalar>& order, const Vector<Scalar>& w) {
  std::vector<Index> face(order.normals().cols());
  std::iota(face.begin(), face.end(), 0);
  for (const Vector<Scalar>& y : columns_of(order.rays())) {
    if (is_clear_of<Scalar>(y, w)) continue;
    const Vector<Scalar> facet = normalized(times_each(y, reciprocals(order.units())));
    std::erase_if(face, [&](Index k) {
      const Vector<Scalar> ray =
          normalized(times_each<Scalar>(order.normals().col(k), order.units()));
      return dot(facet, ray) > unless_exact<Scalar>(geometry_tolerance::incidence);
    });
  }
  return face;
}

}  // namespace recone::detail
