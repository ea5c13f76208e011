// The scalar problems of an SDVP, and of an LVP with a circular order.
#pragma once

#include <cmath>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "recone/model/acceptance.hpp"
#include "recone/model/normalization.hpp"
#include "recone/problems/lvp.hpp"
#include "recone/problems/scalarization.hpp"
#include "recone/problems/sdvp.hpp"
#include "recone/projection/conic/minimizer.hpp"
#include "recone/projection/convex_cone_projection.hpp"

namespace recone::detail {

template <Floating Value>
class ConicScalarization {
 public:
  using Scalar = Value;

  ConicScalarization(Model<Scalar> model, ConicOrder<Scalar> order, ConicSolvers<Scalar> solvers)
      : model_(std::make_shared<const Model<Scalar>>(std::move(model))),
        order_(std::move(order)),
        normalization_(model_),
        minimizer_(minimizer_for(normalization_, solvers)) {}

  Verdict feasibility() { return feasibility_from(feasibility(minimizer_), unsettled_constraints); }

  /// Moves the origin to the minimizer for the centre of W, if that is far away.
  void prepare_frontier(const VectorList<Scalar>& generators) {
    Vector<Scalar> centre = filled<Scalar>(order_.c.size(), 0);
    for (const Vector<Scalar>& w : generators) {
      add_multiple(centre, 1 / max_norm(times_each(w, units())), w);
    }
    for (Normalization<Scalar> moved = normalization_;
         moved.recentre(minimizer_.approximate_minimizer(centre), false);) {
      ConicMinimizer<Scalar> minimizer = minimizer_for(moved, minimizer_.solvers());
      if (feasibility(minimizer) != Outcome::optimal) break;
      normalization_ = moved;
      minimizer_ = std::move(minimizer);
    }
    acceptance_ = {model_, normalization_.scaling()};
  }

  ConeProjection<Scalar> project_weights() {
    VectorList<Scalar> directions{order_.c};
    if (order_.polyhedral) {
      bounded_ = all_bounded(columns_of(order_.generators));
      if (bounded_ == true) return exact_projection(order_.polyhedral->dual());
      directions = columns_of(order_.polyhedral->rays());
    }
    const ReducedCone<Scalar> W = reduce_cone(weight_set(), minimizer_.solvers());
    has_bounded_multipliers_ = W.has_bounded_lift;
    BaseProjection<Scalar> projection(W, order_.c, directions, minimizer_.solvers());
    // In uneven units, the δ of the user's norm can cut off nearly all of the frontier.
    if (const Vector<Scalar> own = units();
        needs_even_units_ && own.maxCoeff() > 4 * own.minCoeff()) {
      Vector<Scalar> c = filled<Scalar>(own.size(), 0);
      for (const Vector<Scalar>& y : directions) c += unit_length(times_each(y, reciprocals(own)));
      projection.also_in(own, c);
    }
    return projection.run();
  }

  void expect_frontier() {
    needs_even_units_ = order_.polyhedral && !minimizer_.solvers().monitor().options().epsilon;
  }

  Boundedness boundedness(const ConeProjection<Scalar>& weights) {
    if (weights.outer.dimension() == 0) return {false, false};
    const std::optional<bool> bounded =
        order_.polyhedral ? bounded_ : holds_round_dual(weights.outer);
    if (bounded == true || has_bounded_multipliers_ || lies_in_shifted_cone())
      return {bounded, true};
    return {bounded, std::nullopt};
  }

  std::optional<bool> is_bounded(const Vector<Scalar>& w) {
    return bounded_from(minimizer_.boundedness(w));
  }

  WeightedSum<Scalar> minimize(const Vector<Scalar>& w) {
    const double level = to_double(order_.c.dot(w));
    ConicMinimum<Scalar> minimum = minimizer_.minimize(w, level > 0 ? gap_ * level : gap_, start_);
    start_ = std::move(minimum.start);
    if (minimum.outcome != Outcome::optimal) return {minimum.outcome};
    Vector<Scalar> x = normalization_.restore(minimum.x);
    if (!acceptance_.accepts(x, minimizer_.solvers().checkpoint())) return {Outcome::failed};
    return {Outcome::optimal, std::move(x), std::move(minimum.image), minimum.lower_bound};
  }

  [[nodiscard]] const Vector<Scalar>& constants() const { return normalization_.constants(); }
  [[nodiscard]] const std::vector<std::string>& warnings() const { return model_->warnings; }

  void set_accuracy(double gap) { gap_ = gap; }
  [[nodiscard]] Start start() const { return start_; }
  void restart(const Start& start) { start_ = start; }

  /// Generators of W start cold. The first sum sets the solver up, and its answer is remembered.
  Start start_for(const Vector<Scalar>& w) {
    if (!minimizer_.is_set_up()) minimizer_.boundedness(w);
    return nullptr;
  }

  [[nodiscard]] Vector<Scalar> units() const {
    Vector<Scalar> units = minimizer_.sizes();
    for (Scalar& unit : units) unit = unit > 0 ? std::ldexp(Scalar(1), std::ilogb(unit)) : 1;
    return units;
  }

 private:
  /// From the normalized variables to the objectives in the user's units.
  static ConicMinimizer<Scalar> minimizer_for(const Normalization<Scalar>& normalization,
                                              const ConicSolvers<Scalar>& solvers) {
    LiftedConicSet<Scalar> image = conic_image(normalization.model());
    scale_in_place(image.map, normalization.scaling().units, filled<Scalar>(image.map.cols(), 1));
    return {image, ConicScaling<Scalar>::of_limits(image), solvers};
  }

  /// With one objective and a problem of some size, the one weighted sum is tried first.
  Outcome feasibility(ConicMinimizer<Scalar>& minimizer) const {
    constexpr Index cheap_rows = 64;
    const bool is_scalar = order_.c.size() == 1 && minimizer.feasible_set().h.size() > cheap_rows;
    return is_scalar ? minimizer.feasibility(order_.c, gap_) : minimizer.feasibility();
  }

  std::optional<bool> all_bounded(const VectorList<Scalar>& weights) {
    std::optional<bool> all = true;
    for (auto w = weights.begin(); w != weights.end() && all != false; ++w) {
      if (const std::optional<bool> bounded = is_bounded(*w); bounded != true) all = bounded;
    }
    return all;
  }

  /// W over the reduced constraints, with generators whose costs are of size 1.
  [[nodiscard]] LiftedConicCone<Scalar> weight_set() const {
    const ConicProgram<Scalar>& program = minimizer_.feasible_set().program;
    ConicOrder<Scalar> order = order_;
    Matrix<Scalar> costs(program.G.cols(), order.generators.cols());
    Vector<Scalar> sizes(costs.cols());
    for (Index j = 0; j < costs.cols(); ++j) {
      costs.col(j) = minimizer_.cost(order.generators.col(j));
      sizes[j] = max_norm<Scalar>(costs.col(j));
      if (sizes[j] == 0) sizes[j] = absolute_dot<Scalar>(order.generators.col(j), units());
    }
    for (Index j = 0; j < costs.cols(); ++j) {
      const Scalar size = order.polyhedral ? sizes[j] : max_norm(sizes);
      costs.col(j) /= size;
      order.generators.col(j) /= size;
    }
    const LiftedConicCone<Scalar> W = dual_feasible_weights(program, order, costs);
    // Rewritten constraints hold rounding errors, which scaling would magnify.
    return minimizer_.feasible_set().is_rewritten() ? W : equilibrated(W);
  }

  /// Whether W is all of a round C⁺: not if one of its halfspaces cuts C⁺, and yes if the sums are
  /// bounded on a polyhedral cone around C⁺.
  std::optional<bool> holds_round_dual(const Cone<Scalar>& outer) {
    const Matrix<Scalar>& N = order_.generators;
    const Index sides = N.cols() - 1;
    for (const Vector<Scalar>& y : spanning_directions(outer.normals(), outer.equations())) {
      const Vector<Scalar> heights = N.transpose() * y;
      if (heights[0] < heights.tail(sides).norm() - common_tolerance::settled) return false;
    }
    VectorList<Scalar> around = spanning_directions<Scalar>({}, N.rightCols(sides));
    for (Vector<Scalar>& w : around) w = N.col(0) + std::sqrt(Scalar(sides)) * w;
    if (all_bounded(around) == true || all_bounded(columns_of(outer.rays())) == true) return true;
    return std::nullopt;
  }

  /// If Gx̂ − h ∈ K and Ax̂ = b, the feasible set lies in x̂ + its recession cone, and f(x̂) proves
  /// the problem self-bounded. So does some point, for a polyhedron.
  [[nodiscard]] bool lies_in_shifted_cone() const {
    const FeasibleSet<Scalar>& set = minimizer_.feasible_set();
    if (set.program.cones.semidefinite.empty()) return true;
    Vector<Scalar> h = -set.h;
    if (set.is_rewritten()) h[0] = 0;  // the row 1 ≥ 0
    return with_slater_point<Scalar>(set.program, h, -set.b, minimizer_.solvers()).outcome ==
           Outcome::optimal;
  }

  std::shared_ptr<const Model<Scalar>> model_;
  ConicOrder<Scalar> order_;
  Normalization<Scalar> normalization_;
  Acceptance<Scalar> acceptance_;
  ConicMinimizer<Scalar> minimizer_;
  double gap_ = std::numeric_limits<double>::infinity();
  Start start_;
  std::optional<bool> bounded_;
  /// Then every sum on the base of W is at least some −M, and −Mc proves self-boundedness.
  bool has_bounded_multipliers_ = false;
  bool needs_even_units_ = false;
};

/// Only this constructor depends on the problem class, its order and the solver.
template <BuiltInProblem Problem, ConicSolverOrDefault<typename Problem::Scalar> Solver>
struct ConicScalarizationOf : ConicScalarization<typename Problem::Scalar> {
  using Scalar = typename Problem::Scalar;

  ConicScalarizationOf(const Problem& problem, Monitor& monitor)
      : ConicScalarization<Scalar>(model_of(problem), conic_order(problem.order()),
                                   ConicSolvers<Scalar>::template of<Solver>(monitor)) {}
};

template <Floating Scalar, Order<Scalar> Ordering, ConicSolverOrDefault<Scalar> Solver>
struct ScalarizationFor<SDVP<Scalar, Ordering>, Solver> {
  using type = ConicScalarizationOf<SDVP<Scalar, Ordering>, Solver>;
};

template <Floating Scalar, Order<Scalar> Ordering, ConicSolverOrDefault<Scalar> Solver>
  requires(!std::same_as<Ordering, OrderingCone<Scalar>>)
struct ScalarizationFor<LVP<Scalar, Ordering>, Solver> {
  using type = ConicScalarizationOf<LVP<Scalar, Ordering>, Solver>;
};

}  // namespace recone::detail
