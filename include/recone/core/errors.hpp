// Misuse throws `InvalidArgument`. Outcomes, such as infeasibility, are statuses instead.
#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

#include "recone/core/scalar.hpp"

namespace recone {

/// The message reads "ARGUMENT: CAUSE".
class InvalidArgument : public std::invalid_argument {
 public:
  InvalidArgument(std::string_view argument, std::string_view cause)
      : std::invalid_argument(std::string(argument).append(": ").append(cause)) {}
};

namespace detail {

/// Throws unless `argument` has the expected number of `what` ("rows", "entries", …).
inline void require_size(std::string_view argument, std::string_view what, Index actual,
                         Index expected) {
  if (actual == expected) return;
  throw InvalidArgument(argument, "has " + std::to_string(actual) + " " + std::string(what) +
                                      ", expected " + std::to_string(expected));
}

[[noreturn]] inline void throw_not_finite(std::string_view argument, const std::string& place) {
  throw InvalidArgument(argument, "entry " + place + " is not a finite number");
}

[[noreturn]] inline void throw_not_finite(std::string_view argument, Index row, Index column) {
  throw_not_finite(argument, '(' + std::to_string(row) + ", " + std::to_string(column) + ')');
}

template <Number Scalar>
void require_finite(std::string_view argument, const Vector<Scalar>& vector) {
  for (Index i = 0; i < vector.size(); ++i) {
    if (!is_finite(vector[i])) throw_not_finite(argument, std::to_string(i));
  }
}

template <Number Scalar>
void require_finite(std::string_view argument, const Matrix<Scalar>& matrix) {
  for (Index j = 0; j < matrix.cols(); ++j) {
    for (Index i = 0; i < matrix.rows(); ++i) {
      if (!is_finite(matrix(i, j))) throw_not_finite(argument, i, j);
    }
  }
}

template <Number Scalar>
void require_finite(std::string_view argument, const SparseMatrix<Scalar>& matrix) {
  for_each_entry(matrix, [&](Index i, Index j, const Scalar& value) {
    if (!is_finite(value)) throw_not_finite(argument, i, j);
  });
}

}  // namespace detail
}  // namespace recone
