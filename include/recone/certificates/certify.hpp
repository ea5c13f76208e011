// Collects the evidence for a finished result, in a pass of its own.
#pragma once

#include <string_view>
#include <utility>

#include "recone/certificates/check_evidence.hpp"
#include "recone/certificates/conic_evidence.hpp"
#include "recone/certificates/linear_evidence.hpp"
#include "recone/certificates/quadratic_evidence.hpp"

namespace recone::detail::evidence {

template <class T, class Real>
concept Source = requires(T source, Certificate<Real> certificate, const Vector<Real>& vector,
                          const BoundClaim<Real>& claim) {
  source.start(certificate);
  { source.weight(vector, certificate) } -> std::same_as<Multipliers<Real>>;
  { source.facet(claim) } -> std::same_as<Multipliers<Real>>;
  { source.direction(vector, certificate) } -> std::same_as<Vector<Real>>;
};

template <Floating Real, Source<Real> Origin>
Certificate<Real> collect(Origin& source, const Program<Real>& program,
                          const Claims<Real>& claims) {
  Certificate<Real> certificate;
  source.start(certificate);
  if (claims.is_infeasible || certificate.infeasibility ||
      certificate.point.size() != program.variable_count())
    return certificate;
  for (Vector<Real> w : claims.weights) {
    program.checkpoint();
    const Real length = normalize(w);
    certificate.weights.push_back(multiplied(source.weight(w, certificate), length));
  }
  for (BoundClaim<Real> claim : claims.facets) {
    program.checkpoint();
    const Real length = normalize(claim.normal);
    claim.level /= length;
    certificate.facets.push_back(multiplied(source.facet(claim), length));
  }
  for (Vector<Real> y : claims.directions) {
    program.checkpoint();
    const Real length = normalize(y);
    const bool is_in_order = program.outside_order(y) <= common_tolerance::degenerate;
    certificate.directions.push_back(is_in_order ? Vector<Real>()
                                                 : times(source.direction(y, certificate), length));
  }
  return certificate;
}

/// The certificate in the user's units, unless `report` says why there is none.
template <Floating Real, Source<Real> Origin>
Certificate<Real> certify_with(Origin source, const Program<Real>& program,
                               const Claims<Real>& claims, Verification& report) {
  Certificate<Real> certificate = collect(source, program, claims);
  if (claims.is_infeasible) certificate.point.resize(0);
  if (claims.is_infeasible != certificate.infeasibility.has_value() ||
      (!claims.is_infeasible && certificate.point.size() != program.variable_count())) {
    reject(report, "feasibility could not be settled again");
    return {};
  }
  check_evidence<Origin::curved>(program, claims, certificate, report);
  return converted(std::move(certificate), program, false);
}

// These three do not depend on the problem's type, so a compiled library holds each only once.

template <Floating Real>
Certificate<Real> certify_linear(const Program<Real>& program, const Claims<Real>& claims,
                                 const Vector<Real>& centre, Monitor& monitor,
                                 Verification& report) {
  return certify_with(LinearEvidence<Real>(program, monitor, centre), program, claims, report);
}

template <Floating Real>
Certificate<Real> certify_quadratic(const Program<Real>& program, const Claims<Real>& claims,
                                    const ConicSolvers<Real>& solvers, Verification& report) {
  return certify_with(QuadraticEvidence<Real>(program, claims, solvers), program, claims, report);
}

template <Floating Real>
Certificate<Real> certify_conic(const Program<Real>& program, const Claims<Real>& claims,
                                const Vector<Real>& centre, const ConicSolvers<Real>& solvers,
                                Verification& report) {
  return certify_with(ConicEvidence<Real>(program, claims, centre, solvers), program, claims,
                      report);
}

template <class Solver, BuiltInProblem Problem, Floating Real>
Certificate<Real> certify(const Program<Real>& program, const Claims<Real>& claims,
                          Monitor& monitor, Verification& report) {
  Vector<Real> centre = filled<Real>(program.objective_count(), 0);
  for (const Vector<Real>& w : claims.weights) add_multiple(centre, 1, normalized(w));
  normalize(centre);
  if constexpr (HasCones<Problem>) {  // its quadratic terms need the built-in solver
    const auto solvers = ConicSolvers<Real>::template of<DefaultSolver>(monitor);
    return certify_conic(program, claims, centre, solvers, report);
  } else if constexpr (HasQuadratics<Problem>) {
    if (program.is_curved) {
      const auto solvers = ConicSolvers<Real>::template of<Solver>(monitor);
      return certify_quadratic(program, claims, solvers, report);
    }
  } else if constexpr (HasLmis<Problem> || HasRoundOrder<Problem>) {
    const auto solvers = ConicSolvers<Real>::template of<Solver>(monitor);
    return certify_conic(program, claims, centre, solvers, report);
  }
  if constexpr (!HasLmis<Problem> && !HasRoundOrder<Problem>) {
    return certify_linear(program, claims, centre, monitor, report);
  }
}

/// If the options ask for it, gives `result` evidence that has passed its check, or else says in
/// its message why it has none. `solution` is the same result, or null for a cone.
template <class Solver, class Problem, Number Scalar>
[[gnu::cold]] void attach_certificate(const Problem& problem, ConeResult<Scalar>& result,
                                      const std::type_identity_t<Solution<Scalar>>* solution,
                                      Monitor& monitor) {
  result.certificate.reset();
  if (!monitor.options().certificates) return;
  Verification report;
  if (result.status != Status::solved && result.status != Status::infeasible) {
    reject(report, "the run did not finish");
  } else if constexpr (BuiltInProblem<Problem>) {
    monitor.enter("certificate");
    const bool is_done = completes([&] {
      const auto program = describe<RealOf<Scalar>>(problem, solution, monitor.checkpoint());
      result.certificate =
          certify<Solver, Problem>(program, claims_of(program, result, solution), monitor, report);
    });
    if (!is_done) reject(report, "a limit stopped the run");
  } else {
    reject(report, "only an LVP, a QVP, an SDVP or a CVP can have one");
  }
  result.scalar_problems = monitor.scalar_problems();
  result.seconds = monitor.seconds();
  if (report.accepted) return;
  const bool stopped =
      monitor.interrupted() || monitor.scalar_problems() >= monitor.options().scalar_problem_limit;
  result.certificate.reset();
  result.message.append(result.message.empty() ? "" : "; ")
      .append("no certificate: ")
      .append(stopped ? "a limit stopped the run" : report.message);
}

}  // namespace recone::detail::evidence
