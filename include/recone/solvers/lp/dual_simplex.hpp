// The dual simplex method, which finds the first basis of a program.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <vector>

#include "recone/solvers/lp/tableau.hpp"

namespace recone::detail {

/// Moves from the basis of the slacks to one that is feasible and, as a rule, nearly optimal. It
/// only proposes: it changes each cost as far as it needs to stay dual feasible, and gives up where
/// a pivot is in doubt. The primal method then settles the true program.
///
/// The leaving variable is chosen by dual steepest edge (Forrest and Goldfarb), and the entering
/// one by a ratio test that passes breakpoints by flipping bounds (Fourer).
template <Floating Scalar>
class DualSimplex {
 public:
  DualSimplex(Tableau<Scalar>& tableau, Checkpoint checkpoint)
      : tableau_(&tableau),
        pricing_(&tableau.pricing()),
        checkpoint_(checkpoint),
        weights_(tableau.form().variable_count(), 1),
        merits_((tableau.form().row_count() / block_size) + 1),
        best_(merits_.touched.size()),
        side_(tableau.form().row_count()),
        flips_(side_) {}

  /// Returns the number of pivots.
  std::int64_t run(const Vector<Scalar>& w) {
    tableau_->price(w);
    if (suits_primal_method()) return 0;
    perturb_costs();
    const std::int64_t most = std::int64_t{iterations_per_variable} * std::ssize(weights_);
    std::int64_t iteration = 0;
    pricing_->set_rule(Rule::dual);
    tableau_->correct_solution();
    rate_all_rows();
    for (; iteration < most; ++iteration) {
      checkpoint_.now_and_then(4 * (iteration + 1));
      if (tableau_->factor().needs_refactoring()) refresh();
      const int position = leaving();
      if (position < 0) break;
      if (pivot(position)) continue;
      pricing_->discard_row();
      if (tableau_->factor().updates() == 0) break;
      refresh();
    }
    pricing_->set_rule(Rule::steepest_edge);
    pricing_->reset_weights(tableau_->basic());
    return iteration;
  }

 private:
  /// A variable that can take the leaving one toward its bound.
  struct Breakpoint {
    Scalar ratio, rate;
    int variable;
  };

  static constexpr int iterations_per_variable = 5;

  [[nodiscard]] Scalar width_of(int j) const {
    const auto& [lower, upper] = tableau_->bounds(j);
    return lower && upper ? *upper - *lower : std::numeric_limits<Scalar>::infinity();
  }

  /// Whether the slacks are nearly feasible, while some cost would have to be shifted. The dual
  /// method would then give up that start to solve another program.
  [[nodiscard]] bool suits_primal_method() const {
    constexpr int rows_per_violation = 100;
    int violations = 0;
    for (int i = 0; i < side_.size(); ++i) violations += int{tableau_->solution().excess(i) != 0};
    if (violations * rows_per_violation > side_.size()) return false;
    for (int j = 0; j < tableau_->form().column_count(); ++j) {
      if (pricing_->gain(j, pricing_->cost(j)) > 0 && !std::isfinite(width_of(j))) return true;
    }
    return false;
  }

  /// A size for the perturbation of cost j, which ends ties between the ratios.
  [[nodiscard]] Scalar perturbation(int j) const {
    const Scalar random = 1 + ((static_cast<std::uint32_t>(j) * 2654435761U) * Scalar(0x1p-32));
    return lp_tolerance::perturbation * random * (1 + std::abs(costs_[j]));
  }

  /// Each column moves to the bound that its cost favours, if it has two.
  void perturb_costs() {
    costs_ = pricing_->costs().values;
    for (int j = 0; j < tableau_->form().column_count(); ++j) {
      if (pricing_->gain(j, costs_[j]) > 0 && std::isfinite(width_of(j)))
        tableau_->rest(j, costs_[j] < 0);
      const Scalar side = pricing_->gain(j, -1) - pricing_->gain(j, 1);
      shift_cost(j, side * perturbation(j) / 2);
    }
    restore_dual_feasibility();
  }

  void shift_cost(int j, Scalar change) {
    costs_[j] += change;
    pricing_->costs().values[j] += change;
  }

  void restore_dual_feasibility() {
    for (int j = 0; j < std::ssize(weights_); ++j) {
      const Scalar d = pricing_->cost(j);
      if (pricing_->gain(j, d) <= 0) continue;
      const bool is_free = pricing_->gain(j, -d) > 0;
      shift_cost(j, -d - (is_free ? 0 : std::copysign(perturbation(j), d)));
    }
  }

  void refresh() {
    tableau_->refactor(checkpoint_);
    tableau_->price_costs(costs_);
    restore_dual_feasibility();
    rate_all_rows();
  }

  void rate_row(int i) {
    const Scalar excess = tableau_->solution().excess(i);
    const Scalar violation =
        std::max<Scalar>(std::abs(excess) - lp_tolerance::clear_infeasibility, 0);
    merits_.values[i] = violation * violation / weights_[tableau_->basic()[i]];
    merits_.touched[i / block_size] = 1;
  }

  void rate_all_rows() {
    for (int i = 0; i < side_.size(); ++i) rate_row(i);
  }

  /// The position of the variable to leave, or −1 if all are within their bounds.
  int leaving() {
    const int b =
        best_block(merits_.touched, best_, [this](int k) { return merits_.block(k).maxCoeff(); });
    if (b < 0) return -1;
    return (b * block_size) + place_of_largest(merits_.block(b).data());
  }

  /// False if no variable can enter, or only by a doubtful pivot.
  bool pivot(int position) {
    const Scalar excess = tableau_->solution().excess(position);
    tableau_->load_row(position);
    pricing_->find_in_row(excess < 0 ? 1 : -1, common_tolerance::clear_pivot, candidates_);
    if (!choose_entering(excess)) return false;
    const int entering = passed_.back().variable;
    const Scalar in_row = pricing_->row().values[entering];
    const IndexedVector<Scalar>& column = tableau_->load_column(entering);
    const Scalar pivot = column[position];
    if (!(std::abs(pivot - in_row) <= lp_tolerance::safe_pivot * std::abs(pivot))) return false;
    if (passed_.back().ratio == 0) shift_cost(entering, -pricing_->cost(entering));
    passed_.pop_back();

    update_weights(position, entering, column);
    flip_passed();
    const auto& [lower, upper] = tableau_->bounds(tableau_->basic()[position]);
    const Scalar step = (tableau_->solution()[position] - (excess < 0 ? *lower : *upper)) / pivot;
    tableau_->exchange(entering, step, position, excess > 0);
    for (const int i : column.nonzeros()) rate_row(i);
    for (const int i : flips_.nonzeros()) rate_row(i);
    return true;
  }

  /// Lists in `passed_` the variables to flip, and last the one to enter. Flips go on while they
  /// leave some of the excess. After that, Harris's rule takes the largest pivot nearby.
  bool choose_entering(Scalar excess) {
    const auto is_later = [](const Breakpoint& a, const Breakpoint& b) {
      return a.ratio > b.ratio;
    };
    const auto reach = [](const Breakpoint& b) {
      return b.ratio + (lp_tolerance::dual_slack / b.rate);
    };
    const Scalar* const row = pricing_->row().values.data();
    Scalar left = std::abs(excess);
    Scalar longest = std::numeric_limits<Scalar>::infinity();
    waiting_.clear();
    for (const auto& [j, rate] : candidates_) {
      const Scalar slack =
          std::max<Scalar>(pricing_->cost(j) * std::copysign(Scalar(1), row[j] * excess), 0);
      if (slack > longest * rate) continue;
      waiting_.push_back({slack / rate, rate, j});
      if (rate * width_of(j) >= left) longest = std::min(longest, reach(waiting_.back()));
    }
    std::erase_if(waiting_, [&](const Breakpoint& b) { return b.ratio > longest; });
    std::ranges::make_heap(waiting_, is_later);

    passed_.clear();
    Scalar largest = 0;
    Breakpoint chosen{0, 0, -1};
    for (; !waiting_.empty() && waiting_.front().ratio <= longest; waiting_.pop_back()) {
      std::ranges::pop_heap(waiting_, is_later);
      const Breakpoint& next = waiting_.back();
      left -= next.rate * width_of(next.variable);
      largest = std::max(largest, next.rate);
      if (left > 0) {
        passed_.push_back(next);
      } else {
        longest = std::min(longest, reach(next));
        if (next.rate > chosen.rate) chosen = next;
      }
    }
    passed_.push_back(chosen);
    while (passed_.back().rate < largest * lp_tolerance::degenerate_pivot_share) passed_.pop_back();
    return largest > 0 && left <= lp_tolerance::clear_infeasibility;
  }

  /// The weight of a basic variable is the squared length of its row of B⁻¹.
  void update_weights(int position, int entering, const IndexedVector<Scalar>& column) {
    const IndexedVector<Scalar>& row = tableau_->inverse_row();
    Scalar length = 0;
    side_.clear();
    for (const int i : row.nonzeros()) {
      length += row[i] * row[i];
      side_.push(i, row[i]);
    }
    tableau_->solve(side_);
    const Scalar reciprocal = 1 / column[position];
    for (const int i : column.nonzeros()) {
      const Scalar ratio = column[i] * reciprocal;
      Scalar& weight = weights_[tableau_->basic()[i]];
      weight = std::max<Scalar>(weight + (ratio * ((ratio * length) - (2 * side_[i]))),
                                lp_tolerance::least_edge);
    }
    weights_[entering] =
        std::max<Scalar>(length * reciprocal * reciprocal, lp_tolerance::least_edge);
  }

  /// Leaves the change of the basic solution in `flips_`.
  void flip_passed() {
    flips_.clear();
    if (passed_.empty()) return;
    flips_.edit([this](Scalar* side) {
      for (const Breakpoint& passed : passed_) {
        const int j = passed.variable;
        const bool rises = pricing_->gain(j, -1) > 0;
        tableau_->form().columns().subtract(j, rises ? width_of(j) : -width_of(j), side);
        tableau_->rest(j, rises);
      }
    });
    tableau_->solve(flips_);
    tableau_->solution().add(1, flips_);
  }

  Tableau<Scalar>* tableau_;
  Pricing<Scalar>* pricing_;
  Checkpoint checkpoint_;
  AlignedVector<Scalar> costs_, weights_;  // by variable
  BlockVector<Scalar> merits_;             // by position
  std::vector<Scalar> best_;
  IndexedVector<Scalar> side_, flips_;
  std::vector<Term<Scalar>> candidates_;
  std::vector<Breakpoint> waiting_, passed_;
};

}  // namespace recone::detail
