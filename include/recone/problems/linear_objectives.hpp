// What LVP and SDVP have in common beyond `ProblemBase`: the objective Pᵀx and its order.
#pragma once

#include <utility>
#include <vector>

#include "recone/geometry/ordering_cone.hpp"
#include "recone/problems/problem_base.hpp"

namespace recone::detail {

/// P, with the columns of the maximized objectives negated.
template <Number Scalar>
SparseMatrix<Scalar> with_signs(const SparseMatrix<Scalar>& P, const std::vector<Sense>& senses) {
  return scaled(P, filled<Scalar>(P.rows(), 1), signs_of<Scalar>(senses));
}

template <Number Value, Order<Value> Ordering>
class LinearObjectives : public ProblemBase<Value> {
 public:
  /// P, with one column for each objective.
  [[nodiscard]] const SparseMatrix<Value>& objectives() const { return objectives_; }
  [[nodiscard]] const Ordering& order() const { return order_; }

 protected:
  template <EigenMatrix Objectives>
  LinearObjectives(const Objectives& P, Ordering order)
      : ProblemBase<Value>(P.rows(), require_objectives("P", P.cols())),
        objectives_(to_sparse<Value>(P)),
        order_(std::move(order)) {
    require_finite("P", objectives_);
    require_size("order", "coordinates", order_.dimension(), P.cols());
  }

 private:
  SparseMatrix<Value> objectives_;
  Ordering order_;
};

}  // namespace recone::detail
