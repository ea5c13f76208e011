// The scalar problems of a QVP.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "recone/problems/lvp_scalarization.hpp"
#include "recone/problems/quadratic/exact_feasibility.hpp"
#include "recone/problems/quadratic/linear_feasibility.hpp"
#include "recone/problems/quadratic/weight_oracle.hpp"
#include "recone/problems/quadratic/weighted_sums.hpp"
#include "recone/problems/qvp.hpp"
#include "recone/solvers/conic/interior_point.hpp"

namespace recone::detail {

/// What floating-point and exact QVPs share: W comes from linear programs alone.
template <Number Value>
class QvpWeights {
 public:
  using Scalar = Value;

  QvpWeights(const QVP<Scalar>& problem, Monitor& monitor)
      : model_(convex_model(problem, monitor.checkpoint())),
        weights_(model_, problem.order(), monitor),
        monitor_(&monitor) {}

  ConeProjection<Scalar> project_weights() { return weights_.closure(); }
  std::optional<bool> is_bounded(const Vector<Scalar>& w) { return weights_.contains(w); }
  [[nodiscard]] const std::vector<std::string>& warnings() const { return model_->warnings(); }

  static std::optional<LVP<Scalar>> as_lvp(const QVP<Scalar>& problem) {
    const auto is_zero = [](const SparseMatrix<Scalar>& M) { return M.nonZeros() == 0; };
    if (!std::ranges::all_of(problem.objectives(), is_zero, &QuadraticObjective<Scalar>::P) ||
        !std::ranges::all_of(problem.quadratic_constraints(), is_zero,
                             &QuadraticConstraint<Scalar>::Q)) {
      return std::nullopt;
    }
    const Model<Scalar> model = model_of(problem);
    LVP<Scalar> linear(with_signs(transposed(model.slopes()), problem.senses()), problem.order());
    linear.set_constraints(model.constraints.polyhedron());
    linear.set_offset(problem.offset());
    linear.set_senses(problem.senses());
    linear.set_names(problem.names());
    record_bounds(linear, problem.objective_bounds());
    return linear;
  }

 protected:
  [[nodiscard]] const Constraints<Scalar>& set() const { return model_->given()->constraints; }

  std::shared_ptr<const ConvexModel<Scalar>> model_;
  WeightOracle<Scalar> weights_;
  Monitor* monitor_;
};

template <Floating Scalar, ConicSolver<Scalar> Conic>
class QvpScalarization : public QvpWeights<Scalar> {
 public:
  using QvpWeights<Scalar>::QvpWeights;
  /// A convex quadratic program that is bounded has a minimizer.
  static constexpr bool attains_infima = true;

  void expect_frontier() { expects_frontier_ = true; }

  /// With many rows the simplex method is slow, and the first weighted sum can show feasibility.
  Verdict feasibility() {
    const Constraints<Scalar>& set = this->set();
    const bool is_large = expects_frontier_ ? !has_few_rows(set) : set.linear.row_count() > 500;
    if (is_large && has_no_empty_interval(set.linear)) {
      const ConeProjection<Scalar>& W = this->weights_.closure();
      if (W.status == Status::solved && solve_first(columns_of(W.inner.rays()))) return {};
    }
    Verdict linear = any_point(set.linear, *this->monitor_).verdict;
    if (linear.status != Status::solved || set.quadratic.empty()) return linear;
    return sums().verdict();
  }

  void prepare_frontier(const VectorList<Scalar>& generators) {
    if (!has_first_sum_) solve_first(generators);
  }

  WeightedSum<Scalar> minimize(const Vector<Scalar>& w) {
    const auto answer = this->weights_.contains_quickly(w);
    if (answer.verdict.status == Status::limit) return {Outcome::stopped};
    if (answer.verdict.status != Status::solved) return {Outcome::failed};
    return answer.bounded ? sums().minimize(w, start_) : WeightedSum<Scalar>{Outcome::unbounded};
  }

  std::optional<Scalar> bound_at(const Vector<Scalar>& w, const Vector<Scalar>& x) {
    const ConeProjection<Scalar>& W = this->weights_.closure();
    if (!W.inner.contains(w) || !is_clear_of(W.inner.normals(), w)) return std::nullopt;
    return sums().bound_at(w, x, start_);
  }

  [[nodiscard]] bool has_one_minimizer(const Vector<Scalar>& w) const {
    return this->model_->is_definite(w);
  }

  /// Bounds included.
  [[nodiscard]] Index constraint_count() const { return this->set().count(); }
  const Vector<Scalar>& units() { return sums().normalization().scaling().units; }
  const Vector<Scalar>& constants() { return sums().normalization().constants(); }
  [[nodiscard]] Start start() const { return start_; }
  void restart(const Start& start) { start_ = start; }
  Start start_for(const Vector<Scalar>& w) { return sums().start_for(w); }

 private:
  static bool has_no_empty_interval(const LinearConstraints<Scalar>& linear) {
    return std::ranges::none_of(linear.rows(), is_empty<Scalar>) &&
           std::ranges::none_of(linear.bounds(), is_empty<Scalar>);
  }

  /// Built on first use: without quadratic constraints, `recession_cone` needs no weighted sum.
  QuadraticSums<Scalar>& sums() {
    if (!sums_) {
      sums_.emplace(this->model_, ConicSolvers<Scalar>::template of<Conic>(*this->monitor_));
    }
    return *sums_;
  }

  bool solve_first(const VectorList<Scalar>& generators) {
    has_first_sum_ = true;
    return sums().verdict().status == Status::solved && sums().solve_first(generators);
  }

  std::optional<QuadraticSums<Scalar>> sums_;
  Start start_;
  bool expects_frontier_ = false, has_first_sum_ = false;
};

template <Exact Scalar, ConicSolver<double> Conic>
class ExactQvpScalarization : public QvpWeights<Scalar> {
 public:
  using QvpWeights<Scalar>::QvpWeights;

  Verdict feasibility() {
    const auto solvers = ConicSolvers<double>::of<Conic>(*this->monitor_);
    return ExactFeasibility<Scalar>(this->set(), solvers).decide();
  }

  [[noreturn]] WeightedSum<Scalar> minimize(const Vector<Scalar>& /*w*/) {
    throw InvalidArgument(
        "problem",
        "exact arithmetic gives the cones of a QVP, but no point of its curved frontier");
  }
};

template <Floating Scalar, class Solver>
struct ScalarizationFor<QVP<Scalar>, Solver> {
  using type = QvpScalarization<Scalar, OrDefault<Solver, InteriorPoint<Scalar>>>;
};

template <Exact Scalar, class Solver>
struct ScalarizationFor<QVP<Scalar>, Solver> {
  using type = ExactQvpScalarization<Scalar, OrDefault<Solver, InteriorPoint<double>>>;
};

}  // namespace recone::detail
