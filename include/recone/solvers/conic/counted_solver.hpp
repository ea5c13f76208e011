// Conic solvers with their type erased and their calls counted, so that the code that uses them is
// compiled once for each scalar type.
#pragma once

#include <functional>
#include <utility>

#include "recone/core/monitor.hpp"
#include "recone/core/start.hpp"
#include "recone/solvers/conic/conic_solver.hpp"
#include "recone/solvers/conic/interior_point.hpp"
#include "recone/solvers/default_solver.hpp"

namespace recone::detail {

template <class Solver, class Scalar>
concept ConicSolverOrDefault = std::same_as<Solver, DefaultSolver> || ConicSolver<Solver, Scalar>;

/// Throws unless the solver has said that it takes all cones of this shape.
template <class Solver>
void require_known_cones(const ConeShape& cones) {
  if constexpr (!std::same_as<Solver, DefaultSolver> &&
                !requires { requires Solver::nonsymmetric_cones; }) {
    if (cones.exponential == 0 && cones.power.empty()) return;
    throw InvalidArgument("Solver",
                          "does not take exponential or power cones; use the default solver, or "
                          "give yours the member nonsymmetric_cones = true if it does");
  }
}

/// Solves one program for many (c, h, b). Copies are independent.
template <Floating Scalar>
struct CountedSolver {
  using Data = const Vector<Scalar>&;
  using Extras = const ConicExtras<Scalar>&;

  explicit operator bool() const { return solve != nullptr; }

  /// The built-in solver begins at `start`, and replaces it. Only it takes `extras`, with a
  /// `start`.
  ConicSolution<Scalar> operator()(Data c, Data h, Data b, const ConicSettings& settings,
                                   Start* start = nullptr, Extras extras = {}) {
    return solve(c, h, b, settings, start, extras);
  }

  std::function<ConicSolution<Scalar>(Data, Data, Data, ConicSettings, Start*, Extras)> solve{};
};

template <Floating Scalar, ConicSolver<Scalar> Solver>
CountedSolver<Scalar> counted_solver(const ConicProgram<Scalar>& program, Monitor& monitor) {
  require_known_cones<Solver>(program.cones);
  return {[solver = Solver(program), &monitor](
              const Vector<Scalar>& c, const Vector<Scalar>& h, const Vector<Scalar>& b,
              ConicSettings settings, [[maybe_unused]] Start* start,
              [[maybe_unused]] const ConicExtras<Scalar>& extras) mutable {
    if (!monitor.admit()) return ConicSolution<Scalar>{.outcome = Outcome::stopped};
    settings.interrupted = [&monitor] { return monitor.interrupted(); };
    if constexpr (std::same_as<Solver, InteriorPoint<Scalar>>) {
      if (start != nullptr) return solver.solve(c, h, b, settings, *start, extras);
    }
    return solver.solve(c, h, b, settings);
  }};
}

/// Sets up solvers of one type that obey the limits of one monitor.
template <Floating Scalar>
class ConicSolvers {
 public:
  template <ConicSolverOrDefault<Scalar> Solver>
  static ConicSolvers of(Monitor& monitor) {
    using Chosen = OrDefault<Solver, InteriorPoint<Scalar>>;
    return {monitor, &counted_solver<Scalar, Chosen>, std::same_as<Chosen, InteriorPoint<Scalar>>};
  }

  [[nodiscard]] CountedSolver<Scalar> for_program(const ConicProgram<Scalar>& program) const {
    return set_up_(program, *monitor_);
  }

  [[nodiscard]] Monitor& monitor() const { return *monitor_; }
  [[nodiscard]] Checkpoint checkpoint() const { return monitor_->checkpoint(); }
  /// Whether the choice of the solver was left to the library.
  [[nodiscard]] bool is_built_in() const { return is_built_in_; }

 private:
  using SetUp = CountedSolver<Scalar> (*)(const ConicProgram<Scalar>&, Monitor&);

  ConicSolvers(Monitor& monitor, SetUp function, bool built_in)
      : monitor_(&monitor), set_up_(function), is_built_in_(built_in) {}

  Monitor* monitor_;
  SetUp set_up_;
  bool is_built_in_;
};

/// Whether a solve, even a failed one, left a primal and a dual point that can be judged.
template <Floating Scalar>
bool has_iterate(const ConicSolution<Scalar>& solution) {
  if (solution.outcome != Outcome::optimal && solution.outcome != Outcome::failed) return false;
  return solution.z.size() > 0 && solution.s.size() > 0 &&
         std::isfinite(solution.x.sum() + solution.s.sum() + solution.z.sum() + solution.y.sum());
}

}  // namespace recone::detail
