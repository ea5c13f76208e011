// What a result claims, and its evidence, in the units of the program.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include "recone/certificates/describe.hpp"
#include "recone/certificates/resolution.hpp"
#include "recone/geometry/box_shift.hpp"
#include "recone/geometry/nearest_point.hpp"
#include "recone/problems/results.hpp"

namespace recone::detail::evidence {

/// Rays, and then each line in both directions, with each coordinate multiplied by its factor.
template <Floating Real, Number Scalar>
VectorList<Real> spanning(const Matrix<Scalar>& rays, const Matrix<Scalar>& lines,
                          const Vector<Real>& factors) {
  VectorList<Real> all = spanning_directions<Real>(as_real<Real>(rays), as_real<Real>(lines));
  for (Vector<Real>& vector : all) vector = times_each(vector, factors);
  return all;
}

/// The same for a `Cone` or a `Polyhedron`.
template <Floating Real, class Generated>
VectorList<Real> generators(const Generated& set, const Vector<Real>& factors) {
  return spanning(set.rays(), set.lines(), factors);
}

/// The factors that take a direction of the user's image to one of the program's.
template <Floating Real>
Vector<Real> image_factors(const Program<Real>& program) {
  return times_each(reciprocals(program.scales.units), program.signs);
}

/// The error that a point of the image has from the constant term alone, in the program's units.
template <Floating Real>
Real offset_rounding(const Program<Real>& program) {
  return std::numeric_limits<Real>::epsilon() *
         max_norm(times_each(program.offset, image_factors(program)));
}

/// inf normalᵀf ≥ level, which is the offset of a facet less the error that the result states.
template <Floating Real>
struct BoundClaim {
  Vector<Real> normal{};
  Real level = 0;
  /// The number of a point on the facet.
  Index point = 0;
};

/// The claims that need evidence.
template <Floating Real>
struct Claims {
  bool is_infeasible = false;
  /// The generators of the inner cones.
  VectorList<Real> weights{}, directions{};
  /// Whether those weights have to lie in W itself.
  bool is_self_bounded = false;
  std::vector<BoundClaim<Real>> facets{};
  /// Each point is the image of its minimizer, but for the error that `image_error` allows.
  VectorList<Real> points{}, errors{};
  std::vector<PackedVector<Real>> minimizers{};
  Extent<Real> extent{};
};

/// `solution` is null for the result of `recession_cone`.
template <Floating Real, Number Scalar>
Claims<Real> claims_of(const Program<Real>& program, const ConeResult<Scalar>& result,
                       const Solution<Scalar>* solution) {
  if (result.status == Status::infeasible) return {.is_infeasible = true};
  const Scaling<Real>& scales = program.scales;
  Claims<Real> claims{
      .weights = generators(result.weights.inner, scales.units),
      .directions = generators(result.recession_cone.inner, image_factors(program)),
      .is_self_bounded = result.exact && (result.self_bounded == true || result.bounded == true)};
  if (solution == nullptr) return claims;

  const Polyhedron<Scalar>& image = solution->upper_image;
  Vector<double> shift = solution->objective_errors;
  if (shift.size() > 0 && shift.minCoeff() > 0) {
    shift = shift_within(shift, result.weights.inner);
  } else {
    shift.setZero();
  }
  for (const Facet<Scalar>& facet : image.facets()) {
    const Vector<Real> normal = as_real<Real>(facet.normal);
    const Vector<Real> weight = times_each(normal, program.signs);
    const Real height = dot<Real>(weight, as_real<Real>(result.c));
    Real allowed = solution->epsilon * height;
    if (shift.size() > 0) allowed = std::min<Real>(allowed, rounded(weight).dot(shift));
    const Real rounding =
        std::numeric_limits<Real>::epsilon() * max_norm(times_each(normal, program.offset));
    claims.facets.push_back(
        {times_each(weight, scales.units),
         as_real<Real>(facet.offset) - dot(normal, program.offset) - rounding - allowed,
         facet.points.empty() ? 0 : facet.points.front()});
  }
  for (Vector<Real>& y : columns_of<Real>(as_real<Real>(image.points()))) {
    add_multiple(y, -1, program.offset);
    claims.points.push_back(times_each(y, image_factors(program)));
  }
  const MinimizersOf minimizers(*solution);
  Packer<Real> pack;
  for (Index k = 0; k < minimizers.cols(); ++k) {
    program.checkpoint();
    const Vector<Real> x = as_real<Real>(minimizers.col(k));
    if (k == 0) claims.extent = extent_of(program, claims.points, x);
    claims.errors.push_back(image_error(program, x));
    claims.minimizers.push_back(pack(Vector<Real>(
        (with_fixed_values(program, x) - program.origin).cwiseQuotient(scales.columns))));
  }
  return claims;
}

/// Calls `on_multipliers` and `on_x` for each member of that kind.
template <class Evidence, class OnMultipliers, class OnX>
void visit_members(Evidence& certificate, OnMultipliers on_multipliers, OnX on_x) {
  for (auto* list : {&certificate.face_steps, &certificate.weights, &certificate.facets}) {
    for (auto& m : *list) on_multipliers(m);
  }
  for (auto* m : {&certificate.infeasibility, &certificate.centre}) {
    if (*m) on_multipliers(**m);
  }
  on_x(certificate.point);
  for (auto* list : {&certificate.weight_steps, &certificate.directions}) {
    for (auto& x : *list) on_x(x);
  }
}

/// The scales with which `converted` goes from the user's units to the program's.
template <Floating Real>
Scaling<Real> inverse(Scaling<Real> scales) {
  for (auto* part : {&scales.rows, &scales.columns, &scales.quadratic, &scales.units}) {
    *part = reciprocals(*part);
  }
  for (Vector<Real>& factors : scales.lmis) factors = reciprocals(factors);
  return scales;
}

/// From the program's units to the user's. The members have the right sizes.
template <Floating Real>
Multipliers<Real> converted(Multipliers<Real> m, const Scaling<Real>& scales) {
  m.weight = times_each(m.weight, reciprocals(scales.units));
  m.rows = times_each(m.rows, scales.rows);
  m.quadratic = times_each(m.quadratic, scales.quadratic);
  m.point = times_each(m.point, scales.columns);
  m.face = times_each(m.face, scales.columns);
  for (std::size_t k = 0; k < m.lmis.size(); ++k) {
    Matrix<Real>& Z = m.lmis[k];
    for (Index j = 0; j < Z.cols(); ++j) {
      for (Index i = 0; i <= j; ++i) {
        Z(i, j) = Z(j, i) = (Z(i, j) + Z(j, i)) / 2 * scales.lmis[k][i] * scales.lmis[k][j];
      }
    }
  }
  return m;
}

/// Adds `origin` to their point. That of a limit is a direction, and stays.
template <Floating Real>
Multipliers<Real> moved(Multipliers<Real> m, const Vector<Real>& origin) {
  if (m.is_limit || max_norm(origin) == 0) return m;
  m.point = m.point.size() == 0 ? origin : Vector<Real>(m.point + origin);
  return m;
}

/// A certificate from the program's variables and units to the user's, or `back`.
template <Floating Real>
Certificate<Real> converted(Certificate<Real> certificate, const Program<Real>& program,
                            bool back) {
  const Scaling<Real> scales = back ? inverse(program.scales) : program.scales;
  const Vector<Real> origin = program.convex ? program.origin : Vector<Real>();
  if (back) add_multiple(certificate.point, -1, program.origin);
  visit_members(
      certificate,
      [&](Multipliers<Real>& m) {
        m = back ? converted(moved<Real>(m, -origin), scales) : moved(converted(m, scales), origin);
      },
      [&](Vector<Real>& x) { x = times_each(x, scales.columns); });
  if (!back) add_multiple(certificate.point, 1, program.origin);
  return certificate;
}

}  // namespace recone::detail::evidence
