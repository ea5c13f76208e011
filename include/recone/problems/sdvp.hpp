// The semidefinite vector program.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "recone/geometry/ordering_cone.hpp"
#include "recone/problems/conic_form.hpp"
#include "recone/problems/conic_order.hpp"
#include "recone/problems/linear_objectives.hpp"
#include "recone/problems/lmi.hpp"

namespace recone {

/// minimize Pᵀx + offset with respect to C, subject to LMIs, linear rows and bounds.
///
///     SDVP<double> problem(P, F, G);   // P is n × q, Σ xᵢF[i] + G ⪯ 0, C is the orthant
///     problem.add_lmi(F2, G2);
///     problem.add_inequalities(A, b);
template <Floating Scalar, Order<Scalar> Ordering = OrderingCone<Scalar>>
class SDVP : public detail::LinearObjectives<Scalar, Ordering> {
 public:
  /// No constraints yet.
  template <EigenMatrix Objectives>
  SDVP(const Objectives& P, Ordering order)
      : detail::LinearObjectives<Scalar, Ordering>(P, std::move(order)) {}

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

  [[nodiscard]] const std::vector<Lmi<Scalar>>& lmis() const { return lmis_; }

  /// {w ∈ C⁺ : tr(FᵢZ) + (Pw)ᵢ = 0 for some Z ⪰ 0}, with multipliers for the linear constraints
  /// too. This is W if the LMIs have a Slater point, and a subset of W otherwise.
  [[nodiscard]] LiftedConicCone<Scalar> weight_set() const {
    return detail::dual_feasible_weights(detail::conic_image(detail::model_of(*this)),
                                         detail::conic_order(this->order()));
  }

 private:
  std::vector<Lmi<Scalar>> lmis_;
};

}  // namespace recone
