// The checks that tie a result to its problem: each claim against its piece of evidence.
#pragma once

#include <algorithm>
#include <cmath>
#include <type_traits>
#include <vector>

#include "recone/certificates/claims.hpp"
#include "recone/certificates/steps.hpp"
#include "recone/certificates/verification.hpp"

namespace recone::detail::evidence {

/// What else a result holds that may show w ∈ W: the bounds on x alone, and the multipliers of a
/// facet with the normal w.
template <Floating Real>
std::vector<Multipliers<Real>> other_evidence(const Vector<Real>& w, const Claims<Real>& claims,
                                              const Certificate<Real>& certificate) {
  std::vector<Multipliers<Real>> all(1);
  for (std::size_t k = 0; k < claims.facets.size(); ++k) {
    const Vector<Real>& normal = claims.facets[k].normal;
    if (max_norm<Real>(normalized(normal) - normalized(w)) > common_tolerance::accepted) continue;
    all.push_back(certificate.facets[k]);
    all.back().weight = normal;
  }
  return all;
}

/// Returns whether each inner weight lies in W itself, and not only in its closure.
template <Floating Real>
bool check_weights(const Program<Real>& program, const Claims<Real>& claims,
                   const Certificate<Real>& certificate, Verification& report) {
  Multipliers<Real> centre = certificate.centre.value_or(Multipliers<Real>{});
  const Real length = max_norm(centre.weight);
  if (length > 0) centre = multiplied(centre, 1 / length);
  bool all_inside = true;
  for (Index k = 0; k < std::ssize(claims.weights); ++k) {
    program.checkpoint();
    Multipliers<Real> m = certificate.weights[k];
    if (m.is_limit) m.point *= length;  // it goes with the centre as that is given
    auto [in_closure, inside] = weight_residual(program, claims.weights[k], m, centre);
    if ((claims.is_self_bounded ? inside : in_closure) > common_tolerance::accepted) {
      for (const auto& other : other_evidence(claims.weights[k], claims, certificate)) {
        const WeightResidual<Real> residual = weight_residual(program, claims.weights[k], other);
        in_closure = std::min(in_closure, residual.in_closure);
        inside = std::min(inside, residual.inside);
      }
    }
    record(report, "the inner weights lie in cl W", in_closure, k);
    if (claims.is_self_bounded) record(report, "their weighted sums are bounded", inside, k);
    all_inside = all_inside && inside <= common_tolerance::accepted;
  }
  return all_inside;
}

template <Floating Real>
void check_points(const Program<Real>& program, const Claims<Real>& claims, Verification& report) {
  for (Index k = 0; k < std::ssize(claims.points); ++k) {
    program.checkpoint();
    const Vector<Real> x = claims.minimizers[k].unpacked();
    const Vector<Real>& y = claims.points[k];
    const Vector<Real> error = (program.objective(x) - y).cwiseAbs() - claims.errors[k];
    const Vector<Real> sizes = claims.extent.objectives.cwiseMin(1 + max_norm(y));
    record(report, "the minimizers are feasible", feasibility_residual(program, x), k);
    record(report, "each point is the image of its minimizer",
           ((error.array() - offset_rounding(program)) / sizes.array())
               .template maxCoeff<Eigen::PropagateNaN>(),
           k);
  }
}

/// Everything is in the program's units and has the right size. Only a `Curved` program can take
/// reduction steps. Returns the same as `check_weights`.
template <bool Curved, Floating Real>
bool check_evidence(std::conditional_t<Curved, Program<Real>, const Program<Real>&> program,
                    const Claims<Real>& claims, const Certificate<Real>& certificate,
                    Verification& report) {
  if (!claims.is_infeasible) {
    Real residual = feasibility_residual(program, certificate.point);
    if (!claims.minimizers.empty()) {
      residual =
          std::min(residual, feasibility_residual(program, claims.minimizers.front().unpacked()));
    }
    record(report, "the problem is feasible", residual);
    check_points(program, claims, report);
  }
  if constexpr (Curved) {
    for (Index k = 0; k < std::ssize(certificate.face_steps); ++k) {
      record(report, "the steps of facial reduction hold",
             take_face_step(program, certificate.face_steps[k]).residual, k);
    }
  }
  if (claims.is_infeasible) {
    record(report, "the problem is infeasible",
           farkas_residual(program, *certificate.infeasibility));
    return false;
  }
  const bool all_inside = check_weights(program, claims, certificate, report);
  for (Index k = 0; k < std::ssize(claims.facets); ++k) {
    program.checkpoint();
    record(report, "the upper image is within epsilon of each facet",
           bound_residual(program, claims, claims.facets[k], certificate.facets[k]), k);
  }
  if constexpr (Curved) {
    if (!certificate.weight_steps.empty() && !is_slater_point(program, certificate.point)) {
      reject(report, "the steps that reduce W need a Slater point");
    }
    for (Index k = 0; k < std::ssize(certificate.weight_steps); ++k) {
      record(report, "the steps that reduce W hold",
             take_weight_step(program, certificate.weight_steps[k]).residual, k);
    }
  }
  for (Index k = 0; k < std::ssize(claims.directions); ++k) {
    program.checkpoint();
    record(report, "the inner directions lie in the recession cone",
           direction_residual(program, claims.directions[k], certificate.directions[k]), k);
  }
  return all_inside;
}

}  // namespace recone::detail::evidence
