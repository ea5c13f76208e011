// The state of the simplex method, and the steps that change it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "recone/geometry/vectors.hpp"
#include "recone/solvers/lp/basis_factor.hpp"
#include "recone/solvers/lp/lp_solver.hpp"
#include "recone/solvers/lp/pricing.hpp"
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
        factor_(form_->row_count()),
        pricing_(form_->block_count()),
        column_(form_->row_count()),
        work_(form_->row_count()) {
    for (int j = 0; j < form_->variable_count(); ++j) rest(j, false);
    restore({});
  }

  [[nodiscard]] const StandardForm<Scalar>& form() const { return *form_; }
  [[nodiscard]] const std::vector<int>& basic() const { return basic_; }
  [[nodiscard]] const std::vector<Scalar>& z() const { return z_; }
  [[nodiscard]] const BasisFactor<Scalar>& factor() const { return factor_; }
  [[nodiscard]] Pricing<Scalar>& pricing() { return pricing_; }
  [[nodiscard]] const Interval<Scalar>& bounds(int j) const { return form_->bounds()[j]; }

  [[nodiscard]] Basis basis() const {
    Basis basis{basic_};
    for (const int j : form_->bounded_away()) {
      if (places_[j] == Place::upper && bounds(j).lower) basis.at_upper.push_back(j);
    }
    return basis;
  }

  /// Moves to `basis`, or to the slacks if it is not one.
  void restore(const Basis& basis) {
    for (const int j : basic_) rest(j, false);
    for (const int j : form_->bounded_away()) {
      if (places_[j] == Place::upper) rest(j, false);
    }
    for (const int j : basis.at_upper) rest(j, true);
    basic_ = basis.basic;
    if (std::ssize(basic_) != form_->row_count()) {
      basic_.resize(form_->row_count());
      for (int i = 0; i < form_->row_count(); ++i) basic_[i] = form_->column_count() + i;
    }
    for (const int j : basic_) make_basic(j);
    refactor();
    pricing_.reset_weights();
  }

  /// Factors the basis anew, which reorders it, and recomputes the basic solution.
  void refactor() {
    previous_ = basic_;
    factor_.factor(form_->columns(), basic_, form_->column_count());
    const auto is_basic = [this](int j) { return places_[j] == Place::basic; };
    if (!std::all_of(basic_.begin(), basic_.end(), is_basic)) {  // it was singular
      for (const int j : previous_) rest(j, false);
      for (const int j : basic_) make_basic(j);
    }
    for (const int j : basic_) z_[j] = 0;
    correct_solution();
  }

  /// One step of iterative refinement on [A I]z = 0. Returns the size of the correction.
  Scalar correct_solution() {
    std::fill(work_.begin(), work_.end(), Scalar(0));
    for_each_nonzero([this](int j) { form_->columns().subtract(j, z_[j], work_.data()); });
    factor_.solve(work_);
    Scalar largest = 0;
    for (std::size_t i = 0; i < basic_.size(); ++i) {
      z_[basic_[i]] += work_[i];
      largest = std::max(largest, magnitude(work_[i]));
    }
    return largest;
  }

  /// Mx
  [[nodiscard]] Vector<Scalar> value() const {
    Vector<Scalar> y = filled<Scalar>(form_->objective_count(), 0);
    for_each_nonzero([&](int j) { form_->costs().subtract(j, -z_[j], y.data()); });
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
    add_basic_rows(pricing_.costs());
    pricing_.rescore();
  }

  /// Computes the reduced costs of the objective Σ slopes[i] · (basic variable i).
  void price_basic(const std::vector<int>& slopes) {
    std::vector<Scalar>& d = pricing_.costs().values;
    std::fill(d.begin(), d.end(), Scalar(0));
    for (std::size_t i = 0; i < basic_.size(); ++i) {
      d[basic_[i]] = slopes[i];
      work_[i] = -slopes[i];
    }
    add_basic_rows(pricing_.costs());
    pricing_.rescore();
  }

  /// Computes the column of variable j, for `move` and `exchange`.
  const std::vector<Scalar>& load_column(int j) {
    std::fill(column_.begin(), column_.end(), Scalar(0));
    for (const auto& [i, value] : form_->columns()[j]) column_[i] = value;
    factor_.solve(column_);
    return column_;
  }

  /// Computes a row into `pricing().row()`.
  void load_row(int position) {
    std::fill(work_.begin(), work_.end(), Scalar(0));
    work_[position] = 1;
    add_basic_rows(pricing_.row());
  }

  /// Changes the variable whose column is loaded by `step`; the basic variables follow.
  void move(int j, const Scalar& step) {
    if (step == 0) return;
    z_[j] += step;
    for (std::size_t i = 0; i < basic_.size(); ++i) z_[basic_[i]] -= step * column_[i];
  }

  /// Pivots on the loaded row and column.
  void exchange(int entering, int position, bool leaves_at_upper) {
    const int leaving = std::exchange(basic_[position], entering);
    pricing_.pivot(entering, leaving, column_[position]);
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

  void make_basic(int j) {
    places_[j] = Place::basic;
    bar(j);
  }

  template <std::invocable<int> Visit>
  void for_each_nonzero(Visit visit) const {
    for (const int j : basic_) {
      if (z_[j] != 0) visit(j);
    }
    for (const int j : form_->bounded_away()) {
      if (z_[j] != 0 && places_[j] != Place::basic) visit(j);
    }
  }

  /// out += [A I]ᵀB⁻ᵀ work
  void add_basic_rows(BlockVector<Scalar>& out) {
    factor_.solve_transposed(work_);
    terms_.clear();
    for (int i = 0; i < std::ssize(work_); ++i) {
      if (significant(work_[i])) terms_.push_back({i, work_[i]});
    }
    form_->add_rows(terms_, out);
  }

  std::shared_ptr<const StandardForm<Scalar>> form_;
  std::vector<int> basic_, previous_;
  std::vector<Place> places_;
  std::vector<Scalar> z_;
  BasisFactor<Scalar> factor_;
  Pricing<Scalar> pricing_;
  std::vector<Scalar> column_, work_;
  std::vector<Term<Scalar>> terms_;
};

}  // namespace recone::detail
