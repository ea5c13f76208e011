// Support points and supporting halfspaces of a reduced cone, each checked before it is returned.
#pragma once

#include <utility>

#include "recone/projection/conic/reduced_cone.hpp"

namespace recone::detail {

/// In the coordinates of the lifted cone's image.
template <Floating Scalar>
struct ConeContact {
  Outcome outcome = Outcome::failed;
  /// In the relative interior of the cone, with cᵀw = 1.
  Vector<Scalar> w{};
  /// In the dual cone.
  Vector<Scalar> direction{};
  /// The solver's tolerance, and its start for a direction nearby.
  double tolerance = 0;
  Start start{};
};

/// Solves max {uᵀw : w in the cone, cᵀw = 1} = min {t : tc − u in the dual cone}.
template <Floating Scalar>
class ConeSupport {
 public:
  /// `cone` must outlive this.
  ConeSupport(const ReducedCone<Scalar>& cone, const Vector<Scalar>& c,
              const ConicSolvers<Scalar>& solvers)
      : cone_(cone), c_(c), level_(reduced(c)), checkpoint_(solvers.checkpoint()) {
    level_ /= max_norm<Scalar>(cone.map * level_);
    const ConicProgram<Scalar> program =
        with_variables<Scalar>(cone.subspace.program, -Vector<Scalar>(cone.map * level_));
    solver_ = solvers.for_program(program);
    centre_ = cone.map.transpose() * cone.z;
  }

  /// The image of z, scaled to cᵀw = 1.
  static Vector<Scalar> on_base(const ReducedCone<Scalar>& cone, const Vector<Scalar>& c,
                                const Vector<Scalar>& z) {
    const Vector<Scalar> eta = cone.map.transpose() * z;
    const Vector<Scalar> w = times_each<Scalar>(cone.span * eta, cone.units);
    return w / std::abs(c.dot(w));
  }

  ConeContact<Scalar> toward(const Vector<Scalar>& u, double tolerance, Start start) {
    const ConicSubspace<Scalar>& L = cone_.subspace;
    const Index n = L.program.G.cols();
    Vector<Scalar> y = -reduced(u);
    y -= (y.dot(centre_) / level_.dot(centre_)) * level_;
    y /= max_norm<Scalar>(cone_.map * y);
    if (!cone_.is_reduced) tolerance = std::min(tolerance, common_tolerance::degenerate);
    const ConicSolution<Scalar> solution =
        solver_(unit_vector<Scalar>(n + 1, n), cone_.map * y,
                Vector<Scalar>::Zero(L.program.A.rows()), {.tolerance = tolerance}, &start);
    if (solution.outcome == Outcome::stopped) return {Outcome::stopped};
    if (solution.outcome == Outcome::infeasible) return {Outcome::unbounded};
    if (!has_iterate(solution)) return {Outcome::failed};

    y += solution.x[n] * level_;
    Vector<Scalar> z = solution.z;
    const bool holds = cone_.is_reduced
                           ? repair(solution.s, z, y, tolerance)
                           : std::max(solution.primal_residual, solution.dual_residual) <=
                                 convex_tolerance::usual_solve;
    if (!holds) return {Outcome::failed};
    return {Outcome::optimal, on_base(cone_, c_, z),
            times_each<Scalar>(cone_.span * y, reciprocals(cone_.units)), tolerance,
            std::move(start)};
  }

 private:
  /// The solver's vectors are projected onto their equations, and then mixed with as much of an
  /// interior point as brings them back into their cones. So an inexact solve loosens the answer,
  /// but does not make it wrong.
  bool repair(const Vector<Scalar>& slack, Vector<Scalar>& z, Vector<Scalar>& y,
              double tolerance) const {
    const ConicSubspace<Scalar>& L = cone_.subspace;
    z = L.project(ConicSide::dual, z);
    Vector<Scalar> s = cone_.map * y;
    s += L.project(ConicSide::primal, slack - s);
    const auto z_share = share_needed(ConicSide::dual, z, cone_.z, tolerance);
    const auto s_share = share_needed(ConicSide::primal, s, cone_.s, tolerance);
    if (!z_share || !s_share) return false;
    z += *z_share * cone_.z;
    y += *s_share * cone_.y;
    return true;
  }

  /// A linear function of w, as one of η.
  [[nodiscard]] Vector<Scalar> reduced(const Vector<Scalar>& u) const {
    return cone_.span.transpose() * times_each(u, cone_.units);
  }

  [[nodiscard]] std::optional<Scalar> share_needed(ConicSide side, const Vector<Scalar>& v,
                                                   const Vector<Scalar>& centre,
                                                   double tolerance) const {
    const Scalar scale = max_norm(v) / max_norm(centre);
    const auto share =
        share_of_centre<Scalar>(cone_.subspace.cones(), side, v, scale * centre,
                                convex_tolerance::first_share * tolerance, checkpoint_);
    return share ? std::optional(*share * scale) : std::nullopt;
  }

  const ReducedCone<Scalar>& cone_;
  Vector<Scalar> c_;
  Vector<Scalar> level_, centre_;  // c and an interior point, in the coordinates of η
  Checkpoint checkpoint_;
  CountedSolver<Scalar> solver_;
};

}  // namespace recone::detail
