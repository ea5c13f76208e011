// Evidence for an SDVP or a CVP, and for an LVP with a circular order.
#pragma once

#include <algorithm>
#include <functional>
#include <limits>
#include <optional>
#include <utility>

#include "recone/certificates/conic_layout.hpp"
#include "recone/certificates/linear_evidence.hpp"
#include "recone/certificates/steps.hpp"
#include "recone/problems/conic/conic_sums.hpp"

namespace recone::detail::evidence {

/// Weights and directions lie on boundaries, where a conic solver may or may not succeed. So each
/// is tried in several ways, until its residual is small.
template <Floating Real>
class ConicEvidence {
 public:
  static constexpr bool curved = true;

  /// `centre` is a weight in the relative interior of W, or zero.
  ConicEvidence(const Program<Real>& program, const Claims<Real>& claims, Vector<Real> centre,
                ConicSolvers<Real> solvers)
      : given_(&program),
        program_(program),
        claims_(&claims),
        centre_(std::move(centre)),
        solvers_(solvers),
        forms_(program_.P, std::identity()),
        is_quadratic_(forms_.hessian(centre_).size() > 0 || !program_.quadratic.empty()) {
    if (program_.convex) clear_fixed_columns();
  }

  /// Takes one step of facial reduction at a time, so that each is in the terms of the problem.
  void start(Certificate<Real>& certificate) {
    while (true) {
      const ConicLayout<Real>& layout = layout_.emplace(program_);
      if (!can_reduce(layout.program)) break;
      const FeasibleSet<Real> set = with_slater_point(layout.program, layout.h, layout.b, solvers_);
      if (set.outcome == Outcome::optimal) certificate.point = set.x(set.point);
      if (set.steps.empty()) break;
      const Multipliers<Real> step = exposing_multipliers(set.steps.front().exposing.front());
      if (farkas_residual(program_, step) <= common_tolerance::accepted) {
        certificate.infeasibility = step;
        break;
      }
      if (!take_face_step(program_, step).reduced) break;
      certificate.face_steps.push_back(step);
    }
    if (certificate.point.size() > 0 || certificate.infeasibility || !program_.convex) return;
    const ConicSolution<Real> solution = solve(centre_, 1, true);
    if (has_iterate(solution)) certificate.point = solution.x;
    if (solution.outcome == Outcome::infeasible) {
      certificate.infeasibility = farkas_multipliers(solution.z, solution.y);
    }
  }

  /// The dual of the problem over the recession cone, for w or for a weight just inside W.
  /// Quadratic terms need the feasible set itself, and near the boundary of W a limit.
  Multipliers<Real> weight(const Vector<Real>& w, Certificate<Real>& certificate) {
    Best<Multipliers<Real>> best;
    for (const double shift : {0.0, verify_tolerance::shift}) {
      const Vector<Real> near = moved_toward(centre_, w, shift);
      for (const bool fresh : {false, true}) {
        Multipliers<Real> m = dual_solution(near, is_quadratic_ && !fresh ? 1 : 0, fresh);
        if (shift > 0) m.weight = near;
        const WeightResidual<Real> residual = weight_residual(program_, w, m);
        if (best.offer(m, residual.in_closure) && (shift > 0 || best.is_good())) return best.found;
      }
      if (!is_quadratic_ || claims_->is_self_bounded) continue;
      Multipliers<Real> m = limit(near, certificate);
      if (shift > 0) m.weight = near;
      if (best.offer(m, weight_residual(*given_, w, m, *certificate.centre).in_closure)) break;
    }
    return best.found;
  }

  Multipliers<Real> facet(const BoundClaim<Real>& claim) {
    Best<Multipliers<Real>> best;
    for (const auto& [constant, fresh] : {std::pair(1, false), {1, true}, {0, true}}) {
      const Multipliers<Real> m = dual_solution(claim.normal, constant, fresh);
      if (best.offer(m, bound_residual(program_, *claims_, claim, m)) && best.is_good()) break;
    }
    return best.found;
  }

  /// Takes weight steps only when a direction needs them. This comes after weights and facets.
  Vector<Real> direction(const Vector<Real>& y, Certificate<Real>& certificate) {
    while (true) {
      if (!ordered_) prepare_directions();
      Best<Vector<Real>> best;
      for (const double room : {0.0, verify_tolerance::shift}) {
        const Vector<Real> d = primal_solution(y, room);
        if (best.offer(d, direction_residual(program_, y, d)) && (room > 0 || best.is_good()))
          return best.found;
      }
      if (!take_step(certificate)) return best.found;
    }
  }

 private:
  template <class Evidence>
  struct Best {
    /// Returns whether the best so far would be accepted.
    bool offer(const Evidence& candidate, Real its_residual) {
      if (its_residual < residual) std::tie(found, residual) = std::tie(candidate, its_residual);
      return residual <= common_tolerance::accepted;
    }
    [[nodiscard]] bool is_good() const { return residual <= verify_tolerance::shift; }

    Evidence found{};
    Real residual = std::numeric_limits<Real>::infinity();
  };

  /// (t, z) is orthogonal to each (τ, hτ − Gx) with Ax = bτ: some y has Gᵀz + Aᵀy = 0 and
  /// t + hᵀz + bᵀy = 0.
  [[nodiscard]] Multipliers<Real> exposing_multipliers(const Vector<Real>& exposing) const {
    const ConicLayout<Real>& layout = *layout_;
    const Vector<Real> z = exposing.tail(layout.h.size());
    const Matrix<Real> equations = with_rows_at<Real>(
        transposed(layout.program.A), program_.variable_count(), layout.b.transpose());
    const Vector<Real> rest =
        extended(adjoint_product(layout.program.G, z), exposing[0] + dot(layout.h, z));
    const Orthogonalization<Real> split =
        orthogonalize(equations, common_tolerance::degenerate, solvers_.checkpoint());
    const Vector<Real> shares = split.range.transpose() * rest;
    return farkas_multipliers(z, -Vector<Real>(split.preimage * shares));
  }

  /// For the weight 0.
  [[nodiscard]] Multipliers<Real> farkas_multipliers(const Vector<Real>& z,
                                                     const Vector<Real>& y) const {
    if (program_.quadratic.empty()) return layout_->multipliers(z, y);
    return layout_->multipliers(z, y, times(centre_, 0),
                                filled<Real>(program_.variable_count(), 0));
  }

  /// The bound of a fixed variable takes up any slope, and its coefficients may be of any size.
  void clear_fixed_columns() {
    const auto is_free = [&](Index j) { return !is_fixed(program_.bounds[j]); };
    for (SparseMatrix<Real>* rows : {&program_.D, &program_.A, &program_.conic.F}) {
      rows->prune([&](Index, Index j, Real) { return is_free(j); });
    }
    const auto clear = [&](SparseMatrix<Real>& Q) {
      Q.prune([&](Index i, Index j, Real) { return is_free(i) && is_free(j); });
    };
    std::ranges::for_each(program_.P, clear);
    std::ranges::for_each(program_.quadratic, clear, &Quadratic<Real>::Q);
    for (Index j = 0; j < program_.variable_count(); ++j) {
      if (is_free(j)) continue;
      for (Quadratic<Real>& h : program_.quadratic) h.c[j] = 0;
      for (LmiBlock<Real>& lmi : program_.lmis) lmi.F[j].setZero();
    }
    forms_ = {program_.P, std::identity()};
  }

  /// An SDVP always reduces, as its own run does.
  [[nodiscard]] bool can_reduce(const ConicProgram<Real>& program) const {
    return !program_.convex || fits_facial_reduction(program);
  }

  [[nodiscard]] Vector<Real> cost_of(const Vector<Real>& w) const {
    Vector<Real> cost = adjoint_product(program_.D, w);
    for (Real& entry : cost) entry = std::abs(entry) > common_tolerance::noise ? entry : 0;
    return cost;
  }

  /// Over the feasible set (`constant` = 1) or its recession cone (0). A `fresh` solver chooses its
  /// scales for this weight. If that has no quadratic terms, it may also factor more precisely.
  ConicSolution<Real> solve(const Vector<Real>& w, int constant, bool fresh) {
    ConicExtras<Real> extras{forms_.hessian(w)};
    const bool drops_pattern = fresh && extras.P.size() > 0 && extras.P.coeffs().isZero(0);
    if (drops_pattern) extras = {};
    if (fresh || !solver_) solver_ = solvers_.for_program(layout_->program);
    if (fresh || constant == 0 || !program_.convex) last_ = nullptr;
    Vector<Real> h = times(layout_->h, constant);
    h[0] = 1;
    ConicSolution<Real> solution =
        solver_(cost_of(w), h, times(layout_->b, constant),
                {.tolerance = common_tolerance::converged}, &last_, extras);
    if (fresh || constant == 0) last_ = nullptr;
    if (drops_pattern) solver_ = {};
    return solution;
  }

  Multipliers<Real> dual_solution(const Vector<Real>& w, int constant, bool fresh) {
    const ConicSolution<Real> solution = solve(w, constant, fresh);
    if (!has_iterate(solution)) return {};
    return layout_->multipliers(solution.z, solution.y, w,
                                is_quadratic_ ? solution.x : Vector<Real>());
  }

  /// Multipliers for w whose gradient lies in the range of the quadratic terms of the centre.
  Multipliers<Real> limit(const Vector<Real>& w, Certificate<Real>& certificate) {
    if (!certificate.centre) {
      Multipliers<Real>& centre = certificate.centre.emplace(dual_solution(centre_, 1, true));
      centre.weight = centre_;
      const Vector<Real> nu =
          (centre.quadratic.array() > common_tolerance::accepted).select(centre.quadratic, 0);
      const SparseMatrix<Real> curvature = curvature_matrix(program_, centre_, nu);
      flat_.emplace(program_, &curvature);
    }
    const ConicSolution<Real> solution = solvers_.for_program(flat_->program)(
        cost_of(w), unit_vector<Real>(flat_->h.size(), 0), times(flat_->b, 0),
        {.tolerance = common_tolerance::converged});
    Multipliers<Real> m;
    if (has_iterate(solution)) m = flat_->multipliers(solution.z, solution.y);
    m.is_limit = true;
    if (m.point.size() == 0 || max_norm(program_.origin) == 0) return m;
    // The slopes of a limit are those at the user's origin.
    Multipliers<Real> local = m;
    local.weight = m.weight = w;
    local.is_limit = false;
    settle_point<Real>(*given_, -DualValue<Real>(*given_, local, *certificate.centre).gradient(), m,
                       *certificate.centre);
    m.weight.resize(0);
    return m;
  }

  /// The recession cone, with rows for y − Dd ∈ C.
  void prepare_directions() {
    Vector<Real> inside = filled<Real>(program_.P.empty() ? 0 : centre_.size(), 0);
    for (const Vector<Real>& w : program_.weights) {
      if (!program_.P.empty() && (!program_.is_round || max_norm(inside) == 0)) inside += w;
    }
    const SparseMatrix<Real> curvature =
        curvature_matrix(program_, inside, filled<Real>(std::ssize(program_.quadratic), 1));
    const ConicProgram<Real> own = ConicLayout<Real>(program_, &curvature).program;
    const Matrix<Real> slopes =
        as_columns(weighted_slopes(program_), program_.variable_count()).transpose();
    first_order_row_ = program_.is_round ? own.cones.nonnegative : 0;
    ordered_ =
        program_.is_round ? with_second_order_rows(own, slopes) : with_orthant_rows(own, slopes);
    solver_ = solvers_.for_program(*ordered_);
  }

  Vector<Real> primal_solution(const Vector<Real>& y, double room) {
    Vector<Real> h = filled<Real>(ordered_->G.rows(), 0);
    const Vector<Real> heights = program_.heights(y);
    h[program_.is_round ? 0 : heights.size()] = 1;
    for (Index k = 0; k < heights.size(); ++k) {
      h[first_order_row_ + k] = heights[k] + (program_.is_round && k > 0 ? 0 : room);
    }
    const ConicSolution<Real> solution =
        solver_(filled<Real>(program_.variable_count(), 0), h, filled<Real>(ordered_->A.rows(), 0),
                {.tolerance = common_tolerance::converged});
    return has_iterate(solution) ? solution.x : Vector<Real>();
  }

  bool take_step(Certificate<Real>& certificate) {
    if (!can_reduce(*ordered_)) return false;
    const ConicImage<Real> image = image_of(*ordered_, solvers_.checkpoint());
    const FacialReduction<Real> reduction = reduce_faces<Real>(
        image.subspace, ConicSide::dual, identity_of<Real>(ordered_->cones), solvers_);
    if (reduction.steps.empty()) return false;
    const Vector<Real> d =
        image.preimage *
        adjoint_product(image.subspace.basis, reduction.steps.front().exposing.front());
    if (!take_weight_step(program_, d).reduced) return false;
    certificate.weight_steps.push_back(normalized(d));
    ordered_.reset();
    return true;
  }

  const Program<Real>* given_;
  Program<Real> program_;
  const Claims<Real>* claims_;
  Vector<Real> centre_;
  ConicSolvers<Real> solvers_;
  WeightedForms<Real> forms_;
  bool is_quadratic_;
  std::optional<ConicLayout<Real>> layout_;
  std::optional<ConicLayout<Real>> flat_;  // the directions along which the centre does not bend
  Start last_;  // facets come in order, so each starts from its neighbour
  std::optional<ConicProgram<Real>> ordered_;
  Index first_order_row_ = 0;
  CountedSolver<Real> solver_;
};

}  // namespace recone::detail::evidence
