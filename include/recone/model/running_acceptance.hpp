// The test of feasibility for a run of vertices, each of which differs little from the last.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <optional>
#include <utility>

#include "recone/core/selected.hpp"
#include "recone/model/acceptance.hpp"

namespace recone::detail {

/// Updates the rows of a linear model only for the variables that changed. A point that this does
/// not clearly accept goes to `Acceptance`. Each thread needs a copy of its own.
template <Floating Scalar>
class RunningAcceptance {
 public:
  RunningAcceptance() = default;

  /// `shift` is added to each point.
  RunningAcceptance(std::shared_ptr<const Model<Scalar>> model, const Scaling<Scalar>& scaling,
                    Vector<Scalar> shift)
      : model_(std::move(model)), whole_(model_, scaling), shift_(std::move(shift)) {
    constexpr Scalar infinity = std::numeric_limits<Scalar>::infinity();
    const LinearConstraints<Scalar>& linear = model_->constraints.linear;
    lower_ = upper_ = floors_ = whole_.least_row_sizes();
    for (Index i = 0; i < linear.row_count(); ++i) {
      lower_[i] = linear.rows()[i].lower.value_or(-infinity);
      upper_[i] = linear.rows()[i].upper.value_or(infinity);
    }
    forget();
  }

  /// `point` + shift, moved into its bounds, unless that fails the test.
  std::optional<Vector<Scalar>> operator()(const Vector<Scalar>& point) {
    for_each_where(
        point.size(), [&](Index j) { return point[j] != last_[j]; },
        [&](int j) { move(j, point[j]); });
    peaks_ = peaks_.max(terms_);
    Index doubts = 0;
    for (Index i = 0; i < values_.size(); ++i) {
      const Scalar worst = std::max(lower_[i] - values_[i], values_[i] - upper_[i]) +
                           (Scalar(common_tolerance::rank) * peaks_[i]);
      doubts += Index{!(worst <= Scalar(common_tolerance::accepted) * (terms_[i] + floors_[i]))};
    }
    if (doubts == 0 && std::isfinite(x_.sum())) return x_;
    Vector<Scalar> x = x_;
    forget();
    return whole_.accepts(x, Checkpoint::never()) ? std::optional(std::move(x)) : std::nullopt;
  }

 private:
  using Column = Eigen::Array<Scalar, Eigen::Dynamic, 1>;

  void forget() {
    x_.setZero(shift_.size());
    last_.setConstant(shift_.size(), std::numeric_limits<Scalar>::quiet_NaN());
    values_ = terms_ = peaks_ = Column::Zero(floors_.size());
  }

  void move(Index j, Scalar to) {
    const LinearConstraints<Scalar>& linear = model_->constraints.linear;
    last_[j] = to;
    const Scalar x = clamped(to + shift_[j], linear.bounds()[j]), before = std::exchange(x_[j], x);
    const Scalar step = x - before, growth = std::abs(x) - std::abs(before);
    for (typename SparseMatrix<Scalar>::InnerIterator a(linear.matrix(), j); a; ++a) {
      values_[a.row()] += a.value() * step;
      terms_[a.row()] += std::abs(a.value()) * growth;
    }
  }

  std::shared_ptr<const Model<Scalar>> model_;
  Acceptance<Scalar> whole_;
  Vector<Scalar> shift_, last_, x_;
  Column lower_, upper_, floors_;
  Column values_, terms_,
      peaks_;  // the rounding of the updates is relative to the peaks of the terms
};

}  // namespace recone::detail
