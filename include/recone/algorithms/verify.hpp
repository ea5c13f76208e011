// Checks a result against its problem, by linear algebra and geometry alone.
#pragma once

#include <concepts>

#include "recone/certificates/check_cones.hpp"
#include "recone/certificates/check_evidence.hpp"
#include "recone/certificates/check_image.hpp"
#include "recone/certificates/check_shape.hpp"
#include "recone/problems/qvp.hpp"

namespace recone {

namespace detail::evidence {

/// `solution` is the same result, or null for a cone.
template <Floating Real, Number Scalar>
Verification verify_result(const Program<Real>& program, const ConeResult<Scalar>& result,
                           const Solution<Scalar>* solution) {
  Verification report;
  ShapeCheck<Real>(program, report).check(result, solution);
  if (!report.accepted) return report;

  const Claims<Real> claims = claims_of(program, result, solution);
  const bool all_inside =
      check_evidence<true>(program, claims, converted(*result.certificate, program, true), report);
  if (claims.is_infeasible) return report;

  ConeCheck<Real, Scalar> cones(program, claims, result, report);
  cones.check_cones();
  cones.check_boundedness(all_inside);
  if (solution != nullptr) ImageCheck<Real, Scalar>(program, claims, *solution, report).check();
  return report;
}

}  // namespace detail::evidence

/// Checks a `ConeResult` or a `Solution` that was computed with `Options::certificates`, without
/// solving anything again. Throws if it has no certificate, or if a QVP or a CVP is not convex.
///
///     const auto solution = recone::solve(problem, {.certificates = true});
///     const recone::Verification check = recone::verify(problem, solution);
///     if (!check.accepted) std::cerr << check.message;
template <detail::BuiltInProblem Problem,
          std::derived_from<ConeResult<typename Problem::Scalar>> Result>
Verification verify(const Problem& problem, const Result& result) {
  using Scalar = typename Problem::Scalar;
  if (!result.certificate) throw InvalidArgument("result", "has no certificate");
  const Solution<Scalar>* solution = nullptr;
  if constexpr (std::derived_from<Result, Solution<Scalar>>) solution = &result;
  const auto check = [&](detail::HugeEnds ends) {
    return detail::evidence::verify_result<detail::RealOf<Scalar>, Scalar>(
        detail::evidence::describe<detail::RealOf<Scalar>>(problem, solution,
                                                           detail::Checkpoint::never(), ends),
        result, solution);
  };
  Verification report = check(detail::HugeEnds::are_none);
  if (report.accepted || !detail::has_huge_ends(problem.constraints())) return report;
  // Evidence in format version 1 may use a bound of 1e20 or more as a finite one, so the check is
  // repeated with the numbers as given.
  Verification literal = check(detail::HugeEnds::count);
  if (!literal.accepted) return report;
  literal.unchecked.emplace_back("the claims hold with ends of 1e20 or more left out");
  return literal;
}

}  // namespace recone
