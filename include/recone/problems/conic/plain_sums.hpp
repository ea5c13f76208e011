// The weighted sums of a conic model as it stands: sparse, with the quadratic terms in the solver's
// objective, and with no reduction.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <utility>
#include <vector>

#include "recone/problems/conic_form.hpp"
#include "recone/projection/conic/estimate.hpp"
#include "recone/projection/conic/firm.hpp"
#include "recone/projection/conic/scaling.hpp"
#include "recone/solvers/conic/weighted_forms.hpp"

namespace recone::detail {

/// For a normalized model. Weights, values and gaps are those of its objectives.
template <Floating Scalar>
class PlainSums {
 public:
  PlainSums(const Model<Scalar>& model, ConicSolvers<Scalar> solvers)
      : data_(std::make_shared<const Data>(model, solvers.checkpoint())),
        solver_(solvers.for_program(data_->set.program)),
        solvers_(solvers) {}

  [[nodiscard]] const LiftedConicSet<Scalar>& set() const { return data_->set; }

  /// Whether a solver may overlook a limit, or a part of the cost for `w`.
  [[nodiscard]] bool has_far_limits() const { return data_->has_far_limits; }
  [[nodiscard]] bool has_faint_cost(const Vector<Scalar>& w) const {
    return has_faint_entry(normalized(adjoint_product(set().map, w)));
  }

  /// Aims at a value that is certain to within `gap`, with residuals below `tolerance`. Without a
  /// finite gap it aims at the accuracy of any result, and the answer is remembered.
  ConicEstimate<Scalar> minimize(Vector<Scalar> w, Scalar gap, const Start& start = nullptr,
                                 double tolerance = convex_tolerance::usual_solve) {
    const Scalar size = max_norm(w) > 0 ? normalize(w) : 1;
    const auto known = std::ranges::find_if(remembered_, [&](const auto& entry) {
      return max_norm<Scalar>(entry.first - w) <= common_tolerance::rounding;
    });
    ConicEstimate<Scalar> found;
    if (known == remembered_.end()) {
      found = solve(w, tolerance, gap / size, start);
      if (!std::isfinite(gap) && found.outcome != Outcome::stopped)
        remembered_.emplace_back(w, found);
    } else {
      found = known->second;
      const bool is_coarse =
          found.uncertainty > gap / size || tolerance < convex_tolerance::usual_solve;
      if (is_coarse && found.x.size() > 0 && !found.is_stalled)
        found = solve(w, tolerance, gap / size, found.start);
    }
    for (Scalar* part : {&found.value, &found.lower_bound, &found.uncertainty}) *part *= size;
    for (Vector<Scalar>* part : {&found.z, &found.y}) *part *= size;
    return found;
  }

  /// `optimal` if the set is regular, and `infeasible` if a firm certificate shows it empty.
  /// Without a cost, the solver ends in the relative interior of the set.
  Outcome feasibility() {
    const auto& [slopes, program, h, b] = set();
    const Vector<Scalar> none = filled<Scalar>(slopes.rows(), 0);
    Start cold;
    const ConicSolution<Scalar> solution =
        solver_(adjoint_product(slopes, none), h, b, {.tolerance = convex_tolerance::usual_solve},
                &cold, {data_->forms.hessian(none)});
    if (solution.outcome == Outcome::stopped) return solution.outcome;
    if (proves_infeasibility(solution, program, h, b) &&
        is_firm(program.cones, ConicSide::dual, normalized(solution.z), solvers_.checkpoint()))
      return Outcome::infeasible;
    const bool holds = has_iterate(solution) &&
                       solution.primal_residual <= common_tolerance::settled &&
                       is_regular<Scalar>(program.cones, h - product(program.G, solution.x),
                                          solvers_.checkpoint());
    return holds ? Outcome::optimal : Outcome::failed;
  }

  /// `optimal` if the dual has a firm point, and `unbounded` if the sum falls along a firm ray.
  /// The constants are left out, so that no large value can hide a slow descent.
  ///
  /// Where a multiplier ends on a curved boundary, a flat face may do as well. A free variable in
  /// a row makes its multiplier vanish.
  Outcome boundedness(const Vector<Scalar>& w) {
    constexpr int most_rounds = 6;
    ConicProgram<Scalar> program = set().program;
    const Vector<Scalar> h = times(set().h, 0), b = times(set().b, 0);
    Vector<Scalar> c = adjoint_product(set().map, normalized(w));
    ConicExtras<Scalar> extras{data_->forms.hessian(normalized(w))};
    const Checkpoint checkpoint = solvers_.checkpoint();
    for (int round = 0; round < most_rounds; ++round) {
      Start cold;
      const ConicSettings settings{.tolerance = convex_tolerance::usual_solve};
      const ConicSolution<Scalar> solution =
          round == 0 ? solver_(c, h, b, settings, &cold, extras)
                     : solvers_.for_program(program)(c, h, b, settings, &cold, extras);
      if (solution.outcome == Outcome::stopped) return solution.outcome;
      if (solution.outcome == Outcome::unbounded && round == 0) {
        const Vector<Scalar> slack = -product(program.G, normalized(solution.x));
        if (!is_firm(program.cones, ConicSide::primal, slack, checkpoint)) break;
        return estimate_from(solution, program, c, h, b, extras).outcome;
      }
      if (!has_iterate(solution)) break;
      const Scalar margin =
          std::max<Scalar>(common_tolerance::accepted, 100 * solution.dual_residual);
      const auto loose =
          loose_blocks(program.cones, ConicSide::dual, solution.z, checkpoint, margin);
      if (loose.empty()) {
        // If the solver stalled, the sum itself has to show that the linear conditions hold.
        if (solution.dual_residual <= common_tolerance::settled) return Outcome::optimal;
        const Outcome outcome = minimize(w, std::numeric_limits<Scalar>::infinity()).outcome;
        return outcome == Outcome::optimal || outcome == Outcome::stopped ? outcome
                                                                          : Outcome::failed;
      }
      program = with_free_rows(program, rows_off_flat_faces(loose, solution.z));
      const Index n = program.G.cols();
      c.conservativeResizeLike(filled<Scalar>(n, 0));
      if (extras.P.size() > 0) extras.P.conservativeResize(n, n);
    }
    return Outcome::failed;
  }

  /// Those of the quadratic constraints.
  [[nodiscard]] Vector<Scalar> multipliers(const ConicEstimate<Scalar>& found) const {
    const Vector<Scalar> all = data_->form.multipliers(times_each(found.z, data_->rows), found.y);
    return all.tail(all.size() - data_->first_quadratic);
  }

 private:
  /// Threads share it.
  struct Data {
    Data(const Model<Scalar>& model, Checkpoint checkpoint)
        : form(model.constraints, roots_of(model.constraints, checkpoint)),
          first_quadratic(model.constraints.first_quadratic()),
          set{model.slopes(), form.program(), form.h(), form.b()},
          forms(model.objectives, &Quadratic<Scalar>::Q) {
      const auto limits = ConicScaling<Scalar>::of_limits(set);
      set = limits.applied_to(std::move(set));
      rows = limits.rows();
      has_far_limits = limits.has_far_limits();
    }

    ConicForm<Scalar> form;
    Index first_quadratic;
    LiftedConicSet<Scalar> set;
    WeightedForms<Scalar> forms;
    Vector<Scalar> rows;  // the factors of far limits
    bool has_far_limits = false;
  };

  ConicEstimate<Scalar> solve(const Vector<Scalar>& w, double tolerance, Scalar gap, Start start) {
    const auto& [slopes, program, h, b] = set();
    const Vector<Scalar> c = adjoint_product(slopes, w);
    ConicExtras<Scalar> extras{data_->forms.hessian(w)};
    if (std::isfinite(gap)) extras.gap = to_double(gap);
    if (!std::isfinite(gap)) extras.relative_gap = common_tolerance::accepted;
    const ConicSolution<Scalar> solution =
        solver_(c, h, b, {.tolerance = tolerance}, &start, extras);
    if (proves_infeasibility(solution, program, h, b)) return {Outcome::infeasible};
    ConicEstimate<Scalar> found = estimate_from(solution, program, c, h, b, extras);
    if (found.outcome == Outcome::optimal) found.start = std::move(start);
    return found;
  }

  std::shared_ptr<const Data> data_;
  CountedSolver<Scalar> solver_;
  ConicSolvers<Scalar> solvers_;
  std::vector<std::pair<Vector<Scalar>, ConicEstimate<Scalar>>> remembered_;
};

}  // namespace recone::detail
