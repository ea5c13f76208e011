// The semidefinite vector program.
#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "recone/core/tolerances.hpp"
#include "recone/geometry/ordering_cone.hpp"
#include "recone/problems/problem_base.hpp"

namespace recone {

/// The linear matrix inequality Σ xᵢF[i] + G ⪯ 0. Both triangles are stored.
template <Floating Scalar>
struct Lmi {
  std::vector<SparseMatrix<Scalar>> F{};
  SparseMatrix<Scalar> G{};
};

namespace detail {

/// Throws unless `matrix` is a finite symmetric matrix of the given order.
template <Floating Scalar>
void require_lmi_matrix(const std::string& name, const SparseMatrix<Scalar>& matrix, Index order) {
  require_size(name, "rows", matrix.rows(), order);
  require_size(name, "columns", matrix.cols(), order);
  require_finite(name, matrix);
  Scalar largest = 0;
  for_each_entry(matrix, [&](Index, Index, Scalar v) { largest = std::max(largest, std::abs(v)); });
  for_each_entry(matrix, [&](Index i, Index j, Scalar value) {
    if (std::abs(value - matrix.coeff(j, i)) <= convex_tolerance::symmetry * largest) return;
    const std::string row = std::to_string(i);
    const std::string column = std::to_string(j);
    throw InvalidArgument(name, "is not symmetric: entries (" + row + ", " + column + ") and (" +
                                    column + ", " + row + ") differ");
  });
}

}  // namespace detail

/// minimize Pᵀx + offset with respect to C, subject to LMIs, linear rows and bounds.
///
///     SDVP<double> problem(P, F, G);   // P is n × q, Σ xᵢF[i] + G ⪯ 0, C is the orthant
///     problem.add_lmi(F2, G2);
///     problem.add_inequalities(A, b);
template <Floating Scalar, Order<Scalar> Ordering = OrderingCone<Scalar>>
class SDVP : public detail::ProblemBase<Scalar> {
 public:
  /// No constraints yet.
  template <EigenMatrix Objectives>
  SDVP(const Objectives& P, Ordering order)
      : detail::ProblemBase<Scalar>(P.rows(), detail::require_objectives("P", P.cols())),
        objectives_(detail::to_sparse<Scalar>(P)),
        order_(std::move(order)) {
    detail::require_finite("P", objectives_);
    detail::require_size("order", "coordinates", order_.dimension(), P.cols());
  }

  template <EigenMatrix Objectives>
  explicit SDVP(const Objectives& P)
      : SDVP(P, Ordering::orthant(detail::require_objectives("P", P.cols()))) {}

  template <EigenMatrix Objectives, EigenMatrix Coefficient, EigenMatrix Constant>
  SDVP(const Objectives& P, const std::vector<Coefficient>& F, const Constant& G) : SDVP(P) {
    add_lmi(F, G);
  }

  template <EigenMatrix Objectives, EigenMatrix Coefficient, EigenMatrix Constant>
  SDVP(const Objectives& P, const std::vector<Coefficient>& F, const Constant& G, Ordering order)
      : SDVP(P, std::move(order)) {
    add_lmi(F, G);
  }

  /// Adds Σ xᵢF[i] + G ⪯ 0, for symmetric matrices of one size, one F[i] for each variable.
  template <EigenMatrix Coefficient, EigenMatrix Constant>
  void add_lmi(const std::vector<Coefficient>& F, const Constant& G) {
    Lmi<Scalar> lmi{.G = detail::to_sparse<Scalar>(G)};
    lmi.F.reserve(F.size());
    for (const Coefficient& matrix : F) lmi.F.push_back(detail::to_sparse<Scalar>(matrix));
    add_lmi(std::move(lmi));
  }

  void add_lmi(Lmi<Scalar> lmi) {
    const std::string name = "lmis[" + std::to_string(lmis_.size()) + "]";
    detail::require_size(name + ".F", "matrices", std::ssize(lmi.F), this->variable_count());
    detail::require_lmi_matrix(name + ".G", lmi.G, lmi.G.rows());
    for (std::size_t i = 0; i < lmi.F.size(); ++i) {
      detail::require_lmi_matrix(name + ".F[" + std::to_string(i) + "]", lmi.F[i], lmi.G.rows());
    }
    lmis_.push_back(std::move(lmi));
  }

  /// P, with one column for each objective.
  [[nodiscard]] const SparseMatrix<Scalar>& objectives() const { return objectives_; }
  [[nodiscard]] const std::vector<Lmi<Scalar>>& lmis() const { return lmis_; }
  [[nodiscard]] const Ordering& order() const { return order_; }

 private:
  SparseMatrix<Scalar> objectives_;
  std::vector<Lmi<Scalar>> lmis_;
  Ordering order_;
};

}  // namespace recone
