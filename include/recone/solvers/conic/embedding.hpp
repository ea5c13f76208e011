// The homogeneous embedding of a conic program with the objective ½xᵀPx + cᵀx: find s ∈ K, z ∈ K*
// and τ, κ ≥ 0 with
//
//     Px + Gᵀz + Aᵀy + cτ = 0,   Ax − bτ = 0,   Gx + s − hτ = 0,
//     κ + cᵀx + bᵀy + hᵀz + xᵀPx/τ = 0.
//
// Dividing by τ > 0 gives an optimal pair, and κ > 0 a certificate of infeasibility.
#pragma once

#include "recone/core/scalar.hpp"
#include "recone/solvers/conic/conic_program.hpp"
#include "recone/solvers/conic/dense/vectors.hpp"
#include "recone/solvers/conic/linear_map.hpp"

namespace recone::detail::conic {

/// A point of the embedding, or a direction in it.
template <Floating Scalar>
struct Iterate {
  Vector<Scalar> x{}, y{}, s{}, z{};
  Scalar tau = 0, kappa = 0;

  void set_zero(Index variables, Index equalities, Index rows) {
    x.setZero(variables);
    y.setZero(equalities);
    s.setZero(rows);
    z.setZero(rows);
    tau = kappa = 0;
  }

  void advance(Scalar length, const Iterate& direction) {
    add_multiple(length, direction.x, x);
    add_multiple(length, direction.y, y);
    add_multiple(length, direction.s, s);
    add_multiple(length, direction.z, z);
    tau += length * direction.tau;
    kappa += length * direction.kappa;
  }
};

/// The left sides of the first three equations, and what they are computed from.
template <Floating Scalar>
struct Residuals {
  Vector<Scalar> x{}, y{}, z{};
  Vector<Scalar> g_z{};        ///< Gᵀz
  Vector<Scalar> p_x{};        ///< Px
  Scalar curvature = 0;        ///< xᵀPx
  Scalar primal_value = 0;     ///< cᵀx
  Scalar dual_value = 0;       ///< −hᵀz − bᵀy
  Scalar complementarity = 0;  ///< sᵀz
};

template <Floating Scalar>
struct Embedding {
  LinearMap<Scalar> G, A;
  Vector<Scalar> c{}, h{}, b{};
  /// Empty for a linear objective. Otherwise its pattern is the same in each solve.
  SparseMatrix<Scalar> P{};

  explicit Embedding(const ConicProgram<Scalar>& program) : G(program.G), A(program.A) {}

  /// result += factor · Px.
  void add_curvature(Scalar factor, const Vector<Scalar>& x, Vector<Scalar>& result) const {
    for_each_entry(P, [&](Index i, Index j, Scalar p) { result[i] += factor * p * x[j]; });
  }

  void evaluate(const Iterate<Scalar>& point, Residuals<Scalar>& r) const {
    r.g_z.setZero(c.size());
    G.add_transposed_product(1, point.z, r.g_z);
    r.p_x.setZero(c.size());
    add_curvature(1, point.x, r.p_x);
    r.curvature = dot(r.p_x, point.x);
    r.x = r.g_z + r.p_x + point.tau * c;
    A.add_transposed_product(1, point.y, r.x);
    r.y = -point.tau * b;
    A.add_product(1, point.x, r.y);
    r.z = point.s - point.tau * h;
    G.add_product(1, point.x, r.z);
    r.primal_value = dot(c, point.x);
    r.dual_value = -dot(h, point.z) - dot(b, point.y);
    r.complementarity = dot(point.s, point.z);
  }
};

}  // namespace recone::detail::conic
