// The test that every minimizer has to pass, in the user's own data.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <utility>

#include "recone/core/tolerances.hpp"
#include "recone/model/scaling.hpp"
#include "recone/model/square_root.hpp"

namespace recone::detail {

/// Divides each violation by the size of the constraint's own terms (Oettli and Prager). The result
/// is the relative change of the data that would make x feasible, whatever the units are.
///
/// The scales serve only as a floor. Where all terms are near 0 a relative test would reject every
/// point, so each variable counts with at least a small share of its unit.
template <Floating Scalar>
class Acceptance {
 public:
  Acceptance() = default;
  Acceptance(std::shared_ptr<const Model<Scalar>> model, const Scaling<Scalar>& scaling)
      : model_(std::move(model)), units_(scaling.columns), congruences_(scaling.lmis) {
    if (scaling.conic.rotated.empty()) return;
    ConicConstraints<Scalar> balanced = model_->constraints.conic;
    scaling.conic.apply_to(balanced, filled<Scalar>(units_.size(), 1));
    balanced_ = std::make_shared<const ConicConstraints<Scalar>>(std::move(balanced));
  }

  [[nodiscard]] bool accepts(const Vector<Scalar>& x, Checkpoint checkpoint) const {
    return residual(x, checkpoint) <= common_tolerance::accepted;
  }

  [[nodiscard]] Scalar residual(const Vector<Scalar>& x, Checkpoint checkpoint) const {
    if (!std::isfinite(x.sum())) return std::numeric_limits<Scalar>::infinity();
    const Constraints<Scalar>& set = model_->constraints;
    const Scalar extent = x.size() > 0 ? x.cwiseQuotient(units_).cwiseAbs().maxCoeff() : 0;
    const Vector<Scalar> sizes = x.cwiseAbs() + (least_share + (noise * extent)) * units_;
    Scalar worst = outside(set.linear.bounds(), x, [&](Index j) { return sizes[j]; });
    worst = std::max(worst, of_rows(x, sizes));
    for (const Quadratic<Scalar>& h : set.quadratic) worst = std::max(worst, of(h, x, sizes));
    for (std::size_t k = 0; k < set.lmis.size(); ++k) {
      worst = std::max(worst, of(set.lmis[k], congruences_[k], x, sizes, checkpoint));
    }
    if (balanced_) worst = std::max(worst, of(*balanced_, x, sizes));
    return std::max(worst, of(set.conic, x, sizes));
  }

  /// The terms of each row count as at least this large.
  [[nodiscard]] Vector<Scalar> least_row_sizes() const {
    return least_share * absolute_product(model_->constraints.linear.matrix(), units_);
  }

 private:
  static constexpr Scalar least_share = 0.1;
  /// Terms count with at least this share, so that their rounding cannot fail the test.
  static constexpr Scalar noise = common_tolerance::rounding / common_tolerance::accepted;

  template <std::invocable<Index> Size>
  static Scalar outside(const std::vector<Interval<Scalar>>& intervals,
                        const Vector<Scalar>& values, Size size_of) {
    Scalar worst = 0;
    for (Index i = 0; i < values.size(); ++i) {
      const auto note = [&](Scalar end) {
        worst = std::max(worst, std::abs(values[i] - end) / (size_of(i) + std::abs(end)));
      };
      const auto& [lower, upper] = intervals[i];
      if (lower && values[i] < *lower) note(*lower);
      if (upper && values[i] > *upper) note(*upper);
    }
    return worst;
  }

  /// The nonzeros of x usually suffice, and they are few at a vertex.
  [[nodiscard]] Scalar of_rows(const Vector<Scalar>& x, const Vector<Scalar>& sizes) const {
    const LinearConstraints<Scalar>& linear = model_->constraints.linear;
    Vector<Scalar> values = filled<Scalar>(linear.row_count(), 0), terms = values;
    for (Index j = 0; j < x.size() && values.size() > 0; ++j) {
      if (x[j] == 0) continue;
      for (typename SparseMatrix<Scalar>::InnerIterator a(linear.matrix(), j); a; ++a) {
        values[a.row()] += a.value() * x[j];
        terms[a.row()] += std::abs(a.value() * x[j]);
      }
    }
    const auto size_of = [&](Index i) { return terms[i]; };
    const Scalar quick = outside(linear.rows(), values, size_of);
    if (quick <= common_tolerance::accepted) return quick;
    terms = absolute_product(linear.matrix(), sizes);
    return outside(linear.rows(), values, size_of);
  }

  /// Far from the origin the terms of h are huge and cancel, so relative to them any x would pass.
  /// The size is therefore that of the terms of the tangent of h, plus the rounding of its own
  /// terms.
  static Scalar of(const Quadratic<Scalar>& h, const Vector<Scalar>& x,
                   const Vector<Scalar>& sizes) {
    const Scalar value = h(x);
    if (value <= 0) return 0;
    const Scalar terms = std::abs(h.r) + dot<Scalar>(absolute_product(h.Q, sizes), sizes);
    return value / (dot<Scalar>(h.gradient(x).cwiseAbs(), sizes) + (noise * terms));
  }

  /// Each row of a cone may change by the same share of its own terms.
  static Scalar of(const ConicConstraints<Scalar>& conic, const Vector<Scalar>& x,
                   const Vector<Scalar>& sizes) {
    const Vector<Scalar> s = product(conic.F, x) + conic.g;
    const Vector<Scalar> terms = absolute_product(conic.F, sizes) + conic.g.cwiseAbs();
    Scalar worst = 0;
    for_each_cone(conic.cones, [&](const ConeType& cone, Index first) {
      if (is_within_reach(cone, &s[first], &terms[first], worst)) return;
      worst = cone_violation(cone, &s[first], &terms[first]);
    });
    return worst;
  }

  /// How far the slack is from being semidefinite, with each row and column divided by the root of
  /// the size of its terms.
  static Scalar of(const Lmi<Scalar>& lmi, const Vector<Scalar>& congruence,
                   const Vector<Scalar>& x, const Vector<Scalar>& sizes, Checkpoint checkpoint) {
    const Index order = lmi.G.rows();
    Matrix<Scalar> slack = Matrix<Scalar>::Zero(order, order);
    Vector<Scalar> terms = filled<Scalar>(order, 0);
    for (Index v = 0; v <= x.size(); ++v) {
      const bool is_constant = v == x.size();
      for_each_entry(is_constant ? lmi.G : lmi.F[v], [&](Index i, Index j, Scalar entry) {
        slack(i, j) -= entry * (is_constant ? 1 : x[v]);
        terms[i] += std::abs(entry) * (is_constant ? 1 : sizes[v]) * congruence[j] / congruence[i];
      });
    }
    for (Scalar& size : terms) size = size > 0 ? 1 / std::sqrt(size) : 0;
    for (Index j = 0; j < order; ++j) slack.col(j) = terms[j] * slack.col(j).cwiseProduct(terms);
    return square_root(std::move(slack), checkpoint).remainder;
  }

  std::shared_ptr<const Model<Scalar>> model_;
  Vector<Scalar> units_;
  VectorList<Scalar> congruences_;
  /// In (t + 1, t − 1, 2x), a large t would let any x pass. So such a cone must also pass with its
  /// rows scaled to like size.
  std::shared_ptr<const ConicConstraints<Scalar>> balanced_;
};

}  // namespace recone::detail
