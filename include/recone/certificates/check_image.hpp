// The checks of a solution against itself: its polyhedron, its directions and its weights.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "recone/certificates/claims.hpp"
#include "recone/certificates/duality.hpp"
#include "recone/certificates/residuals.hpp"
#include "recone/certificates/verification.hpp"
#include "recone/geometry/subspace.hpp"

namespace recone::detail::evidence {

template <Floating Real, Number Scalar>
class ImageCheck {
 public:
  ImageCheck(const Program<Real>& program, const Claims<Real>& claims,
             const Solution<Scalar>& solution, Verification& report)
      : program_(program),
        claims_(claims),
        solution_(solution),
        report_(report),
        q_(program.objective_count()) {}

  /// The generators (y, 1) and (d, 0) against the inequalities (w, −β), in a frame that the points
  /// fill.
  void check() {
    const Polyhedron<Scalar>& image = solution_.upper_image;
    const VectorList<Real> rays = generators(image, image_factors(program_));
    record(report_, "the rays of the upper image generate the outer cone",
           mismatch(rays, generators(solution_.recession_cone.outer, image_factors(program_)), q_));

    const auto nearest = std::ranges::min_element(claims_.points, {}, max_norm<Real>);
    const Vector<Real>& origin = *nearest;
    const Real extent = extent_around(origin);
    VectorList<Real> own;
    for (const Vector<Real>& ray : rays) own.push_back(extended(ray, 0));
    for (Vector<Real> y : claims_.points) {
      add_multiple(y, -1, origin);
      own.push_back(extended(y, extent));
    }
    VectorList<Real> inequalities;
    const Vector<Real> given_origin =
        as_real<Real>(image.points()).col(nearest - claims_.points.begin());
    for (std::size_t k = 0; k < image.facets().size(); ++k) {
      const Facet<Scalar>& facet = image.facets()[k];
      const Real height =
          dot<Real>(as_real<Real>(facet.normal), given_origin) - as_real<Real>(facet.offset);
      inequalities.push_back(unit_length(extended(claims_.facets[k].normal, height / extent)));
      check_incidences(facet, inequalities.back(), own, std::ssize(rays), static_cast<Index>(k));
    }
    inequalities.push_back(unit_vector<Real>(q_ + 1, q_));
    record(report_, "facets and generators describe the same polyhedron",
           dual_pair(own, inequalities, q_ + 1, !program_.is_curved));
    check_directions(rays);
    check_weights();
  }

 private:
  /// It stays near the size of `origin`, so that a far point cannot blur the near ones.
  [[nodiscard]] Real extent_around(const Vector<Real>& origin) const {
    Real extent = 0;
    for (Vector<Real> y : claims_.points) {
      add_multiple(y, -1, origin);
      extent = std::max(extent, max_norm(y));
    }
    const Real size = 1 + max_norm(origin);
    const Real least =
        program_.convex ? common_tolerance::settled : geometry_tolerance::least_spread;
    extent = std::clamp<Real>(extent, size * least, size / geometry_tolerance::least_spread);
    return std::max<Real>(extent, 10 * offset_rounding(program_) / common_tolerance::accepted);
  }

  /// `own` holds the points from `first_point` on.
  void check_incidences(const Facet<Scalar>& facet, const Vector<Real>& inequality,
                        const VectorList<Real>& own, Index first_point, Index position) {
    Real worst = facet.points.empty() ? std::numeric_limits<Real>::infinity() : 0;
    const auto note = [&](const Vector<Real>& g) {
      worst = std::max(worst, std::abs(dot(inequality, g)) / max_norm(g));
    };
    for (const Index ray : facet.rays) note(own[ray]);
    for (const Index point : facet.points) note(own[first_point + point]);
    record(report_, "each facet holds the points and rays that it lists", worst, position);
  }

  /// Those of an LVP. Each leads to its ray modulo the lines, or is zero for a ray of C.
  void check_directions(const VectorList<Real>& rays) {
    const Index count = solution_.upper_image.rays().cols();
    const Subspace<Real> lines({rays.begin() + count, rays.end()}, common_tolerance::degenerate);
    const VectorList<Real> directions =
        spanning<Real, Scalar>(solution_.directions, {}, reciprocals(program_.scales.columns));
    VectorList<Real> order = program_.order_rays;
    order.insert(order.end(), rays.begin() + count, rays.end());
    const DistanceToCone<Real> from_order(order, q_);
    for (Index k = 0; k < std::ssize(directions); ++k) {
      Vector<Real> error = rays[k];
      const Vector<Real> d = times(directions[k], 1 / normalize(error));
      add_multiple(error, -1, product(program_.D, d));
      const Real violation = charged(program_, recession_violation(program_, d), max_norm(d));
      record(report_, "each direction is feasible and leads to its ray",
             max_norm(d) == 0 ? from_order(rays[k])
                              : std::max(violation, max_norm(lines.residual(error))),
             k);
    }
  }

  /// Each has cᵀw = 1, and neither a point nor an inner direction beats its own point by more than
  /// ε. Where W = {0} it is 0.
  void check_weights() {
    const Vector<Real>& units = program_.scales.units;
    const Vector<Real> c = times_each<Real>(as_real<Real>(solution_.c), reciprocals(units));
    const Real height = claims_.weights.empty() ? 0 : 1;
    Index k = 0;
    for (Vector<Real>& w : spanning<Real, Scalar>(solution_.minimizer_weights, {}, units)) {
      Real worst = std::abs(dot(c, w) - height);
      if (max_norm(w) > 0) {
        const Vector<Real>& own = claims_.points[k];
        const Real epsilon = solution_.epsilon / normalize(w);
        const Real level = dot(w, own) - epsilon - offset_rounding(program_);
        for (const Vector<Real>& y : claims_.points) {
          if (const Real gain = level - dot(w, y); gain > 0) {
            worst = std::max(worst, gain / (1 + std::max(max_norm(own), max_norm(y))));
          }
        }
        for (const Vector<Real>& y : claims_.directions)
          worst = std::max(worst, -dot(w, y) / max_norm(y));
      }
      record(report_, "each point is the best for its weight, within epsilon", worst, k++);
    }
  }

  const Program<Real>& program_;
  const Claims<Real>& claims_;
  const Solution<Scalar>& solution_;
  Verification& report_;
  Index q_;
};

}  // namespace recone::detail::evidence
