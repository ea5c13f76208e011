// Linear functions over a lifted conic set: also where it has no Slater point, where the dual is
// weakly infeasible, and where the infimum is not attained.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "recone/projection/conic/dual_point.hpp"
#include "recone/projection/conic/estimate.hpp"
#include "recone/projection/conic/feasible_set.hpp"
#include "recone/projection/conic/scaling.hpp"

namespace recone::detail {

template <Floating Scalar>
struct ConicMinimum {
  Outcome outcome = Outcome::failed;
  /// If `optimal`: a feasible point, its image under the map, and a bound on the infimum.
  Vector<Scalar> x{}, image{};
  Scalar lower_bound = 0;
  Start start{};
  /// The multipliers of a model's quadratic constraints, where they are known.
  Vector<Scalar> quadratic{};
};

/// Facial reduction is dense. With more rows it runs only if a plain solve gave no answer.
inline constexpr Index cheap_reduction = 300;

/// Minimizes wᵀ(map · x) over the feasible x of a lifted set. `feasibility` comes first.
template <Floating Scalar>
class ConicMinimizer {
 public:
  ConicMinimizer(const LiftedConicSet<Scalar>& set, const ConicScaling<Scalar>& scaling,
                 ConicSolvers<Scalar> solvers)
      : solvers_(solvers), sizes_(filled<Scalar>(set.map.rows(), 0)) {
    LiftedConicSet<Scalar> even = scaling.applied_to(set);
    const std::vector<Index> used =
        used_columns<Scalar>({&even.map, &even.program.G, &even.program.A});
    SparseBuilder<Scalar> variables(set.map.cols(), std::ssize(used));
    const Vector<Scalar> units = scaling.variables();
    for (Index k = 0; k < std::ssize(used); ++k) variables.add(used[k], k, units[used[k]]);
    variables_ = variables.build();
    has_far_limits_ = scaling.has_far_limits();
    map_ = with_columns(even.map, used);
    set_ = {.program = {with_columns(even.program.G, used), with_columns(even.program.A, used),
                        std::move(even.program.cones)},
            .h = std::move(even.h),
            .b = std::move(even.b)};
    for_each_entry(map_,
                   [&](Index i, Index, Scalar v) { sizes_[i] = std::max(sizes_[i], std::abs(v)); });
  }

  /// `optimal` if the set is not empty.
  Outcome feasibility() {
    if (set_.outcome == Outcome::optimal) return set_.outcome;
    FeasibleSet<Scalar> reduced = with_slater_point(set_.program, set_.h, set_.b, solvers_);
    if (reduced.is_rewritten()) {
      solver_ = {};
      remembered_.clear();
    }
    set_ = std::move(reduced);
    has_slater_point_ = set_.outcome == Outcome::optimal;
    return set_.outcome;
  }

  /// The same, for a caller that needs only the weight `w`. A minimum that leaves no doubt shows
  /// that the set is not empty, and is remembered.
  Outcome feasibility(const Vector<Scalar>& w, double gap) {
    const Vector<Scalar> c = cost(w);
    const Scalar size = max_norm(c);
    if (size == 0) return feasibility();
    const ConicEstimate<Scalar> found = solve_to(c / size, gap / size);
    if (found.outcome == Outcome::stopped) return found.outcome;
    if (found.outcome != Outcome::failed) remembered_.emplace_back(c / size, found);
    if (found.outcome != Outcome::optimal || found.doubt > convex_tolerance::doubt)
      return feasibility();
    set_.point = found.x;
    return set_.outcome = Outcome::optimal;
  }

  /// In scaled variables.
  [[nodiscard]] const FeasibleSet<Scalar>& feasible_set() const { return set_; }
  [[nodiscard]] const ConicSolvers<Scalar>& solvers() const { return solvers_; }
  /// Whether the solver has had its first problem, so that all copies will answer alike.
  [[nodiscard]] bool is_set_up() const { return static_cast<bool>(solver_); }
  /// How much each row of the map changes when the scaled variables change by 1.
  [[nodiscard]] const Vector<Scalar>& sizes() const { return sizes_; }

  /// wᵀ · map in the variables of `feasible_set()`. What is left of terms that cancel is removed
  /// where it alone would make the function unbounded.
  [[nodiscard]] Vector<Scalar> cost(const Vector<Scalar>& w) const {
    Vector<Scalar> c = adjoint_product(map_, w);
    const Scalar noise = set_.noise() * absolute_dot(w, sizes_);
    if (set_.is_rewritten()) c = set_.directions.transpose() * c;
    bool is_constant = true;
    for (Index j = 0; j < c.size(); ++j) {
      const Scalar length = set_.is_rewritten() ? set_.directions.col(j).norm() : 1;
      const bool is_noise = std::abs(c[j]) <= noise * length;
      if (is_noise && j >= c.size() - set_.unconstrained) c[j] = 0;
      is_constant = is_constant && is_noise;
    }
    if (is_constant) c.setZero();
    return c;
  }

  /// `optimal` if the infimum is finite, and `unbounded` if it is not.
  Outcome boundedness(const Vector<Scalar>& w) {
    const Vector<Scalar> c = normalized(cost(w));
    ConicEstimate<Scalar> found = solve_to(c, std::numeric_limits<Scalar>::infinity());
    if (found.outcome == Outcome::optimal) remembered_.emplace_back(c, found);
    if (found.outcome == Outcome::failed || may_overlook(c, found.outcome))
      return boundedness_by_reduction(w);
    if (found.outcome != Outcome::optimal || max_norm(c) == 0) return found.outcome;
    // A sum can fall without end, and yet too slowly for a solver to see.
    const DualPoint dual = find_dual_point(set_.program, c, solver_, solvers_.checkpoint());
    if (dual == DualPoint::stopped) return Outcome::stopped;
    const bool is_large = set_.h.size() > cheap_reduction;
    if (dual == DualPoint::interior || (dual == DualPoint::on_exposed_face && is_large))
      return Outcome::optimal;
    return boundedness_by_reduction(w);
  }

  /// The same, without trusting a solver's verdict.
  [[nodiscard]] Outcome boundedness_by_reduction(const Vector<Scalar>& w) const {
    const Vector<Scalar> c = normalized(cost(w));
    if (max_norm(c) == 0) return Outcome::optimal;
    LiftedConicCone<Scalar> dual{SparseMatrix<Scalar>(0, set_.h.size() + 1), with_cost(c)};
    if (!set_.is_rewritten()) dual = equilibrated(dual);
    return verdict_of(reduce_dual(dual.program));
  }

  /// Aims at a value within `gap` of the bound, and returns the best pair that it finds.
  ConicMinimum<Scalar> minimize(const Vector<Scalar>& w, double gap, const Start& start) {
    Vector<Scalar> c = cost(w);
    const Scalar size = normalize(c);
    ConicEstimate<Scalar> found = solve_to(c, gap / size, start);
    if (found.outcome == Outcome::failed) {
      found = approach_infimum(c, gap / size, std::move(found));
    } else if (found.is_stalled && found.gap() > gap / size && set_.h.size() <= cheap_reduction) {
      ConicEstimate<Scalar> closer = approach_infimum(c, gap / size, found);
      if (closer.outcome == Outcome::stopped || closer.gap() < found.gap()) found = closer;
    }
    if (found.outcome != Outcome::optimal) return {found.outcome};
    const Vector<Scalar> x = set_.x(found.x);
    const Vector<Scalar> image = product(map_, x);
    return {Outcome::optimal, product(variables_, x), image, w.dot(image) - (size * found.gap()),
            found.start};
  }

  /// What a plain solve finds, or else nothing. It is remembered.
  Vector<Scalar> approximate_minimizer(const Vector<Scalar>& w) {
    const Vector<Scalar> c = normalized(cost(w));
    const ConicEstimate<Scalar> found = solve_to(c, std::numeric_limits<Scalar>::infinity());
    if (found.outcome == Outcome::optimal) remembered_.emplace_back(c, found);
    return found.x.size() == 0 ? found.x : product(variables_, set_.x(found.x));
  }

 private:
  ConicEstimate<Scalar> solve(const Vector<Scalar>& c, double tolerance, Start start) {
    if (!solver_) solver_ = solvers_.for_program(set_.program);
    ConicEstimate<Scalar> found =
        estimate_from(solver_(c, set_.h, set_.b, {.tolerance = tolerance}, &start), set_.program, c,
                      set_.h, set_.b);
    if (found.outcome == Outcome::optimal) found.start = std::move(start);
    if (found.x.size() == 0) return found;
    if (found.outcome == Outcome::optimal && max_norm(set_.h) + max_norm(set_.b) == 0) {
      found.x.setZero();  // the apex of a cone
      found.lower_bound = 0;
    } else if (has_slater_point_) {
      found.x = moved_inside(found.x, tolerance);
    }
    found.value = c.dot(found.x);
    return found;
  }

  /// A step toward the Slater point removes what violation the solver has left.
  [[nodiscard]] Vector<Scalar> moved_inside(const Vector<Scalar>& x, double tolerance) const {
    const auto slack = [&](const Vector<Scalar>& point) -> Vector<Scalar> {
      return set_.h - product(set_.program.G, point);
    };
    const Scalar share =
        share_of_centre<Scalar>(set_.program.cones, ConicSide::primal, slack(x), slack(set_.point),
                                convex_tolerance::first_share * tolerance, solvers_.checkpoint())
            .value_or(0);
    return (x + share * set_.point) / (1 + share);
  }

  /// The program as it stands, and once more at the finest tolerance if that is not enough.
  ConicEstimate<Scalar> solve_to(const Vector<Scalar>& c, Scalar gap,
                                 const Start& start = nullptr) {
    if (max_norm(c) == 0) return {Outcome::optimal, set_.point, 0, 0};
    if (max_norm<Scalar>(c.tail(set_.unconstrained)) > 0) return {Outcome::unbounded};
    const auto known = std::ranges::find_if(remembered_, [&](const auto& entry) {
      return max_norm<Scalar>(entry.first - c) <= common_tolerance::rounding;
    });
    ConicEstimate<Scalar> first =
        known != remembered_.end() ? known->second : solve(c, convex_tolerance::usual_solve, start);
    if (first.x.size() == 0 ||
        (first.outcome == Outcome::optimal && (first.gap() <= gap || first.is_stalled)))
      return first;
    ConicEstimate<Scalar> second = solve(c, common_tolerance::converged, first.start);
    return second.outcome == Outcome::stopped || second.gap() < first.gap() ? second : first;
  }

  /// Whether a solver's verdict may have missed a very small cost, or a far limit.
  [[nodiscard]] bool may_overlook(const Vector<Scalar>& c, Outcome outcome) const {
    if (set_.is_rewritten()) return false;  // its rounding errors would pass for either
    if (outcome == Outcome::optimal) return has_faint_entry(c);
    return outcome == Outcome::unbounded && has_far_limits_;
  }

  /// Its dual cone is {(λ, z) ∈ R₊ × K : λc + Gᵀz + Aᵀy = 0}.
  [[nodiscard]] ConicProgram<Scalar> with_cost(const Vector<Scalar>& c) const {
    return with_orthant_rows<Scalar>(set_.program, c.transpose());
  }

  /// Reduces that cone. The dual is feasible unless λ vanishes there.
  [[nodiscard]] FacialReduction<Scalar> reduce_dual(const ConicProgram<Scalar>& program) const {
    return reduce_faces<Scalar>(image_of(program, solvers_.checkpoint()).subspace, ConicSide::dual,
                                unit_vector<Scalar>(program.G.rows(), 0), solvers_);
  }

  static Outcome verdict_of(const FacialReduction<Scalar>& dual) {
    return dual.outcome == Outcome::infeasible ? Outcome::unbounded : dual.outcome;
  }

  /// The reduced dual has the same value and a Slater point. With the slack s of a feasible point,
  /// it is the dual of min {t : (t, s) + l ∈ the face, l ∈ L}.
  [[nodiscard]] ConicEstimate<Scalar> bound_by_reduction(const Vector<Scalar>& c) const {
    const FacialReduction<Scalar> dual = reduce_dual(with_cost(c));
    if (dual.outcome != Outcome::optimal) return {verdict_of(dual)};
    Vector<Scalar> slack = Vector<Scalar>::Zero(set_.h.size() + 1);
    slack.tail(set_.h.size()) = set_.h - product(set_.program.G, set_.point);
    const Vector<Scalar> h = dual.subspace.project(ConicSide::dual, dual.restricted(slack));
    const ConicProgram<Scalar> program =
        with_variables<Scalar>(dual.subspace.program, -dual.functionals);
    const Vector<Scalar> t = unit_vector<Scalar>(program.G.cols(), program.G.cols() - 1);
    const Vector<Scalar> b = Vector<Scalar>::Zero(program.A.rows());
    const ConicEstimate<Scalar> found = estimate_from(
        solvers_.for_program(program)(t, h, b, {.tolerance = common_tolerance::converged}), program,
        t, h, b);
    if (found.outcome == Outcome::unbounded) return {Outcome::failed};
    return {.outcome = found.outcome, .lower_bound = c.dot(set_.point) + found.lower_bound};
  }

  /// Where the infimum may not be attained, that of cᵀx + η · eᵀ(h − Gx) is, for each η > 0.
  ConicEstimate<Scalar> approach_infimum(const Vector<Scalar>& c, Scalar gap,
                                         ConicEstimate<Scalar> best) {
    ConicEstimate<Scalar> bound = bound_by_reduction(c);
    if (bound.outcome != Outcome::optimal) return bound;
    gap = std::min<Scalar>(gap, convex_tolerance::unattained * (1 + std::abs(bound.lower_bound)));
    const Vector<Scalar> trace = normalized<Scalar>(
        -adjoint_product(set_.program.G, identity_of<Scalar>(set_.program.cones)));
    if (best.x.size() == 0) best = {.x = set_.point, .value = c.dot(set_.point)};
    for (Scalar eta = convex_tolerance::unattained;
         best.value - bound.lower_bound > gap && eta > common_tolerance::rounding; eta /= 100) {
      const ConicEstimate<Scalar> near =
          solve(c + eta * trace, common_tolerance::converged, nullptr);
      if (near.outcome == Outcome::stopped) return near;
      if (near.x.size() > 0 && c.dot(near.x) < best.value)
        best = {.x = near.x, .value = c.dot(near.x)};
    }
    return {Outcome::optimal, best.x, best.value, std::min(bound.lower_bound, best.value)};
  }

  ConicSolvers<Scalar> solvers_;
  Vector<Scalar> sizes_;
  SparseMatrix<Scalar> variables_;  // maps the scaled variables that occur anywhere to the user's
  SparseMatrix<Scalar> map_;
  FeasibleSet<Scalar> set_;
  bool has_slater_point_ = false, has_far_limits_ = false;
  CountedSolver<Scalar> solver_;  // set up when first needed
  std::vector<std::pair<Vector<Scalar>, ConicEstimate<Scalar>>> remembered_;
};

}  // namespace recone::detail
