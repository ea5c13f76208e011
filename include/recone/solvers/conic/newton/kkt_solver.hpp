// Chooses how to solve Hu + Aᵀv = f, Au = g, and changes to a slower way when digits run out.
#pragma once

#include <optional>

#include "recone/core/scalar.hpp"
#include "recone/solvers/conic/cones/product_cone.hpp"
#include "recone/solvers/conic/conic_program.hpp"
#include "recone/solvers/conic/embedding.hpp"
#include "recone/solvers/conic/newton/dense_kkt.hpp"
#include "recone/solvers/conic/newton/sparse_kkt.hpp"

namespace recone::detail::conic {

/// The most variables and equalities for which dense matrices stay within about 200 MB.
inline constexpr Index largest_dense_kkt = 2500;

template <Floating Scalar>
bool fits_dense_kkt(const ConicProgram<Scalar>& program) {
  return program.G.cols() + program.A.rows() <= largest_dense_kkt;
}

/// Whether the sparse system would have far fewer entries than H.
template <Floating Scalar>
bool prefers_sparse_kkt(const ConicProgram<Scalar>& program) {
  const Index n = program.G.cols();
  if (n < 200) return false;
  RowReader<Scalar> rows(program.G);
  Index entries = program.A.nonZeros() + program.G.nonZeros();
  Index linear_rows = program.cones.nonnegative;
  for (const Index k : program.cones.second_order) linear_rows += k;
  rows.next(linear_rows);
  for (const Index k : program.cones.semidefinite) {
    const SparseMatrix<Scalar> block = rows.next(svec_size(k));
    const Index clique = std::ssize(variables_in(block));
    entries += (clique * clique) - block.nonZeros();
  }
  return entries < n * n / (fits_dense_kkt(program) ? 16 : 4);
}

template <Floating Scalar>
class KktSolver {
 public:
  KktSolver(const ConicProgram<Scalar>& program, bool sparse, Checkpoint checkpoint) {
    if (sparse) {
      sparse_.emplace(program);
      return;
    }
    ProductCone<Scalar> cone(program.cones, checkpoint);
    Vector<Scalar> identity = Vector<Scalar>::Zero(program.G.rows());
    cone.add_identity(1, identity);
    if (cone.update_scaling(identity, identity)) dense_.emplace(program, cone);
  }

  /// Adds to `rays` a y with Aᵀy = 0 and bᵀy < 0, and an x with Gx = 0, Ax = 0 and cᵀx < 0. Returns
  /// false if neither is known.
  bool find_rays(const Embedding<Scalar>& data, Iterate<Scalar>& rays) const {
    if (!dense_) return false;
    const bool contradiction = add_descent(dense_->dependencies(), data.b, rays.y);
    return add_descent(dense_->null_space(), data.c, rays.x) || contradiction;
  }

  void use_fast_factorization() { precise_ = false; }

  /// Changes to the precise factorization, or returns false if there is none left to change to.
  bool use_precise_factorization() {
    if (precise_ || !dense_ || !dense_->can_factor_precisely()) return false;
    precise_ = true;
    return true;
  }

  /// Only the sparse way takes a P that is not empty.
  bool factor(ProductCone<Scalar>& cone, const SparseMatrix<Scalar>& P) {
    if (sparse_) return sparse_->factor(cone, P);
    if (precise_) dense_->factor_precisely(cone);
    return precise_ || dense_->factor(cone);
  }

  /// Overwrites f with u. The equations need hold only to `allowed`.
  void solve(Vector<Scalar>& f, const Vector<Scalar>& g, Vector<Scalar>& v, Scalar allowed) {
    sparse_ ? sparse_->solve(f, g, v, allowed) : dense_->solve(f, g, v);
  }

 private:
  std::optional<DenseKkt<Scalar>> dense_;
  std::optional<SparseKkt<Scalar>> sparse_;
  bool precise_ = false;
};

}  // namespace recone::detail::conic
