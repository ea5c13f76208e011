// The state of the simplex method, and the steps that change it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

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
    Basis basis{.basic = basic_, .edges = pricing_.weights(form_->variable_count())};
    for (const int j : form_->bounded_away()) {
      if (places_[j] == Place::upper && bounds(j).lower) basis.at_upper.push_back(j);
    }
    return basis;
  }

  /// Moves to `basis`, or to the slacks if it is not one.
  void restore(const Basis& basis, Checkpoint checkpoint) {
    for (const int j : basic_) rest(j, false);
    auto raised = basis.at_upper.begin();
    for (const int j : form_->bounded_away()) {
      while (raised != basis.at_upper.end() && *raised < j) ++raised;
      const bool at_upper = raised != basis.at_upper.end() && *raised == j;
      if (at_upper != (places_[j] == Place::upper)) rest(j, at_upper);
    }
    basic_ = basis.basic;
    if (std::ssize(basic_) != form_->row_count()) {
      basic_.resize(form_->row_count());
      for (int i = 0; i < form_->row_count(); ++i) basic_[i] = form_->column_count() + i;
    }
    for (const int j : basic_) make_basic(j);
    refactor(checkpoint);
    pricing_.set_weights(basis.edges);
    for (const int j : basis.unknown_edges) {
      load_column(j);
      pricing_.set_weight(j, edge_length(j, load_edge()));
    }
  }

  /// Factors the basis anew, which reorders it, and recomputes the basic solution. After a stop,
  /// this object is of no further use.
  void refactor(Checkpoint checkpoint) {
    previous_ = basic_;
    factor_.factor(form_->columns(), basic_, form_->column_count(), checkpoint);
    const auto is_basic = [this](int j) { return places_[j] == Place::basic; };
    if (!std::all_of(basic_.begin(), basic_.end(), is_basic)) {  // it was singular
      for (const int j : previous_) rest(j, false);
      for (const int j : basic_) make_basic(j);
    }
    for (int i = 0; i < form_->row_count(); ++i) solution_.set(i, 0, bounds(basic_[i]));
    correct_solution();
  }

  /// One step of iterative refinement on [A I]z = 0. Returns the size of the correction.
  Scalar correct_solution() {
    if (basic_.empty()) return 0;
    std::fill(work_.begin(), work_.end(), Scalar(0));
    for_each_nonzero(
        [this](int j, const Scalar& z) { form_->columns().subtract(j, z, work_.data()); });
    factor_.solve(work_);
    solution_.add(1, work_);
    return BasicSolution<Scalar>::largest(work_);
  }

  [[nodiscard]] Vector<Scalar> point() const {
    Vector<Scalar> x = filled<Scalar>(form_->column_count(), 0);
    for_each_nonzero([&](int j, const Scalar& z) {
      if (j < x.size() && (places_[j] != Place::basic || significant(z))) x[j] = z;
    });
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
      for (int k = 0; k < y.size(); ++k) y[k] = form_->objectives().dot(k, z_.data());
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
    std::vector<Scalar>& d = pricing_.costs().values;
    std::fill(d.begin(), d.end(), Scalar(0));
    for (int k = 0; k < form_->objective_count(); ++k) {
      if (w[k] != 0) form_->objectives().subtract(k, -w[k], d.data());
    }
    for (std::size_t i = 0; i < basic_.size(); ++i) work_[i] = -d[basic_[i]];
    add_basic_rows();
  }

  /// Computes the reduced costs of the objective Σ slopes[i] · (basic variable i).
  void price_basic(const std::vector<int>& slopes) {
    std::vector<Scalar>& d = pricing_.costs().values;
    std::fill(d.begin(), d.end(), Scalar(0));
    for (std::size_t i = 0; i < basic_.size(); ++i) {
      d[basic_[i]] = slopes[i];
      work_[i] = -slopes[i];
    }
    add_basic_rows();
  }

  /// Computes the column of variable j, for `move` and `exchange`.
  const std::vector<Scalar>& load_column(int j) {
    std::fill(column_.begin(), column_.end(), Scalar(0));
    for (const auto& [i, value] : form_->columns()[j]) column_[i] = value;
    factor_.solve(column_, true);
    return column_;
  }

  /// Computes a row, and how the edge of the loaded column overlaps with the others: the x-part of
  /// that edge, carried back through B⁻ᵀ.
  void load_row(int position) {
    std::fill(work_.begin(), work_.end(), Scalar(0));
    work_[position] = 1;
    factor_.solve_transposed(work_, true);
    if constexpr (Exact<Scalar>) {
      products_.add(*form_, work_, pricing_.row());
    } else {
      basic_length_ = load_edge();
      factor_.solve_transposed(edge_);
      products_.set_pair(*form_, work_, edge_, pricing_.row(), pricing_.overlaps());
    }
  }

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

  /// Keeps the entries of the loaded column that belong to x, and returns their squared length.
  Scalar load_edge() {
    const int n = form_->column_count();
    for (std::size_t i = 0; i < basic_.size(); ++i) edge_[i] = column_[i] * (basic_[i] < n ? 1 : 0);
    return Eigen::Map<const Vector<Scalar>>(edge_.data(), std::ssize(edge_)).squaredNorm();
  }

  [[nodiscard]] Scalar edge_length(int j, const Scalar& basic_length) const {
    return basic_length + (j < form_->column_count() ? 1 : 0);
  }

  void make_basic(int j) {
    places_[j] = Place::basic;
    z_[j] = 0;
    bar(j);
  }

  template <std::invocable<int, const Scalar&> Visit>
  void for_each_nonzero(Visit visit) const {
    for (int i = 0; i < form_->row_count(); ++i) {
      if (solution_[i] != 0) visit(basic_[i], solution_[i]);
    }
    for (const int j : form_->bounded_away()) {
      if (z_[j] != 0) visit(j, z_[j]);
    }
  }

  /// Adds [A I]ᵀB⁻ᵀ work to the costs.
  void add_basic_rows() {
    factor_.solve_transposed(work_);
    products_.add(*form_, work_, pricing_.costs());
    pricing_.rescore();
  }

  std::shared_ptr<const StandardForm<Scalar>> form_;
  std::vector<int> basic_, previous_;
  std::vector<Place> places_;
  std::vector<Scalar> z_;  // the nonbasic variables, and 0 for the basic ones
  BasicSolution<Scalar> solution_;
  BasisFactor<Scalar> factor_;
  Pricing<Scalar> pricing_;
  RowProducts<Scalar> products_;
  std::vector<Scalar> column_, work_, edge_;
  Scalar basic_length_ = 0;  // from `load_edge`
};

}  // namespace recone::detail
