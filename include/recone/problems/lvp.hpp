// Linear vector programs.
#pragma once

#include <concepts>
#include <utility>

#include "recone/geometry/ordering_cone.hpp"
#include "recone/problems/conic_form.hpp"
#include "recone/problems/conic_order.hpp"
#include "recone/problems/linear_objectives.hpp"
#include "recone/projection/lifted_cone.hpp"

namespace recone {

/// minimize Pᵀx + offset with respect to C, subject to linear rows and bounds.
///
///     LVP<double> problem(P, A, b);   // P is n × q, Ax ≤ b, C is the orthant
///     problem.set_bounds(lower, upper);
///
/// With a circular order the type is `LVP<double, CircularCone<double>>`, so that other programs do
/// not compile the conic solver.
template <Number Scalar, Order<Scalar> Ordering = OrderingCone<Scalar>>
class LVP : public detail::LinearObjectives<Scalar, Ordering> {
 public:
  /// No constraints yet.
  template <EigenMatrix Objectives>
  LVP(const Objectives& P, Ordering order)
      : detail::LinearObjectives<Scalar, Ordering>(P, std::move(order)) {}

  template <EigenMatrix Objectives>
  explicit LVP(const Objectives& P)
      : LVP(P, Ordering::orthant(detail::require_objectives("P", P.cols()))) {}

  template <EigenMatrix Objectives, EigenMatrix Rows>
  LVP(const Objectives& P, const Rows& A, const Vector<Scalar>& b) : LVP(P) {
    this->add_inequalities(A, b);
  }

  template <EigenMatrix Objectives, EigenMatrix Rows>
  LVP(const Objectives& P, const Rows& A, const Vector<Scalar>& b, Ordering order)
      : LVP(P, std::move(order)) {
    this->add_inequalities(A, b);
  }

  /// W = {w ∈ C⁺ : Aᵀy = −Pw for some y ≥ 0}, with multipliers for equalities and bounds too.
  [[nodiscard]] LiftedCone<Scalar> weight_set() const
    requires std::same_as<Ordering, OrderingCone<Scalar>>
  {
    const LinearImage<Scalar> image{
        detail::transposed(detail::with_signs(this->objectives(), this->senses())),
        detail::without_huge_ends(this->constraints())};
    return detail::bounded_weights(image, this->order().cone().rays());
  }

  /// The same for a circular order, where C⁺ is the image of a second-order cone.
  [[nodiscard]] auto weight_set() const
    requires(!std::same_as<Ordering, OrderingCone<Scalar>>)
  {
    return detail::dual_feasible_weights(
        detail::conic_image(detail::model_of(*this), detail::Checkpoint::never()),
        detail::conic_order(this->order()));
  }
};

}  // namespace recone
