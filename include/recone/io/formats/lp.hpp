// The .lp format of CPLEX and Gurobi, with several objectives and with quadratic terms.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "recone/io/formats/integrality.hpp"
#include "recone/io/formats/lp_model.hpp"
#include "recone/io/formats/lp_tokens.hpp"

namespace recone::detail {

template <Number Scalar>
class LpReader {
 public:
  LpReader(Source& source, const ReadOptions& options)
      : source_(&source), tokens_(source), integrality_(source, options) {}

  ProblemFile<Scalar> read() {
    read_objectives();
    while (true) {
      const LpTokens keyword = tokens_;
      const LpSection section = *take_lp_keyword(tokens_);
      if (section == LpSection::end) break;
      if (section == LpSection::minimize || section == LpSection::maximize) {
        keyword.fail(
            "a second section of objectives; list all of them in the first, and reverse "
            "one with Weight=-1");
      }
      if (section == LpSection::user_cuts) warn_once("user cuts are read as constraints");
      if (section == LpSection::constraints) tokens_.take(':');
      while (!at_section()) read_statement(section, keyword);
    }
    if (!tokens_.is(LpToken::end_of_file)) warn_once("text after End is ignored");
    return model_.build(*source_);
  }

 private:
  using Row = QuadraticRow<Scalar>;

  /// A side of a constraint, or a bound. Without a value it is an infinity of this sign.
  struct Limit {
    std::optional<Scalar> value;
    int sign;
  };

  /// Other solvers write this for infinity.
  static constexpr double infinity = 1e30;

  void warn_once(const std::string& cause) const {
    if (!source_->has_warned(cause)) source_->warn_at(tokens_.line(), cause);
  }

  /// Whether a section starts here. A keyword does not start one if it is a label, or a known
  /// variable that is not alone in its line.
  [[nodiscard]] bool at_section() const {
    LpTokens after = tokens_;
    if (!take_lp_keyword(after) || at_label()) return false;
    return after.starts_line() || !model_.has_variable(tokens_.text());
  }

  [[nodiscard]] bool at_label() const {
    return tokens_.is(':') || (tokens_.is(LpToken::name) && tokens_.next().is(':'));
  }

  /// Empty if there is none.
  std::string_view take_label() {
    if (!at_label() || tokens_.take(':')) return {};
    if (LpTokens after = tokens_; take_lp_keyword(after) && after.next().starts_line()) {
      warn_once("a keyword with a colon is read as a label, and opens no section");
    }
    const std::string_view label = tokens_.take_text();
    tokens_.take(':');
    return label;
  }

  void read_objectives() {
    const LpTokens first = tokens_;
    const std::optional<LpSection> section = take_lp_keyword(tokens_);
    if (section != LpSection::minimize && section != LpSection::maximize) {
      first.expected("Minimize or Maximize");
    }
    if (tokens_.is(':') && !tokens_.starts_line()) {
      tokens_.fail(
          "a colon after " + in_quotes(first.text()) +
          " belongs to the format of lp_solve; this reader takes that of CPLEX and Gurobi");
    }
    if (!tokens_.take_phrase("multi-objectives")) tokens_.take_phrase("multi-objective");
    do {
      if (model_.objective_count() == input_limit::objectives) {
        tokens_.fail(
            source_->excess(input_limit::objectives + 1, "objectives", input_limit::objectives));
      }
      const std::string_view name = take_label();
      const bool maximize = (section == LpSection::maximize) != take_attributes();
      model_.add_objective(name, take_function(true), maximize ? Sense::maximize : Sense::minimize);
    } while (at_label());
    if (!at_section()) tokens_.expected("+, - or a section such as Subject To");
  }

  /// Such as Priority=2 Weight=-1. Returns whether the weight reverses the objective.
  bool take_attributes() {
    bool is_reversed = false;
    while (tokens_.is(LpToken::name) && tokens_.next().is(LpToken::equal)) {
      const std::string key = lower_case(tokens_.text());
      if (key != "priority" && key != "weight" && key != "abstol" && key != "reltol") {
        tokens_.expected("Priority, Weight, AbsTol or RelTol");
      }
      warn_once(
          "the whole frontier is computed, so priorities, tolerances and the sizes of weights are "
          "ignored; a negative weight reverses its objective");
      tokens_ = tokens_.next().next();
      const int sign = tokens_.take_signs();
      const LpTokens number = tokens_;
      const auto size = tokens_.take_number<double>();
      if (key != "weight") continue;
      is_reversed = sign * size < 0;
      if (size == 0) {
        source_->warn_at(number.line(), "an objective with the weight 0 counts like the others");
      }
    }
    return is_reversed;
  }

  /// A sum of terms, which may be empty.
  Row take_function(bool is_objective) {
    Row row;
    for (bool is_first = true; tokens_.is_sign() || (is_first && at_term()); is_first = false) {
      const int sign = tokens_.take_signs();
      if (tokens_.take('[')) {
        take_quadratic_terms(row, sign, is_objective);
        continue;
      }
      const bool has_number = tokens_.is(LpToken::number);
      const Scalar value = has_number ? Scalar(sign * tokens_.take_number<Scalar>()) : Scalar(sign);
      if (has_number && !at_variable()) {
        row.constant += value;
      } else {
        row.linear.emplace_back(model_.take_variable(tokens_), value);
      }
      if (tokens_.is('^') || tokens_.is('*')) {
        tokens_.fail(in_quotes(tokens_.text()) + " may only stand between variables inside [ ]");
      }
    }
    return row;
  }

  [[nodiscard]] bool at_variable() const {
    return tokens_.is(LpToken::name) && !at_label() && !at_section();
  }

  [[nodiscard]] bool at_term() const {
    return tokens_.is(LpToken::number) || tokens_.is('[') || at_variable();
  }

  /// What follows the opening bracket of [ x ^ 2 + 3 x * y ] / 2.
  void take_quadratic_terms(Row& row, int sign, bool is_objective) {
    Entries<Scalar> terms;
    while (!tokens_.take(']')) {
      if (terms.size() > 0 && !tokens_.is_sign()) tokens_.expected("+, - or ]");
      Scalar value = sign * tokens_.take_signs();
      if (tokens_.is(LpToken::number)) value *= tokens_.take_number<Scalar>();
      const Index i = model_.take_variable(tokens_);
      const bool is_square = tokens_.take('^');
      if (!is_square && !tokens_.take('*')) tokens_.expected("^ 2 or * and a variable");
      if (is_square) take_two("the exponent 2");
      terms.add(i, is_square ? i : model_.take_variable(tokens_), value);
    }
    const bool is_halved = tokens_.take('/');
    if (is_halved) take_two("the divisor 2");
    if (is_objective && !is_halved) tokens_.expected("/ 2 after the ] of an objective");
    for (const Entry<Scalar>& term : terms) {
      const int divisor = (is_halved ? 2 : 1) * (term.row == term.column ? 1 : 2);
      if (term.value != 0) row.quadratic.add_symmetric(term.row, term.column, term.value / divisor);
    }
  }

  void take_two(std::string_view what) {
    if (parse_number<double>(tokens_.text()) != 2) tokens_.expected(what);
    tokens_.take_text();
  }

  void read_statement(LpSection section, const LpTokens& keyword) {
    if (tokens_.is(LpToken::end_of_file)) tokens_.expected("End");
    if (section == LpSection::unsupported) {
      const bool is_general = lower_case(keyword.text()) == "general";
      keyword.fail("the section " + in_quotes(is_general ? "General Constraints" : keyword.text()) +
                   " is not supported");
    }
    if (section < LpSection::bounds) return read_constraint();
    if (section == LpSection::bounds) return read_bound();
    const LpTokens place = tokens_;
    LpVariable<Scalar>& variable = model_.variable(model_.take_variable(tokens_));
    const bool is_semicontinuous = section == LpSection::semicontinuous;
    integrality_.declare(place, variable.name, is_semicontinuous ? "semi-continuous" : "integer");
    variable.is_binary = variable.is_binary || section == LpSection::binaries;
    variable.is_semicontinuous = variable.is_semicontinuous || is_semicontinuous;
  }

  /// [LABEL:] [LIMIT ≤] FUNCTION ≤ LIMIT, or the same with ≥ or =.
  void read_constraint() {
    take_label();
    const LpTokens start = tokens_;
    Interval<Scalar> interval;
    std::optional<LpToken> leading;
    const auto set = [&](int side, const std::optional<Scalar>& end) {
      (side < 0 ? interval.lower : interval.upper) = end;
    };
    if (const auto rest = after_leading_limit(); rest && !is_last_number(*rest)) {
      leading = take_leading_limit(set);
    }
    Row row = take_function(false);
    take_trailing_limit(leading, set);
    if (tokens_.is('-') && tokens_.next().is(LpToken::greater)) {
      tokens_.fail("indicator constraints are not supported");
    }
    if (!tokens_.starts_line() && !at_label()) {
      tokens_.expected("the end of the line after the right-hand side");
    }
    if (row.quadratic.size() > 0 && interval.lower && interval.upper) {
      start.fail("a quadratic function that is bounded on both sides gives no convex set");
    }
    model_.add_constraint(std::move(row), std::move(interval));
  }

  /// [LIMIT ≤] VARIABLE [≤ LIMIT], the same with ≥ or =, or VARIABLE free.
  void read_bound() {
    const LpTokens start = tokens_;
    std::optional<std::optional<Scalar>> lower, upper;
    const auto set = [&](int side, const std::optional<Scalar>& end) {
      (side < 0 ? lower : upper).emplace(end);
    };
    std::optional<LpToken> leading;
    if (after_leading_limit()) leading = take_leading_limit(set);
    LpVariable<Scalar>& variable = model_.variable(model_.take_variable(tokens_));
    if (!leading && tokens_.take_phrase("free")) {
      set(-1, std::nullopt);
      set(1, std::nullopt);
    } else if (!leading || tokens_.is_comparison()) {
      take_trailing_limit(leading, set);
    }
    // A finite end may narrow an infinite one, as in "x free" followed by "x <= 5".
    const auto replace = [&](std::optional<Scalar>& end, int& line, const auto& given) {
      if (!given) return;
      if (line != 0 && end && end != *given) {
        start.fail("this duplicate bound conflicts with line " + std::to_string(line));
      }
      end = *given;
      line = start.line();
    };
    replace(variable.bound.lower, variable.lower_line, lower);
    replace(variable.bound.upper, variable.upper_line, upper);
  }

  /// If a limit and a comparison stand here, what follows them.
  [[nodiscard]] std::optional<LpTokens> after_leading_limit() const {
    LpTokens ahead = tokens_;
    ahead.take_signs();
    if (!ahead.is(LpToken::number) && infinite_sign(ahead.text()) == 0) return std::nullopt;
    ahead = ahead.next();
    return ahead.is_comparison() ? std::optional(ahead.next()) : std::nullopt;
  }

  static bool is_last_number(LpTokens ahead) {
    ahead.take_signs();
    return ahead.is(LpToken::number) && ahead.next().starts_line();
  }

  /// `set` gets −1 for a lower end and 1 for an upper one, and the end. Returns the comparison.
  template <std::invocable<int, const std::optional<Scalar>&> Set>
  LpToken take_leading_limit(const Set& set) {
    const LpTokens place = tokens_;
    const Limit limit = take_limit();
    const LpToken comparison = tokens_.take_kind();
    if (comparison != LpToken::greater) set(-1, end_of(limit, -1, place));
    if (comparison != LpToken::less) set(1, end_of(limit, 1, place));
    return comparison;
  }

  template <std::invocable<int, const std::optional<Scalar>&> Set>
  void take_trailing_limit(std::optional<LpToken> leading, const Set& set) {
    if (!tokens_.is_comparison()) tokens_.expected("<=, >= or =");
    const LpTokens place = tokens_;
    const LpToken comparison = tokens_.take_kind();
    if (leading && (comparison != leading || comparison == LpToken::equal)) {
      place.fail("two comparisons must both be <=, or both be >=");
    }
    const Limit limit = take_limit();
    if (comparison != LpToken::less) set(-1, end_of(limit, -1, place));
    if (comparison != LpToken::greater) set(1, end_of(limit, 1, place));
  }

  Limit take_limit() {
    const int sign = tokens_.take_signs();
    if (infinite_sign(tokens_.text()) == 0) return {sign * tokens_.take_number<Scalar>(), sign};
    tokens_.take_text();
    return {std::nullopt, sign};
  }

  static std::optional<Scalar> end_of(const Limit& limit, int side, const LpTokens& place) {
    if (!limit.value && limit.sign != side) place.fail("an infinity may only stand at an open end");
    if (!limit.value || side * to_double(*limit.value) >= infinity) return std::nullopt;
    return limit.value;
  }

  Source* source_;
  LpTokens tokens_;
  Integrality integrality_;
  LpModel<Scalar> model_;
};

}  // namespace recone::detail
