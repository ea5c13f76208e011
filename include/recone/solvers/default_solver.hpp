// How a caller chooses a scalar solver: `solve<MySolver>(problem)`.
#pragma once

#include <concepts>
#include <type_traits>

namespace recone {

/// Stands for the library's own choice: `WarmSimplex` for linear programs and `InteriorPoint` for
/// conic ones.
struct DefaultSolver {};

namespace detail {

template <class Solver, class Default>
using OrDefault = std::conditional_t<std::same_as<Solver, DefaultSolver>, Default, Solver>;

}  // namespace detail
}  // namespace recone
