// The variables, objectives and constraints of an .lp file, and the problem that they describe.
#pragma once

#include <algorithm>
#include <concepts>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "recone/core/sparse.hpp"
#include "recone/io/formats/integrality.hpp"
#include "recone/io/formats/lmi_entries.hpp"
#include "recone/io/formats/lp_tokens.hpp"
#include "recone/io/formats/quadratic_row.hpp"

namespace recone::detail {

template <Number Scalar>
struct LpVariable {
  std::string_view name;
  Interval<Scalar> bound{.lower = Scalar(0)};
  int lower_line = 0, upper_line = 0;  ///< 0 while the file has not given that end.
  bool is_binary = false, is_semicontinuous = false;
};

template <Number Scalar>
class LpModel {
 public:
  using Row = QuadraticRow<Scalar>;

  [[nodiscard]] bool has_variable(std::string_view name) const { return numbers_.contains(name); }
  [[nodiscard]] Index objective_count() const { return std::ssize(objectives_); }
  LpVariable<Scalar>& variable(Index j) { return variables_[j]; }

  /// The number of the variable that is named here. Variables are numbered as they first appear.
  Index take_variable(LpTokens& tokens) {
    if (!tokens.is(LpToken::name)) tokens.expected("a variable");
    const auto [entry, is_new] = numbers_.try_emplace(tokens.text(), variables_.size());
    if (is_new) {
      if (infinite_sign(tokens.text()) != 0 || lower_case(tokens.text()) == "nan") {
        tokens.fail(in_quotes(tokens.text()) + " is not a finite number");
      }
      variables_.push_back({tokens.text()});
    }
    tokens.take_text();
    return entry->second;
  }

  void add_objective(std::string_view name, Row row, Sense sense) {
    names_.objectives.emplace_back(name);
    objectives_.push_back(std::move(row));
    senses_.push_back(sense);
  }

  /// `row` lies in `interval`, of which one end must be infinite if `row` is quadratic.
  void add_constraint(Row row, Interval<Scalar> interval) {
    if (row.quadratic.size() == 0) {
      if (interval.lower) *interval.lower -= row.constant;
      if (interval.upper) *interval.upper -= row.constant;
      for (const auto& [j, value] : row.linear) matrix_.add(std::ssize(rows_), j, value);
      rows_.push_back(std::move(interval));
    } else if (interval.upper) {
      quadratic_.push_back({std::move(row), 1, *interval.upper});
    } else if (interval.lower) {
      quadratic_.push_back({std::move(row), -1, *interval.lower});
    }
  }

  ProblemFile<Scalar> build(Source& source) {
    const Index n = std::ssize(variables_);
    if (n == 0) source.fail("has no variable");
    const auto require_within = [&](Index count, std::string_view what, Index limit) {
      if (count > limit) source.fail(source.excess(count, what, limit));
    };
    require_within(n, "variables", input_limit::variables);
    require_within(std::ssize(rows_), "rows", input_limit::rows);
    require_within(matrix_.size(), "nonzeros", input_limit::nonzeros);
    const auto is_linear = [](const Row& row) { return row.quadratic.size() == 0; };
    if (quadratic_.empty() && std::ranges::all_of(objectives_, is_linear)) {
      return finish(LVP<Scalar>(linear_parts(objectives_, n)), source);
    }
    MatrixBudget budget(source);
    return finish(quadratic_problem<QVP<Scalar>>(objectives_, quadratic_, n, budget), source);
  }

 private:
  template <std::derived_from<ProblemBase<Scalar>> Problem>
  ProblemFile<Scalar> finish(Problem problem, Source& source) {
    std::vector<Interval<Scalar>> bounds;
    for (const LpVariable<Scalar>& variable : variables_) {
      bounds.push_back(bound_of(variable, source));
      names_.variables.emplace_back(variable.name);
    }
    const SparseMatrix<Scalar> A = matrix_.summed(std::ssize(rows_), std::ssize(variables_));
    problem.set_constraints({A, std::move(rows_), std::move(bounds)});
    problem.set_offset(constant_parts(objectives_));
    problem.set_senses(std::move(senses_));
    return {std::move(problem), std::move(names_), std::move(source.warnings())};
  }

  static Interval<Scalar> bound_of(const LpVariable<Scalar>& variable, Source& source) {
    constexpr const char* negative =
        " has a negative upper bound, and keeps its default lower bound of 0";
    Interval<Scalar> bound = variable.bound;
    if (variable.lower_line == 0 && is_empty(bound) && !source.has_warned(negative)) {
      source.warn_at(variable.upper_line, "the variable " + in_quotes(variable.name) + negative);
    }
    if (variable.is_binary) {
      bound = {std::max(bound.lower.value_or(0), Scalar(0)),
               std::min(bound.upper.value_or(1), Scalar(1))};
    }
    return variable.is_semicontinuous ? with_zero(bound) : bound;
  }

  std::unordered_map<std::string_view, Index> numbers_;
  std::vector<LpVariable<Scalar>> variables_;
  std::vector<Row> objectives_;
  std::vector<Sense> senses_;
  Entries<Scalar> matrix_;
  std::vector<Interval<Scalar>> rows_;
  std::vector<QuadraticLimit<Scalar>> quadratic_;
  Names names_;
};

}  // namespace recone::detail
