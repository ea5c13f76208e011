// The semidefinite vector program.
#pragma once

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
class SDVP : public detail::LinearObjectives<Scalar, Ordering>,
             public detail::LmiConstraints<Scalar> {
 public:
  /// No constraints yet.
  template <EigenMatrix Objectives>
  SDVP(const Objectives& P, Ordering order)
      : detail::LinearObjectives<Scalar, Ordering>(P, std::move(order)),
        detail::LmiConstraints<Scalar>(P.rows()) {}

  template <EigenMatrix Objectives>
  explicit SDVP(const Objectives& P)
      : SDVP(P, Ordering::orthant(detail::require_objectives("P", P.cols()))) {}

  template <EigenMatrix Objectives, EigenMatrix Coefficient, EigenMatrix Constant>
  SDVP(const Objectives& P, const std::vector<Coefficient>& F, const Constant& G) : SDVP(P) {
    this->add_lmi(F, G);
  }

  template <EigenMatrix Objectives, EigenMatrix Coefficient, EigenMatrix Constant>
  SDVP(const Objectives& P, const std::vector<Coefficient>& F, const Constant& G, Ordering order)
      : SDVP(P, std::move(order)) {
    this->add_lmi(F, G);
  }

  /// {w ∈ C⁺ : tr(FᵢZ) + (Pw)ᵢ = 0 for some Z ⪰ 0}, with multipliers for the linear constraints
  /// too. This is W if the LMIs have a Slater point, and a subset of W otherwise.
  [[nodiscard]] LiftedConicCone<Scalar> weight_set() const {
    return detail::dual_feasible_weights(
        detail::conic_image(detail::model_of(*this), detail::Checkpoint::never()),
        detail::conic_order(this->order()));
  }
};

}  // namespace recone
