// A model with linear objectives as the image of a conic set.
#pragma once

#include "recone/problems/lmi.hpp"
#include "recone/problems/model_of.hpp"
#include "recone/projection/lifted_conic.hpp"
#include "recone/solvers/conic/conic_form.hpp"

namespace recone::detail {

/// The constant terms of the objectives are left out.
template <Floating Scalar>
LiftedConicSet<Scalar> conic_image(const Model<Scalar>& model) {
  const ConicForm<Scalar> form(model.constraints);
  return {model.slopes(), form.program(), form.h(), form.b()};
}

}  // namespace recone::detail
