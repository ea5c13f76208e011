// The primal simplex method, made for long runs of objectives over one feasible set.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "recone/solvers/lp/dual_simplex.hpp"
#include "recone/solvers/lp/infeasibilities.hpp"
#include "recone/solvers/lp/ratio_test.hpp"
#include "recone/solvers/lp/returns.hpp"
#include "recone/solvers/lp/tableau.hpp"

namespace recone::detail {

/// Every call starts from the current basis; in floating point, the dual method proposes the first
/// one. If the basis is infeasible, at the start or after rounding is corrected, the sum of the
/// infeasibilities is minimized first. An outcome is returned only once recomputed values confirm
/// it.
template <Number Scalar>
class Simplex {
 public:
  using Interrupted = std::function<bool()>;

  explicit Simplex(const LinearImage<Scalar>& image)
      : tableau_(std::make_shared<const StandardForm<Scalar>>(image)),
        ratio_test_(tableau_.form().row_count()),
        infeasibilities_(tableau_.form().row_count()),
        has_empty_interval_(std::ranges::any_of(tableau_.form().bounds(), is_empty<Scalar>)),
        has_basis_(tableau_.form().variable_count() < least_for_dual) {}

  /// Minimizes wᵀMx, for a w whose largest entry is about 1.
  Outcome minimize(const Vector<Scalar>& w, const Interrupted& interrupted) {
    if (has_empty_interval_) return Outcome::infeasible;
    w_ = w;
    return optimize(interrupted);
  }

  /// After an optimum, minimizes gᵀMx among the optimal points.
  Outcome break_tie(const Vector<Scalar>& g, const Interrupted& interrupted) {
    if (!tableau_.pricing().confine_to_ties()) return Outcome::optimal;
    const Outcome outcome = minimize(g, interrupted);
    tableau_.pricing().unconfine();
    return outcome;
  }

  /// A measure of how far the basis is from minimizing wᵀMx.
  [[nodiscard]] Scalar distance_from(const Vector<Scalar>& w) {
    tableau_.price(w);
    return tableau_.pricing().total_score();
  }

  [[nodiscard]] Vector<Scalar> point() const { return tableau_.point(); }
  [[nodiscard]] Vector<Scalar> value() const { return tableau_.value(); }
  [[nodiscard]] Basis basis() const { return tableau_.basis(); }
  [[nodiscard]] std::int64_t pivots() const { return pivots_; }

  /// Of the rows, after an optimum. After `infeasible` they are a Farkas certificate.
  [[nodiscard]] Vector<Scalar> multipliers() {
    price();
    return tableau_.multipliers();
  }

  void restore(const Basis& basis, const Interrupted& interrupted = {}) {
    tableau_.restore(basis, Checkpoint(interrupted));
    ratio_test_.forget();
    has_basis_ = has_basis_ || !basis.basic.empty();
  }

 private:
  template <Floating>
  friend class ParametricSimplex;

  enum class Step : std::uint8_t { moved, ray, level, small_pivot, inaccurate };

  /// How far a variable can enter, and what stops it: a basic variable, or else its own bound.
  struct Move {
    int entering, direction;
    Scalar length;
    std::optional<Blocker<Scalar>> leaving;
    Scalar largest_rate;
    bool has_small_pivot = false;
  };

  /// A program with fewer variables gains nothing from the dual method, whose pivots are less safe.
  static constexpr int least_for_dual = 100;
  static constexpr int iterations_per_variable = 200;
  static constexpr int iterations_between_checks = Exact<Scalar> ? 1 : 8;
  /// Such moves often lead to a better conditioned basis, but they can also go round in a circle.
  static constexpr int most_level_moves = 20;
  /// Reduced costs that went through no more updates than this are trusted at an optimum.
  static constexpr int trusted_updates = 8;

  Outcome optimize(const Interrupted& interrupted) {
    const std::int64_t most =
        std::int64_t{iterations_per_variable} * (tableau_.form().variable_count() + 10);
    checkpoint_ = Checkpoint(interrupted);
    accept_small_pivots_ = false;
    moved_ = false;
    level_moves_ = 0;
    returns_.forget();
    if (has_basis_ && !tableau_.factor().needs_refactoring()) reprice();
    std::optional<Outcome> outcome;
    for (std::int64_t iteration = 1; !outcome; ++iteration) {
      if (iteration > most || returns_.count() > most_level_moves) {
        outcome = Outcome::failed;
      } else if (iteration % iterations_between_checks == 0 && interrupted && interrupted()) {
        outcome = Outcome::stopped;
      } else if (!completes([&] { outcome = iterate(); })) {
        tableau_ = tableau_.at_start();  // the factorization is half done
        ratio_test_.forget();
        flat_.clear();
        postponed_.clear();
        outcome = Outcome::stopped;
      }
    }
    release(flat_);
    release(postponed_);
    return *outcome;
  }

  /// `minimize`, from a new factorization.
  Outcome confirm(const Vector<Scalar>& w, const Interrupted& interrupted) {
    tableau_.expire_factors();
    return minimize(w, interrupted);
  }

  void find_first_basis() {
    if constexpr (Floating<Scalar>) {
      const std::int64_t pivots = DualSimplex<Scalar>(tableau_, checkpoint_).run(w_);
      // The many solves of three or more objectives repay the better choices of true lengths.
      if (pivots > 0 && w_.size() > 2) tableau_.measure_edges(checkpoint_);
      pivots_ += pivots;
      moved_ = true;
    }
    has_basis_ = true;
    reprice();
  }

  std::optional<Outcome> iterate() {
    if (!has_basis_) find_first_basis();
    if (tableau_.factor().needs_refactoring()) {
      refresh();
      release(postponed_);
    }
    const int entering = tableau_.pricing().entering();
    if (entering < 0) return conclude();
    const Step step = take_step(entering);
    if (step == Step::moved) {
      release(flat_);
      if (std::exchange(accept_small_pivots_, false)) release(postponed_);
      if (!feasible() && infeasibilities_.update(tableau_)) price();
    } else if ((step == Step::ray || step == Step::inaccurate) && !fresh()) {
      refresh();
    } else if (step == Step::ray && feasible() && descends(entering)) {
      return Outcome::unbounded;
    } else {
      tableau_.bar(entering);
      (step == Step::ray || step == Step::level ? flat_ : postponed_).push_back(entering);
    }
    return std::nullopt;
  }

  /// No variable wants to enter: confirm that, or go on.
  std::optional<Outcome> conclude() {
    if (!postponed_.empty()) {
      if (accept_small_pivots_) return Outcome::failed;
      accept_small_pivots_ = fresh() && postponed_at_ == pivots_;
      postponed_at_ = pivots_;
      if (!fresh()) refresh();
      release(postponed_);
      return std::nullopt;
    }
    if (!feasible()) {
      if (!fresh()) {
        refresh();
        return std::nullopt;
      }
      return infeasibilities_.are_clear() ? Outcome::infeasible : Outcome::failed;
    }
    if constexpr (!Exact<Scalar>) {
      if (std::exchange(moved_, false)) {
        const Scalar correction = tableau_.correct_solution();
        if (!is_finite(correction)) return Outcome::failed;
        if (infeasibilities_.update(tableau_) ||
            (correction > lp_tolerance::feasibility && !fresh())) {
          refresh();
          return std::nullopt;
        }
      }
      if (updates_since_pricing_ > trusted_updates) {
        price();
        return std::nullopt;
      }
    }
    return Outcome::optimal;
  }

  Step take_step(int entering) {
    const std::optional<Move> move = plan(entering);
    if (!move) return Step::ray;
    // Along so long an edge, the reduced cost may be only the rounding of its terms.
    const Scalar noise = move->largest_rate * unless_exact<Scalar>(common_tolerance::rounding);
    if (magnitude(tableau_.pricing().cost(entering)) <= noise && ++level_moves_ > most_level_moves)
      return Step::level;
    // Once rounding has led in a circle, the gain has to be clear for the whole edge.
    if (returns_.count() > 0 && feasible() &&
        magnitude(tableau_.pricing().cost(entering)) <=
            move->largest_rate * unless_exact<Scalar>(lp_tolerance::optimality))
      return Step::level;
    if (move->has_small_pivot && !accept_small_pivots_) return Step::small_pivot;
    return make(*move) ? Step::moved : Step::inaccurate;
  }

  /// Unset if nothing stops the variable.
  std::optional<Move> plan(int entering) {
    const int direction = tableau_.pricing().cost(entering) < 0 ? 1 : -1;
    const Scalar largest = find_blockers(tableau_.load_column(entering), direction);
    std::optional<Blocker<Scalar>> leaving;
    if (!blockers_.empty()) leaving = ratio_test_.choose(blockers_);
    if (!feasible())
      leaving =
          best_breakpoint(breakpoints_, magnitude(tableau_.pricing().cost(entering)), leaving);

    const auto& [lower, upper] = tableau_.bounds(entering);
    if (lower && upper && (!leaving || *upper - *lower <= leaving->step()))
      return Move{entering, direction, *upper - *lower, std::nullopt, largest};
    if (!leaving) return std::nullopt;
    const Scalar least_safe = std::max<Scalar>(
        std::min(largest, Scalar(1)) * unless_exact<Scalar>(lp_tolerance::safe_pivot),
        largest * unless_exact<Scalar>(common_tolerance::degenerate));
    return Move{entering, direction, leaving->step(), leaving, largest, leaving->rate < least_safe};
  }

  /// Straight after `plan`. False, with nothing changed, if `load_row` objects.
  bool make(const Move& move) {
    if (const auto& leaving = move.leaving) {
      if (!load_row(move.entering, *leaving)) return false;
      tableau_.exchange(move.entering, move.direction * move.length, leaving->position,
                        leaving->upper);
      ratio_test_.follow(leaving->position, move.direction, tableau_.column());
      infeasibilities_.replace(leaving->position);
      ++updates_since_pricing_;
      ++pivots_;
    } else {
      tableau_.flip(move.entering, move.direction > 0);
    }
    moved_ = true;
    return true;
  }

  /// False if the pivot in the row disagrees with that in the column, and a new factorization may
  /// help.
  bool load_row(int entering, const Blocker<Scalar>& leaving) {
    tableau_.load_row(leaving.position);
    const Scalar in_row = magnitude(tableau_.pricing().row().values[entering]);
    const Scalar allowed = leaving.rate * unless_exact<Scalar>(lp_tolerance::pivot_agreement);
    if (magnitude<Scalar>(in_row - leaving.rate) <= allowed || accept_small_pivots_) return true;
    tableau_.pricing().discard_row();
    return false;
  }

  /// Lists the bounds that the basic variables run into, and the violated ones that they return
  /// to. Returns the largest rate.
  Scalar find_blockers(const IndexedVector<Scalar>& column, int direction) {
    blockers_.clear();
    breakpoints_.clear();
    const Scalar largest = column.largest();
    const Scalar noise = std::max(largest, Scalar(1)) * unless_exact<Scalar>(lp_tolerance::pivot);
    for (const int i : feasible() ? tableau_.solution().first_to_block(column, direction, noise)
                                  : column.nonzeros()) {
      const Scalar rate = magnitude(column[i]);
      if (rate <= noise) continue;
      const bool rises = (column[i] < 0) == (direction > 0);
      const int side = rises ? 1 : -1;
      const int slope = infeasibilities_.slopes()[i];
      if (slope == side) continue;  // already beyond the bound ahead
      const int j = tableau_.basic()[i];
      const auto& [lower, upper] = tableau_.bounds(j);
      const auto& ahead = rises ? upper : lower;
      const auto& behind = rises ? lower : upper;
      const Scalar& z = tableau_.solution()[i];
      if (slope != 0 && behind)
        breakpoints_.push_back({i, side * (*behind - z), rate, !rises, false});
      if (ahead) blockers_.push_back({i, side * (*ahead - z), rate, rises, ahead == behind});
    }
    return largest;
  }

  /// Whether the objective falls along the unbounded edge of `entering` by more than its rounding.
  bool descends(int entering) {
    Scalar terms = 1;
    const IndexedVector<Scalar>& column = tableau_.load_column(entering);
    for (const int i : column.nonzeros()) {
      for (const Term<Scalar>& cost : tableau_.form().costs()[tableau_.basic()[i]]) {
        terms = std::max(terms, magnitude<Scalar>(cost.value * column[i]));
      }
    }
    return magnitude(tableau_.pricing().cost(entering)) >
           terms * unless_exact<Scalar>(lp_tolerance::tie);
  }

  [[nodiscard]] bool feasible() const { return infeasibilities_.none(); }

  void price() {
    feasible() ? tableau_.price(w_) : tableau_.price_basic(infeasibilities_.slopes());
    updates_since_pricing_ = 0;
  }

  void reprice() {
    infeasibilities_.update(tableau_);
    price();
  }

  [[nodiscard]] bool fresh() const { return Exact<Scalar> || tableau_.factor().updates() == 0; }

  void refresh() {
    if (!fresh()) returns_.note(tableau_.basic(), tableau_.at_upper());
    ratio_test_.keep_displacements(tableau_.basic(), tableau_.form().variable_count(),
                                   [this] { tableau_.refactor(checkpoint_); });
    if constexpr (!Exact<Scalar>) tableau_.correct_solution();
    reprice();
  }

  void release(std::vector<int>& barred) {
    for (const int j : barred) tableau_.release(j);
    barred.clear();
  }

  Tableau<Scalar> tableau_;
  Checkpoint checkpoint_ = Checkpoint::never();  // of the current call
  RatioTest<Scalar> ratio_test_;
  Infeasibilities<Scalar> infeasibilities_;
  Returns returns_;
  Vector<Scalar> w_;
  std::vector<Blocker<Scalar>> blockers_, breakpoints_;
  std::vector<int> flat_;       // barred: their edges are level
  std::vector<int> postponed_;  // barred: their pivots are doubtful
  std::int64_t pivots_ = 0;
  std::int64_t postponed_at_ = -1;  // `pivots_` when the postponed variables last had their turn
  int updates_since_pricing_ = 0, level_moves_ = 0;
  bool has_empty_interval_;
  bool has_basis_;
  bool moved_ = false, accept_small_pivots_ = false;
};

}  // namespace recone::detail
