// The standard form of a conic program, and its solution.
#pragma once

#include <algorithm>
#include <vector>

#include "recone/core/errors.hpp"
#include "recone/core/scalar.hpp"
#include "recone/core/status.hpp"
#include "recone/model/cones.hpp"

namespace recone {

/// The cone K = R₊ˡ × (second-order cones) × (PSD cones) × (exponential cones) × (power cones), in
/// that order. Without the last two it is its own dual cone K*.
///
/// A second-order block of size k is {(t, u) ∈ R × Rᵏ⁻¹ : t ≥ ‖u‖}. A PSD block of order k takes
/// k(k + 1)/2 entries: the lower triangle by columns, with off-diagonal entries times √2, so that
/// the dot product of two blocks is the trace of the product of their matrices. The other
/// cones have three entries each, as `ConeType` describes them.
struct ConeShape {
  Index nonnegative = 0;
  std::vector<Index> second_order{};
  std::vector<Index> semidefinite{};
  Index exponential = 0;
  /// The α of each.
  std::vector<double> power{};

  [[nodiscard]] Index size() const {
    Index total = nonnegative + (3 * (exponential + std::ssize(power)));
    for (const Index k : second_order) total += k;
    for (const Index k : semidefinite) total += k * (k + 1) / 2;
    return total;
  }
};

/// The fixed part of the pair
///
///     minimize  cᵀx         subject to  Gx + s = h,  Ax = b,  s ∈ K
///     maximize −hᵀz − bᵀy   subject to  Gᵀz + Aᵀy + c = 0,    z ∈ K*.
///
/// A solver is set up once for G, A and K, and then solves for many (c, h, b).
template <Floating Scalar>
struct ConicProgram {
  SparseMatrix<Scalar> G{};
  SparseMatrix<Scalar> A{};
  ConeShape cones{};
};

/// - `optimal`: (x, s) and (z, y) solve the pair.
/// - `infeasible`: Gᵀz + Aᵀy = 0 and hᵀz + bᵀy = −1.
/// - `unbounded` (the dual is infeasible): Gx + s = 0, Ax = 0 and cᵀx = −1.
/// - otherwise: the best iterate, to be judged by its residuals.
template <Floating Scalar>
struct ConicSolution {
  Outcome outcome = Outcome::failed;
  Vector<Scalar> x{}, s{}, z{}, y{};
  Scalar primal_value = 0;     ///< cᵀx
  Scalar dual_value = 0;       ///< −hᵀz − bᵀy
  Scalar primal_residual = 0;  ///< Of Gx + s = h and Ax = b, relative to the data.
  Scalar dual_residual = 0;    ///< Of Gᵀz + Aᵀy + c = 0, relative to the data.
  int iterations = 0;          ///< Of the run that gave this answer.
};

namespace detail {

/// The exponential cones, and then the power cones.
inline std::vector<ConeType> nonsymmetric_cones(const ConeShape& shape) {
  std::vector<ConeType> cones(shape.exponential, ConeType::exponential());
  for (const double alpha : shape.power) cones.push_back(ConeType::power(alpha));
  return cones;
}

/// Throws unless each block has a possible size.
inline void require_cones(const ConeShape& cones) {
  const auto is_empty = [](Index k) { return k < 1; };
  if (cones.nonnegative < 0 || cones.exponential < 0 ||
      std::ranges::any_of(cones.second_order, is_empty) ||
      std::ranges::any_of(cones.semidefinite, is_empty)) {
    throw InvalidArgument("cones", "has a block of an impossible size");
  }
  if (!std::ranges::all_of(cones.power, [](double alpha) { return alpha > 0 && alpha < 1; })) {
    throw InvalidArgument("cones", "has a power cone whose alpha is not between 0 and 1");
  }
}

}  // namespace detail
}  // namespace recone
