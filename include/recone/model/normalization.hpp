// From the user's model to the one that is solved, and back.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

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
  static constexpr int most_moves = 3;

  explicit Normalization(std::shared_ptr<const Model<Scalar>> given)
      : given_(std::move(given)), origin_(fixed_values(given_->constraints.linear)) {
    Model<Scalar> model = centred(origin_);
    scaling_ = find_scaling(model);
    adopt(std::move(model));
  }

  /// In the variables u, and without constant terms in its objectives.
  [[nodiscard]] const Model<Scalar>& model() const { return *model_; }
  [[nodiscard]] const Scaling<Scalar>& scaling() const { return scaling_; }
  [[nodiscard]] const Vector<Scalar>& constants() const { return constants_; }

  /// x, within its bounds.
  [[nodiscard]] Vector<Scalar> restore(const Vector<Scalar>& u) const {
    return clamped<Scalar>(origin_ + times_each(u, scaling_.columns),
                           given_->constraints.linear.bounds());
  }

  /// Those of the user's model, for the same Lagrangian.
  [[nodiscard]] Multipliers<Scalar> restore(Multipliers<Scalar> m) const {
    m.rows = times_each(m.rows, scaling_.rows);
    m.quadratic = times_each(m.quadratic, scaling_.quadratic);
    m.face = times_each(m.face, scaling_.columns);
    if (m.point.size() > 0) m.point = restore(m.point);
    return m;
  }

  /// Moves the origin to the approximate solution `u`, if the model looks much smaller from there
  /// than the distance to it. Returns whether it did.
  bool recentre(const Vector<Scalar>& u) {
    if (moves_ == most_moves || u.size() != origin_.size() || !std::isfinite(u.sum())) return false;
    const Vector<Scalar> origin = proposed_origin(u);
    if (origin == origin_) return false;
    Model<Scalar> model = centred(origin);
    // What passes through u, as far as u is accurate, says nothing about sizes.
    Model<Scalar> outline = model;
    drop_cancelled<Scalar>(outline, origin - origin_, quadratic_tolerance::settled / 10);
    Scaling<Scalar> scaling = find_scaling(outline);
    if (!((origin - origin_).cwiseAbs().array() > far * scaling.columns.array()).any()) return false;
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

  /// A variable with a bound near 0 may return there for another weight. It stays, unless the terms
  /// of a quadratic function cancel in its direction.
  [[nodiscard]] Vector<Scalar> proposed_origin(const Vector<Scalar>& u) const {
    const Vector<Scalar> x = restore(u);
    std::vector<char> moves(u.size());
    for (Index j = 0; j < u.size(); ++j) {
      const auto& [lower, upper] = model_->constraints.linear.bounds()[j];
      const auto is_near_origin = [&](const auto& end) {
        return end && 2 * std::abs(*end) <= std::abs(u[j]);
      };
      moves[j] = !is_near_origin(lower) && !is_near_origin(upper);
    }
    for (const auto* functions : {&model_->objectives, &model_->constraints.quadratic}) {
      for (const Quadratic<Scalar>& f : *functions) {
        const Vector<Scalar> slope = f.gradient(u);
        for (Index j = 0; j < u.size(); ++j) {
          if (u[j] != 0 && far * far * std::abs(slope[j]) < std::abs(f.c[j])) moves[j] = 1;
        }
      }
    }
    Vector<Scalar> origin = origin_;
    for (Index j = 0; j < u.size(); ++j) origin[j] = moves[j] != 0 ? x[j] : origin[j];
    return origin;
  }

  std::shared_ptr<const Model<Scalar>> given_, model_;
  Vector<Scalar> origin_, constants_;
  Scaling<Scalar> scaling_;
  int moves_ = 0;
};

}  // namespace recone::detail
