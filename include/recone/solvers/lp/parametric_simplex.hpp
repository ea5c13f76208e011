// The parametric simplex method: the optimal vertices as the objective turns from one to another.
#pragma once

#include <algorithm>
#include <concepts>
#include <limits>
#include <utility>

#include "recone/solvers/lp/simplex.hpp"

namespace recone::detail {

/// Follows the minimizer of w(t)ᵀMx, with w(t) = (1 − t) · first + t · last, as t grows from 0.
/// Each vertex costs a pivot or two.
///
/// The way is taken in *stretches*, each as long as one factorization lasts. Nothing is recomputed
/// within a stretch, so at its end the ordinary simplex method has to confirm the optimum.
template <Floating Scalar>
class ParametricSimplex {
 public:
  using Interrupted = typename Simplex<Scalar>::Interrupted;

  struct Stretch {
    /// Unless it is `optimal`, the way cannot go on.
    Outcome outcome;
    /// Whether its vertices were optimal, and none was missed.
    bool is_confirmed;
  };

  /// `simplex` is at a minimizer for `first`.
  ParametricSimplex(Simplex<Scalar> simplex, Vector<Scalar> first, Vector<Scalar> last)
      : simplex_(std::move(simplex)), first_(std::move(first)), last_(std::move(last)) {}

  /// The present vertex is optimal for this t.
  [[nodiscard]] Scalar place() const { return place_; }
  [[nodiscard]] Vector<Scalar> point() const { return simplex_.point(); }
  [[nodiscard]] Vector<Scalar> value() const { return simplex_.value(); }
  [[nodiscard]] Basis basis() const {
    return {.basic = simplex_.tableau_.basic(), .at_upper = simplex_.tableau_.at_upper()};
  }

  /// Goes on until t passes `end`, or the stretch is over. Before it leaves a vertex, it calls
  /// `leave(drop)`, where `drop` is how far (last − first)ᵀMx is going to fall. That returns false
  /// to stop. The last vertex of a stretch is left with an infinite drop.
  template <std::predicate<Scalar> Leave>
  Stretch advance(Scalar end, Leave leave, const Interrupted& interrupted) {
    Tableau<Scalar>& tableau = simplex_.tableau_;
    simplex_.infeasibilities_.update(tableau);
    if (!simplex_.feasible()) return {simplex_.minimize(weight(), interrupted), false};
    tableau.price(weight());
    tableau.pricing().set_rule(Rule::parametric);
    tableau.price(last_);
    Outcome outcome = pivot_until(end, leave, interrupted);
    tableau.pricing().set_rule(Rule::steepest_edge);
    tableau.pricing().reset_weights(tableau.basic());
    if (outcome != Outcome::stopped && !leave(std::numeric_limits<Scalar>::infinity()))
      outcome = Outcome::stopped;

    const Vector<Scalar> w = weight(), before = simplex_.value();
    const Outcome check = simplex_.confirm(w, interrupted);
    const Scalar change = std::abs(dot<Scalar>(w, simplex_.value() - before));
    return {check == Outcome::optimal ? outcome : check,
            check == Outcome::optimal &&
                change <= lp_tolerance::tie_loss * std::max(max_norm(before), Scalar(1))};
  }

 private:
  /// Flips of bounds do not wear the factorization, but add rounding too.
  static constexpr int most_steps = 500;

  [[nodiscard]] Vector<Scalar> weight() const { return ((1 - place_) * first_) + (place_ * last_); }

  /// The values carry the rounding of the whole way since they were last computed. They are
  /// computed again if that way was long relative to them, as it is after a distant vertex.
  void travel(Scalar distance) {
    constexpr Scalar long_way = 1000;
    Tableau<Scalar>& tableau = simplex_.tableau_;
    travelled_ += distance;
    if (travelled_ <= long_way || travelled_ <= long_way * tableau.solution().largest()) return;
    tableau.correct_solution();
    travelled_ = 0;
  }

  template <std::predicate<Scalar> Leave>
  Outcome pivot_until(Scalar end, Leave& leave, const Interrupted& interrupted) {
    Tableau<Scalar>& tableau = simplex_.tableau_;
    const Scalar start = place_;
    for (int step = 0; step == 0 || (step < most_steps && !tableau.factor().needs_refactoring());
         ++step) {
      if (step % simplex_.iterations_between_checks == 0 && interrupted()) return Outcome::stopped;
      const int entering = tableau.pricing().entering();
      if (entering < 0) {
        place_ = 1;
        break;
      }
      // Its reduced cost, in the direction that it moves, falls from `loss` to −`gain`.
      const Scalar cost = tableau.pricing().cost(entering), gain = std::abs(cost);
      const Scalar loss =
          std::max<Scalar>(tableau.pricing().earlier_cost(entering) * (cost < 0 ? 1 : -1), 0);
      place_ = std::max(place_, start + ((1 - start) * loss / (loss + gain)));
      if (place_ > end) break;

      const auto move = simplex_.plan(entering);
      const bool is_fresh = tableau.factor().updates() == 0;
      if (!move) return is_fresh ? Outcome::unbounded : Outcome::optimal;
      if (move->has_small_pivot && !is_fresh) break;
      if (move->length > 0 && !leave(move->length * (loss + gain) / (1 - start)))
        return Outcome::stopped;
      simplex_.accept_small_pivots_ = is_fresh;
      if (!simplex_.make(*move)) break;
      travel(move->length * std::max(move->largest_rate, Scalar(1)));
    }
    return Outcome::optimal;
  }

  Simplex<Scalar> simplex_;
  Vector<Scalar> first_, last_;
  Scalar place_ = 0, travelled_ = 0;
};

}  // namespace recone::detail
