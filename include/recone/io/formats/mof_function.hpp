// The variables and functions of MathOptFormat.
#pragma once

#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "recone/io/formats/quadratic_row.hpp"
#include "recone/io/text/json_value.hpp"

namespace recone::detail {

class MofVariables {
 public:
  explicit MofVariables(const JsonValue& list) {
    if (list.size() == 0) list.fail("there must be at least one variable");
    list.within(list.size(), "variables", input_limit::variables);
    for (const JsonValue& variable : list) {
      const std::string_view name = variable["name"].string();
      if (!numbers_.emplace(name, size()).second) {
        variable.fail("the name " + in_quotes(name) + " is a duplicate");
      }
      names_.emplace_back(name);
    }
  }

  [[nodiscard]] Index size() const { return std::ssize(names_); }
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }

  [[nodiscard]] Index number_of(const JsonValue& name) const {
    const auto found = numbers_.find(name.string());
    if (found == numbers_.end()) name.fail("unknown variable " + in_quotes(name.string()));
    return found->second;
  }

 private:
  std::unordered_map<std::string_view, Index> numbers_;
  std::vector<std::string> names_;
};

/// One output of a function.
template <Number Scalar>
using MofRow = QuadraticRow<Scalar>;

/// Any function is read as a vector of rows.
template <Number Scalar>
class MofFunction {
 public:
  MofFunction(const JsonValue& function, const MofVariables& variables) : variables_(&variables) {
    const std::string_view type = function["type"].string();
    vector_ = type.starts_with("Vector");
    plain_ = type == "Variable" || type == "VectorOfVariables";
    if (type == "Variable") {
      add_variable(function["name"]);
    } else if (type == "VectorOfVariables") {
      function.within(function["variables"].size(), "rows", input_limit::rows);
      for (const JsonValue& name : function["variables"]) add_variable(name);
    } else if (type == "ScalarAffineFunction" || type == "VectorAffineFunction") {
      read_affine(function, "terms");
    } else if (type == "ScalarQuadraticFunction" || type == "VectorQuadraticFunction") {
      read_affine(function, "affine_terms");
      for (const JsonValue& term : function["quadratic_terms"]) read_quadratic(term);
    } else {
      function.fail("the function " + in_quotes(type) + " is not supported");
    }
  }

  [[nodiscard]] const std::vector<MofRow<Scalar>>& rows() const { return rows_; }
  [[nodiscard]] Index size() const { return std::ssize(rows_); }
  /// Whether each row is just a variable.
  [[nodiscard]] bool plain() const { return plain_; }
  [[nodiscard]] bool quadratic() const { return quadratic_; }

 private:
  void add_variable(const JsonValue& name) {
    rows_.emplace_back().linear.emplace_back(variables_->number_of(name), 1);
  }

  MofRow<Scalar>& row_of(const JsonValue& entry) {
    return rows_[vector_ ? entry["output_index"].index(1, size()) : 0];
  }

  [[nodiscard]] JsonValue scalar_term(const JsonValue& entry) const {
    return vector_ ? entry["scalar_term"] : entry;
  }

  void read_affine(const JsonValue& function, std::string_view key) {
    if (vector_) {
      function.within(function["constants"].size(), "rows", input_limit::rows);
      for (const JsonValue& value : function["constants"])
        rows_.push_back({value.number<Scalar>()});
    } else {
      rows_.push_back({function["constant"].number<Scalar>()});
    }
    for (const JsonValue& entry : function[key]) {
      const JsonValue term = scalar_term(entry);
      row_of(entry).linear.emplace_back(variables_->number_of(term["variable"]),
                                        term["coefficient"].number<Scalar>());
    }
  }

  /// A term is an entry, and its mirror image, of the Q in ½xᵀQx.
  void read_quadratic(const JsonValue& entry) {
    const JsonValue term = scalar_term(entry);
    const Index i = variables_->number_of(term["variable_1"]);
    const Index j = variables_->number_of(term["variable_2"]);
    const Scalar half = term["coefficient"].number<Scalar>() / 2;
    if (half == 0) return;
    row_of(entry).quadratic.add_symmetric(i, j, half);
    quadratic_ = true;
  }

  const MofVariables* variables_;
  std::vector<MofRow<Scalar>> rows_;
  bool vector_, plain_, quadratic_ = false;
};

}  // namespace recone::detail
