// From the user's model to the one that is solved, and back.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>
#include <vector>

#include "recone/model/certificate.hpp"
#include "recone/model/fixed_variables.hpp"
#include "recone/model/recentring.hpp"
#include "recone/model/scaling.hpp"

namespace recone::detail {

/// The change of variables x = origin + columns ∘ u, with f = constants + units ∘ f′. Fixed
/// variables are part of the origin from the start.
template <Floating Scalar>
class Normalization {
 public:
  /// A new origin is itself only as accurate as the old one allowed, so it may move again.
  static constexpr int most_moves = 5;

  explicit Normalization(std::shared_ptr<const Model<Scalar>> given)
      : given_(std::move(given)), origin_(pinned_values(given_->constraints.linear)) {
    Model<Scalar> model = centred(origin_);
    scaling_ = find_scaling(model);
    adopt(std::move(model));
  }

  /// In the variables u, and without constant terms in its objectives.
  [[nodiscard]] const Model<Scalar>& model() const { return *model_; }
  [[nodiscard]] const Scaling<Scalar>& scaling() const { return scaling_; }
  [[nodiscard]] const Vector<Scalar>& constants() const { return constants_; }

  [[nodiscard]] const Vector<Scalar>& origin() const { return origin_; }

  /// The u of a user's x.
  [[nodiscard]] Vector<Scalar> normalized(const Vector<Scalar>& x) const {
    return (x - origin_).cwiseQuotient(scaling_.columns);
  }

  /// The user's x for u, moved into its bounds.
  [[nodiscard]] Vector<Scalar> restore(const Vector<Scalar>& u) const {
    return clamped<Scalar>(origin_ + times_each(u, scaling_.columns),
                           given_->constraints.linear.bounds());
  }

  /// The multipliers of the user's model, for the same Lagrangian.
  [[nodiscard]] Multipliers<Scalar> restore(Multipliers<Scalar> m) const {
    m.rows = times_each(m.rows, scaling_.rows);
    m.quadratic = times_each(m.quadratic, scaling_.quadratic);
    m.face = times_each(m.face, scaling_.columns);
    if (m.point.size() > 0) m.point = restore(m.point);
    return m;
  }

  /// Moves the origin to the approximate solution `u`, if the model looks much smaller from there
  /// than the distance to it. Returns whether it did.
  ///
  /// A point that has only drifted along a flat direction is also far away, but the units do not
  /// shrink there. The origin moves to such a point only if that `is_needed`.
  bool recentre(const Vector<Scalar>& u, bool is_needed) {
    if (moves_ == most_moves || u.size() != origin_.size() || !std::isfinite(u.sum())) return false;
    const Vector<Scalar> origin = proposed_origin(u);
    if (origin == origin_) return false;
    Model<Scalar> model = centred(origin);
    // Constants and slopes that vanish at u, to the accuracy of u, must not set the scales.
    Model<Scalar> outline = model;
    drop_cancelled<Scalar>(outline, origin, common_tolerance::settled / 10);
    Scaling<Scalar> scaling = find_scaling(outline);
    const auto units = scaling.columns.array();
    const auto is_far = (origin - origin_).array().abs() > far * units;
    if (!(is_needed ? is_far.any() : (is_far && units < scaling_.columns.array()).any()))
      return false;
    origin_ = origin;
    scaling_ = std::move(scaling);
    adopt(std::move(model));
    ++moves_;
    return true;
  }

 private:
  static constexpr Scalar far = 32;

  [[nodiscard]] Model<Scalar> centred(const Vector<Scalar>& origin) const {
    Model<Scalar> model = *given_;
    remove_fixed_variables(model, origin);
    return model;
  }

  void adopt(Model<Scalar> model) {
    constants_ = take_constants(model);
    model_ = std::make_shared<const Model<Scalar>>(scaled(std::move(model), scaling_));
  }

  /// Returns two flags for each variable: whether its slope cancels at u in some of the
  /// `functions`, and whether it fails to cancel in some. A function counts only if its curvature
  /// matters at u.
  static std::pair<std::vector<char>, std::vector<char>> cancellations(
      const std::vector<Quadratic<Scalar>>& functions, const Vector<Scalar>& u) {
    std::vector<char> cancels(u.size()), stays(u.size());
    for (const Quadratic<Scalar>& f : functions) {
      const Vector<Scalar> slope = f.gradient(u), terms = absolute_product(f.Q, u);
      for (Index j = 0; j < u.size(); ++j) {
        const Scalar tiny = model_tolerance::tiny_coefficient * std::abs(u[j]);
        if (far * terms[j] <= std::max(std::abs(f.c[j]), tiny)) continue;
        (far * std::abs(slope[j]) < terms[j] ? cancels : stays)[j] = 1;
      }
    }
    return {cancels, stays};
  }

  /// The same for an LMI, where the entries that a variable takes part in have to cancel.
  static void note_cancellations(const Lmi<Scalar>& lmi, const Vector<Scalar>& u,
                                 std::vector<char>& cancels, std::vector<char>& stays) {
    Matrix<Scalar> sum = lmi.G;
    for (Index v = 0; v < u.size(); ++v) {
      for_each_entry(lmi.F[v], [&](Index i, Index j, Scalar a) { sum(i, j) += a * u[v]; });
    }
    for (Index v = 0; v < u.size(); ++v) {
      Scalar before = 0, after = 0;
      for_each_entry(lmi.F[v], [&](Index i, Index j, Scalar a) {
        before += std::abs(a * lmi.G.coeff(i, j));
        after += std::abs(a * sum(i, j));
      });
      if (before + after > 0) (far * after < before ? cancels : stays)[v] = 1;
    }
  }

  /// The same for the rows of cones. Those of a rotated one cancel in their sum or difference.
  void note_cancellations(ConicConstraints<Scalar> conic, const Vector<Scalar>& u,
                          std::vector<char>& cancels, std::vector<char>& stays) const {
    if (conic.cones.empty()) return;
    scaling_.conic.rotate(conic);
    const Vector<Scalar> sum = product(conic.F, u) + conic.g;
    const SparseMatrix<Scalar> sizes = conic.F.cwiseAbs();
    const Vector<Scalar> before = adjoint_product<Scalar>(sizes, conic.g.cwiseAbs());
    const Vector<Scalar> after = adjoint_product<Scalar>(sizes, sum.cwiseAbs());
    for (Index v = 0; v < before.size(); ++v) {
      if (before[v] + after[v] > 0) (far * after[v] < before[v] ? cancels : stays)[v] = 1;
    }
  }

  /// The origin follows u in each variable whose terms cancel there. A variable without curvature
  /// keeps its origin if it has a bound near it, since another weight may bring it back there.
  [[nodiscard]] Vector<Scalar> proposed_origin(const Vector<Scalar>& u) const {
    auto [cancels, stays] = cancellations(model_->objectives, u);
    auto cancels_in_set = cancellations(model_->constraints.quadratic, u).first;
    for (const Lmi<Scalar>& lmi : model_->constraints.lmis) {
      note_cancellations(lmi, u, cancels_in_set, stays);
    }
    note_cancellations(model_->constraints.conic, u, cancels_in_set, stays);
    Vector<Scalar> origin = restore(u);
    for (Index j = 0; const auto& [lower, upper] : model_->constraints.linear.bounds()) {
      const auto is_near = [&](const auto& end) {
        return end && 2 * std::abs(*end) <= std::abs(u[j]);
      };
      const bool is_anchored = stays[j] || (!cancels[j] && (is_near(lower) || is_near(upper)));
      if (is_anchored && !cancels_in_set[j]) origin[j] = origin_[j];
      ++j;
    }
    return origin;
  }

  std::shared_ptr<const Model<Scalar>> given_, model_;
  Vector<Scalar> origin_, constants_;
  Scaling<Scalar> scaling_;
  int moves_ = 0;
};

}  // namespace recone::detail
