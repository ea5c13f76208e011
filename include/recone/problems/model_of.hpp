// From an LVP, a QVP, an SDVP or a CVP to its model.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "recone/core/tolerances.hpp"
#include "recone/model/model.hpp"
#include "recone/problems/problem_base.hpp"
#include "recone/problems/symmetry.hpp"

namespace recone::detail {

/// An LVP, a QVP, an SDVP or a CVP.
template <class Problem>
concept BuiltInProblem = std::derived_from<Problem, ProblemBase<typename Problem::Scalar>> &&
                         requires(const Problem& problem) { problem.objectives(); };

template <class Problem>
concept HasQuadratics = requires(const Problem& problem) { problem.quadratic_constraints(); };
template <class Problem>
concept HasLmis = requires(const Problem& problem) { problem.lmis(); };
template <class Problem>
concept HasCones = requires(const Problem& problem) { problem.conic_constraints(); };

/// The one place that turns ends of 1e20 or more into "no bound". It leaves an equation as it is.
template <Number Scalar>
Interval<Scalar> without_huge_ends(Interval<Scalar> interval) {
  auto& [lower, upper] = interval;
  if (lower == upper) return interval;
  if (lower && *lower <= -model_tolerance::no_bound) lower.reset();
  if (upper && *upper >= model_tolerance::no_bound) upper.reset();
  return interval;
}

template <Number Scalar>
bool has_huge_ends(const LinearConstraints<Scalar>& linear) {
  const auto has_one = [](const Interval<Scalar>& interval) {
    const auto [lower, upper] = without_huge_ends(interval);
    return lower != interval.lower || upper != interval.upper;
  };
  return std::ranges::any_of(linear.rows(), has_one) ||
         std::ranges::any_of(linear.bounds(), has_one);
}

template <Number Scalar>
LinearConstraints<Scalar> without_huge_ends(const LinearConstraints<Scalar>& linear) {
  if (!has_huge_ends(linear)) return linear;
  const auto without = [](std::vector<Interval<Scalar>> intervals) {
    for (Interval<Scalar>& interval : intervals) interval = without_huge_ends(interval);
    return intervals;
  };
  return {linear.matrix(), without(linear.rows()), without(linear.bounds())};
}

template <HasQuadratics Problem, Number Scalar>
void add_functions(const Problem& problem, Model<Scalar>& model) {
  // Eigen copies a sparse matrix where it could move it, so each is put in its place at once.
  const auto add = [&](std::vector<Quadratic<Scalar>>& functions, const std::string& list,
                       const std::string& member, const SparseMatrix<Scalar>& Q) -> auto& {
    const std::string name = list + "[" + std::to_string(functions.size()) + "]." + member;
    Quadratic<Scalar>& f = functions.emplace_back();
    f.Q = Q;
    symmetrize(name, f.Q, model.warnings);
    return f;
  };
  model.objectives.reserve(problem.objectives().size());
  for (const auto& [P, d] : problem.objectives()) add(model.objectives, "objectives", "P", P).c = d;
  model.constraints.quadratic.reserve(problem.quadratic_constraints().size());
  for (const auto& [Q, c, r] : problem.quadratic_constraints()) {
    Quadratic<Scalar>& h = add(model.constraints.quadratic, "quadratic_constraints", "Q", Q);
    h.c = c;
    h.r = r;
  }
}

template <BuiltInProblem Problem, Number Scalar>
  requires(!HasQuadratics<Problem>)
void add_functions(const Problem& problem, Model<Scalar>& model) {
  model.objectives.assign(problem.objective_count(),
                          affine(filled<Scalar>(problem.variable_count(), 0)));
  for_each_entry(problem.objectives(),
                 [&](Index j, Index i, const Scalar& value) { model.objectives[i].c[j] = value; });
}

enum class HugeEnds : std::uint8_t { are_none, count };

/// The objectives are to be minimized, and their constant terms are the offset.
template <BuiltInProblem Problem, Number Scalar = typename Problem::Scalar>
Model<Scalar> model_of(const Problem& problem, HugeEnds ends = HugeEnds::are_none) {
  const LinearConstraints<Scalar>& linear = problem.constraints();
  Model<Scalar> model{
      .constraints = {ends == HugeEnds::count ? linear : without_huge_ends(linear)}};
  add_functions(problem, model);
  if constexpr (HasLmis<Problem>) {
    model.constraints.lmis = problem.lmis();
    for (std::size_t k = 0; Lmi<Scalar> & lmi : model.constraints.lmis) {
      const std::string name = "lmis[" + std::to_string(k++) + "]";
      symmetrize(name, lmi.G, model.warnings);
      for (SparseMatrix<Scalar>& F : lmi.F) symmetrize(name, F, model.warnings);
    }
  }
  if constexpr (HasCones<Problem>) model.constraints.conic = problem.conic_constraints();
  for (Index i = 0; Quadratic<Scalar> & f : model.objectives) {
    const Sense sense = problem.senses()[i];
    f.r = sign_of(sense) * problem.offset()[i++];
    if (sense == Sense::minimize) continue;
    f.c = times(f.c, -1);
    for (Scalar& entry : f.Q.coeffs()) entry = -entry;
  }
  return model;
}

}  // namespace recone::detail
