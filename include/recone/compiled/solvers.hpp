// The templates that recone::compiled holds, so that a program does not instantiate them again.
//
// With `extern` as its `kind`, a list declares its instances. With nothing it defines them, which
// one file in src/ does. The lists also name the parts of `detail` that those files share.
#pragma once

#include "recone/compiled/settings.hpp"
#include "recone/projection/vertex_enumeration.hpp"
#include "recone/recone.hpp"

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are keywords and types

/// One function, such as `is_bounded<DefaultSolver, LVP<double>>`. Where the template arguments fit
/// several overloads, the signature has to be written out instead.
#define RECONE_INSTANCE(kind, ...) kind template decltype(__VA_ARGS__) __VA_ARGS__

/// What solves a problem class.
#define RECONE_SOLVE_INSTANCES(kind, ...)                                              \
  RECONE_INSTANCE(kind, recession_cone<DefaultSolver, __VA_ARGS__>);                   \
  RECONE_INSTANCE(kind, is_bounded<DefaultSolver, __VA_ARGS__>);                       \
  RECONE_INSTANCE(kind, within<__VA_ARGS__>);                                          \
  RECONE_INSTANCE(kind, choose<DefaultSolver, __VA_ARGS__>);                           \
  RECONE_INSTANCE(kind, resume<DefaultSolver, __VA_ARGS__>);                           \
  RECONE_INSTANCE(kind, detail::solve_phases<DefaultSolver, __VA_ARGS__>);             \
  kind template Solution<__VA_ARGS__::Scalar> solve<DefaultSolver>(const __VA_ARGS__&, \
                                                                   const Options&);    \
  kind template Solution<__VA_ARGS__::Scalar> solve<DefaultSolver>(                    \
      const __VA_ARGS__&, const ConeResult<__VA_ARGS__::Scalar>&, const Options&)

/// What checks the results for a problem class.
#define RECONE_VERIFY_INSTANCES(kind, ...)                                \
  RECONE_INSTANCE(kind, detail::evidence::describe<double, __VA_ARGS__>); \
  RECONE_INSTANCE(kind, verify<__VA_ARGS__, ConeResult<double>>);         \
  RECONE_INSTANCE(kind, verify<__VA_ARGS__, Solution<double>>)

/// What builds a problem.
#define RECONE_DATA_INSTANCES(kind, Scalar)                                                 \
  kind template class LinearConstraints<Scalar>;                                            \
  kind template class OrderingCone<Scalar>;                                                 \
  kind template void detail::require_finite(std::string_view, const SparseMatrix<Scalar>&); \
  RECONE_INSTANCE(kind, detail::nonzeros_of<Scalar>)

#define RECONE_POLYHEDRAL_INSTANCES(kind, Scalar)                                               \
  RECONE_INSTANCE(kind, detail::intersect_halfspaces<Scalar>);                                  \
  RECONE_INSTANCE(kind, detail::enumerate_vertices<Scalar>);                                    \
  RECONE_INSTANCE(kind, detail::hull_of<Scalar>);                                               \
  kind template ConeProjection<Scalar> detail::project_weight_cone<DefaultSolver>(              \
      const LiftedCone<Scalar>&, const OrderingCone<Scalar>&, detail::Monitor&);                \
  kind template ConeProjection<Scalar> project<DefaultSolver>(const LiftedCone<Scalar>&,        \
                                                              const Options&);                  \
  kind template PolyhedronProjection<Scalar> project<DefaultSolver>(const LinearImage<Scalar>&, \
                                                                    const Options&)

#define RECONE_CONIC_INSTANCES(kind)                                            \
  kind template class detail::ConicScalarization<double>;                       \
  RECONE_INSTANCE(kind, detail::counted_solver<double, InteriorPoint<double>>); \
  RECONE_INSTANCE(kind, detail::project_conic<double>);                         \
  RECONE_INSTANCE(kind, detail::project_convex<double>);                        \
  kind template ConvexProjection<double> convex_projection<DefaultSolver>(      \
      const LiftedConicSet<double>&, double, const Options&)

#define RECONE_EVIDENCE_INSTANCES(kind)                                   \
  RECONE_INSTANCE(kind, detail::evidence::claims_of<double, double>);     \
  RECONE_INSTANCE(kind, detail::evidence::check_evidence<false, double>); \
  RECONE_INSTANCE(kind, detail::evidence::check_evidence<true, double>)

// NOLINTEND(bugprone-macro-parentheses)

namespace recone {

RECONE_SOLVE_INSTANCES(extern, LVP<double>);
RECONE_SOLVE_INSTANCES(extern, LVP<double, CircularCone<double>>);
RECONE_SOLVE_INSTANCES(extern, QVP<double>);
RECONE_SOLVE_INSTANCES(extern, SDVP<double>);
RECONE_SOLVE_INSTANCES(extern, SDVP<double, CircularCone<double>>);
RECONE_SOLVE_INSTANCES(extern, CVP<double>);
RECONE_SOLVE_INSTANCES(extern, CVP<double, CircularCone<double>>);
RECONE_VERIFY_INSTANCES(extern, LVP<double>);
RECONE_VERIFY_INSTANCES(extern, LVP<double, CircularCone<double>>);
RECONE_VERIFY_INSTANCES(extern, QVP<double>);
RECONE_VERIFY_INSTANCES(extern, SDVP<double>);
RECONE_VERIFY_INSTANCES(extern, SDVP<double, CircularCone<double>>);
RECONE_VERIFY_INSTANCES(extern, CVP<double>);
RECONE_VERIFY_INSTANCES(extern, CVP<double, CircularCone<double>>);
RECONE_DATA_INSTANCES(extern, double);
RECONE_POLYHEDRAL_INSTANCES(extern, double);
RECONE_CONIC_INSTANCES(extern);
RECONE_EVIDENCE_INSTANCES(extern);
RECONE_INSTANCE(extern, detail::evidence::certify_conic<double>);
RECONE_INSTANCE(extern, detail::evidence::certify_linear<double>);
RECONE_INSTANCE(extern, detail::evidence::certify_quadratic<double>);

}  // namespace recone
