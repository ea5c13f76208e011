// The scalar problems of a conic model, and its cone W of weights by convex projection.
#pragma once

#include <cmath>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "recone/model/acceptance.hpp"
#include "recone/problems/conic/conic_sums.hpp"
#include "recone/problems/conic_order.hpp"
#include "recone/problems/scalarization.hpp"
#include "recone/projection/convex_cone_projection.hpp"

namespace recone::detail {

template <Floating Value>
class ConicScalarization {
 public:
  using Scalar = Value;

  /// `plain_first` is as for `ConicSums`.
  ConicScalarization(std::shared_ptr<const Model<Scalar>> model, ConicOrder<Scalar> order,
                     bool plain_first, ConicSolvers<Scalar> solvers)
      : model_(std::move(model)),
        order_(std::move(order)),
        sums_(Normalization<Scalar>(model_), enclosing_weights(order_), plain_first, solvers) {}

  /// A plain solve shows a far origin first. From far away, a small set could pass for empty.
  Verdict feasibility() {
    for (Normalization<Scalar> moved = normalization(); sums_.is_plain_first();) {
      const Vector<Scalar> centre = sums_.centre_of(enclosing_weights(order_));
      Vector<Scalar> x = sums_.approximate_minimizer(centre);
      if (x.size() == 0) x = sums_.approximate_minimizer(times(centre, 0));
      if (!moved.recentre(x, false)) break;
      sums_ = sums_.with(moved);
    }
    const Outcome outcome = feasibility(sums_);
    return feasibility_from(outcome, sums_.can_reduce() ? unsettled_constraints : too_large);
  }

  void prepare_frontier(const VectorList<Scalar>& generators) {
    recentre(generators);
    acceptance_ = {model_, normalization().scaling()};
  }

  ConeProjection<Scalar> project_weights() {
    VectorList<Scalar> directions{order_.c};
    if (order_.polyhedral) {
      bounded_ = all_bounded(columns_of(order_.generators));
      if (bounded_ == true) return exact_projection(order_.polyhedral->dual());
      directions = columns_of(order_.polyhedral->rays());
    }
    if (!sums_.can_reduce_cheaply()) {
      ConeProjection<Scalar> W =
          project(unreduced_cone(sparse_weight_set(), sums_.solvers()), directions);
      if (W.status == Status::limit || (W.status == Status::solved && !is_flat(W))) return W;
      if (!sums_.can_reduce()) {
        W.status = Status::inaccurate;
        W.message =
            "the cone of weights needs facial reduction, and the problem is too large for that";
        return W;
      }
    }
    ReducedCone<Scalar> W{.outcome = sums_.reduce(), .units = filled<Scalar>(order_.c.size(), 1)};
    if (W.outcome == Outcome::infeasible) W.outcome = Outcome::failed;
    if (W.outcome == Outcome::optimal) W = reduce_cone(weight_set(), sums_.solvers());
    return project(W, directions);
  }

  void expect_frontier() {
    needs_even_units_ = order_.polyhedral && !sums_.solvers().monitor().options().epsilon;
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
    return bounded_from(sums_.boundedness(w));
  }

  WeightedSum<Scalar> minimize(const Vector<Scalar>& w) {
    Vector<Scalar> nu;
    return minimize_with(w, nu);
  }

  [[nodiscard]] const Vector<Scalar>& constants() const { return normalization().constants(); }
  [[nodiscard]] const std::vector<std::string>& warnings() const { return model_->warnings; }

  void set_accuracy(double gap) { gap_ = gap; }
  [[nodiscard]] Start start() const { return start_; }
  void restart(const Start& start) { start_ = start; }

  /// Generators of W start cold. The first sum sets the solver up, and its answer is remembered.
  Start start_for(const Vector<Scalar>& w) {
    sums_.set_up(w);
    return nullptr;
  }

  [[nodiscard]] Vector<Scalar> units() const { return sums_.units(); }

 protected:
  [[nodiscard]] const Normalization<Scalar>& normalization() const { return sums_.normalization(); }

  /// Leaves the multipliers of the quadratic constraints in `nu`, if they are known.
  WeightedSum<Scalar> minimize_with(const Vector<Scalar>& w, Vector<Scalar>& nu) {
    const double level = to_double(order_.c.dot(w));
    ConicMinimum<Scalar> minimum =
        sums_.minimize(w, level > 0 ? gap_ * level : gap_, start_, acceptance_);
    start_ = std::move(minimum.start);
    if (minimum.outcome != Outcome::optimal) return {minimum.outcome};
    nu = std::move(minimum.quadratic);
    return {Outcome::optimal, std::move(minimum.x), std::move(minimum.image), minimum.lower_bound};
  }

 private:
  static constexpr const char* too_large =
      "the solver could not settle whether the constraints are feasible, and they are too many for "
      "facial reduction";

  Outcome feasibility(ConicSums<Scalar>& sums) const {
    return sums.feasibility(sums.centre_of(enclosing_weights(order_)));
  }

  /// Moves the origin to the minimizer for the centre of these weights, if that is far away.
  void recentre(const VectorList<Scalar>& weights) {
    const Vector<Scalar> centre = sums_.centre_of(weights);
    for (Normalization<Scalar> moved = normalization();
         moved.recentre(sums_.approximate_minimizer(centre), false);) {
      ConicSums<Scalar> sums = sums_.with(moved);
      if (feasibility(sums) != Outcome::optimal) break;
      sums_ = std::move(sums);
    }
  }

  std::optional<bool> all_bounded(const VectorList<Scalar>& weights) {
    std::optional<bool> all = true;
    for (auto w = weights.begin(); w != weights.end() && all != false; ++w) {
      if (const std::optional<bool> bounded = is_bounded(*w); bounded != true) all = bounded;
    }
    return all;
  }

  /// `directions` are known to lie in the recession cone.
  ConeProjection<Scalar> project(const ReducedCone<Scalar>& W,
                                 const VectorList<Scalar>& directions) {
    has_bounded_multipliers_ = W.has_bounded_lift;
    BaseProjection<Scalar> projection(W, order_.c, directions, sums_.solvers());
    // In uneven units, the δ of the user's norm can cut off nearly all of the frontier.
    if (const Vector<Scalar> own = units();
        needs_even_units_ && own.maxCoeff() > 4 * own.minCoeff()) {
      Vector<Scalar> c = filled<Scalar>(own.size(), 0);
      for (const Vector<Scalar>& y : directions) c += unit_length(times_each(y, reciprocals(own)));
      projection.also_in(own, c);
    }
    return projection.run();
  }

  /// Only facial reduction can tell a thin W from one without an interior.
  [[nodiscard]] bool is_flat(const ConeProjection<Scalar>& W) const {
    VectorList<Scalar> rays = columns_of(W.inner.rays());
    for (Vector<Scalar>& w : rays) w = unit_length(times_each(w, units()));
    const Index q = order_.c.size();
    return !W.exact && orthogonalize(as_columns(rays, q), common_tolerance::accepted,
                                     sums_.solvers().checkpoint())
                               .range.cols() < q;
  }

  /// W over these constraints, with generators whose costs are of size 1.
  template <std::invocable<const Vector<Scalar>&> Cost>
  [[nodiscard]] LiftedConicCone<Scalar> weight_set(const ConicProgram<Scalar>& program,
                                                   Cost cost) const {
    ConicOrder<Scalar> order = order_;
    Matrix<Scalar> costs(program.G.cols(), order.generators.cols());
    Vector<Scalar> sizes(costs.cols());
    for (Index j = 0; j < costs.cols(); ++j) {
      costs.col(j) = cost(order.generators.col(j));
      sizes[j] = max_norm<Scalar>(costs.col(j));
      if (sizes[j] == 0) sizes[j] = absolute_dot<Scalar>(order.generators.col(j), units());
    }
    for (Index j = 0; j < costs.cols(); ++j) {
      const Scalar size = order.polyhedral ? sizes[j] : max_norm(sizes);
      costs.col(j) /= size;
      order.generators.col(j) /= size;
    }
    return dual_feasible_weights(program, order, costs);
  }

  /// Over the reduced constraints.
  LiftedConicCone<Scalar> weight_set() {
    const ConicMinimizer<Scalar>& reduced = sums_.reduced();
    const LiftedConicCone<Scalar> W = weight_set(
        reduced.feasible_set().program, [&](const Vector<Scalar>& w) { return reduced.cost(w); });
    // Rewritten constraints hold rounding errors, which scaling would magnify.
    return reduced.feasible_set().is_rewritten() ? W : equilibrated(W);
  }

  /// Over the constraints as they stand.
  [[nodiscard]] LiftedConicCone<Scalar> sparse_weight_set() const {
    const LiftedConicSet<Scalar> image = sums_.linear_image();
    return weight_set(image.program,
                      [&](const Vector<Scalar>& w) { return adjoint_product(image.map, w); });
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
    if (all_bounded(enclosing_weights(order_)) == true ||
        all_bounded(columns_of(outer.rays())) == true)
      return true;
    return std::nullopt;
  }

  /// If Gx̂ − h ∈ K and Ax̂ = b, the feasible set lies in x̂ + its recession cone, and f(x̂) proves
  /// the problem self-bounded. So does some point, for a polyhedron.
  bool lies_in_shifted_cone() {
    if (sums_.reduce() != Outcome::optimal) return false;
    const FeasibleSet<Scalar>& set = sums_.reduced().feasible_set();
    if (set.program.cones.nonnegative == set.h.size()) return true;
    Vector<Scalar> h = -set.h;
    if (set.is_rewritten()) h[0] = 0;  // the row 1 ≥ 0
    return with_slater_point<Scalar>(set.program, h, -set.b, sums_.solvers()).outcome ==
           Outcome::optimal;
  }

  std::shared_ptr<const Model<Scalar>> model_;
  ConicOrder<Scalar> order_;
  ConicSums<Scalar> sums_;
  Acceptance<Scalar> acceptance_;
  double gap_ = std::numeric_limits<double>::infinity();
  Start start_;
  std::optional<bool> bounded_;
  /// Then every sum on the base of W is at least some −M, and −Mc proves self-boundedness.
  bool has_bounded_multipliers_ = false;
  bool needs_even_units_ = false;
};

}  // namespace recone::detail
