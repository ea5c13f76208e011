// What the algorithms need from a problem during one run.
#pragma once

#include <concepts>
#include <optional>
#include <string>

#include "recone/core/monitor.hpp"
#include "recone/core/start.hpp"
#include "recone/problems/weighted_sum.hpp"
#include "recone/projection/cone_projection.hpp"
#include "recone/solvers/default_solver.hpp"

namespace recone::detail {

/// The result of a feasibility test: `solved` for feasible, and otherwise the reason.
struct Verdict {
  Status status = Status::solved;
  std::string message{};
};

/// From the outcome of minimizing 0. `doubt` is the message if that settles nothing.
inline Verdict feasibility_from(Outcome outcome, const char* doubt) {
  if (outcome == Outcome::optimal) return {};
  if (outcome == Outcome::infeasible) return {Status::infeasible};
  if (outcome == Outcome::stopped) return {Status::limit};
  return {Status::inaccurate, doubt};
}

/// Whether a weighted sum that ended with `outcome` is bounded.
inline std::optional<bool> bounded_from(Outcome outcome) {
  if (outcome != Outcome::optimal && outcome != Outcome::unbounded) return std::nullopt;
  return outcome == Outcome::optimal;
}

/// The scalar problems of one vector problem, with the solvers, reductions and bases that they
/// share. It is constructed from the problem and the run's monitor, which both outlive it.
///
/// It always minimizes: f here is the user's objective without its constant term, negated where it
/// is maximized. It calls `monitor.admit()` before each scalar problem. After `feasibility()` has
/// passed, a copy can work on another thread.
template <class T>
concept Scalarization =
    std::copy_constructible<T> && requires(T problem, const Vector<typename T::Scalar>& w,
                                           const ConeProjection<typename T::Scalar>& weights) {
      /// Comes first.
      { problem.feasibility() } -> std::same_as<Verdict>;
      /// Builds W and projects it.
      { problem.project_weights() } -> std::same_as<ConeProjection<typename T::Scalar>>;
      /// Whether w ∈ W, for w ∈ C⁺. Unset when it cannot be settled.
      { problem.is_bounded(w) } -> std::same_as<std::optional<bool>>;
      /// Minimizes wᵀf for w ∈ C⁺. `value` is f(x).
      { problem.minimize(w) } -> std::same_as<WeightedSum<typename T::Scalar>>;
    };

/// `minimize` begins at the start given to `restart`, and ends at `start()`. `start_for(w)` is the
/// best start known before the frontier, and is called before any copy works on it.
template <class T>
concept Restartable = Scalarization<T> && requires(T problem, const Vector<typename T::Scalar>& w) {
  problem.restart(problem.start_for(w));
  { problem.start() } -> std::same_as<Start>;
};

// A scalarization may also have these members. The algorithms use each one that is there.
//
//     static constexpr bool closed_weights
//         W is closed, so every generator of an exact cl W is in W.
//     static constexpr bool attains_infima
//         Every bounded weighted sum has a minimizer.
//     Boundedness boundedness(const ConeProjection<Scalar>& weights)
//         Replaces the algorithm's own classification, which tests the extreme rays of C⁺ before
//         projecting and those of an exact cl W afterwards.
//     static std::optional<LVP<Scalar>> as_lvp(const Problem& problem)
//         The same problem, if it happens to be linear. Its frontier is then found exactly.
//     std::optional<bool> all_bounded(const Matrix<Scalar>& weights)
//         `is_bounded` for all columns, of which there is at least one.
//     void expect_frontier()
//         Called first, if the run goes on to the frontier.
//     void prepare_frontier(const VectorList<Scalar>& generators)
//         Called with the generators of the inner cone of weights, before the first weighted sum.
//     bool has_one_minimizer(const Vector<Scalar>& w)
//         If so, it is not merely a weak minimizer.
//     std::optional<Scalar> bound_at(const Vector<Scalar>& w, const Vector<Scalar>& x)
//         A lower bound on inf wᵀf, if x passes the conditions of optimality as it stands. It
//         minimizes nothing, and leaves `start()` at x.
//     Vector<Scalar> constants()
//         The constant term that the values of f leave out, if that is more than the user's offset.
//     std::vector<std::string> warnings()
//         What was mended in the user's data.
//     Vector<Scalar> units()
//         Powers of two in which the objectives are of like size.
//     void set_accuracy(double gap)
//         Later weighted sums, scaled to cᵀw = 1, need only come within `gap` of their infimum.

/// Each problem class specializes this with the `type` of its scalarization.
template <class Problem, class Solver>
struct ScalarizationFor;

struct Boundedness {
  std::optional<bool> bounded{}, self_bounded{};
};

}  // namespace recone::detail
