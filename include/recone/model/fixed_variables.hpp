// Fixed variables become constant terms, so that neither their values nor their coefficients can
// set a scale.
#pragma once

#include <algorithm>
#include <vector>

#include "recone/core/tolerances.hpp"
#include "recone/model/recentring.hpp"

namespace recone::detail {

template <Number Scalar>
bool is_fixed(const Interval<Scalar>& bound) {
  return bound.lower && bound.lower == bound.upper;
}

/// The value of each fixed variable, and 0 for the others.
template <Number Scalar>
Vector<Scalar> fixed_values(const LinearConstraints<Scalar>& linear) {
  Vector<Scalar> values = filled<Scalar>(linear.variable_count(), 0);
  for (Index j = 0; j < values.size(); ++j) {
    if (is_fixed(linear.bounds()[j])) values[j] = *linear.bounds()[j].lower;
  }
  return values;
}

/// The same, and also the value of each variable that is the only entry of an equation, apart from
/// noise.
template <Floating Scalar>
Vector<Scalar> pinned_values(const LinearConstraints<Scalar>& linear) {
  Vector<Scalar> values = fixed_values(linear);
  const Vector<Scalar> sums = absolute_product(linear.matrix(), filled<Scalar>(values.size(), 1));
  for_each_entry(linear.matrix(), [&](Index i, Index j, Scalar a) {
    const bool is_alone = sums[i] - std::abs(a) <= common_tolerance::rounding * sums[i];
    if (!is_alone || !is_fixed(linear.rows()[i]) || is_fixed(linear.bounds()[j])) return;
    if (const Scalar value = *linear.rows()[i].lower / a; std::isfinite(value)) values[j] = value;
  });
  return values;
}

/// Moves the model to `origin`, which has the values of the fixed variables, and clears their
/// coefficients. They keep their numbers, and are fixed at 0.
template <Number Scalar>
void remove_fixed_variables(Model<Scalar>& model, const Vector<Scalar>& origin) {
  Constraints<Scalar>& set = model.constraints;
  const std::vector<Interval<Scalar>> bounds = set.linear.bounds();
  const Vector<Scalar> values = fixed_values(set.linear);
  if (max_norm(origin) > 0) move_origin(model, origin);
  if (std::ranges::none_of(bounds, is_fixed<Scalar>)) return;
  if constexpr (Floating<Scalar>) drop_cancelled<Scalar>(model, values, common_tolerance::rounding);

  for (auto* functions : {&model.objectives, &set.quadratic}) {
    for (Quadratic<Scalar>& f : *functions) {
      f.Q.prune([&](Index i, Index j, const Scalar&) {
        return !is_fixed(bounds[i]) && !is_fixed(bounds[j]);
      });
      for (Index j = 0; j < f.c.size(); ++j) f.c[j] = is_fixed(bounds[j]) ? Scalar(0) : f.c[j];
    }
  }
  for (Lmi<Scalar>& lmi : set.lmis) {
    for (std::size_t j = 0; j < bounds.size(); ++j) {
      if (is_fixed(bounds[j])) lmi.F[j].setZero();
    }
  }
  SparseMatrix<Scalar> A = set.linear.matrix();
  for (SparseMatrix<Scalar>* rows : {&A, &set.conic.F}) {
    rows->prune([&](Index, Index j, const Scalar&) { return !is_fixed(bounds[j]); });
  }
  set.linear = {A, set.linear.rows(), set.linear.bounds()};
}

/// For linear objectives. The constraints stay as they are.
template <Floating Scalar>
void make_fixed_costs_constant(Model<Scalar>& model) {
  const Vector<Scalar> values = fixed_values(model.constraints.linear);
  for (Quadratic<Scalar>& f : model.objectives) {
    AccurateSum<Scalar> constant(f.r);
    for (Index j = 0; j < values.size(); ++j) {
      if (values[j] != 0) constant.add(values[j], std::exchange(f.c[j], 0));
    }
    f.r = constant.value();
  }
}

/// Returns the constant terms of the objectives, and leaves them 0.
template <Number Scalar>
Vector<Scalar> take_constants(Model<Scalar>& model) {
  Vector<Scalar> constants(model.objective_count());
  for (Index i = 0; Quadratic<Scalar> & f : model.objectives)
    constants[i++] = std::exchange(f.r, 0);
  return constants;
}

}  // namespace recone::detail
