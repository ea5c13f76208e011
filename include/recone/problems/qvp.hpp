// Quadratic vector programs.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "recone/geometry/ordering_cone.hpp"
#include "recone/problems/model_of.hpp"
#include "recone/problems/quadratic/reduction.hpp"
#include "recone/problems/symmetry.hpp"

namespace recone {

namespace detail {

/// Throws unless the problem is convex.
template <HasQuadratics Problem, Number Scalar = typename Problem::Scalar>
std::shared_ptr<const ConvexModel<Scalar>> convex_model(const Problem& problem,
                                                        Checkpoint checkpoint) {
  return std::make_shared<const ConvexModel<Scalar>>(model_of(problem), problem.order().cone(),
                                                     problem.senses(), checkpoint);
}

}  // namespace detail

/// xᵀPx + dᵀx. P is symmetric, and dense or sparse.
template <Number Scalar>
struct QuadraticObjective {
  /// A linear objective.
  explicit QuadraticObjective(Vector<Scalar> linear)
      : P(linear.size(), linear.size()), d(std::move(linear)) {}

  template <EigenMatrix Source>
  QuadraticObjective(const Source& quadratic, Vector<Scalar> linear)
      : P(detail::to_sparse<Scalar>(quadratic)), d(std::move(linear)) {}

  SparseMatrix<Scalar> P;
  Vector<Scalar> d;
};

/// xᵀQx + cᵀx + r ≤ 0. Q is positive semidefinite, and dense or sparse.
template <Number Scalar>
struct QuadraticConstraint {
  template <EigenMatrix Source>
  QuadraticConstraint(const Source& quadratic, Vector<Scalar> linear, Scalar constant)
      : Q(detail::to_sparse<Scalar>(quadratic)), c(std::move(linear)), r(std::move(constant)) {}

  SparseMatrix<Scalar> Q;
  Vector<Scalar> c;
  Scalar r;
};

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
class QVP : public detail::ProblemBase<Scalar> {
 public:
  using Objectives = std::vector<QuadraticObjective<Scalar>>;

  explicit QVP(Objectives objectives)
      : detail::ProblemBase<Scalar>(variables_of(objectives), std::ssize(objectives)),
        objectives_(validated(std::move(objectives))),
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

  /// Adds xᵀQx + cᵀx + r ≤ 0.
  template <EigenMatrix Source>
  void add_quadratic_constraint(const Source& Q, const Vector<Scalar>& c, const Scalar& r) {
    QuadraticConstraint<Scalar> added(Q, c, r);
    const std::string name = "quadratic_constraints[" + std::to_string(quadratic_.size()) + "].";
    require_form(name + "Q", added.Q, name + "c", added.c, this->variable_count());
    if (!detail::is_finite(r)) throw InvalidArgument(name + "r", "is not a finite number");
    quadratic_.push_back(std::move(added));
  }

  [[nodiscard]] const Objectives& objectives() const { return objectives_; }
  [[nodiscard]] const std::vector<QuadraticConstraint<Scalar>>& quadratic_constraints() const {
    return quadratic_;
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
  static Index variables_of(const Objectives& objectives) {
    detail::require_objectives("objectives", std::ssize(objectives));
    return objectives.front().d.size();
  }

  static Objectives validated(Objectives objectives) {
    for (std::size_t i = 0; i < objectives.size(); ++i) {
      const std::string name = "objectives[" + std::to_string(i) + "].";
      require_form(name + "P", objectives[i].P, name + "d", objectives[i].d,
                   objectives.front().d.size());
    }
    return objectives;
  }

  static void require_form(std::string_view matrix_name, SparseMatrix<Scalar>& matrix,
                           std::string_view vector_name, const Vector<Scalar>& vector, Index n) {
    detail::require_size(vector_name, "entries", vector.size(), n);
    detail::require_finite(vector_name, vector);
    detail::require_size(matrix_name, "rows", matrix.rows(), n);
    detail::require_size(matrix_name, "columns", matrix.cols(), n);
    detail::require_finite(matrix_name, matrix);
    matrix.makeCompressed();
    detail::require_symmetric(matrix_name, matrix);
  }

  Objectives objectives_;
  std::vector<QuadraticConstraint<Scalar>> quadratic_;
  OrderingCone<Scalar> order_;
};

}  // namespace recone
