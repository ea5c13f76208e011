// The tolerances of the library, each with its reason. All are relative, or apply to scaled data
// whose entries are near 1. docs/guarantees.md says what they mean for an answer.
#pragma once

#include <array>

#include "recone/core/scalar.hpp"

namespace recone::detail {

/// `value` in floating point, and zero in exact arithmetic.
template <Number Scalar>
Scalar unless_exact(double value) {
  return Exact<Scalar> ? Scalar(0) : Scalar(value);
}

/// The levels of accuracy that all parts share, from the finest to the coarsest.
namespace common_tolerance {
/// The rounding error of a sum that should be 0, relative to its terms.
inline constexpr double rounding = 1e-14;
/// The same after several such sums. A smaller entry must not set a scale.
inline constexpr double noise = 1e-13;
/// A smaller pivot is zero, and a vector this close to the span of others depends on them.
inline constexpr double rank = 1e-11;
/// The residuals at which a solver has done all that double precision usually allows.
inline constexpr double converged = 1e-10;
/// Data this close to having no interior point, to being dependent or to being consistent is taken
/// to be so. That allows for twelve-digit input behind a change of coordinates.
inline constexpr double degenerate = 1e-9;
/// The largest residuals that count when rounding stalls a solver before it has converged.
inline constexpr double settled = 1e-7;
/// A pivot above this shows independence, and determines the kernel accurately enough. It is this
/// large because forming a product like GᵀG loses half of the digits.
inline constexpr double clear_pivot = 1e-7;
/// The largest residual of a result, in `solve` and in `verify`.
inline constexpr double accepted = 1e-6;
/// A quantity within this factor of the tolerance that decides on it is too close to call.
inline constexpr double close_call = 100;
}  // namespace common_tolerance

/// The user's data.
namespace model_tolerance {
/// A bound or side of this size or more is infinite, as in HiGHS, CPLEX and Gurobi.
inline constexpr double no_bound = 1e20;
/// After Ruiz's scaling, a coefficient below this says nothing about units.
inline constexpr double tiny_coefficient = 1e-9;
/// Mirrored entries may differ by `asymmetry`, and eigenvalues may be negative by `indefiniteness`,
/// both relative to the matrix. That covers data in single precision or with six decimals.
inline constexpr double asymmetry = 1e-6;
inline constexpr double indefiniteness = 1e-5;
}  // namespace model_tolerance

/// Polyhedral geometry.
namespace geometry_tolerance {
/// A ray this close to a hyperplane, both of unit size, lies on it. Rounding in an LP vertex and
/// in a chain of cuts stays well below this.
inline constexpr double incidence = 1e-10;
/// The same for points that a convex solver found: they are in general position, so only the
/// rounding of the cuts themselves has to be absorbed.
inline constexpr double generic_incidence = 1e-13;
/// The same in twice the working precision, where rounded data counts as exact.
inline constexpr double precise_incidence = 1e-28;
/// The default slack of a membership test, relative to the size of the point.
inline constexpr double membership = 1e-9;
/// Vectors are sorted on a grid this fine, so that rounding does not decide their order.
inline constexpr double sorting_grid = 1.1e-7;
/// An echelon form skips a column whose best pivot is this much smaller than the largest entry.
inline constexpr double echelon_pivot = 1e-4;
/// A point that was sought for another purpose counts as a new dimension only this far from the
/// span.
inline constexpr double new_dimension = 1e-4;
/// Data whose entries all lie within this factor of 1 is not rescaled.
inline constexpr double balanced_range = 64;
/// When points are scaled to a range of about 1, their range counts as at least this share of their
/// distance from the origin. That keeps their magnified rounding below `incidence`.
inline constexpr double least_spread = 1e-2;
}  // namespace geometry_tolerance

/// The simplex method.
namespace lp_tolerance {
/// How far a variable may pass its bound during a pivot.
inline constexpr double feasibility = 1e-11;
/// How far a recomputed variable may lie beyond its bound, relative to 1 + |bound|. It exceeds
/// `feasibility`, so that what one pivot allows does not count as a fault later.
inline constexpr double infeasibility = 1e-10;
/// When no pivot lowers the infeasibility and it is below this, rounding may be the cause.
inline constexpr double clear_infeasibility = 1e-8;
/// A reduced cost above minus this is not worth a pivot. Below the geometry's incidence tolerance,
/// so that a facet is not confirmed while a vertex lies beyond it.
inline constexpr double optimality = 1e-11;
/// A reduced cost this small is a tie, and a ray this flat is not a ray of descent: weights come
/// from the geometry, with its rounding.
inline constexpr double tie = 2e-10;
/// Breaking a tie may worsen the first objective by this share, which is below the incidence
/// tolerance.
inline constexpr double tie_loss = 5e-11;
/// The dual method changes each cost by about this share to end ties, and lets a reduced cost pass
/// zero by `dual_slack` for a larger pivot. The primal method undoes both.
inline constexpr double perturbation = 5e-7;
inline constexpr double dual_slack = 1e-7;
/// This share of a second objective outweighs the perturbation, and so breaks the ties of the
/// first.
inline constexpr double tilt = 20 * perturbation;
/// Entries of a pivot column below this, relative to its largest, are rounding noise.
inline constexpr double pivot = 1e-11;
/// A pivot below this, relative to the largest entry of its column, is taken only after a fresh
/// factorization and after the other candidates.
inline constexpr double safe_pivot = 1e-6;
/// The pivot computed from its row and from its column must agree this well, relatively.
inline constexpr double pivot_agreement = 1e-8;
/// Among degenerate candidates, a pivot must be at least this share of the largest.
inline constexpr double degenerate_pivot_share = 1e-2;
/// A pivot of the factorization must be at least this share of the largest entry in its row.
inline constexpr double factor_pivot_share = 0.1;
/// A basis without a pivot above this is singular.
inline constexpr double singular = 1e-12;
/// Scaling leaves no nonzero bound smaller than 1 by more than this factor.
inline constexpr double bound_spread = 1e3;
/// A bound that is tiny relative to the others counts as rounding noise only if it is also below
/// this before scaling.
inline constexpr double tiny_bound = 1e-6;
/// After scaling, a bound beyond this is too far away to start from.
inline constexpr double far_bound = 1e4;
/// The squared length of an edge is taken as at least this, whatever rounding makes of it.
inline constexpr double least_edge = 1e-6;
}  // namespace lp_tolerance

/// The frontier loop.
namespace frontier_tolerance {
/// The default error as a share of each objective's range, for up to four objectives and for more:
/// the number of points grows like ε^(−(q − 1)/2).
inline constexpr double default_share = 1e-3;
inline constexpr double default_share_beyond_four = 1e-2;
/// With three or more objectives, the default error far out on a tail, relative to the distance.
inline constexpr double tail_share = 0.05;
/// The share of ε that one weighted sum may be off. It is small so that the points are minimizers
/// for all purposes, and not merely within ε.
inline constexpr double accuracy_share = 1e-3;
/// The share of ε that may be spent to replace a weak minimizer by a minimizer. It is also the gap
/// allowed in the weighted sum if W has only one generator.
inline constexpr double concession_share = 0.25;
/// The share of δ that `solve` gives the projection; the rest moves weights into the interior of W.
inline constexpr double projection_share = 0.5;
/// A point whose weighted sum is this much better than all others, relative to its terms, is a
/// vertex. A hull, whose tolerance is relative to its frame, must not lose it.
inline constexpr double unseen_vertex = 1e-8;
/// Another point can stand for that vertex only if its terms are at most this many times larger.
inline constexpr double like_size = 1e3;
/// With a vertex this large, both before and after scaling, the simplex method cannot resolve
/// vertices of ordinary size. If it is so large only after scaling, the small bounds are the
/// outliers, and may be lost.
inline constexpr double reach = 1e10;
/// The image of a feasible direction must match its ray this well, both of unit size.
inline constexpr double direction_match = 1e-7;
/// A facet's normal this close to a generator of W, both of unit size, is that generator.
inline constexpr double same_weight = 1e-11;
/// The weight of an end of the frontier is tilted toward the centre of W. `probe_tilt` tests
/// whether its infimum is attained. `bend_tilt` marks the bend, where objectives trade at rates of
/// up to about 4 to 1.
inline constexpr double probe_tilt = 0.01;
inline constexpr double bend_tilt = 0.5;
}  // namespace frontier_tolerance

/// Choosing one point.
namespace choice_tolerance {
/// A solver may not notice a weight this much smaller than another, so it cannot break a tie.
inline constexpr double faint_weight = 1e-4;
/// What an earlier objective may lose to a later one, relative to its terms: the least of these
/// with which the later problem can be solved.
inline constexpr std::array tie_slack{0.0,
                                      common_tolerance::noise,
                                      common_tolerance::rank,
                                      common_tolerance::degenerate,
                                      common_tolerance::settled,
                                      common_tolerance::accepted};
}  // namespace choice_tolerance

/// The interior-point method.
namespace conic_tolerance {
/// The largest residual of a certificate of infeasibility, however loose the caller's tolerance.
/// It proves that there is no solution smaller than its inverse.
inline constexpr double certificate = 1e-8;
/// If the factorization of H fails, its diagonal is first raised by this share: a few roundings.
inline constexpr double relative_shift = 4e-15;
/// The sparse factorization does not pivot, so it moves the pivot of each variable this far from
/// zero. Refinement removes the effect.
inline constexpr double regularization = 1e-10;
/// The regularization of a pivot that may be zero. At this size, half of the digits are lost to
/// rounding, and half to the regularization.
inline constexpr double missing_pivot = 1e-8;
/// A warm start takes the first iterate with this error. Later ones are too close to the boundary.
inline constexpr double warm_start_error = 1e-3;
/// That iterate is moved into the interior by this share of the relative change of the data. A
/// smaller share saves a step on similar problems, and loses more on dissimilar ones.
inline constexpr double warm_margin = 0.2;
/// The error of a step in its equations may be this share of the residual that it aims at.
inline constexpr double step_error = 0.05;
/// One solve of the Newton equations may miss them by this share of μ and of the residuals.
inline constexpr double solve_error = 1e-3;
/// Near the tolerance, a run has stalled if its error rises to this multiple of the least so far.
inline constexpr double relapse = 30;
/// An exponential or power cone counts as on the central path if its squared distance from it is
/// below this. The second secant equation of its scaling would then be mostly rounding.
inline constexpr double central = 1e-4;
/// The centrality of such a cone must stay above this share of μ, or its scaling is a poor model of
/// the barrier.
inline constexpr double neighbourhood = 1e-2;
/// Where the infimum is not attained, the whole iterate shrinks forever. A residual that falls
/// below this does not count as progress.
inline constexpr double least_residual = 1e-24;
/// A step this short makes no progress.
inline constexpr double shortest_step = 1e-4;
/// Steps stop 1% short of the boundary, so its distance is needed to a tenth of that.
inline constexpr double step_eigenvalue = 1e-3;
/// A Lanczos vector this small relative to the matrix is noise: the subspace is invariant.
inline constexpr double lanczos_breakdown = 1e-10;
}  // namespace conic_tolerance

/// Convex projection and facial reduction.
namespace convex_tolerance {
/// A row of an orthonormal basis this short is a zero row up to rounding.
inline constexpr double noise_row = 1e-12;
/// In a `LiftedConicSet`, a side this much larger than its row and the other sides probably stands
/// for no limit. It must not set the units of x, in which the other sides would be `degenerate`.
inline constexpr double far_limit = 1e12;
/// Thresholds, tried in turn, below which a singular value may be a zero that an inexact face has
/// perturbed. A face is refused if a singular value remains between `degenerate` and the last one.
inline constexpr std::array near_kernel{3e-2, 1e-3, 1e-5, 1e-7};
/// The least eigenvalue with which a unit vector exposes a face, and the largest ratio of its
/// residual to that eigenvalue.
inline constexpr double least_exposure = 1e-7;
/// The least such eigenvalue if earlier faces are uncertain, since their errors could look like an
/// exposed face.
inline constexpr double uncertain_exposure = 1e-3;
/// A vector of an exponential or power cone this close to the flat part of its boundary lies on it.
/// A solver finds such a vector only to a root, such as the square root, of its tolerance.
inline constexpr double flat_boundary = 1e-4;
/// A face is certain when its defining equations determine its angles to within this.
inline constexpr double face_error = 1e-8;
/// That error may be this many times larger in the reduced data.
inline constexpr double error_growth = 30;
/// A point that is found without a solve serves as a centre if its eigenvalues exceed this.
inline constexpr double deep = 1e-2;
/// The conic solver's tolerance for a weighted sum, unless the gap that is asked for needs more.
inline constexpr double usual_solve = 1e-8;
/// A lower bound subtracts what the dual residual could change at this multiple of the point found,
/// because better points lie farther out where the infimum is not attained.
inline constexpr double reach = 3;
/// An optimum proves feasibility only if its residual times its size is below this. For weakly
/// infeasible constraints that product stays near 1.
inline constexpr double doubt = 1e-3;
/// The first weight of the penalty that makes an infimum attained, and the largest relative gap
/// that is then accepted without lowering it.
inline constexpr double unattained = 1e-3;
/// An answer is repaired by mixing it with an interior point. This is the first share that is
/// tried, relative to the solver's tolerance.
inline constexpr double first_share = 0.1;
/// Relative to the distance asked of a projection: the solver's tolerance, the gap that one support
/// problem may leave, and the distance within which a new point adds nothing.
inline constexpr double solve_share = 1e-3;
inline constexpr double gap_share = 0.1;
inline constexpr double spacing = 0.01;
/// A distance from the inner polytope may be overstated by this share, which spares a search among
/// the points that tie on a flat face.
inline constexpr double nearest_share = 1e-4;
/// Cuts are moved out by this share of the set's size, so that a flat set keeps its vertices.
inline constexpr double cut_padding = 1e-11;
}  // namespace convex_tolerance

/// Certificates and their check.
namespace verify_tolerance {
/// Evidence is sought this far inside a boundary, where it is better conditioned. Normalizing may
/// double the distance, which has to stay below `accepted`.
inline constexpr double shift = 4e-7;
/// A small error in a reduction step moves the resulting face by much more, so its residual is
/// multiplied by this.
inline constexpr double step_weight = 1e3;
/// A reduction step of size 1 acts only on the multipliers, eigenvalues and slopes that exceed
/// this, which is far above the step's own error.
inline constexpr double clearly_positive = 1e-4;
/// A result with a larger number is rejected, because products of its numbers could overflow.
inline constexpr double largest = 1e60;
}  // namespace verify_tolerance

}  // namespace recone::detail
