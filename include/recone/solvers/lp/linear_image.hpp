// The image of a polyhedron under a linear map: the data of every linear program here.
#pragma once

#include "recone/core/errors.hpp"
#include "recone/core/sparse.hpp"
#include "recone/geometry/linear_constraints.hpp"

namespace recone {

/// The set {Mx : x satisfies `constraints`}, where M = `map` has few rows. The linear programs of a
/// projection or a frontier all minimize wᵀMx over one such set, and differ only in w.
template <Number Scalar>
struct LinearImage {
  SparseMatrix<Scalar> map{};
  LinearConstraints<Scalar> constraints{};
};

namespace detail {

template <Number Scalar>
void validate(const LinearImage<Scalar>& image) {
  require_size("map", "columns", image.map.cols(), image.constraints.variable_count());
  require_finite("map", image.map);
}

}  // namespace detail
}  // namespace recone
