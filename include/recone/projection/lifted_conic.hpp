// Convex sets and cones that are projections of the feasible sets of a conic program.
#pragma once

#include <algorithm>

#include "recone/core/errors.hpp"
#include "recone/solvers/conic/conic_program.hpp"

namespace recone {

/// {map · x : h − Gx ∈ K, Ax = b}. Without equations, A may be left empty.
template <Floating Scalar>
struct LiftedConicSet {
  SparseMatrix<Scalar> map{};
  ConicProgram<Scalar> program{};
  Vector<Scalar> h{}, b{};
};

/// {map · z : Gᵀz + Aᵀy = 0 for some y, z ∈ K*}. Without equations, A may be left empty.
template <Floating Scalar>
struct LiftedConicCone {
  SparseMatrix<Scalar> map{};
  ConicProgram<Scalar> program{};
};

namespace detail {

template <Floating Scalar>
void require_lifted(const SparseMatrix<Scalar>& map, const ConicProgram<Scalar>& program) {
  const ConeShape& cones = program.cones;
  require_cones(cones);
  if (map.rows() < 1) throw InvalidArgument("map", "needs at least one row");
  require_size("G", "rows", program.G.rows(), cones.size());
  if (program.A.rows() > 0) require_size("A", "columns", program.A.cols(), program.G.cols());
  require_finite("map", map);
  require_finite("G", program.G);
  require_finite("A", program.A);
}

template <Floating Scalar>
void validate(const LiftedConicSet<Scalar>& set) {
  require_lifted(set.map, set.program);
  require_size("map", "columns", set.map.cols(), set.program.G.cols());
  require_size("h", "entries", set.h.size(), set.program.G.rows());
  require_size("b", "entries", set.b.size(), set.program.A.rows());
  require_finite("h", set.h);
  require_finite("b", set.b);
}

template <Floating Scalar>
void validate(const LiftedConicCone<Scalar>& cone) {
  require_lifted(cone.map, cone.program);
  require_size("map", "columns", cone.map.cols(), cone.program.G.rows());
}

}  // namespace detail
}  // namespace recone
