// Polyhedral cones inside and around a lifted conic cone.
#pragma once

#include <algorithm>
#include <array>
#include <limits>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "recone/geometry/norms.hpp"
#include "recone/geometry/ordering_cone.hpp"
#include "recone/projection/cone_projection.hpp"
#include "recone/projection/conic/cone_support.hpp"
#include "recone/projection/conic/scaling.hpp"
#include "recone/projection/partial_cone.hpp"
#include "recone/projection/section_chart.hpp"

namespace recone {

namespace detail {

/// Approximates a reduced cone through its base cᵀw = 1, to the δ of the monitor's options.
template <Floating Scalar>
class BaseProjection {
 public:
  /// The cone is known to satisfy yᵀw ≥ 0 for each y in `directions`.
  BaseProjection(const ReducedCone<Scalar>& cone, const Vector<Scalar>& c,
                 VectorList<Scalar> directions, const ConicSolvers<Scalar>& solvers)
      : cone_(cone), c_(c), directions_(std::move(directions)), solvers_(solvers) {}

  /// Also reaches δ in the coordinates w ∘ `units`, where the base is that of `c`.
  void also_in(Vector<Scalar> units, const Vector<Scalar>& c) {
    second_view_ = {std::move(units), unit_length(c)};
  }

  ConeProjection<Scalar> run() {
    if (cone_.outcome == Outcome::infeasible) return exact_projection(hull({}).cone);
    if (cone_.outcome != Outcome::optimal) {
      const bool stopped = cone_.outcome == Outcome::stopped;
      return {
          status_after(cone_.outcome),
          stopped ? "" : "facial reduction could not settle the boundary of the cone of weights",
          hull({}).cone,
          outer().cone,
          false,
          1};
    }
    const Vector<Scalar> centre = ConeSupport<Scalar>::on_base(cone_, c_, cone_.z);
    if (!(c_.dot(centre) > 0)) throw InvalidArgument("c", "must be positive on the cone");
    if (cone_.span.cols() == 1) return exact_projection(hull({centre}).cone);
    return approximate(centre);
  }

 private:
  /// Distances are measured in the coordinates w ∘ units, on the base of c there.
  struct View {
    Vector<Scalar> units, c;
  };

  /// The inner and the outer cone, as two jobs.
  struct Hulls {
    const BaseProjection* self;
    double cost = 0;
    std::array<PartialCone<Scalar>, 2> parts{};

    [[nodiscard]] std::size_t size() const { return parts.size(); }
    [[nodiscard]] bool wanted(std::size_t /*i*/) const { return true; }
    PartialCone<Scalar> work(int& /*worker*/, std::size_t i) const {
      return i == 0 ? self->inner() : self->outer();
    }
    bool use(std::size_t i, PartialCone<Scalar>&& part) {
      parts[i] = std::move(part);
      return true;
    }
  };

  /// The contacts come in the order of the rounds. So if there is time to convert only some of
  /// them, the error of an earlier round holds.
  ConeProjection<Scalar> approximate(const Vector<Scalar>& centre) {
    const Options& options = solvers_.monitor().options();
    const ConeNorm norm(options.norm, c_.size());
    target_ = norm.to_euclidean(options.delta) * (1 - common_tolerance::degenerate);
    const VectorList<Scalar> known = directions_;
    const ConvexRefinement<Scalar> first =
        refine({filled<Scalar>(c_.size(), 1), c_}, centre, known);
    ConeProjection<Scalar> found{first.status(), first.message()};
    if (second_view_ && found.status == Status::solved) {
      const ConvexRefinement<Scalar> second = refine(*second_view_, centre, known);
      found = {second.status(), second.message()};
    }

    Hulls hulls{.self = this, .cost = static_cast<double>(directions_.size()) / 100};
    int worker = 0;
    Team(worker, solvers_.monitor()).run(hulls);
    auto& [inside, outside] = hulls.parts;
    if (inside.used < weights_.size() || outside.used < directions_.size()) found = {Status::limit};
    // Cuts without a record are those of `known`, and the one that bounds the chart.
    const std::size_t unrecorded = std::ranges::count(first.records(), nullptr);
    const std::size_t cuts =
        outside.used < known.size() ? 0 : outside.used - known.size() + unrecorded;
    found.delta = norm.from_euclidean(to_double(first.error_with(inside.used, cuts)));
    found.inner = std::move(inside.cone);
    found.outer = std::move(outside.cone);
    return found;
  }

  /// Adds its contacts to `weights_` and `directions_`.
  ConvexRefinement<Scalar> refine(const View& view, const Vector<Scalar>& centre,
                                  const VectorList<Scalar>& known) {
    const Options& options = solvers_.monitor().options();
    Matrix<Scalar> span = cone_.span;
    for (Index i = 0; i < span.rows(); ++i) span.row(i) *= cone_.units[i] * view.units[i];
    const SectionChart<Scalar> chart(span, view.c, options.section);
    tolerance_ = std::clamp(
        convex_tolerance::solve_share * target_, common_tolerance::converged,
        chart.dimension() == 1 ? convex_tolerance::usual_solve : common_tolerance::accepted);

    const ConeSupport<Scalar> support(cone_, times_each(view.c, view.units), solvers_);
    RefinementTask<Scalar> task{
        .dimension = chart.dimension(),
        .probe = [this, &chart, &view, own = support](
                     const Vector<Scalar>& u,
                     const Start& near) mutable { return probe(own, chart, view.units, u, near); },
        .target = target_,
        .gauge = chart.gauge(),
        .shown = [norm = ConeNorm(options.norm, c_.size())](
                     double error) { return norm.from_euclidean(error); }};
    for (const Vector<Scalar>& y : known) {
      Probe<Scalar> cut = chart.probe(centre, times_each(y, reciprocals(view.units)));
      if (cut.outcome == Outcome::optimal) task.known_cuts.push_back(std::move(cut));
    }
    ConvexRefinement<Scalar> refinement(std::move(task), solvers_.monitor());
    for (const Start& record : refinement.spanning()) weights_.push_back(contact_of(record).w);
    for (const Start& record : refinement.records()) {
      if (record) directions_.push_back(contact_of(record).direction);
    }
    return refinement;
  }

  static const ConeContact<Scalar>& contact_of(const Start& record) {
    return *static_cast<const ConeContact<Scalar>*>(record.get());
  }

  /// Starts with the solver tolerance of the probe `near`, and tightens it while the gap is too
  /// wide.
  Probe<Scalar> probe(ConeSupport<Scalar>& support, const SectionChart<Scalar>& chart,
                      const Vector<Scalar>& units, const Vector<Scalar>& u,
                      const Start& near) const {
    Probe<Scalar> best;
    Scalar least_gap = std::numeric_limits<Scalar>::infinity();
    double tolerance = near ? contact_of(near).tolerance : tolerance_;
    for (Start start = near ? contact_of(near).start : nullptr;; start = nullptr) {
      ConeContact<Scalar> contact =
          support.toward(times_each(chart.function(u), units), tolerance, start);
      if (contact.outcome == Outcome::stopped) return {Outcome::stopped};
      Probe<Scalar> next = contact.outcome == Outcome::optimal
                               ? chart.probe(times_each(contact.w, units),
                                             times_each(contact.direction, reciprocals(units)))
                               : Probe<Scalar>{contact.outcome};
      if (next.outcome != Outcome::optimal) {
        if (best.outcome != Outcome::optimal) best = next;
      } else if (const Scalar gap = next.bound - next.normal.dot(next.point); gap < least_gap) {
        least_gap = gap;
        best = std::move(next);
        best.record = std::make_shared<const ConeContact<Scalar>>(std::move(contact));
      }
      if (least_gap * chart.gauge().stretch <= convex_tolerance::gap_share * target_) return best;
      if (!start && tolerance == common_tolerance::converged) return best;
      tolerance = std::max(tolerance / 10, common_tolerance::converged);
    }
  }

  [[nodiscard]] PartialCone<Scalar> hull(VectorList<Scalar> weights) const {
    return hull_in_time<Scalar>(std::move(weights), {}, cone_.units, solvers_.monitor(),
                                Deadline::first, geometry_tolerance::generic_incidence);
  }

  /// A cone that is thinner than δ keeps its dimension through points around its centre.
  [[nodiscard]] PartialCone<Scalar> inner() const {
    PartialCone<Scalar> part = hull(weights_);
    if (part.cone.dimension() >= cone_.span.cols() || !cone_.is_reduced) return part;
    const Checkpoint checkpoint = solvers_.monitor().checkpoint(Deadline::first);
    const bool is_done = completes([&] {
      VectorList<Scalar> weights = weights_;
      const Matrix<Scalar> steps =
          orthogonalize(across(cone_.subspace, cone_.map), 0, checkpoint).range;
      for (Vector<Scalar>& step : spanning_directions<Scalar>({}, steps)) {
        step *= max_norm(cone_.z);
        while (max_norm(step) > 0 && !is_interior<Scalar>(cone_.subspace.cones(), ConicSide::dual,
                                                          cone_.z + step, checkpoint))
          step /= 2;
        weights.push_back(ConeSupport<Scalar>::on_base(cone_, c_, cone_.z + step / 2));
      }
      part = hull(std::move(weights));
    });
    if (!is_done) part.used = 0;
    return part;
  }

  [[nodiscard]] PartialCone<Scalar> outer() const {
    VectorList<Scalar> equations = columns_of(cone_.equations);
    for (Vector<Scalar>& a : equations) a = times_each(a, reciprocals(cone_.units));
    return intersect_in_time(directions_, equations, cone_.units, solvers_.monitor(),
                             Deadline::second, geometry_tolerance::generic_incidence);
  }

  const ReducedCone<Scalar>& cone_;
  Vector<Scalar> c_;
  VectorList<Scalar> weights_, directions_;
  std::optional<View> second_view_;
  ConicSolvers<Scalar> solvers_;
  double target_ = 0;     // for the Euclidean distance of the cones
  double tolerance_ = 0;  // the solver's first
};

/// Equilibrates a user's cone and projects it. `directions` are known to lie in its dual.
template <Floating Scalar>
ConeProjection<Scalar> project_conic(const LiftedConicCone<Scalar>& cone, const Vector<Scalar>& c,
                                     VectorList<Scalar> directions,
                                     const ConicSolvers<Scalar>& solvers) {
  validate(cone);
  require_direction("c", c, cone.map.rows());
  ReducedCone<Scalar> reduced{.outcome = Outcome::stopped, .units = filled<Scalar>(c.size(), 1)};
  completes([&] { reduced = reduce_cone(equilibrated(cone), solvers); });
  return BaseProjection<Scalar>(reduced, unit_length(c), std::move(directions), solvers).run();
}

/// Projects a set of weights W ⊆ C⁺.
template <class Solver = DefaultSolver, Floating Scalar>
  requires ConicSolverOrDefault<Solver, Scalar>
ConeProjection<Scalar> project_weight_cone(const LiftedConicCone<Scalar>& W,
                                           const OrderingCone<Scalar>& order, Monitor& monitor) {
  return project_conic(W, order.c(), columns_of(order.cone().rays()),
                       ConicSolvers<Scalar>::template of<Solver>(monitor));
}

}  // namespace detail

/// Polyhedral cones inside and around `cone`, within `options.delta` of it in `options.norm`.
/// It must be pointed, with cᵀw > 0 for each of its w ≠ 0.
template <class Solver = DefaultSolver, Floating Scalar>
  requires detail::ConicSolverOrDefault<Solver, Scalar>
ConeProjection<Scalar> convex_projection(const LiftedConicCone<Scalar>& cone,
                                         const std::type_identity_t<Vector<Scalar>>& c,
                                         const Options& options = {}) {
  detail::Monitor monitor(options);
  return detail::project_conic(cone, c, {},
                               detail::ConicSolvers<Scalar>::template of<Solver>(monitor));
}

}  // namespace recone
