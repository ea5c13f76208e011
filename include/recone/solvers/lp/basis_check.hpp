// Confirms in exact arithmetic that a simplex basis is optimal.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <optional>
#include <vector>

#include "recone/solvers/lp/lp_solver.hpp"
#include "recone/solvers/lp/rounded.hpp"
#include "recone/solvers/lp/sparse_lu.hpp"
#include "recone/solvers/lp/standard_form.hpp"

namespace recone::detail {

/// One exact factorization gives the basic solution and the duals. The signs of most reduced costs
/// then follow from floating point with a rigorous error bound, and only the rest is computed.
template <Exact Scalar>
class BasisCheck {
 public:
  BasisCheck(const LinearImage<Scalar>& image, const LinearImage<double>& approximate)
      : form_(std::make_shared<const StandardForm<Scalar>>(image)),
        filter_(std::make_shared<const Filter>(approximate)),
        factors_(form_->row_count()),
        side_(form_->row_count()) {}

  /// Moves to `basis`. Returns whether it is regular and feasible.
  bool load(Basis basis, Checkpoint checkpoint) {
    std::ranges::sort(basis.basic);
    if (loaded_ && basis.basic == basis_.basic && basis.at_upper == basis_.at_upper)
      return feasible_;
    loaded_ = false;
    basis_ = std::move(basis);
    basic_ = basis_.basic;
    factors_.factor(form_->columns(), basic_, form_->column_count(), checkpoint);
    loaded_ = true;
    const auto is_listed = [&](int j) { return std::ranges::binary_search(basis_.basic, j); };
    feasible_ = std::ranges::all_of(basic_, is_listed) && find_solution();
    return feasible_;
  }

  /// Whether a feasible basis minimizes wᵀMx.
  bool minimizes(const Vector<Scalar>& w) {
    find_duals(w);
    ties_.clear();
    for (int j = 0; j < form_->variable_count(); ++j) {
      if (moves_[j] == Moves::never) continue;
      const int sign = sign_of_cost(j);
      if (sign == 0) ties_.push_back(j);
      if (improves(j, sign)) return false;
    }
    return true;
  }

  /// After `minimizes`: whether it minimizes gᵀMx among those minimizers.
  bool breaks_tie(const Vector<Scalar>& g) {
    if (ties_.empty()) return true;
    find_duals(g);
    return std::ranges::none_of(ties_, [&](int j) { return improves(j, sign_of_cost(j)); });
  }

  [[nodiscard]] const Basis& basis() const { return basis_; }

  [[nodiscard]] Vector<Scalar> point() const {
    Vector<Scalar> x(form_->column_count());
    for (const auto& [j, value] : solution_) {
      if (j < x.size()) x[j] = value;
    }
    return x;
  }

  [[nodiscard]] Vector<Scalar> value() const {
    Vector<Scalar> y(form_->objective_count());
    for (const auto& [j, value] : solution_) form_->costs().subtract(j, -value, y.data());
    return y;
  }

 private:
  enum class Moves : std::uint8_t { never, up, down, both };

  /// The data in double. A reduced cost computed from it is off by at most `errors[j]` times the
  /// largest dual: each factor is within 2 ulps, and each operation within half a one.
  struct Filter {
    explicit Filter(const LinearImage<double>& image) : form(image) {
      using Limits = std::numeric_limits<double>;
      for (int j = 0; j < form.variable_count(); ++j) {
        double size = Limits::min() / Limits::epsilon();  // for underflow
        double terms = 8;
        for (const auto* lists : {&form.columns(), &form.costs()}) {
          for (const Term<double>& term : (*lists)[j]) size += std::abs(term.value);
          terms += static_cast<double>((*lists)[j].size());
        }
        errors.push_back(2 * terms * Limits::epsilon() * size);
      }
    }

    StandardForm<double> form;
    std::vector<double> errors;
  };

  [[nodiscard]] bool improves(int j, int sign) const {
    return (sign < 0 && moves_[j] != Moves::down) || (sign > 0 && moves_[j] != Moves::up);
  }

  /// Rests the nonbasic variables as `Basis` says, and solves for the others.
  bool find_solution() {
    const std::vector<Interval<Scalar>>& bounds = form_->bounds();
    if (resting_.empty()) {
      for (const auto& [lower, upper] : bounds) {
        const Moves one_way = lower ? Moves::up : Moves::down;
        resting_.push_back(!lower && !upper ? Moves::both
                                            : (lower == upper ? Moves::never : one_way));
      }
    }
    moves_ = resting_;
    for (const int j : basis_.at_upper) {
      if (moves_[j] == Moves::up) moves_[j] = Moves::down;
    }
    for (const int j : basic_) moves_[j] = Moves::never;

    solution_.clear();
    work_.assign(form_->row_count(), 0);
    for (const int j : form_->bounded_away()) {
      if (std::ranges::binary_search(basis_.basic, j)) continue;
      solution_.push_back({j, moves_[j] == Moves::down ? *bounds[j].upper : *bounds[j].lower});
      form_->columns().subtract(j, solution_.back().value, work_.data());
    }
    solve_with([this](IndexedVector<Scalar>& v) { factors_.solve(v); });
    for (std::size_t i = 0; i < basic_.size(); ++i) {
      const auto& [lower, upper] = bounds[basic_[i]];
      if ((lower && work_[i] < *lower) || (upper && work_[i] > *upper)) return false;
      if (work_[i] != 0) solution_.push_back({basic_[i], work_[i]});
    }
    return true;
  }

  /// `work_` becomes a positive multiple of (y, w) with whole entries, where Bᵀy = −(Mᵀw)_B. Sums
  /// of whole numbers need no greatest common divisors.
  void find_duals(const Vector<Scalar>& w) {
    work_.assign(w.begin(), w.end());
    make_whole(work_);
    weights_.swap(work_);
    work_.resize(basic_.size());
    for (std::size_t i = 0; i < basic_.size(); ++i)
      work_[i] = -form_->costs().dot(basic_[i], weights_.data());
    solve_with([this](IndexedVector<Scalar>& v) { factors_.solve_transposed(v); });
    work_.insert(work_.end(), weights_.begin(), weights_.end());
    make_whole(work_);
    approximate_.clear();
    largest_ = 0;
    for (const Scalar& entry : work_) {
      approximate_.push_back(to_double(entry));
      largest_ = std::max(largest_, std::abs(approximate_.back()));
    }
  }

  template <std::invocable<IndexedVector<Scalar>&> Solve>
  void solve_with(Solve solve) {
    for (int i = 0; i < side_.size(); ++i) side_.push_unless_zero(i, std::exchange(work_[i], 0));
    solve(side_);
    side_.drain([this](int i, const Scalar& value) { work_[i] = value; });
  }

  static void make_whole(std::vector<Scalar>& entries) {
    Scalar multiple = 1;
    for (const Scalar& entry : entries) multiple *= (entry * multiple).denominator();
    for (Scalar& entry : entries) entry *= multiple;
  }

  template <Number Value>
  static Value reduced_cost(const StandardForm<Value>& form, int j,
                            const std::vector<Value>& duals) {
    return form.columns().dot(j, duals.data()) +
           form.costs().dot(j, duals.data() + form.row_count());
  }

  [[nodiscard]] int sign_of_cost(int j) const {
    const double estimate = reduced_cost(filter_->form, j, approximate_);
    if (std::isfinite(estimate) && std::abs(estimate) > filter_->errors[j] * largest_)
      return estimate > 0 ? 1 : -1;
    const Scalar cost = reduced_cost(*form_, j, work_);
    return static_cast<int>(cost > 0) - static_cast<int>(cost < 0);
  }

  std::shared_ptr<const StandardForm<Scalar>> form_;
  std::shared_ptr<const Filter> filter_;
  SparseLu<Scalar> factors_;
  IndexedVector<Scalar> side_;  // zero between solves
  Basis basis_;                 // sorted
  std::vector<int> basic_;      // in the order of the factors
  std::vector<Moves> resting_, moves_;
  std::vector<Term<Scalar>> solution_;
  std::vector<Scalar> work_, weights_;
  std::vector<double> approximate_;
  std::vector<int> ties_;  // nonbasic, with reduced cost 0
  double largest_ = 0;
  bool loaded_ = false, feasible_ = false;
};

}  // namespace recone::detail
