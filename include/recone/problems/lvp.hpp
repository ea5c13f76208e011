// Linear vector programs.
#pragma once

#include <concepts>
#include <utility>

#include "recone/geometry/ordering_cone.hpp"
#include "recone/problems/conic_form.hpp"
#include "recone/problems/conic_order.hpp"
#include "recone/problems/problem_base.hpp"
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
class LVP : public detail::ProblemBase<Scalar> {
 public:
  /// No constraints yet.
  template <EigenMatrix Objectives>
  LVP(const Objectives& P, Ordering order)
      : detail::ProblemBase<Scalar>(P.rows(), detail::require_objectives("P", P.cols())),
        objectives_(detail::to_sparse<Scalar>(P)),
        order_(std::move(order)) {
    detail::require_finite("P", objectives_);
    detail::require_size("order", "coordinates", order_.dimension(), P.cols());
  }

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

  /// P, with one column for each objective.
  [[nodiscard]] const SparseMatrix<Scalar>& objectives() const { return objectives_; }
  [[nodiscard]] const Ordering& order() const { return order_; }

  /// W = {w ∈ C⁺ : Aᵀy = −Pw for some y ≥ 0}, with multipliers for equalities and bounds too.
  [[nodiscard]] LiftedCone<Scalar> weight_set() const
    requires std::same_as<Ordering, OrderingCone<Scalar>>
  {
    const LinearImage<Scalar> image{detail::transposed(objectives_, detail::sign_of(this->sense())),
                                    this->constraints()};
    return detail::bounded_weights(image, order_.cone().rays());
  }

  /// The same for a circular order, where C⁺ is the image of a second-order cone.
  [[nodiscard]] auto weight_set() const
    requires(!std::same_as<Ordering, OrderingCone<Scalar>>)
  {
    return detail::dual_feasible_weights(detail::conic_form(*this, objectives_, {}),
                                         detail::conic_order(order_));
  }

 private:
  SparseMatrix<Scalar> objectives_;
  Ordering order_;
};

}  // namespace recone
