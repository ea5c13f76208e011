// What LVP, QVP and SDVP have in common: linear constraints, a constant offset and a sense.
#pragma once

#include <cstdint>
#include <utility>

#include "recone/core/errors.hpp"
#include "recone/geometry/linear_constraints.hpp"
#include "recone/geometry/vectors.hpp"

namespace recone {

enum class Sense : std::uint8_t { minimize, maximize };

namespace detail {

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

  void set_sense(Sense sense) { sense_ = sense; }

  [[nodiscard]] Index variable_count() const { return constraints_.variable_count(); }
  [[nodiscard]] Index objective_count() const { return offset_.size(); }
  [[nodiscard]] const LinearConstraints<Scalar>& constraints() const { return constraints_; }
  [[nodiscard]] const Vector<Scalar>& offset() const { return offset_; }
  [[nodiscard]] Sense sense() const { return sense_; }

 protected:
  ProblemBase(Index variables, Index objectives)
      : constraints_(variables), offset_(filled<Scalar>(objectives, 0)) {}

 private:
  LinearConstraints<Scalar> constraints_;
  Vector<Scalar> offset_;
  Sense sense_ = Sense::minimize;
};

/// The factor that turns the objective into one to minimize.
constexpr int sign_of(Sense sense) { return sense == Sense::maximize ? -1 : 1; }

/// The number of objectives, which must be at least 1.
inline Index require_objectives(std::string_view argument, Index count) {
  if (count < 1) throw InvalidArgument(argument, "needs at least one objective");
  return count;
}

}  // namespace detail
}  // namespace recone
