// The messages that refuse a QVP that is not convex.
#pragma once

#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

#include "recone/core/errors.hpp"
#include "recone/problems/problem_base.hpp"
#include "recone/solvers/conic/dense/symmetric_eigen.hpp"
#include "recone/solvers/quadratic/form_factors.hpp"

namespace recone::detail {

/// Six digits, in any locale.
inline std::string short_number(double value) {
  std::array<char, 32> text{};
  const auto written = std::to_chars(text.data(), text.data() + text.size(), value + 0.0,
                                     std::chars_format::general, 6);
  return {text.data(), written.ptr};
}

/// The smallest eigenvalue, or 0 if rounding hides its sign.
template <Number Scalar>
double visible_eigenvalue(const Matrix<Scalar>& block) {
  const Index order = block.rows();
  Matrix<double> matrix = Matrix<double>::Zero(padded(order), padded(order));
  Matrix<double> basis = matrix;
  for (Index j = 0; j < order; ++j) {
    for (Index i = 0; i < order; ++i) matrix(i, j) = to_double(block(i, j));
  }
  const double size = matrix.cwiseAbs().maxCoeff();
  matrix /= size;
  SymmetricEigen<double> eigen(order);
  if (!eigen.compute(matrix, basis)) return 0;
  const double least = eigen.values().minCoeff();
  return least < -quadratic_tolerance::rank ? least * size : 0;
}

/// Names the eigenvalue that `form` has on `variables`, with the sign that the user's matrix has.
template <Number Scalar>
std::string describe_eigenvalue(const QuadraticForm<Scalar>& form,
                                const std::vector<Index>& variables, Sense sense) {
  const std::string kind = sense == Sense::minimize ? "negative eigenvalue" : "positive eigenvalue";
  for (const bool scaled : {false, true}) {
    const Vector<Scalar> scales =
        scaled ? diagonal_scales(form.sizes) : filled<Scalar>(form.sizes.size(), 1);
    const double eigenvalue = visible_eigenvalue(dense_block(form.matrix, variables, scales));
    if (eigenvalue == 0) continue;
    return "the " + kind + " " + short_number(sign_of(sense) * eigenvalue) +
           (scaled ? " when scaled to a unit diagonal" : "");
  }
  return "a " + kind + " close to 0";
}

template <Number Scalar>
[[noreturn]] void throw_nonconvex_objective(const Vector<Scalar>& w, Sense sense,
                                            const std::string& eigenvalue) {
  std::string weight;
  for (const Scalar& entry : normalized(w)) {
    weight += (weight.empty() ? "(" : ", ") + short_number(to_double(entry));
  }
  throw InvalidArgument("objectives", std::string("the weighted sum is not ") +
                                          (sense == Sense::minimize ? "convex" : "concave") +
                                          " for the weight " + weight + "): its matrix has " +
                                          eigenvalue);
}

[[noreturn]] inline void throw_nonconvex_constraint(std::size_t number,
                                                    const std::string& eigenvalue) {
  throw InvalidArgument("quadratic_constraints[" + std::to_string(number) + "].Q",
                        "is not convex: it has " + eigenvalue);
}

}  // namespace recone::detail
