// The weighted sums of a normalized conic model, with facial reduction only where they need it.
#pragma once

#include <cmath>
#include <limits>
#include <optional>
#include <utility>

#include "recone/model/acceptance.hpp"
#include "recone/model/normalization.hpp"
#include "recone/problems/conic/plain_sums.hpp"
#include "recone/projection/conic/minimizer.hpp"

namespace recone::detail {

/// Whether the dense matrices of facial reduction take at most about 300 MB and a few seconds.
template <Floating Scalar>
bool fits_facial_reduction(const ConicProgram<Scalar>& program) {
  const Index n = program.G.cols();
  return (program.G.rows() + program.A.rows() + n) * n <= 4'000'000;
}

/// A *plain* solve takes the model as it stands. The *reduced* set has a Slater point and linear
/// objectives, and its minimizer also copes with a weakly infeasible dual. Reduction is dense, so a
/// caller may ask for plain solves first. The reduced set is then built only if one leaves doubt.
///
/// Weights and values are in the user's units.
template <Floating Scalar>
class ConicSums {
 public:
  /// The weighted sums are convex for the `generators`, whose cone holds C⁺.
  ConicSums(Normalization<Scalar> normalization, VectorList<Scalar> generators, bool plain_first,
            ConicSolvers<Scalar> solvers)
      : normalization_(std::move(normalization)),
        generators_(std::move(generators)),
        solvers_(solvers),
        is_plain_first_(plain_first) {
    if (plain_first) plain_.emplace(normalization_.model(), solvers_);
    if (!plain_first) reduced_.emplace(minimizer());
  }

  /// The same after a change of the normalization.
  [[nodiscard]] ConicSums with(Normalization<Scalar> normalization) const {
    return {std::move(normalization), generators_, is_plain_first_, solvers_};
  }

  [[nodiscard]] const Normalization<Scalar>& normalization() const { return normalization_; }
  [[nodiscard]] const ConicSolvers<Scalar>& solvers() const { return solvers_; }
  [[nodiscard]] bool is_plain_first() const { return plain_.has_value(); }
  [[nodiscard]] bool can_reduce_cheaply() const {
    return !plain_ || plain_->set().h.size() <= cheap_reduction;
  }
  [[nodiscard]] bool can_reduce() const {
    return !plain_ || fits_facial_reduction(plain_->set().program);
  }

  /// Powers of two in which the objectives are of like size.
  [[nodiscard]] Vector<Scalar> units() const {
    if (plain_) return normalization_.scaling().units;
    Vector<Scalar> units = reduced_->sizes();
    for (Scalar& unit : units) unit = unit > 0 ? std::ldexp(Scalar(1), std::ilogb(unit)) : 1;
    return units;
  }

  /// A generic weight in the cone of `weights`.
  [[nodiscard]] Vector<Scalar> centre_of(const VectorList<Scalar>& weights) const {
    const Vector<Scalar> own = units();
    Vector<Scalar> centre = filled<Scalar>(own.size(), 0);
    for (const Vector<Scalar>& w : weights)
      add_multiple(centre, 1 / max_norm(times_each(w, own)), w);
    return centre;
  }

  /// `optimal` if the set is not empty. Comes first. The sum for `w` is needed anyway, and sets
  /// the solver's scales.
  Outcome feasibility(const Vector<Scalar>& w) {
    if (!plain_) {
      constexpr Index cheap_rows = 64;
      const bool is_scalar = w.size() == 1 && reduced_->feasible_set().h.size() > cheap_rows;
      return state_ = is_scalar ? reduced_->feasibility(w, any_gap) : reduced_->feasibility();
    }
    if (plain_sum(w).outcome == Outcome::stopped) return Outcome::stopped;
    const Outcome plain = plain_->feasibility();
    if (plain == Outcome::optimal || plain == Outcome::stopped || !can_reduce()) return plain;
    // Without a Slater point, plain sums may converge to wrong values.
    const Outcome outcome = reduce();
    if (outcome == Outcome::optimal && !reduced_->feasible_set().steps.empty()) plain_.reset();
    return outcome;
  }

  /// From the normalized variables and those of the epigraph to the objectives.
  [[nodiscard]] LiftedConicSet<Scalar> linear_image() const {
    const Vector<Scalar>& own = normalization_.scaling().units;
    VectorList<Scalar> generators = generators_;
    for (Vector<Scalar>& w : generators) w = times_each(w, own);
    LiftedConicSet<Scalar> image =
        conic_image(with_epigraph(normalization_.model(), generators), solvers_.checkpoint());
    scale_in_place(image.map, own, filled<Scalar>(image.map.cols(), 1));
    return image;
  }

  /// `optimal` if the reduced set is there. It is built in the first call.
  Outcome reduce() {
    if (reduced_ || !can_reduce()) return state_;
    ConicMinimizer<Scalar> built = minimizer();
    const Outcome outcome = built.feasibility();
    if (outcome == Outcome::stopped) return outcome;
    // The first solve sets the scales. With this one, all threads get the same answers.
    if (outcome == Outcome::optimal) built.approximate_minimizer(centre_of(generators_));
    reduced_ = std::move(built);
    return state_ = outcome;
  }

  /// After `reduce`.
  [[nodiscard]] ConicMinimizer<Scalar>& reduced() { return *reduced_; }

  /// `optimal` if the infimum is finite, and `unbounded` if it is not.
  Outcome boundedness(const Vector<Scalar>& w) {
    if (!is_plain_first_) return reduced_->boundedness(w);
    if (!plain_) return reduced_->boundedness_by_reduction(w);
    const Vector<Scalar> shares = times_each(w, units());
    const Outcome plain = plain_->boundedness(shares);
    const bool is_clear = plain == Outcome::optimal
                              ? !plain_->has_faint_cost(shares)
                              : plain != Outcome::failed && !plain_->has_far_limits();
    if (is_clear || !can_reduce()) return plain;
    const Outcome outcome = reduce();
    if (outcome == Outcome::optimal) return reduced_->boundedness_by_reduction(w);
    return outcome == Outcome::stopped ? outcome : Outcome::failed;
  }

  /// Aims at a value within `gap` of the bound, and returns the best pair that it finds. Its x is
  /// in the user's units, and has passed the `acceptance`.
  ConicMinimum<Scalar> minimize(const Vector<Scalar>& w, double gap, const Start& start,
                                const Acceptance<Scalar>& acceptance) {
    if (!plain_) return restored(reduced_->minimize(w, gap, start), acceptance);
    ConicEstimate<Scalar> found = plain_sum(w, gap, start);
    ConicMinimum<Scalar> best = restored(minimum_of(found), acceptance);
    if (found.outcome == Outcome::optimal &&
        (best.outcome == Outcome::failed || found.violation > common_tolerance::settled)) {
      const ConicEstimate<Scalar> finer =
          plain_->minimize(times_each(w, units()), gap, found.start, common_tolerance::converged);
      if (finer.outcome != Outcome::failed) best = restored(minimum_of(found = finer), acceptance);
    }
    // A plain answer is poor if it misses what `accuracy_share` leaves to spare.
    const bool is_poor = best.outcome == Outcome::optimal &&
                         found.uncertainty > gap * common_tolerance::close_call &&
                         can_reduce_cheaply();
    if ((best.outcome != Outcome::failed && !is_poor) || reduce() != Outcome::optimal) return best;
    ConicMinimum<Scalar> closer = restored(reduced_->minimize(w, gap, nullptr), acceptance);
    closer.start = best.start;
    const bool is_better = closer.outcome == Outcome::optimal &&
                           w.dot(closer.image) - closer.lower_bound < found.uncertainty;
    return !is_poor || is_better || closer.outcome == Outcome::stopped ? closer : best;
  }

  /// What a solve without reduction of the dual finds, in normalized variables, or else nothing. It
  /// is remembered.
  Vector<Scalar> approximate_minimizer(const Vector<Scalar>& w) {
    const Vector<Scalar> x = plain_ ? plain_sum(w).x : reduced_->approximate_minimizer(w);
    return x.head(std::min(x.size(), normalization_.model().variable_count()));
  }

  /// Gives the solver its first problem if it has had none, so that all copies will answer alike.
  void set_up(const Vector<Scalar>& w) {
    if (!plain_ && !reduced_->is_set_up()) reduced_->approximate_minimizer(w);
  }

 private:
  static constexpr double any_gap = std::numeric_limits<double>::infinity();

  ConicEstimate<Scalar> plain_sum(const Vector<Scalar>& w, double gap = any_gap,
                                  const Start& start = nullptr) {
    return plain_->minimize(times_each(w, units()), gap, start);
  }

  [[nodiscard]] ConicMinimizer<Scalar> minimizer() const {
    const LiftedConicSet<Scalar> image = linear_image();
    return {image, ConicScaling<Scalar>::of_limits(image), solvers_};
  }

  /// The set is known not to be empty.
  [[nodiscard]] ConicMinimum<Scalar> minimum_of(const ConicEstimate<Scalar>& found) const {
    if (found.outcome == Outcome::infeasible) return {Outcome::failed};
    if (found.outcome != Outcome::optimal) return {found.outcome};
    return {found.outcome, found.x, {}, found.lower_bound, found.start, plain_->multipliers(found)};
  }

  /// Drops the variables of the epigraph, and puts the objectives' own values in their place.
  [[nodiscard]] ConicMinimum<Scalar> restored(ConicMinimum<Scalar> minimum,
                                              const Acceptance<Scalar>& acceptance) const {
    const Model<Scalar>& model = normalization_.model();
    const Scaling<Scalar>& scaling = normalization_.scaling();
    if (minimum.outcome != Outcome::optimal) return minimum;
    minimum.x.conservativeResize(model.variable_count());
    if (plain_ || !model.has_linear_objectives())
      minimum.image = times_each(model(minimum.x), scaling.units);
    minimum.x = normalization_.restore(minimum.x);
    minimum.quadratic = times_each(minimum.quadratic, scaling.quadratic);
    if (!acceptance.accepts(minimum.x, solvers_.checkpoint())) minimum.outcome = Outcome::failed;
    return minimum;
  }

  Normalization<Scalar> normalization_;
  VectorList<Scalar> generators_;
  ConicSolvers<Scalar> solvers_;
  bool is_plain_first_;
  std::optional<PlainSums<Scalar>> plain_;
  std::optional<ConicMinimizer<Scalar>> reduced_;
  Outcome state_ = Outcome::failed;  // of the reduced set
};

}  // namespace recone::detail
