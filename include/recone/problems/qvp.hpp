// Quadratic vector programs.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "recone/geometry/ordering_cone.hpp"
#include "recone/problems/quadratic/reduction.hpp"
#include "recone/problems/quadratic_functions.hpp"

namespace recone {

/// minimize (xᵀPᵢx + dᵢᵀx)ᵢ + offset with respect to a polyhedral cone C, subject to convex
/// quadratic constraints, linear rows and bounds.
///
///     QuadraticObjective<double> risk(covariance, zero), loss(-mean);
///     QVP<double> problem({risk, loss});   // C is the orthant
///     problem.add_equalities(ones, one);
///
/// A single Pᵢ may be indefinite, but Σ wᵢPᵢ must be positive semidefinite (negative, for a
/// maximization) for each w ∈ C⁺. As that depends on the sense, it is checked when a run starts.
template <Number Scalar>
class QVP : public detail::QuadraticFunctions<Scalar> {
 public:
  using Objectives = std::vector<QuadraticObjective<Scalar>>;

  explicit QVP(Objectives objectives)
      : detail::QuadraticFunctions<Scalar>(std::move(objectives)),
        order_(OrderingCone<Scalar>::orthant(this->objective_count())) {}

  template <Order<Scalar> Ordering>
  QVP(Objectives objectives, Ordering order) : QVP(std::move(objectives)) {
    if constexpr (std::derived_from<Ordering, OrderingCone<Scalar>>) {
      detail::require_size("order", "coordinates", order.dimension(), this->objective_count());
      order_ = std::move(order);
    } else {
      throw InvalidArgument("order", "a QVP needs a polyhedral ordering cone, not a circular one");
    }
  }

  [[nodiscard]] const OrderingCone<Scalar>& order() const { return order_; }

  /// cl W, if the problem is feasible. Finding this description takes a few linear programs. Unset
  /// if one of them fails, or a rank is too close to call. Throws unless the problem is convex.
  [[nodiscard]] std::optional<LiftedCone<Scalar>> weight_set() const {
    detail::Monitor monitor;
    const auto linear =
        detail::Reduction<Scalar>(detail::convex_model(*this, monitor.checkpoint()), monitor)
            .linearize();
    if (linear.verdict.status != Status::solved) return std::nullopt;
    return detail::bounded_weights(linear.image, order_.cone().rays());
  }

 private:
  OrderingCone<Scalar> order_;
};

}  // namespace recone
