// What all built-in problem classes have in common: linear constraints, an offset, senses and
// names.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "recone/core/errors.hpp"
#include "recone/geometry/linear_constraints.hpp"
#include "recone/geometry/vectors.hpp"
#include "recone/problems/names.hpp"

namespace recone {

enum class Sense : std::uint8_t { minimize, maximize };

/// Bounds on one objective, in the user's signs. Objectives are counted from 0.
template <Number Scalar>
struct ObjectiveBound {
  Index objective = 0;
  std::optional<Scalar> at_least{}, at_most{};
};

namespace detail {

/// The factor that turns the objective into one to minimize.
constexpr int sign_of(Sense sense) { return sense == Sense::maximize ? -1 : 1; }

template <Number Scalar>
Vector<Scalar> signs_of(const std::vector<Sense>& senses) {
  Vector<Scalar> signs(std::ssize(senses));
  for (Index i = 0; i < signs.size(); ++i) signs[i] = sign_of(senses[i]);
  return signs;
}

inline bool are_mixed(const std::vector<Sense>& senses) {
  return std::ranges::adjacent_find(senses, std::ranges::not_equal_to()) != senses.end();
}

/// `maximize` if all objectives are maximized.
inline Sense common_sense(const std::vector<Sense>& senses) {
  return senses.empty() || are_mixed(senses) ? Sense::minimize : senses.front();
}

template <Number Value>
class ProblemBase {
 public:
  using Scalar = Value;

  /// Adds Ax ≤ b.
  template <EigenMatrix Source>
  void add_inequalities(const Source& A, const Vector<Scalar>& b) {
    constraints_.add_inequalities(A, b);
  }

  /// Adds Aeq x = beq.
  template <EigenMatrix Source>
  void add_equalities(const Source& Aeq, const Vector<Scalar>& beq) {
    constraints_.add_equalities(Aeq, beq);
  }

  /// Sets lower ≤ x ≤ upper, where ∓∞ means no bound. Variables are free by default.
  void set_bounds(const Vector<Scalar>& lower, const Vector<Scalar>& upper) {
    constraints_.set_bounds(lower, upper);
  }

  /// Replaces all rows and bounds.
  void set_constraints(LinearConstraints<Scalar> constraints) {
    require_size("constraints", "variables", constraints.variable_count(), variable_count());
    constraints_ = std::move(constraints);
  }

  /// Sets the constant that is added to the objective vector.
  void set_offset(const Vector<Scalar>& offset) {
    require_size("offset", "entries", offset.size(), objective_count());
    require_finite("offset", offset);
    offset_ = offset;
  }

  void set_sense(Sense sense) { senses_.assign(senses_.size(), sense); }

  /// One sense for each objective. The ordering cone applies once the maximized ones are negated.
  void set_senses(std::vector<Sense> senses) {
    require_size("senses", "entries", std::ssize(senses), objective_count());
    senses_ = std::move(senses);
  }

  /// Results carry these names, and the writers use them. Either list may be left empty.
  void set_names(Names names) {
    if (!names.objectives.empty())
      require_size("names.objectives", "entries", std::ssize(names.objectives), objective_count());
    if (!names.variables.empty())
      require_size("names.variables", "entries", std::ssize(names.variables), variable_count());
    names_ = std::move(names);
  }

  [[nodiscard]] Index variable_count() const { return constraints_.variable_count(); }
  [[nodiscard]] Index objective_count() const { return offset_.size(); }
  [[nodiscard]] const LinearConstraints<Scalar>& constraints() const { return constraints_; }
  [[nodiscard]] const Vector<Scalar>& offset() const { return offset_; }
  /// `maximize` if every objective is maximized.
  [[nodiscard]] Sense sense() const { return common_sense(senses_); }
  [[nodiscard]] const std::vector<Sense>& senses() const { return senses_; }
  [[nodiscard]] const Names& names() const { return names_; }
  /// The bounds that `within` has turned into constraints.
  [[nodiscard]] const std::vector<ObjectiveBound<Scalar>>& objective_bounds() const {
    return objective_bounds_;
  }

 protected:
  ProblemBase(Index variables, Index objectives)
      : constraints_(variables),
        offset_(filled<Scalar>(objectives, 0)),
        senses_(objectives, Sense::minimize) {}

 private:
  friend void record_bounds(ProblemBase& problem, const std::vector<ObjectiveBound<Scalar>>& more) {
    problem.objective_bounds_.insert(problem.objective_bounds_.end(), more.begin(), more.end());
  }

  LinearConstraints<Scalar> constraints_;
  Vector<Scalar> offset_;
  std::vector<Sense> senses_;
  Names names_;
  std::vector<ObjectiveBound<Scalar>> objective_bounds_;
};

/// The number of objectives, which must be at least 1.
inline Index require_objectives(std::string_view argument, Index count) {
  if (count < 1) throw InvalidArgument(argument, "needs at least one objective");
  return count;
}

}  // namespace detail
}  // namespace recone
