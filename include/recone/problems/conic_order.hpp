// An ordering cone in conic form, and the cone W of weights that it gives with a conic program.
#pragma once

#include <cmath>
#include <optional>

#include "recone/geometry/nearest_point.hpp"
#include "recone/geometry/ordering_cone.hpp"
#include "recone/geometry/orthogonalization.hpp"
#include "recone/projection/conic/program_edits.hpp"
#include "recone/projection/lifted_conic.hpp"

namespace recone::detail {

/// C⁺ = {generators · λ}, where λ is in the orthant or in a second-order cone.
template <Floating Scalar>
struct ConicOrder {
  Vector<Scalar> c{};
  Matrix<Scalar> generators{};
  /// C, unless it is round.
  std::optional<Cone<Scalar>> polyhedral{};
};

template <Floating Scalar>
ConicOrder<Scalar> conic_order(const OrderingCone<Scalar>& order) {
  return {order.c(), order.cone().normals(), order.cone()};
}

/// In one or two dimensions a circular cone is polyhedral.
template <Floating Scalar>
ConicOrder<Scalar> conic_order(const CircularCone<Scalar>& order) {
  const Index q = order.dimension();
  Matrix<Scalar> generators(q, q);
  generators.col(0) = std::sin(order.half_angle()) * order.axis();
  generators.rightCols(q - 1) = std::cos(order.half_angle()) *
                                orthogonal_complement<Scalar>(order.axis(), Checkpoint::never());
  if (q > 2) return {order.c(), generators};
  if (q == 2) {
    const Vector<Scalar> side = generators.col(1);
    generators.col(1) = generators.col(0) + side;
    generators.col(0) -= side;
  }
  const Cone<Scalar> cone = Cone<Scalar>::from_inequalities(generators);
  return {order.c(), cone.normals(), cone};
}

/// Generators of a polyhedral cone that holds C⁺, and is C⁺ if that is polyhedral.
template <Floating Scalar>
VectorList<Scalar> enclosing_weights(const ConicOrder<Scalar>& order) {
  const Matrix<Scalar>& N = order.generators;
  if (order.polyhedral) return columns_of(N);
  const Index sides = N.cols() - 1;
  VectorList<Scalar> around = spanning_directions<Scalar>({}, N.rightCols(sides));
  for (Vector<Scalar>& w : around) w = N.col(0) + std::sqrt(Scalar(sides)) * w;
  return around;
}

/// A polyhedral cone inside C. Objectives that are convex with respect to it are so for C.
template <Number Scalar>
const Cone<Scalar>& polyhedral_part(const OrderingCone<Scalar>& order) {
  return order.cone();
}

template <Floating Scalar>
Cone<Scalar> polyhedral_part(const CircularCone<Scalar>& order) {
  return Cone<Scalar>::from_inequalities(
      as_columns(enclosing_weights(conic_order(order)), order.dimension()));
}

/// {generators · λ : costs · λ + Gᵀz + Aᵀy = 0, z ∈ K*}, where column j of `costs` is the cost
/// vector of generator j (Section 5.1).
template <Floating Scalar>
LiftedConicCone<Scalar> dual_feasible_weights(const ConicProgram<Scalar>& program,
                                              const ConicOrder<Scalar>& order,
                                              const Matrix<Scalar>& costs) {
  const Matrix<Scalar> rows = costs.transpose();
  SparseBuilder<Scalar> map(order.c.size(), program.G.rows() + rows.rows());
  map.add_block(0, order.polyhedral ? 0 : program.cones.nonnegative,
                to_sparse<Scalar>(order.generators));
  return {map.build(), order.polyhedral ? with_orthant_rows(program, rows)
                                        : with_second_order_rows(program, rows)};
}

/// W itself, if the constraints of `image` have a Slater point.
template <Floating Scalar>
LiftedConicCone<Scalar> dual_feasible_weights(const LiftedConicSet<Scalar>& image,
                                              const ConicOrder<Scalar>& order) {
  const Matrix<Scalar> P = transposed(image.map);
  return dual_feasible_weights<Scalar>(image.program, order, P * order.generators);
}

}  // namespace recone::detail
