// The messages about a QVP or a CVP that is not convex, or convex only up to rounding.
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

/// Formats a number in the same way in every locale.
inline std::string short_number(double value, int digits = 6) {
  std::array<char, 32> text{};
  const auto written = std::to_chars(text.data(), text.data() + text.size(), value + 0.0,
                                     std::chars_format::general, digits);
  return {text.data(), written.ptr};
}

/// The smallest eigenvalue, or 0 if rounding hides its sign.
template <Number Scalar>
double visible_eigenvalue(const Matrix<Scalar>& block, Checkpoint checkpoint) {
  const Index order = block.rows();
  Matrix<double> matrix = Matrix<double>::Zero(conic::padded(order), conic::padded(order));
  Matrix<double> basis = matrix;
  for (Index j = 0; j < order; ++j) {
    for (Index i = 0; i < order; ++i) matrix(i, j) = to_double(block(i, j));
  }
  const double size = matrix.cwiseAbs().maxCoeff();
  matrix /= size;
  conic::SymmetricEigen<double> eigen(order);
  if (!eigen.compute(matrix, basis, checkpoint)) return 0;
  const double least = eigen.values().minCoeff();
  return least < -common_tolerance::rank ? least * size : 0;
}

/// Names the eigenvalue that `form` has on `variables`, with the sign that the user's matrix has.
template <Number Scalar>
std::string describe_eigenvalue(const QuadraticForm<Scalar>& form,
                                const std::vector<Index>& variables, Sense sense,
                                Checkpoint checkpoint) {
  const std::string kind = sense == Sense::minimize ? "negative eigenvalue" : "positive eigenvalue";
  // Dense eigenvalues of a large group would take longer than anyone waits for a message.
  if (variables.size() > 1000) return "a " + kind;
  for (const bool scaled : {false, true}) {
    const Vector<Scalar> scales =
        scaled ? diagonal_scales(form.sizes) : filled<Scalar>(form.sizes.size(), 1);
    const double eigenvalue =
        visible_eigenvalue(dense_block(form.matrix, variables, scales), checkpoint);
    if (eigenvalue == 0) continue;
    return "the " + kind + " " + short_number(sign_of(sense) * eigenvalue) +
           (scaled ? " when scaled to a unit diagonal" : "");
  }
  return "a " + kind + " close to 0";
}

/// How messages refer to a form.
struct FormName {
  std::string argument;
  /// Empty for a constraint.
  std::string weight{};
  Sense sense = Sense::minimize;
};

template <Number Scalar>
FormName objective_name(const Vector<Scalar>& w, const std::vector<Sense>& senses) {
  std::vector<Sense> weighted;
  for (Index i = 0; i < w.size(); ++i) {
    if (w[i] != 0) weighted.push_back(senses[i]);
  }
  std::string weight;
  for (const Scalar& entry : normalized(w)) {
    weight += (weight.empty() ? "(" : ", ") + short_number(to_double(entry));
  }
  return {"objectives", weight + ")", common_sense(weighted)};
}

inline FormName constraint_name(std::size_t number) {
  return {"quadratic_constraints[" + std::to_string(number) + "].Q"};
}

template <Number Scalar>
[[noreturn]] void refuse(const FormName& name, const QuadraticForm<Scalar>& form,
                         const std::vector<Index>& variables, Checkpoint checkpoint) {
  const std::string shape = name.sense == Sense::minimize ? "convex" : "concave";
  const std::string fault = name.weight.empty()
                                ? "is not convex: it has "
                                : "the weighted sum is not " + shape + " for the weight " +
                                      name.weight + ": its matrix has ";
  const std::string remedy =
      Exact<Scalar> ? "; exact arithmetic allows no rounding, so give a semidefinite matrix"
                    : "; that is more than rounding, so check the signs and the sense, or use the "
                      "nearest semidefinite matrix, with such eigenvalues set to 0";
  throw InvalidArgument(
      name.argument, fault + describe_eigenvalue(form, variables, name.sense, checkpoint) + remedy);
}

inline std::string rounding_warning(const FormName& name, double share) {
  const std::string subject =
      name.weight.empty() ? name.argument : "the objectives' matrix for the weight " + name.weight;
  return subject + " is semidefinite only up to rounding, about " + short_number(share, 1) +
         " of its size; eigenvalues that small are taken as 0";
}

}  // namespace recone::detail
