// The bounded weighted sums of a QVP, each started from the solution for a nearby weight.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "recone/core/start.hpp"
#include "recone/model/acceptance.hpp"
#include "recone/model/normalization.hpp"
#include "recone/problems/quadratic/convex_model.hpp"
#include "recone/problems/quadratic/interior_search.hpp"
#include "recone/problems/quadratic/mending_doubt.hpp"
#include "recone/problems/weighted_sum.hpp"
#include "recone/solvers/quadratic/qcqp_solver.hpp"

namespace recone::detail {

/// Normalizes the model, reduces it to a face with a Slater point, solves there, and answers in the
/// user's units.
template <Floating Scalar>
class QuadraticSums {
 public:
  QuadraticSums(std::shared_ptr<const ConvexModel<Scalar>> model, ConicSolvers<Scalar> solvers)
      : model_(std::move(model)),
        solvers_(solvers),
        form_(form_for(Normalization<Scalar>(model_->mended()))),
        doubt_(model_, normalization(), std::bind_front(minimizer_of, solvers)) {
    while (!search().has_clear_interior() && move_origin_to(search().point(), false)) continue;
  }

  /// Whether the quadratic constraints are feasible. Infeasibility is not proved if mending could
  /// have caused it.
  [[nodiscard]] Verdict verdict() const {
    if (search().verdict().status != Status::infeasible) return search().verdict();
    const Multipliers<Scalar> proof = normalization().restore(search().proof());
    if (search().violation() > 2 * doubt_({}, proof.quadratic, proof.point)) {
      return search().verdict();
    }
    return {Status::inaccurate,
            "the rounding of the quadratic constraints hides whether they are feasible"};
  }

  [[nodiscard]] const Normalization<Scalar>& normalization() const { return form_->normalization; }
  [[nodiscard]] const InteriorSearch<Scalar>& search() const { return form_->search; }

  /// Solves a first sum inside the cone of these generators of cl W, and moves the origin there if
  /// that is far away. Returns whether it found a point that is feasible to full accuracy.
  bool solve_first(VectorList<Scalar> generators) {
    // The frontier needs the generators anyway, and a definite one settles every variable.
    const auto is_definite = std::bind_front(&ConvexModel<Scalar>::is_definite, model_.get());
    if (const auto w = std::ranges::find_if(generators, is_definite);
        w != generators.end() && !has_few_rows(search().face().set())) {
      generators = {Vector<Scalar>(*w)};
      first_weight_ = generators.front();
    }
    QcqpSolution<Scalar> found;
    for (bool is_first = true; true; is_first = false) {
      const Vector<Scalar>& units = normalization().scaling().units;
      Vector<Scalar> centre = filled<Scalar>(units.size(), 0);
      for (const auto& w : generators) add_multiple(centre, 1, normalized(times_each(w, units)));
      found = solver().minimize(normalized(centre), nullptr);
      if (!move_origin_to(found.point.x, is_first)) break;
    }
    if (found.outcome != Outcome::optimal) return false;
    first_ = std::make_shared<const KktPoint<Scalar>>(std::move(found.point));
    return form_->acceptance.residual(first_point(), solvers_.checkpoint()) <=
           100 * common_tolerance::converged;
  }

  /// The minimizer that `solve_first` found, or else empty.
  [[nodiscard]] Vector<Scalar> first_point() const {
    return first_ ? normalization().restore(first_->x) : Vector<Scalar>();
  }

  /// Where to start for a generator of W. With many rows, the way from another weight has too many
  /// turning points.
  [[nodiscard]] Start start_for(const Vector<Scalar>& w) const {
    const bool is_first = first_weight_.size() > 0 && w == first_weight_;
    return is_first || has_few_rows(search().face().set()) ? first_ : nullptr;
  }

  /// For w ∈ W. Begins at `start`, and leaves it at the solution.
  WeightedSum<Scalar> minimize(const Vector<Scalar>& w, Start& start) {
    const auto* const near = static_cast<const KktPoint<Scalar>*>(start.get());
    return restored(w, solver().minimize(scaled_weight(w), near), start);
  }

  /// A lower bound on the weighted sum, if x solves it. Then it leaves `start` at x.
  std::optional<Scalar> bound_at(const Vector<Scalar>& w, const Vector<Scalar>& x, Start& start) {
    return restored(w, solver().check(scaled_weight(w), normalization().normalized(x)), start)
        .lower_bound;
  }

  /// The multipliers of the solution that `minimize` left in `start`, for the normalized model.
  [[nodiscard]] Multipliers<Scalar> multipliers(const Vector<Scalar>& w, const Start& start) const {
    const auto& point = *static_cast<const KktPoint<Scalar>*>(start.get());
    return multiplied(search().face().multipliers(point), unit_of(w));
  }

 private:
  /// The model as it is solved. Threads share it.
  struct Form {
    Normalization<Scalar> normalization;
    InteriorSearch<Scalar> search;
    Acceptance<Scalar> acceptance;
  };

  static typename MendingDoubt<Scalar>::Minimizer minimizer_of(ConicSolvers<Scalar> solvers,
                                                               Model<Scalar> model) {
    return [solver = QcqpSolver<Scalar>(std::move(model), solvers),
            last = KktPoint<Scalar>()](const Vector<Scalar>& w) mutable {
      QcqpSolution<Scalar> found = solver.minimize(w, last.sides.empty() ? nullptr : &last);
      if (found.outcome != Outcome::optimal) return Vector<Scalar>();
      last = std::move(found.point);
      return last.x;
    };
  }

  [[nodiscard]] Scalar unit_of(const Vector<Scalar>& w) const {
    const Scalar largest = max_norm(times_each(w, normalization().scaling().units));
    return largest > 0 ? largest : 1;
  }

  [[nodiscard]] Vector<Scalar> scaled_weight(const Vector<Scalar>& w) const {
    return times(times_each(w, normalization().scaling().units), 1 / unit_of(w));
  }

  /// In the user's units.
  WeightedSum<Scalar> restored(const Vector<Scalar>& w, QcqpSolution<Scalar> found, Start& start) {
    const Vector<Scalar>& units = normalization().scaling().units;
    if (found.outcome != Outcome::optimal) return {found.outcome};
    WeightedSum<Scalar> sum{Outcome::optimal, normalization().restore(found.point.x)};
    if (!form_->acceptance.accepts(sum.x, solvers_.checkpoint())) return {Outcome::failed};
    sum.value = times_each(solver().model()(found.point.x), units) - model_->excess(sum.x);
    start = std::make_shared<const KktPoint<Scalar>>(std::move(found.point));
    Vector<Scalar> nu;
    if (model_->has_mended_constraints()) {
      nu = normalization().restore(multipliers(w, start)).quadratic;
    }
    sum.lower_bound =
        std::min(unit_of(w) * found.lower_bound, dot(w, sum.value)) - doubt_(w, nu, sum.x);
    return sum;
  }

  [[nodiscard]] std::shared_ptr<const Form> form_for(const Normalization<Scalar>& normal) const {
    return std::make_shared<const Form>(
        Form{normal, {normal.model().constraints, solvers_}, {model_->given(), normal.scaling()}});
  }

  /// The move is refused if it would make a feasible set look empty. Such a set is feasible within
  /// the rounding of the user's data.
  bool move_origin_to(const Vector<Scalar>& u, bool is_first) {
    Normalization<Scalar> moved = normalization();
    if (!moved.recentre(u, is_first)) return false;
    std::shared_ptr<const Form> form = form_for(moved);
    const auto is_solved = [](const Form& any) {
      return any.search.verdict().status == Status::solved;
    };
    if (is_solved(*form_) && !is_solved(*form)) return false;
    form_ = std::move(form);
    solver_.reset();
    return true;
  }

  QcqpSolver<Scalar>& solver() {
    if (!solver_) {
      solver_.emplace(Model<Scalar>{normalization().model().objectives, search().face().set()},
                      solvers_);
    }
    return *solver_;
  }

  std::shared_ptr<const ConvexModel<Scalar>> model_;
  ConicSolvers<Scalar> solvers_;
  std::shared_ptr<const Form> form_;
  MendingDoubt<Scalar> doubt_;
  std::optional<QcqpSolver<Scalar>> solver_;
  std::shared_ptr<const KktPoint<Scalar>> first_;
  Vector<Scalar> first_weight_;  // if it is a generator
};

}  // namespace recone::detail
