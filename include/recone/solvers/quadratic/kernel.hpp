// The directions along which a convex quadratic form has no curvature.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "recone/core/sparse.hpp"
#include "recone/core/tolerances.hpp"
#include "recone/solvers/quadratic/quadratic_form.hpp"

namespace recone::detail {

/// The error of a kernel vector with entries up to `largest`, given the least nonzero pivot. For
/// rounded data the true error may be much larger. It is capped, so that a slope above the accuracy
/// of the data counts as real.
template <Floating Scalar>
Scalar kernel_error(Scalar largest, Scalar pivot, bool is_rounded) {
  const Scalar size = std::max<Scalar>(1, largest);
  if (!is_rounded) return common_tolerance::rounding * size / pivot;
  return size *
         std::min<Scalar>(common_tolerance::rank / 10 / pivot, model_tolerance::indefiniteness);
}

/// The subspace {Nu}. Each column of N owns one variable, in which it alone is nonzero, and 1.
template <Number Scalar>
class Kernel {
 public:
  class Builder;

  /// All of Rⁿ.
  static Kernel whole_space(Index n) {
    Builder kernel(n);
    for (Index j = 0; j < n; ++j) kernel.start_vector(j);
    return std::move(kernel).build(std::nullopt);
  }

  [[nodiscard]] Index dimension() const { return std::ssize(owned_); }
  [[nodiscard]] const std::vector<Index>& owned_variables() const { return owned_; }
  /// A scaled eigenvalue that leaves this kernel in doubt.
  [[nodiscard]] std::optional<double> close_call() const { return close_call_; }

  /// Nu
  [[nodiscard]] Vector<Scalar> direction(const Vector<Scalar>& u) const {
    Vector<Scalar> d = filled<Scalar>(variables_, 0);
    for (Index k = 0; k < dimension(); ++k) {
      for (std::size_t at = starts_[k]; at < starts_[k + 1]; ++at) {
        d[entries_[at].variable] += entries_[at].value * u[k];
      }
    }
    return d;
  }

  /// The square matrix E with this kernel. Row j gives xⱼ in terms of the owned variables.
  [[nodiscard]] SparseMatrix<Scalar> equations() const {
    std::vector<Eigen::Triplet<Scalar>> terms;
    for (Index j = 0; j < variables_; ++j) terms.emplace_back(j, j, 1);
    for (Index k = 0; k < dimension(); ++k) {
      for (std::size_t at = starts_[k]; at < starts_[k + 1]; ++at) {
        terms.emplace_back(entries_[at].variable, owned_[k], -entries_[at].value);
      }
    }
    SparseMatrix<Scalar> E(variables_, variables_);
    E.setFromTriplets(terms.begin(), terms.end());
    return E;
  }

  /// BN, with exact zeros where only rounding would be left: a later equilibration could not tell
  /// such noise from data. `sizes` bounds the terms that each entry of B was summed from.
  [[nodiscard]] SparseMatrix<Scalar> restrict(const SparseMatrix<Scalar>& B,
                                              const SparseMatrix<Scalar>& sizes) const {
    using Entry = typename SparseMatrix<Scalar>::InnerIterator;
    SparseMatrix<Scalar> product(B.rows(), dimension());
    NoisySum<Scalar> column(B.rows());
    for (Index k = 0; k < dimension(); ++k) {
      for (std::size_t at = starts_[k]; at < starts_[k + 1]; ++at) {
        const auto& [variable, value, error] = entries_[at];
        for (Entry b(B, variable); b && value != 0; ++b) column.add(b.row(), b.value() * value, 0);
        if constexpr (Floating<Scalar>) {
          const Scalar noise = error + (common_tolerance::rank * magnitude(value));
          for (Entry b(sizes, variable); b; ++b)
            column.add(b.row(), 0, noise * magnitude(b.value()));
        }
      }
      column.flush(product, k);
    }
    product.finalize();
    return product;
  }

 private:
  struct Coordinate {
    Index variable;
    Scalar value, error;
  };

  Index variables_ = 0;
  std::vector<Index> owned_;
  std::vector<std::size_t> starts_;
  std::vector<Coordinate> entries_;
  std::optional<double> close_call_;
};

template <Number Scalar>
class Kernel<Scalar>::Builder {
 public:
  explicit Builder(Index variables) { kernel_.variables_ = variables; }

  void start_vector(Index owned) {
    kernel_.owned_.push_back(owned);
    kernel_.starts_.push_back(kernel_.entries_.size());
    add(owned, 1, 0);
  }

  void add(Index variable, const Scalar& value, const Scalar& error) {
    kernel_.entries_.push_back({variable, magnitude(value) > error ? value : Scalar(0), error});
  }

  Kernel build(std::optional<double> close_call) && {
    kernel_.starts_.push_back(kernel_.entries_.size());
    kernel_.close_call_ = close_call;
    return std::move(kernel_);
  }

 private:
  Kernel kernel_;
};

}  // namespace recone::detail
