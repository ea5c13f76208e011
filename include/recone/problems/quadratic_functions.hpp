// What QVP and CVP have in common beyond `ProblemBase`: quadratic objectives and constraints.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "recone/problems/conic_order.hpp"
#include "recone/problems/model_of.hpp"
#include "recone/problems/quadratic/convex_model.hpp"
#include "recone/problems/symmetry.hpp"

namespace recone {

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

namespace detail {

template <Number Scalar>
class QuadraticFunctions : public ProblemBase<Scalar> {
 public:
  using Objectives = std::vector<QuadraticObjective<Scalar>>;

  /// Adds xᵀQx + cᵀx + r ≤ 0.
  template <EigenMatrix Source>
  void add_quadratic_constraint(const Source& Q, const Vector<Scalar>& c, const Scalar& r) {
    QuadraticConstraint<Scalar> added(Q, c, r);
    const std::string name = "quadratic_constraints[" + std::to_string(quadratic_.size()) + "].";
    require_form(name + "Q", added.Q, name + "c", added.c, this->variable_count());
    if (!is_finite(r)) throw InvalidArgument(name + "r", "is not a finite number");
    quadratic_.push_back(std::move(added));
  }

  [[nodiscard]] const Objectives& objectives() const { return objectives_; }
  [[nodiscard]] const std::vector<QuadraticConstraint<Scalar>>& quadratic_constraints() const {
    return quadratic_;
  }

 protected:
  explicit QuadraticFunctions(Objectives objectives)
      : ProblemBase<Scalar>(variables_of(objectives), std::ssize(objectives)),
        objectives_(validated(std::move(objectives))) {}

 private:
  static Index variables_of(const Objectives& objectives) {
    require_objectives("objectives", std::ssize(objectives));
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
    require_size(vector_name, "entries", vector.size(), n);
    require_finite(vector_name, vector);
    require_size(matrix_name, "rows", matrix.rows(), n);
    require_size(matrix_name, "columns", matrix.cols(), n);
    require_finite(matrix_name, matrix);
    matrix.makeCompressed();
    require_symmetric(matrix_name, matrix);
  }

  Objectives objectives_;
  std::vector<QuadraticConstraint<Scalar>> quadratic_;
};

/// Throws unless the problem is convex.
template <HasQuadratics Problem, Number Scalar = typename Problem::Scalar>
std::shared_ptr<const ConvexModel<Scalar>> convex_model(const Problem& problem,
                                                        Checkpoint checkpoint) {
  return std::make_shared<const ConvexModel<Scalar>>(
      model_of(problem), polyhedral_part(problem.order()), problem.senses(), checkpoint);
}

}  // namespace detail
}  // namespace recone
