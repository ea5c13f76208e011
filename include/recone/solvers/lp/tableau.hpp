// The state of the simplex method, and the steps that change it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "recone/core/selected.hpp"
#include "recone/geometry/vectors.hpp"
#include "recone/solvers/lp/basic_solution.hpp"
#include "recone/solvers/lp/basis_factor.hpp"
#include "recone/solvers/lp/lp_solver.hpp"
#include "recone/solvers/lp/pricing.hpp"
#include "recone/solvers/lp/row_products.hpp"
#include "recone/solvers/lp/standard_form.hpp"

namespace recone::detail {

/// A basis with its factorization, its basic solution and its reduced costs. Rows and columns of
/// the tableau B⁻¹[A I] are computed when they are needed.
template <Number Scalar>
class Tableau {
 public:
  explicit Tableau(std::shared_ptr<const StandardForm<Scalar>> form)
      : form_(std::move(form)),
        places_(form_->variable_count(), Place::basic),
        z_(form_->variable_count(), Scalar(0)),
        solution_(form_->row_count()),
        factor_(form_->row_count()),
        pricing_(*form_),
        column_(form_->row_count()),
        work_(form_->row_count()),
        edge_(form_->row_count()) {
    for (int j = 0; j < form_->variable_count(); ++j) rest(j, false);
    low_places_ = places_;
    restore({}, Checkpoint::never());
  }

  [[nodiscard]] const StandardForm<Scalar>& form() const { return *form_; }
  /// The same program at the basis of its slacks.
  [[nodiscard]] Tableau at_start() const { return Tableau(form_); }
  [[nodiscard]] const std::vector<int>& basic() const { return basic_; }
  [[nodiscard]] BasicSolution<Scalar>& solution() { return solution_; }
  [[nodiscard]] const BasisFactor<Scalar>& factor() const { return factor_; }
  [[nodiscard]] Pricing<Scalar>& pricing() { return pricing_; }
  [[nodiscard]] const Interval<Scalar>& bounds(int j) const { return form_->bounds()[j]; }

  [[nodiscard]] Basis basis() const {
    return {basic_, at_upper(), pricing_.weights(form_->variable_count())};
  }

  [[nodiscard]] std::vector<int> at_upper() const {
    std::vector<int> raised;
    const auto is_raised = [this](int j) { return places_[j] == Place::upper; };
    raised.resize(selected(form_->boxed(), is_raised, raised).size());
    raised.shrink_to_fit();
    return raised;
  }

  /// Moves to `basis`, or to the slacks if it is not one.
  void restore(const Basis& basis, Checkpoint checkpoint) {
    const bool is_factored = !basic_.empty() && basis.basic.size() == basic_.size() &&
                             factor_.updates() == 0 && are_basic(basis.basic);
    if (!is_factored) basic_ = basis.basic;
    if (std::ssize(basic_) != form_->row_count()) {
      basic_.resize(form_->row_count());
      for (int i = 0; i < form_->row_count(); ++i) basic_[i] = form_->column_count() + i;
    }
    take_places(basis.at_upper);
    column_.forget_counts();
    work_.forget_counts();
    edge_.forget_counts();
    factor_.forget_counts();
    is_factored ? recompute_solution() : refactor(checkpoint);
    basis.edges.empty() ? pricing_.reset_weights(basic_) : pricing_.set_weights(basis.edges);
    for (const int j : basis.unknown_edges) measure_edge(j);
  }

  /// Computes the lengths of all edges in the space of x.
  void measure_edges(Checkpoint checkpoint) {
    std::vector<float> edges(form_->variable_count(), -1);
    std::fill_n(edges.begin(), form_->column_count(), 1);
    pricing_.set_weights(edges);
    for (int j = 0; j < form_->variable_count(); ++j) {
      checkpoint.now_and_then(j + 1);
      if (places_[j] != Place::basic) measure_edge(j);
    }
  }

  /// Factors the basis anew, which reorders it, and recomputes the basic solution. The result does
  /// not depend on the order before. After a stop, this object is of no further use.
  void refactor(Checkpoint checkpoint) {
    list_basic_in_order();
    basic_ = previous_;
    factor_.factor(form_->columns(), basic_, form_->column_count(), checkpoint);
    if (!are_basic(basic_)) {  // it was singular
      for (const int j : previous_) rest(j, false);
      for (const int j : basic_) make_basic(j);
    }
    recompute_solution();
  }

  /// One step of iterative refinement on [A I]z = 0. Returns the size of the correction.
  Scalar correct_solution() {
    if (basic_.empty()) return 0;
    work_.clear();
    work_.edit([this](Scalar* residual) {
      const SparseLists<Scalar>& columns = form_->columns();
      for (int i = 0; i < form_->row_count(); ++i) {
        if (solution_[i] != 0) columns.subtract(basic_[i], solution_[i], residual);
      }
      for (const int j : form_->bounded_away()) {
        if (z_[j] != 0) columns.subtract(j, z_[j], residual);
      }
    });
    factor_.solve(work_);
    solution_.add(1, work_);
    return work_.largest();
  }

  void expire_factors() { factor_.expire(); }

  /// x ← B⁻¹x
  void solve(IndexedVector<Scalar>& x) { factor_.solve(x); }

  [[nodiscard]] Vector<Scalar> point() const {
    Vector<Scalar> x = Vector<Scalar>::Map(z_.data(), form_->column_count());
    for (int i = 0; i < form_->row_count(); ++i) {
      if (basic_[i] < x.size() && significant(solution_[i])) x[basic_[i]] = solution_[i];
    }
    return x;
  }

  /// Straight after pricing: the y with reduced costs = costs + [A I]ᵀy.
  [[nodiscard]] Vector<Scalar> multipliers() const {
    return Vector<Scalar>::Map(work_.data(), form_->row_count());
  }

  /// Mx
  [[nodiscard]] Vector<Scalar> value() const {
    Vector<Scalar> y(form_->objective_count());
    if (form_->objectives().term_count() <= 4 * form_->bounded_away().size()) {
      for (int k = 0; k < y.size(); ++k) y[k] = form_->objective_at(k, z_.data());
    } else {
      y = filled<Scalar>(y.size(), 0);
      for (const int j : form_->bounded_away()) form_->costs().subtract(j, -z_[j], y.data());
    }
    for (int i = 0; i < form_->row_count(); ++i)
      form_->costs().subtract(basic_[i], -solution_[i], y.data());
    return y;
  }

  /// Computes the reduced costs of the objective wᵀMx.
  void price(const Vector<Scalar>& w) {
    AlignedVector<Scalar>& d = pricing_.costs().values;
    std::fill(d.begin(), d.end(), Scalar(0));
    for (int k = 0; k < form_->objective_count(); ++k) {
      if (w[k] != 0) form_->add_objective(k, w[k], d.data());
    }
    reduce_costs();
  }

  /// The same for any costs, one for each variable.
  void price_costs(const AlignedVector<Scalar>& costs) {
    pricing_.costs().values = costs;
    reduce_costs();
  }

  /// Computes the reduced costs of the objective Σ slopes[i] · (basic variable i).
  void price_basic(const std::vector<int>& slopes) {
    AlignedVector<Scalar>& d = pricing_.costs().values;
    std::fill(d.begin(), d.end(), Scalar(0));
    for (std::size_t i = 0; i < basic_.size(); ++i) d[basic_[i]] = slopes[i];
    reduce_costs();
  }

  /// Computes the column of variable j, for `flip` and `exchange`.
  const IndexedVector<Scalar>& load_column(int j) {
    column_.clear();
    for (const auto& [i, value] : form_->columns()[j]) column_.push(i, value);
    factor_.solve(column_, true);
    return column_;
  }

  /// Computes a row. The steepest-edge rule also needs to know how the edge of the loaded column
  /// overlaps with the others: the reference part of that edge, carried back through B⁻ᵀ.
  void load_row(int position) {
    work_.clear();
    work_.push(position, 1);
    if (Exact<Scalar> || pricing_.rule() != Rule::steepest_edge) {
      factor_.solve_transposed(work_, true);
      products_.add(*form_, work_, pricing_.row());
    } else if constexpr (Floating<Scalar>) {
      basic_length_ = load_edge();
      factor_.solve_transposed(work_, edge_);
      products_.set_pair(*form_, work_, edge_, pricing_.row(), pricing_.overlaps());
    }
  }

  /// Straight after `load_row`: that row of B⁻¹.
  [[nodiscard]] const IndexedVector<Scalar>& inverse_row() const { return work_; }
  [[nodiscard]] const IndexedVector<Scalar>& column() const { return column_; }

  /// Moves variable j, whose column is loaded, to its other bound.
  void flip(int j, bool to_upper) {
    const Scalar before = z_[j];
    rest(j, to_upper);
    solution_.add(before - z_[j], column_);
  }

  /// Changes `entering` by `step`, and pivots on the loaded row and column.
  void exchange(int entering, const Scalar& step, int position, bool leaves_at_upper) {
    if (step != 0) solution_.add(-step, column_);
    solution_.set(position, z_[entering] + step, bounds(entering));
    const int leaving = std::exchange(basic_[position], entering);

    pricing_.pivot(entering, leaving, column_[position], edge_length(entering, basic_length_));
    factor_.replace(position, column_);
    make_basic(entering);
    rest(leaving, leaves_at_upper);
  }

  /// Makes variable j nonbasic, at the given bound if it has it.
  void rest(int j, bool at_upper) {
    const auto& [lower, upper] = bounds(j);
    if (upper && (at_upper || !lower)) {
      places_[j] = Place::upper;
      z_[j] = *upper;
    } else {
      places_[j] = lower ? Place::lower : Place::free;
      z_[j] = lower.value_or(Scalar(0));
    }
    release(j);
  }

  /// Keeps variable j out of the basis until `release`.
  void bar(int j) { pricing_.allow(j, false, false); }

  void release(int j) {
    const auto& [lower, upper] = bounds(j);
    const bool moves = places_[j] != Place::basic && !(lower && upper && *lower == *upper);
    pricing_.allow(j, moves && places_[j] != Place::upper, moves && places_[j] != Place::lower);
  }

 private:
  enum class Place : std::uint8_t { basic, lower, upper, free };

  /// Moves only the variables whose place differs in a basis with these `raised` ones.
  void take_places(const std::vector<int>& raised) {
    new_places_ = low_places_;
    for (const int j : raised) new_places_[j] = Place::upper;
    for (const int j : basic_) new_places_[j] = Place::basic;
    const Place *const now = places_.data(), *const next = new_places_.data();
    // One pass for each direction spares branches that are hard to predict.
    for_each_where(
        std::ssize(places_),
        [=](Index j) { return (int{next[j] == Place::upper} & int{now[j] != Place::upper}) != 0; },
        [this](int j) { rest(j, true); });
    for_each_where(
        std::ssize(places_), [=](Index j) { return now[j] != next[j]; },
        [&](int j) { next[j] == Place::basic ? make_basic(j) : rest(j, false); });
  }

  /// Keeps the reference entries of the loaded column, and returns their squared length.
  Scalar load_edge() {
    edge_.clear();
    Scalar length = 0;
    for (const int i : column_.nonzeros()) {
      const Scalar entry = column_[i] * pricing_.in_reference(basic_[i]);
      length += entry * entry;
      edge_.push_unless_zero(i, entry);
    }
    return length;
  }

  [[nodiscard]] Scalar edge_length(int j, const Scalar& basic_length) const {
    return basic_length + pricing_.in_reference(j);
  }

  [[nodiscard]] bool are_basic(const std::vector<int>& variables) const {
    return std::ranges::all_of(variables, [this](int j) { return places_[j] == Place::basic; });
  }

  /// Into `previous_`. Sorting is faster than a pass over all variables only if few are basic.
  void list_basic_in_order() {
    if (std::ssize(basic_) * block_size < form_->variable_count()) {
      previous_ = basic_;
      std::ranges::sort(previous_);
      return;
    }
    previous_.resize(basic_.size());
    for_each_where(
        std::ssize(places_), [now = places_.data()](Index j) { return now[j] == Place::basic; },
        [next = previous_.data()](int j) mutable { *next++ = j; });
  }

  void recompute_solution() {
    for (int i = 0; i < form_->row_count(); ++i) solution_.set(i, 0, bounds(basic_[i]));
    correct_solution();
  }

  void measure_edge(int j) {
    load_column(j);
    pricing_.set_weight(j, edge_length(j, load_edge()));
  }

  void make_basic(int j) {
    places_[j] = Place::basic;
    z_[j] = 0;
    bar(j);
  }

  /// Subtracts the multiples of the rows that clear the costs of the basic variables.
  void reduce_costs() {
    work_.clear();
    for (int i = 0; i < work_.size(); ++i) work_.push_unless_zero(i, -pricing_.cost(basic_[i]));
    factor_.solve_transposed(work_);
    products_.add(*form_, work_, pricing_.costs());
    pricing_.measure_noise(basic_);
    pricing_.rescore();
  }

  std::shared_ptr<const StandardForm<Scalar>> form_;
  std::vector<int> basic_, previous_;
  std::vector<Place> places_, new_places_;
  std::vector<Place> low_places_;  // of each variable, if it is neither basic nor raised
  AlignedVector<Scalar> z_;        // the nonbasic variables, and 0 for the basic ones
  BasicSolution<Scalar> solution_;
  BasisFactor<Scalar> factor_;
  Pricing<Scalar> pricing_;
  RowProducts<Scalar> products_;
  IndexedVector<Scalar> column_, work_, edge_;
  Scalar basic_length_ = 0;  // from `load_edge`
};

}  // namespace recone::detail
