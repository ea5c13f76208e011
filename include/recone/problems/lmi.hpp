// The checks on the matrices of a linear matrix inequality.
#pragma once

#include <string>

#include "recone/core/errors.hpp"
#include "recone/model/model.hpp"
#include "recone/problems/symmetry.hpp"

namespace recone::detail {

/// Throws unless `matrix` is a finite symmetric matrix of the given order.
template <Floating Scalar>
void require_lmi_matrix(const std::string& name, SparseMatrix<Scalar>& matrix, Index order) {
  require_size(name, "rows", matrix.rows(), order);
  require_size(name, "columns", matrix.cols(), order);
  require_finite(name, matrix);
  matrix.makeCompressed();
  require_symmetric(name, matrix);
}

}  // namespace recone::detail
