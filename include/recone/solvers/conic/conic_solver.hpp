// What the library asks of a conic solver, so that users can plug in their own.
#pragma once

#include <concepts>
#include <functional>

#include "recone/core/scalar.hpp"
#include "recone/solvers/conic/conic_program.hpp"

namespace recone {

struct ConicSettings {
  /// The largest relative residual and relative duality gap of an optimal solution.
  double tolerance = 1e-8;
  /// Asked between iterations, and within long ones. Returning true ends the solve with
  /// `Outcome::stopped`.
  std::function<bool()> interrupted{};
  /// Allows a start from an iterate of the previous solve, which halves the work when the data have
  /// changed little. The accuracy is the same, but the last digits depend on the order of the
  /// calls.
  bool warm_start = false;
};

namespace detail {

/// What only the built-in solver can be told about a program.
template <Floating Scalar>
struct ConicExtras {
  /// Adds ½xᵀPx to the objective, though not to the values of the solution. It is empty in all of a
  /// solver's solves, or has the same pattern in all.
  SparseMatrix<Scalar> P{};
  /// If either is positive, the solve goes on until the optimal value is certain to within
  /// gap + relative_gap · |value|, whether that is sooner or later than the tolerance would end it.
  double gap = 0, relative_gap = 0;
};

}  // namespace detail

/// Set up once for a `ConicProgram`, and then solved for many (c, h, b). Copies are independent:
/// each may be used by a different thread.
///
/// A solver is given exponential and power cones only if it has the member
/// `static constexpr bool nonsymmetric_cones = true`.
template <class Solver, class Scalar>
concept ConicSolver =
    Floating<Scalar> && std::copyable<Solver> &&
    std::constructible_from<Solver, const ConicProgram<Scalar>&> &&
    requires(Solver solver, const Vector<Scalar>& data, const ConicSettings& settings) {
      { solver.solve(data, data, data, settings) } -> std::same_as<ConicSolution<Scalar>>;
    };

}  // namespace recone
