// The scalar problems of a CVP.
#pragma once

#include <algorithm>
#include <limits>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "recone/problems/conic/scalarization.hpp"
#include "recone/problems/cvp.hpp"
#include "recone/problems/quadratic/mending_doubt.hpp"

namespace recone::detail {

/// Solves the model whose rounded matrices are mended, and answers for the one that was given.
template <Floating Scalar, ConicSolverOrDefault<Scalar> Solver>
class CvpScalarization : public ConicScalarization<Scalar> {
 public:
  template <Order<Scalar> Ordering>
  CvpScalarization(const CVP<Scalar, Ordering>& problem, Monitor& monitor)
      : CvpScalarization(convex_model(problem, monitor.checkpoint()), conic_order(problem.order()),
                         ConicSolvers<Scalar>::template of<Solver>(monitor)) {}

  /// Infeasibility is not proved if mending a rounded constraint could have caused it.
  Verdict feasibility() {
    Verdict verdict = ConicScalarization<Scalar>::feasibility();
    if (verdict.status != Status::infeasible || !convex_->has_mended_constraints()) return verdict;
    return {Status::inaccurate,
            "the rounding of the quadratic constraints hides whether they are feasible"};
  }

  WeightedSum<Scalar> minimize(const Vector<Scalar>& w) {
    Vector<Scalar> nu;
    WeightedSum<Scalar> sum = this->minimize_with(w, nu);
    if (sum.outcome != Outcome::optimal || convex_->mendings().empty()) return sum;
    if (convex_->has_mended_constraints() && nu.size() == 0) return {Outcome::failed};
    sum.value -= convex_->excess(sum.x);
    sum.lower_bound = std::min(*sum.lower_bound, dot(w, sum.value)) - doubt_(w, nu, sum.x);
    return sum;
  }

  [[nodiscard]] bool has_one_minimizer(const Vector<Scalar>& w) const {
    return convex_->is_definite(w);
  }
  [[nodiscard]] const std::vector<std::string>& warnings() const { return convex_->warnings(); }

 private:
  /// A user's solver takes no quadratic objective, so it always gets the reduced set.
  CvpScalarization(std::shared_ptr<const ConvexModel<Scalar>> convex, ConicOrder<Scalar> order,
                   ConicSolvers<Scalar> solvers)
      : ConicScalarization<Scalar>(known_to_solver(convex->mended()), std::move(order),
                                   solvers.is_built_in(), solvers),
        convex_(std::move(convex)),
        doubt_(convex_, this->normalization(), std::bind_front(minimizer_of, &solvers.monitor())) {}

  static std::shared_ptr<const Model<Scalar>> known_to_solver(
      std::shared_ptr<const Model<Scalar>> model) {
    const auto is_symmetric = [](const ConeType& cone) {
      return cone.kind == ConeType::Kind::second_order;
    };
    if (!std::ranges::all_of(model->constraints.conic.cones, is_symmetric)) {
      require_known_cones<Solver>({.exponential = 1});
    }
    return model;
  }

  static typename MendingDoubt<Scalar>::Minimizer minimizer_of(Monitor* monitor,
                                                               const Model<Scalar>& model) {
    return [sums = PlainSums<Scalar>(model, ConicSolvers<Scalar>::template of<DefaultSolver>(
                                                *monitor))](const Vector<Scalar>& w) mutable {
      const ConicEstimate<Scalar> found = sums.minimize(w, std::numeric_limits<Scalar>::infinity());
      return found.outcome == Outcome::optimal ? found.x : Vector<Scalar>();
    };
  }

  std::shared_ptr<const ConvexModel<Scalar>> convex_;
  MendingDoubt<Scalar> doubt_;
};

template <Floating Scalar, Order<Scalar> Ordering, ConicSolverOrDefault<Scalar> Solver>
struct ScalarizationFor<CVP<Scalar, Ordering>, Solver> {
  using type = CvpScalarization<Scalar, Solver>;
};

}  // namespace recone::detail
