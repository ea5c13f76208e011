// LVPs, QVPs and SDVPs in one description, equilibrated, in which evidence is found and checked.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <vector>

#include "recone/certificates/block.hpp"
#include "recone/model/acceptance.hpp"
#include "recone/problems/quadratic/convex_model.hpp"

namespace recone::detail::evidence {

/// What a face step shows of quadratic constraints: (Σ νⱼQⱼ)(x − point) = 0 for each feasible x.
template <Floating Real>
struct Flat {
  Vector<Real> nu, point;
};

/// minimize (xᵀP[i]x + (Dx)ᵢ)ᵢ subject to Ax ∈ rows, x ∈ bounds, h(x) ≤ 0 and the LMIs.
template <Floating Real>
struct Program {
  SparseMatrix<Real> D{}, A{};
  std::vector<Interval<Real>> rows{}, bounds{};
  /// Empty for linear objectives.
  std::vector<SparseMatrix<Real>> P{};
  std::vector<Quadratic<Real>> quadratic{};
  std::vector<Flat<Real>> flats{};
  std::vector<LmiBlock<Real>> lmis{};
  /// C⁺ = {Σ λᵢ · weights[i]}, with λ ≥ 0, or if it `is_round` with λ in a second-order cone.
  VectorList<Real> weights{};
  bool is_round = false;
  /// The extreme rays of a polyhedral C.
  VectorList<Real> order_rays{};
  /// Whether anything is not linear. Then W need not be closed, nor a bound be attained.
  bool is_curved = false;
  /// Whether the constraints or the order are not polyhedral.
  bool has_curved_set = false;
  /// How much a matrix with rounded entries may bend along a flat direction of size 1.
  Real flatness = 0;
  /// −1 for each objective that is maximized.
  Vector<Real> signs{};
  /// In the user's units. The user's x is origin + scales.columns ∘ x.
  Vector<Real> offset{}, c{}, origin{};
  Scaling<Real> scales{};
  /// The user's own data, and the test of a point in it.
  std::shared_ptr<const Model<Real>> given{};
  Acceptance<Real> acceptance{};
  /// That of the run which collects evidence. `verify` has none.
  Checkpoint checkpoint = Checkpoint::never();
  /// For a QVP. P and `quadratic` are those of its mended model.
  std::shared_ptr<const ConvexModel<Real>> convex{};

  [[nodiscard]] Index variable_count() const { return D.cols(); }
  [[nodiscard]] Index objective_count() const { return D.rows(); }

  [[nodiscard]] Vector<Real> given_point(const Vector<Real>& x) const {
    return origin + times_each(x, scales.columns);
  }

  /// With the user's matrices, not the mended ones.
  [[nodiscard]] Vector<Real> objective(const Vector<Real>& x) const {
    Vector<Real> y = product(D, x);
    for (Index i = 0; i < std::ssize(P); ++i) y[i] += dot(x, product(P[i], x));
    if (convex) y -= convex->excess(given_point(x)).cwiseQuotient(scales.units);
    return y;
  }

  /// (Σ wᵢP[i] + Σ νⱼQⱼ)x, where an empty w or ν is zero.
  [[nodiscard]] Vector<Real> curvature(const Vector<Real>& w, const Vector<Real>& nu,
                                       const Vector<Real>& x) const {
    Vector<Real> sum = filled<Real>(x.size(), 0);
    for (Index i = 0; i < std::min(w.size(), std::ssize(P)); ++i) {
      add_multiple(sum, w[i], product(P[i], x));
    }
    for (Index j = 0; j < nu.size(); ++j) add_multiple(sum, nu[j], product(quadratic[j].Q, x));
    return sum;
  }

  /// The products of y with `weights`.
  [[nodiscard]] Vector<Real> heights(const Vector<Real>& y) const {
    Vector<Real> all(std::ssize(weights));
    for (Index i = 0; i < all.size(); ++i) all[i] = dot(weights[i], y);
    return all;
  }

  /// How far the direction y lies outside C.
  [[nodiscard]] Real outside_order(const Vector<Real>& y) const {
    const Vector<Real> all = heights(y);
    if (is_round) return outside_second_order(all);
    Real worst = 0;
    for (const Real height : all) worst = std::max(worst, -height);
    return worst;
  }

  /// How far the weight w lies outside C⁺. The generators of a round one are orthogonal.
  [[nodiscard]] Real outside_dual_order(const Vector<Real>& w) const {
    if (is_round) {
      Vector<Real> shares = heights(w);
      for (Index i = 0; i < shares.size(); ++i) shares[i] /= dot(weights[i], weights[i]);
      return outside_second_order(shares);
    }
    Real worst = 0;
    for (const Vector<Real>& ray : order_rays) worst = std::max(worst, -dot(ray, w));
    return worst;
  }

  /// ‖u‖ for v = (t, u)
  static Real radius(const Vector<Real>& v) {
    return std::sqrt(dot(v.data() + 1, v.data() + 1, v.size() - 1));
  }

 private:
  static Real outside_second_order(const Vector<Real>& v) {
    return std::max(Real(0), radius(v) - v[0]);
  }
};

}  // namespace recone::detail::evidence
