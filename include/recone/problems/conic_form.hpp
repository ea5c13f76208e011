// A model as the image of a conic set.
#pragma once

#include <utility>
#include <vector>

#include "recone/model/widening.hpp"
#include "recone/problems/model_of.hpp"
#include "recone/projection/lifted_conic.hpp"
#include "recone/solvers/conic/conic_form.hpp"
#include "recone/solvers/quadratic/form_factors.hpp"

namespace recone::detail {

/// Only the linear parts of the objectives count.
template <Floating Scalar>
LiftedConicSet<Scalar> conic_image(const Model<Scalar>& model, Checkpoint checkpoint) {
  const ConicForm<Scalar> form(model.constraints, roots_of(model.constraints, checkpoint));
  return {model.slopes(), form.program(), form.h(), form.b()};
}

/// The same upper image from linear objectives. Each quadratic term is replaced by a new last
/// variable yᵢ, with Σ wᵢ(xᵀQᵢx − yᵢ) ≤ 0 for each w among the `generators` of C⁺.
template <Floating Scalar>
Model<Scalar> with_epigraph(Model<Scalar> model, const VectorList<Scalar>& generators) {
  std::vector<Index> curved;
  for (Index i = 0; i < model.objective_count(); ++i) {
    if (!model.objectives[i].is_linear()) curved.push_back(i);
  }
  if (curved.empty()) return model;
  const Index first = model.variable_count();
  model.constraints = widened(std::move(model.constraints), first + std::ssize(curved));
  for (Quadratic<Scalar>& f : model.objectives) f = widened(f, model.variable_count());
  std::vector<QuadraticForm<Scalar>> forms;
  for (Index k = first; const Index i : curved) {
    Quadratic<Scalar>& f = model.objectives[i];
    forms.push_back(form_of(f.Q));
    f.Q.setZero();
    f.c[k++] = 1;
  }
  for (const Vector<Scalar>& w : generators) {
    Vector<Scalar> shares(std::ssize(curved));
    for (Index k = 0; k < shares.size(); ++k) shares[k] = w[curved[k]];
    if (normalize(shares) == 0) continue;
    Quadratic<Scalar>& h = model.constraints.quadratic.emplace_back(Quadratic<Scalar>{
        combine(forms, shares).matrix, filled<Scalar>(model.variable_count(), 0)});
    h.c.tail(shares.size()) = -shares;
  }
  return model;
}

}  // namespace recone::detail
