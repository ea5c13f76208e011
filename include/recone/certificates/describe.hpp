// From a problem of any class to its `Program`.
#pragma once

#include <concepts>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "recone/certificates/scales.hpp"
#include "recone/model/normalization.hpp"
#include "recone/problems/conic_order.hpp"
#include "recone/problems/model_of.hpp"
#include "recone/problems/results.hpp"
#include "recone/solvers/lp/rounded.hpp"

namespace recone::detail::evidence {

template <class Problem>
concept HasRoundOrder = requires(const Problem& problem) { problem.order().axis(); };

template <class T, class... Types>
concept OneOf = (std::same_as<T, Types> || ...);

/// A number, a vector, a matrix or a model: as it is, or if it is exact, rounded.
template <Floating Real, class Data>
decltype(auto) as_real(const Data& data) {
  if constexpr (Exact<Data>) {
    return to_double(data);
  } else if constexpr (OneOf<Data, Real, Vector<Real>, Matrix<Real>, Model<Real>>) {
    return data;
  } else if constexpr (requires { requires std::same_as<Data, Matrix<typename Data::Scalar>>; }) {
    VectorList<Real> columns;
    for (const auto& column : columns_of(data)) columns.push_back(rounded(column));
    return as_columns(columns, data.rows());
  } else {
    return rounded(data);
  }
}

template <Floating Real, BuiltInProblem Problem>
void describe_order(const Problem& problem, Program<Real>& program) {
  if constexpr (HasRoundOrder<Problem>) {
    const ConicOrder<Real> order = conic_order(problem.order());
    program.weights = columns_of(order.generators);
    program.is_round = !order.polyhedral;
    if (order.polyhedral) program.order_rays = columns_of(order.polyhedral->rays());
  } else {
    program.weights = columns_of<Real>(as_real<Real>(problem.order().cone().normals()));
    program.order_rays = columns_of<Real>(as_real<Real>(problem.order().cone().rays()));
  }
}

/// Sets the origin and the scales, and returns the model around that origin. It has the values of
/// the fixed variables, so that a large one does not blur the rest. That of a CVP moves on to a far
/// `minimizer`, as it does in a run. Throws unless the problem is convex.
template <Floating Real, HasQuadratics Problem>
Model<Real> describe_units(const Problem& problem, Model<Real> given, const Vector<Real>& minimizer,
                           Program<Real>& program) {
  Cone<Real> order;
  if constexpr (Exact<typename Problem::Scalar>) {
    convex_model(problem, program.checkpoint);
    order = Cone<Real>::from_inequalities(as_columns(program.weights, program.c.size()));
  } else {
    order = polyhedral_part(problem.order());
  }
  program.convex = std::make_shared<const ConvexModel<Real>>(std::move(given), order,
                                                             problem.senses(), program.checkpoint);
  Model<Real> model = *program.convex->mended();
  program.origin = program.pinned = pinned_values(model.constraints.linear);
  std::optional<Scaling<Real>> far_scales;
  if (HasCones<Problem> && minimizer.size() == model.variable_count()) {
    Normalization<Real> local(program.convex->mended());
    while (local.recentre(local.normalized(minimizer), false)) {
      // Next to a vertex or an apex, the model looks as small as the minimizer's own error.
      const Vector<Real> distances = local.origin() - program.pinned;
      if (common_tolerance::settled *
              max_norm<Real>(distances.cwiseQuotient(local.scaling().columns)) >
          1)
        break;
      program.origin = local.origin();
      far_scales = local.scaling();
    }
  }
  if (max_norm(program.origin) > 0) move_origin(model, program.origin);
  // Multipliers refer to the coefficients of fixed variables, so those only leave the scales.
  Model<Real> varying = *program.convex->mended();
  remove_fixed_variables(varying, program.origin);
  program.scales =
      quadratic_scales(varying, far_scales ? *far_scales : find_scaling(varying), order);
  program.given = program.convex->given();
  program.acceptance = {program.given, program.scales};
  return model;
}

template <Floating Real, BuiltInProblem Problem>
  requires(!HasQuadratics<Problem>)
Model<Real> describe_units(const Problem& /*problem*/, Model<Real> model,
                           const Vector<Real>& /*minimizer*/, Program<Real>& program) {
  program.given = std::make_shared<const Model<Real>>(model);
  program.origin = program.pinned = pinned_values(model.constraints.linear);
  remove_fixed_variables(model, program.origin);
  const Scaling<Real> usual = find_scaling(model);
  program.acceptance = {program.given, usual};
  program.scales = linear_scales(without_noise(model, usual), program.order_rays);
  Scaling<Real>& scales = program.scales;
  const Vector<Real> fixed = fixed_values(program.given->constraints.linear);
  for (Index j = 0; j < fixed.size(); ++j) {
    if (fixed[j] != 0) scales.columns[j] = std::max<Real>(unit_near(std::abs(fixed[j])), 1);
  }
  return model;
}

/// `model` is in the program's units.
template <Floating Real>
void describe_functions(Model<Real> model, Program<Real>& program) {
  Constraints<Real>& set = model.constraints;
  program.D = model.slopes();
  program.A = set.linear.matrix();
  program.rows = set.linear.rows();
  program.bounds = set.linear.bounds();
  program.has_curved_set =
      program.is_round || !set.lmis.empty() || !set.quadratic.empty() || !set.conic.cones.empty();
  program.is_curved = program.has_curved_set || !model.has_linear_objectives();
  for (auto& [F, G] : set.lmis) {
    LmiBlock<Real>& lmi =
        program.lmis.emplace_back(LmiBlock<Real>{std::move(F), std::move(G), program.checkpoint});
    for (Index i = 0; i < lmi.order(); ++i) lmi.face.push_back(unit_vector<Real>(lmi.order(), i));
    lmi.span = lmi.face;
  }
  for_each_cone(set.conic.cones,
                [&](const ConeType& cone, Index first) { program.cones.push_back({cone, first}); });
  program.conic = std::move(set.conic);
  if (!program.convex) return;
  const Vector<Real> ones = filled<Real>(model.variable_count(), 1);
  for (const auto* functions : {&model.objectives, &set.quadratic}) {
    for (const Quadratic<Real>& f : *functions) {
      program.flatness += program.convex->noise() * max_norm(absolute_product(f.Q, ones));
    }
  }
  for (Quadratic<Real>& f : model.objectives) program.P.push_back(std::move(f.Q));
  program.quadratic = std::move(set.quadratic);
}

/// `solution` is null for the result of `recession_cone`.
template <Floating Real, BuiltInProblem Problem>
Program<Real> describe(const Problem& problem, const Solution<typename Problem::Scalar>* solution,
                       Checkpoint checkpoint, HugeEnds ends = HugeEnds::are_none) {
  Program<Real> program{.signs = signs_of<Real>(problem.senses()),
                        .c = as_real<Real>(problem.order().c()),
                        .checkpoint = checkpoint};
  describe_order(problem, program);
  Vector<Real> minimizer;
  if (solution != nullptr && MinimizersOf(*solution).cols() > 0) {
    minimizer = as_real<Real>(MinimizersOf(*solution).col(0));
  }
  Model<Real> model =
      describe_units<Real>(problem, as_real<Real>(model_of(problem, ends)), minimizer, program);
  Vector<Real>& units = program.scales.units;
  if (program.is_round) units = filled<Real>(units.size(), max_norm(units));
  program.offset = times_each(take_constants(model), program.signs);
  describe_functions(scaled(std::move(model), program.scales), program);

  for (Vector<Real>& y : program.order_rays) y = normalized(times_each(y, reciprocals(units)));
  for (Vector<Real>& w : program.weights) {
    if (!program.is_round) w = normalized(times_each(w, units));
  }
  return program;
}

}  // namespace recone::detail::evidence
