// The interior-point method for the weighted sums of a quadratic model.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "recone/core/tolerances.hpp"
#include "recone/solvers/quadratic/kkt_matrix.hpp"

namespace recone::detail {

/// Mehrotra's predictor–corrector method with the Hessian in its KKT matrix. Each finite end of an
/// inequality has a slack s and a multiplier z, and the method drives s ∘ z to 0.
///
/// Every step is a proximal one around the current iterate (Schwan and others, 2023). The matrix is
/// then quasi-definite even if rows are dependent or the set has no interior. The residuals are
/// those of the true problem, so each step also refines the last.
template <Floating Scalar>
class ProximalInteriorPoint {
 public:
  ProximalInteriorPoint(const QcqpData<Scalar>& data, KktMatrix<Scalar>& matrix,
                        const Vector<Scalar>& w)
      : data_(&data), matrix_(&matrix), w_(w), n_(data.set().variable_count()) {
    for (Index i = 0; i < data.set().count(); ++i) {
      for (const Side side : {Side::lower, Side::upper}) {
        if (!data.is_equation(i) && std::isfinite(data.end(i, side))) ends_.push_back({i, side});
      }
    }
  }

  /// The best iterate, with a guess at the active set. The caller judges it. Each step aims at no
  /// less than `least_centring` times μ.
  KktPoint<Scalar> solve(Scalar least_centring) {
    start();
    for (int iteration = 0; iteration < most_iterations; ++iteration) {
      if (!goes_on(evaluate())) break;
      factor();
      const Scalar before = mu();
      predict();
      if (!ends_.empty()) correct(least_centring);
      take_step();
      const Scalar fall = ends_.empty() ? 0 : mu() / before;
      regularization_ = std::max<Scalar>(least_regularization,
                                         regularization_ * std::clamp<Scalar>(fall, 0.01, 0.5));
    }
    return std::move(best_);
  }

 private:
  using Array = Eigen::Array<Scalar, Eigen::Dynamic, 1>;

  struct End {
    Index constraint;
    Side side;
  };

  static constexpr int most_iterations = 200;
  static constexpr double first_regularization = conic_tolerance::regularization * 1000;
  static constexpr double least_regularization = conic_tolerance::regularization / 100;

  [[nodiscard]] Scalar mu() const { return ends_.empty() ? 0 : (s_ * z_).mean(); }

  [[nodiscard]] Scalar room(Index k) const {
    const auto [i, side] = ends_[k];
    return data_->room(i, side, at_.values[i]);
  }

  /// One Newton step from the origin, with a quadratic penalty in place of each inequality.
  void start() {
    const QcqpData<Scalar>& data = *data_;
    const Vector<Scalar> nearest = data.lower.cwiseMax(data.upper.cwiseMin(0));
    point_ = {nearest.head(n_), filled<Scalar>(nearest.size(), 0),
              std::vector(nearest.size(), Side::none)};
    point_.y.tail(std::ssize(data.supports)).setOnes();
    guess_ = point_.sides;
    at_.evaluate(data, w_, point_);
    stiffness_.setZero(nearest.size());
    for (const End& end : ends_) stiffness_[end.constraint] = at_.curvature();
    factor_matrix();
    step_ = nearest - at_.values;
    step_.head(n_) = -at_.gradient;
    step_.tail(std::ssize(data.supports)).setZero();
    matrix_->solve(step_);
    point_.x += step_.head(n_);
    for (Index i = n_; i < step_.size(); ++i) point_.y[i] = data.is_equation(i) ? step_[i] : 0;
    at_.evaluate(data, w_, point_);
    if (!ends_.empty()) start_slacks();
  }

  /// Equal products s ∘ z, and large ones: too large a start costs a few steps, and too small a one
  /// dozens.
  void start_slacks() {
    s_.resize(std::ssize(ends_));
    for (Index k = 0; k < s_.size(); ++k) s_[k] = room(k);
    const Scalar usual = s_.max(0).min(Scalar(1e6) * (1 + at_.extent)).mean();
    const Scalar primal = std::max<Scalar>({-3 * s_.minCoeff() / 2, at_.extent / 10, 10, usual});
    const Scalar dual = std::max<Scalar>(max_norm(at_.gradient), 10 * primal * at_.curvature());
    s_ = s_.max(0) + primal;
    z_ = primal * dual / s_;
  }

  /// Returns the largest of the relative residuals and the gap.
  Scalar evaluate() {
    const QcqpData<Scalar>& data = *data_;
    for (const End& end : ends_) point_.y[end.constraint] = 0;
    for (Index k = 0; k < z_.size(); ++k) {
      point_.y[ends_[k].constraint] += sign_of(ends_[k].side) * z_[k];
    }
    const Vector<Scalar> of_bounds = point_.y.head(n_);
    at_.evaluate(data, w_, point_);
    point_.y.head(n_) = of_bounds;
    residual_ = at_.gradient + of_bounds;

    const Scalar old_primal =
        std::exchange(primal_, std::max(at_.infeasibility(data), at_.undercut(data, point_)));
    const Scalar old_dual = std::exchange(dual_, 0);
    for (Index j = 0; j < n_; ++j) {
      if (data.is_equation(j)) continue;
      dual_ = std::max(dual_, std::abs(residual_[j]) / at_.gradient_sizes[j]);
    }
    gap_ = (s_ * z_).sum() / (at_.objective_size + (at_.dual_floor * least_term));
    // If a residual survives a long step, the regularization on its side is too large.
    if (2 * length_ > 1 && std::max(primal_, dual_) > gap_) {
      if (dual_ > primal_ && 2 * dual_ > old_dual) balance_ /= 10;
      if (primal_ > dual_ && 2 * primal_ > old_primal) balance_ *= 10;
    }
    return std::max({primal_, dual_, gap_});
  }

  /// Keeps the best iterate. The better that is, the sooner a lack of progress ends the run.
  bool goes_on(Scalar error) {
    using namespace common_tolerance;
    if (!std::isfinite(error + at_.objective)) return false;
    const bool gap_falls = 100 * gap_ > least_error_ && mu() < Scalar(0.9) * least_mu_;
    if (gap_falls) least_mu_ = mu();
    idle_ = gap_falls || error < Scalar(0.9) * least_error_ ? 0 : idle_ + 1;
    if (error < least_error_) {
      least_error_ = error;
      best_ = {point_.x, point_.y, guess_};
    }
    const int patience = least_error_ < 1000 * settled ? 8 : 60;
    return error > 10 * converged && idle_ < (least_error_ < settled ? 2 : patience);
  }

  void factor() {
    stiffness_.setZero();
    weights_ = 1 / (s_ / z_ + (regularization_ / balance_ / at_.curvature()));
    for (Index k = 0; k < z_.size(); ++k) stiffness_[ends_[k].constraint] += weights_[k];
    factor_matrix();
  }

  void factor_matrix() {
    const Scalar unit = balance_ * at_.curvature();
    const auto is_kept = [&](Index i) {
      return i < n_ ? !data_->is_equation(i) : data_->is_equation(i) || stiffness_[i] > 0;
    };
    matrix_->factor(w_, point_.y.tail(std::ssize(at_.normals)), at_.normals, is_kept,
                    [&](Index i, Scalar pivot) {
                      if (i < n_) return pivot + (regularization_ * unit) + stiffness_[i];
                      return pivot +
                             (data_->is_equation(i) ? regularization_ / unit : 1 / stiffness_[i]);
                    });
  }

  void predict() {
    target_ = -s_ * z_;
    find_direction();
  }

  /// The second-order term is that of a full step, so it is damped after a short one.
  void correct(Scalar least_centring) {
    const Scalar primal = std::min<Scalar>(longest_step(s_, ds_), 1);
    const Scalar dual = std::min<Scalar>(longest_step(z_, dz_), 1);
    const Scalar left = ((s_ + primal * ds_) * (z_ + dual * dz_)).mean() / mu();
    target_ += std::clamp<Scalar>(left * left * left, least_centring, 1) * mu() -
               std::min<Scalar>({1, 3 * primal, 3 * dual}) * ds_ * dz_;
    find_direction();
  }

  /// The Newton step that removes the residuals, and changes s ∘ z by `target_`.
  void find_direction() {
    const QcqpData<Scalar>& data = *data_;
    pull_.setZero(stiffness_.size());
    dz_ = target_ / z_ + s_;
    for (Index k = 0; k < z_.size(); ++k) {
      dz_[k] -= room(k);
      pull_[ends_[k].constraint] += sign_of(ends_[k].side) * weights_[k] * dz_[k];
    }
    step_.head(n_) = -residual_ - pull_.head(n_);
    for (Index i = n_; i < step_.size(); ++i) {
      step_[i] = data.is_equation(i) ? data.upper[i] - at_.values[i] : -pull_[i] / stiffness_[i];
    }
    matrix_->solve(step_);
    for (Index k = 0; k < z_.size(); ++k) {
      const Index i = ends_[k].constraint;
      const Scalar rate = i < n_ ? step_[i] : (step_[i] - pull_[i]) / stiffness_[i];
      dz_[k] = weights_[k] * (dz_[k] + (sign_of(ends_[k].side) * rate));
    }
    ds_ = (target_ - s_ * dz_) / z_;
  }

  /// The longest step that keeps `values` positive, but at most 2.
  static Scalar longest_step(const Array& values, const Array& changes) {
    return values.size() == 0 ? 2 : 1 / std::max<Scalar>((-changes / values).maxCoeff(), 0.5);
  }

  /// The longest step, up to 1, on which no quadratic constraint leaves its tangent by more than
  /// its slack and its residual.
  [[nodiscard]] Scalar trusted_step() const {
    Scalar length = 1;
    for (Index k = 0; k < s_.size(); ++k) {
      const Index j = ends_[k].constraint - data_->set().first_quadratic();
      if (j < 0) continue;
      Scalar bend = 0;
      for (const int column : data_->supports[j]) {
        for (typename SparseMatrix<Scalar>::InnerIterator q(data_->set().quadratic[j].Q, column); q;
             ++q)
          bend += q.value() * step_[q.row()] * step_[column];
      }
      const Scalar allowed = s_[k] + std::abs(s_[k] - room(k));
      if (length * length * bend > allowed) length = std::sqrt(allowed / bend);
    }
    return length;
  }

  /// An end is guessed to be active if its slack falls faster than its multiplier.
  void take_step() {
    length_ = std::min<Scalar>(
        trusted_step(), Scalar(0.99) * std::min(longest_step(s_, ds_), longest_step(z_, dz_)));
    std::ranges::fill(guess_, Side::none);
    for (Index k = 0; k < z_.size(); ++k) {
      if (ds_[k] / s_[k] < dz_[k] / z_[k]) guess_[ends_[k].constraint] = ends_[k].side;
    }
    point_.x += length_ * step_.head(n_);
    point_.y.tail(step_.size() - n_) += length_ * step_.tail(step_.size() - n_);
    s_ += length_ * ds_;
    z_ += length_ * dz_;
  }

  const QcqpData<Scalar>* data_;
  KktMatrix<Scalar>* matrix_;
  Vector<Scalar> w_;
  Index n_;
  std::vector<End> ends_;
  KktPoint<Scalar> point_, best_;
  std::vector<Side> guess_;
  KktResiduals<Scalar> at_;
  Array s_, z_, ds_, dz_, target_, weights_;           // for each end
  Vector<Scalar> residual_, stiffness_, pull_, step_;  // for each variable or constraint
  Scalar regularization_ = first_regularization;
  Scalar balance_ = 1;  // raises the primal regularization, and lowers the dual one
  Scalar length_ = 0, primal_ = 0, dual_ = 0, gap_ = 0;
  Scalar least_error_ = QcqpData<Scalar>::infinity, least_mu_ = least_error_;
  int idle_ = 0;
};

}  // namespace recone::detail
