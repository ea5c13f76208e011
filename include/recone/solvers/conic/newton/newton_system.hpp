// The Newton equations of the embedding. A step reduces the residuals r by the fraction η, and has
//
//     DΔs + D⁻ᵀΔz = d − λ,    κΔτ + τΔκ = δ − τκ.
//
// It is written as Δx = u + θx, Δy = v + θy and Δτ = θτ. That removes h, b and c from the
// equations, and with them the cancellation between large scaled terms near a solution. With
// H = P + GᵀDᵀDG, r̃ = Dr_z and p = GᵀDᵀr̃,
//
//     Δs = θs − (η + θ)r_z − Gu,
//     Hu + Aᵀv = (1 + 2θ)Gᵀz − (η + θ)(r_x + p) − GᵀDᵀd,    Au = −(η + θ)r_y,
//
// and by skew symmetry the last equation of the embedding becomes one for θ.
#pragma once

#include <algorithm>
#include <utility>

#include "recone/core/scalar.hpp"
#include "recone/core/tolerances.hpp"
#include "recone/solvers/conic/cones/product_cone.hpp"
#include "recone/solvers/conic/embedding.hpp"
#include "recone/solvers/conic/newton/kkt_solver.hpp"

namespace recone::detail::conic {

/// Everything that describes the current iterate.
template <Floating Scalar>
struct IterationState {
  Embedding<Scalar> embedding;
  ProductCone<Scalar> cone;
  KktSolver<Scalar> kkt;
  Iterate<Scalar> point{};
  Residuals<Scalar> residuals{};

  /// sᵀz + τκ
  [[nodiscard]] Scalar gap() const { return residuals.complementarity + point.tau * point.kappa; }
};

template <Floating Scalar>
class NewtonSystem {
 public:
  using State = IterationState<Scalar>;

  [[nodiscard]] const Iterate<Scalar>& step() const { return step_; }

  /// Factors the equations at the current point, and solves for the part that is a multiple of θ.
  bool factor(State& state) {
    if (!state.kkt.factor(state.cone, state.embedding.P)) return false;
    const Residuals<Scalar>& r = state.residuals;
    for (Vector<Scalar>* v : {&scaled_residual_, &scaled_s_, &scaled_z_, &d_, &work_, &step_.z})
      v->resize(r.z.size());
    state.cone.scale(r.z, scaled_residual_);
    p_.setZero(r.x.size());
    add_pullback(state, 1, scaled_residual_, p_);
    solve_error_ =
        conic_tolerance::solve_error * std::min(state.gap() / Scalar(state.cone.degree() + 1),
                                                std::max(max_norm(r.x), max_norm(r.y)));
    theta_u_ = 2 * r.g_z - r.x - p_;
    g_ = -r.y;
    state.kkt.solve(theta_u_, g_, theta_v_, solve_error_);
    work_ = state.cone.lambda() - scaled_residual_;
    theta_pivot_ =
        state.point.tau * state.point.kappa + dot(work_, work_) + coupling(r, theta_u_, theta_v_);
    return true;
  }

  /// The affine-scaling direction, which aims straight at a solution. Leaves Δz unset.
  void predict(State& state) {
    d_.setZero();
    step_.x.setZero(p_.size());
    solve(state, 1, 0);
  }

  /// Mehrotra's direction, which aims at the central point for σμ and allows for the second-order
  /// term of the predicted step.
  void correct(State& state, Scalar sigma) {
    const Scalar target = sigma * state.gap() / Scalar(state.cone.degree() + 1);
    state.cone.correction(scaled_s_, scaled_z_, target, d_);
    step_.x.setZero();
    add_pullback(state, -1, d_, step_.x);
    solve(state, 1 - sigma, target - step_.tau * step_.kappa);
    state.cone.unscale(scaled_z_, step_.z);
  }

  /// Iterative refinement of the two equations that rounding in H spoils, those of r_x and r_y.
  /// Returns whether the error ends below the residuals that the step is to leave, or below
  /// `floor`.
  bool refine(State& state, Scalar floor) {
    constexpr int most_rounds = 6;
    const Residuals<Scalar>& r = state.residuals;
    const Scalar left = std::max<Scalar>(1 - eta_, conic_tolerance::step_error);
    const Scalar allowed = conic_tolerance::step_error *
                           std::max(floor, left * std::max(max_norm(r.x), max_norm(r.y)));
    Scalar error = measure_error(state);
    for (int round = 0; error > allowed && round < most_rounds; ++round) {
      remove_error(state);
      const Scalar before = std::exchange(error, measure_error(state));
      if (!(error < before / 2)) break;
    }
    return error * conic_tolerance::step_error <= allowed;
  }

  /// The largest α, up to `longest`, for which the point plus α times the step is in the cones.
  Scalar distance_to_boundary(State& state, Scalar longest) const {
    const Scalar rate =
        std::max(1 / dual_distance(state, longest), -step_.kappa / state.point.kappa);
    return 1 / state.cone.approach_rate(ConicSide::primal, scaled_s_, rate);
  }

  /// The share of the residuals that the step removes.
  [[nodiscard]] Scalar eta() const { return eta_; }

  /// As `distance_to_boundary`, for z and τ alone.
  Scalar dual_distance(State& state, Scalar longest) const {
    const Scalar rate = std::max(1 / longest, -step_.tau / state.point.tau);
    return 1 / state.cone.approach_rate(ConicSide::dual, scaled_z_, rate);
  }

 private:
  /// result += factor · GᵀDᵀv.
  void add_pullback(State& state, Scalar factor, const Vector<Scalar>& v, Vector<Scalar>& result) {
    state.cone.unscale(v, work_);
    state.embedding.G.add_transposed_product(factor, work_, result);
  }

  /// What (u, v) adds to the equation for θ.
  [[nodiscard]] Scalar coupling(const Residuals<Scalar>& r, const Vector<Scalar>& u,
                                const Vector<Scalar>& v) const {
    return dot(u, p_) - dot(u, r.x) + dot(v, r.y);
  }

  /// Expects −GᵀDᵀd in Δx.
  void solve(State& state, Scalar eta, Scalar delta) {
    const Iterate<Scalar>& point = state.point;
    const Residuals<Scalar>& r = state.residuals;
    const Vector<Scalar>& lambda = state.cone.lambda();
    eta_ = eta;
    step_.x += r.g_z - eta * (r.x + p_);
    g_ = -eta * r.y;
    state.kkt.solve(step_.x, g_, step_.y, solve_error_);

    scaled_z_ = d_ - lambda;
    const Scalar right = dot(lambda, scaled_z_) + delta - point.tau * point.kappa +
                         eta * state.gap() - dot(scaled_z_, scaled_residual_) -
                         eta * dot(scaled_residual_, scaled_residual_);
    const Scalar theta = (right - coupling(r, step_.x, step_.y)) / theta_pivot_;
    add_multiple(theta, theta_u_, step_.x);
    add_multiple(theta, theta_v_, step_.y);

    step_.s = theta * point.s - (eta + theta) * r.z;
    state.embedding.G.add_product(-1, step_.x, step_.s);
    state.cone.scale(step_.s, scaled_s_);
    scaled_z_ -= scaled_s_;
    add_multiple(theta, point.x, step_.x);
    add_multiple(theta, point.y, step_.y);
    step_.tau = theta * point.tau;
    step_.kappa = delta / point.tau - (1 + theta) * point.kappa;
  }

  /// Leaves the errors in `f_` and `g_`, and returns the largest.
  Scalar measure_error(const State& state) {
    const Embedding<Scalar>& embedding = state.embedding;
    f_ = -eta_ * state.residuals.x - step_.tau * embedding.c;
    embedding.add_curvature(-1, step_.x, f_);
    embedding.G.add_transposed_product(-1, step_.z, f_);
    embedding.A.add_transposed_product(-1, step_.y, f_);
    g_ = step_.tau * embedding.b - eta_ * state.residuals.y;
    embedding.A.add_product(-1, step_.x, g_);
    return std::max(max_norm(f_), max_norm(g_));
  }

  void remove_error(State& state) {
    state.kkt.solve(f_, g_, v_, solve_error_);
    step_.x += f_;
    step_.y += v_;
    work_.setZero();
    state.embedding.G.add_product(1, f_, work_);
    step_.s -= work_;
    state.cone.scale(work_, d_);
    scaled_s_ -= d_;
    scaled_z_ += d_;
    state.cone.unscale(d_, work_);
    step_.z += work_;
  }

  Iterate<Scalar> step_;
  Vector<Scalar> scaled_s_, scaled_z_;  ///< DΔs and D⁻ᵀΔz
  Vector<Scalar> scaled_residual_, p_, d_;
  Vector<Scalar> theta_u_, theta_v_;  ///< The change of (u, v) for θ = 1.
  Vector<Scalar> f_, g_, v_, work_;
  Scalar theta_pivot_ = 1, eta_ = 1, solve_error_ = 0;
};

}  // namespace recone::detail::conic
