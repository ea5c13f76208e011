// What the library asks of a linear programming solver.
#pragma once

#include <concepts>
#include <functional>
#include <optional>
#include <vector>

#include "recone/core/start.hpp"
#include "recone/core/status.hpp"
#include "recone/solvers/lp/linear_image.hpp"

namespace recone {

/// A solver is set up for one equilibrated `LinearImage`, and then minimizes wᵀMx for many w.
/// It returns `Outcome::stopped` soon after `interrupted()` is true. After `Outcome::optimal`,
/// `point()` is a minimizer. Copies must be able to work on different threads.
template <class Solver, class Scalar>
concept LpSolver =
    std::copy_constructible<Solver> &&
    std::constructible_from<Solver, const LinearImage<Scalar>&> &&
    requires(Solver solver, const Vector<Scalar>& w, const std::function<bool()>& interrupted) {
      { solver.minimize(w, interrupted) } -> std::same_as<Outcome>;
      { solver.point() } -> std::convertible_to<Vector<Scalar>>;
    };

namespace detail {

/// A simplex basis over n columns and m slacks, where the slack of row i is −(Ax)ᵢ and has the
/// number n + i. A nonbasic variable that is not listed rests at its lower bound if it has one, or
/// else at its upper bound, or else at 0.
struct Basis {
  std::vector<int> basic{};
  std::vector<int> at_upper{};  ///< In increasing order.
  /// The squared lengths of its edges, if they are known, and those that are still to be computed.
  /// They are measured in the variables whose entry here is not negative.
  std::vector<float> edges{};
  std::vector<int> unknown_edges{};
  /// If the numbers above are those of a part of the program: the columns of that part.
  std::optional<std::vector<int>> columns{};
};

/// A solver that also breaks ties and restarts from a basis.
template <class Solver, class Scalar>
concept Reoptimizer =
    LpSolver<Solver, Scalar> && requires(Solver solver, const Vector<Scalar>& w, const Basis& basis,
                                         const std::function<bool()>& interrupted) {
      { solver.value() } -> std::convertible_to<Vector<Scalar>>;
      { solver.break_tie(w, interrupted) } -> std::same_as<Outcome>;
      { solver.basis() } -> std::convertible_to<Basis>;
      solver.restore(basis);
    };

}  // namespace detail
}  // namespace recone
