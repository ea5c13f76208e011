// Units for the rows of second-order, exponential and power cones, which leave each cone as it is.
//
//     cone          rows                        allows, besides a common factor    as needed by
//     power         (s₀, s₁, s₂)                (a·s₀, s₁, a^α·s₂)                 |x|^1.5 ≤ t
//     exponential   (s₀, s₁, s₂)                (s₀ + s₁ log a, s₁, a·s₂)          t ≤ log x
//     rotated       (s₀ + s₁, s₀ − s₁, s₂, …)   the same as a power cone, α = ½    ‖x‖² ≤ t
//
// A second-order cone counts as rotated if a term cancels in the sum or difference of s₀ and s₁.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "recone/model/model.hpp"
#include "recone/model/scale_fit.hpp"

namespace recone::detail {

/// Row i becomes factors[i] · (sᵢ + shears[i] · sᵢ₊₁). In a rotated cone that happens to the sum
/// and the difference of the first two rows.
template <Floating Scalar>
struct ConeScaling {
  Vector<Scalar> factors{}, shears{};
  /// The first row of each rotated cone.
  std::vector<Index> rotated{};

  [[nodiscard]] ConeScaling inverse() const { return {reciprocals(factors), -shears, rotated}; }

  /// Also gives the variables the units `columns`.
  void apply_to(ConicConstraints<Scalar>& conic, const Vector<Scalar>& columns) const {
    if (conic.cones.empty()) return;
    for (const SparseMatrix<Scalar>& T : stages()) multiply(T, conic);
    scale_in_place(conic.F, filled<Scalar>(factors.size(), 1), columns);
  }

  /// The multipliers of the rows as they were, from those of the scaled rows. Empty ones stay so.
  [[nodiscard]] Vector<Scalar> restore(Vector<Scalar> z) const {
    if (z.size() == 0) return z;
    std::vector<SparseMatrix<Scalar>> all = stages();
    for (auto T = all.rbegin(); T != all.rend(); ++T) z = adjoint_product(*T, z);
    return z;
  }

  /// Replaces the first two rows of each rotated cone by their sum and difference.
  void rotate(ConicConstraints<Scalar>& conic) const {
    if (!rotated.empty()) multiply(rotation(1), conic);
  }

 private:
  /// The matrix of `rotate`, with those rows times `factor`.
  [[nodiscard]] SparseMatrix<Scalar> rotation(Scalar factor) const {
    SparseBuilder<Scalar> H(factors.size(), factors.size());
    for (Index i = 0; i < factors.size(); ++i) {
      const bool is_first = std::ranges::binary_search(rotated, i);
      H.add(i, i, is_first ? factor : 1);
      if (!is_first) continue;
      H.add(i, i + 1, factor);
      H.add(i + 1, i, factor);
      H.add(i + 1, i + 1, -factor);
      ++i;
    }
    return H.build();
  }

  static void multiply(const SparseMatrix<Scalar>& T, ConicConstraints<Scalar>& conic) {
    conic.F = to_sparse<Scalar>(SparseMatrix<Scalar>(T * conic.F));
    conic.g = product(T, conic.g);
  }

  /// They are applied one by one, so that what cancels does so exactly.
  [[nodiscard]] std::vector<SparseMatrix<Scalar>> stages() const {
    SparseBuilder<Scalar> T(factors.size(), factors.size());
    for (Index i = 0; i < factors.size(); ++i) {
      T.add(i, i, factors[i]);
      T.add(i, i + 1, factors[i] * shears[i]);
    }
    if (rotated.empty()) return {T.build()};
    return {rotation(1), T.build(), rotation(Scalar(0.5))};
  }
};

/// Gives each cone two functions of a `ScaleFit`, for its two free factors.
template <Floating Scalar>
class ConeFit {
 public:
  ConeFit(ConicConstraints<Scalar> conic, ScaleFit& fit)
      : start_(fit.add_functions(2 * std::ssize(conic.cones))),
        cones_(conic.cones),
        scaling_{Vector<Scalar>(conic.g.size()), filled<Scalar>(conic.g.size(), 0)} {
    if (cones_.empty()) return;
    find_rotated(conic);
    scaling_.rotate(conic);
    std::vector<bool> is_limiting(conic.g.size());  // a larger entry there loosens the cone
    for_each_cone(cones_, [&](const ConeType& cone, Index first) {
      is_limiting[first + (cone.kind == ConeType::Kind::exponential ? 2 : 0)] = true;
      if (cone.kind == ConeType::Kind::power || std::ranges::binary_search(scaling_.rotated, first))
        is_limiting[first + 1] = true;
    });
    const SparseMatrix<Scalar> rows = transposed(conic.F);
    for_each_row([&](Index row, Index function, Index partner, double share) {
      for (Entry a(rows, row); a; ++a)
        fit.add(function, partner, a.row(), 1, to_double(a.value()), share);
      const bool is_room = is_limiting[row] && conic.g[row] > 0;
      fit.add_constant(function, partner, to_double(conic.g[row]),
                       is_room ? ScaleFit::Hint::room : ScaleFit::Hint::size, share);
    });
  }

  /// Once the fit is solved.
  [[nodiscard]] ConeScaling<Scalar> scaling(const ScaleFit& fit) const {
    ConeScaling<Scalar> scaling = scaling_;
    Vector<Scalar>& factors = scaling.factors;
    for_each_row([&](Index row, Index function, Index partner, double share) {
      factors[row] = geometric_mean<Scalar>(fit.function(function), fit.function(partner), share);
    });
    for_each_cone(cones_, [&](const ConeType& cone, Index first) {
      if (cone.kind != ConeType::Kind::exponential) return;
      scaling.shears[first] = std::log(factors[first + 2] / factors[first]);
    });
    return scaling;
  }

 private:
  using Entry = typename SparseMatrix<Scalar>::InnerIterator;

  void find_rotated(const ConicConstraints<Scalar>& conic) {
    const SparseMatrix<Scalar> rows = transposed(conic.F);
    for_each_cone(cones_, [&](const ConeType& cone, Index first) {
      if (cone.kind != ConeType::Kind::second_order || cone.size < 3) return;
      bool cancels = false;
      for (Entry a(rows, first); a && !cancels; ++a) {
        cancels = std::abs(a.value()) == std::abs(rows.coeff(a.row(), first + 1));
      }
      if (cancels) scaling_.rotated.push_back(first);
    });
  }

  /// Calls `visit(row, function, partner, share)`, as `ScaleFit::add` takes them.
  template <std::invocable<Index, Index, Index, double> Visit>
  void for_each_row(Visit visit) const {
    for_each_cone(cones_, [&, next = start_](const ConeType& cone, Index first) mutable {
      const Index own = next++, other = next++;
      const bool is_power = cone.kind == ConeType::Kind::power;
      const bool has_mean = is_power || std::ranges::binary_search(scaling_.rotated, first);
      for (Index i = 0; i < cone.size; ++i) {
        const bool is_other =
            has_mean ? i == 1 : cone.kind == ConeType::Kind::exponential && i == 2;
        const bool is_mean = has_mean && i > 1;
        visit(first + i, is_other ? other : own, is_other || is_mean ? other : own,
              is_mean && is_power ? cone.alpha : 0.5);
      }
    });
  }

  Index start_;
  std::vector<ConeType> cones_;
  ConeScaling<Scalar> scaling_;
};

}  // namespace recone::detail
