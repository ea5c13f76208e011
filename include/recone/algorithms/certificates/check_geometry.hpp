// The checks of a result against itself: its cones, δ, its kinds of boundedness and its polyhedron.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>

#include "recone/algorithms/certificates/claims.hpp"
#include "recone/algorithms/certificates/cone_gap.hpp"
#include "recone/algorithms/certificates/residuals.hpp"
#include "recone/algorithms/certificates/verification.hpp"
#include "recone/geometry/hull.hpp"
#include "recone/geometry/norms.hpp"

namespace recone::detail::evidence {

template <Floating Real, Number Scalar>
class GeometryCheck {
 public:
  GeometryCheck(const Program<Real>& program, const Claims<Real>& claims,
                const ConeResult<Scalar>& result, Verification& report)
      : program_(program),
        claims_(claims),
        result_(result),
        report_(report),
        q_(program.objective_count()),
        outer_weights_(generators(result.weights.outer, program.scales.units)),
        outer_directions_(generators(result.recession_cone.outer, image_factors(program))) {}

  /// With the evidence for the inner cones, this gives inner ⊆ true ⊆ outer for both.
  void check_cones() {
    check_duality(claims_.weights, outer_directions_);
    if (result_.exact) {
      record(report_, "the inner and outer cones are equal",
             std::max(mismatch(claims_.weights, outer_weights_, q_),
                      mismatch(claims_.directions, outer_directions_, q_)));
      return;
    }
    check_duality(outer_weights_, claims_.directions);
    if (!report_.accepted || result_.delta >= 1) return;
    const Real allowed = ConeNorm(result_.norm, q_).to_euclidean(result_.delta);
    const Real gap =
        cone_gap<Real>(claims_.directions, generators(result_.weights.inner, filled<Real>(q_, 1)),
                       program_.scales.units, allowed + verify_tolerance::shift);
    record(report_, "the inner and outer cones are within delta", gap - allowed);
  }

  /// `all_inside` tells whether the inner weights were shown to lie in W itself.
  void check_boundedness(bool all_inside) {
    std::optional<bool> bounded;
    std::optional<bool> self_bounded;
    if (outer_weights_.empty()) {
      self_bounded = false;
    } else if (result_.exact && all_inside) {
      self_bounded = true;
    }
    Real beyond_order = 0;
    for (const Vector<Real>& y : claims_.directions) {
      beyond_order = std::max(beyond_order, program_.outside_order(normalized(y)));
    }
    const double slack =
        result_.bounded == true ? verify_tolerance::accepted : verify_tolerance::noise;
    if (beyond_order > slack) {
      bounded = false;
    } else if (self_bounded == true && !program_.is_round) {
      bounded = true;
    }
    compare("bounded", result_.bounded, bounded);
    compare("self_bounded", result_.self_bounded, self_bounded);
  }

  /// The generators (y, 1) and (d, 0) against the inequalities (w, −β), in a frame that the points
  /// fill.
  void check_image(const Solution<Scalar>& solution) {
    const Polyhedron<Scalar>& image = solution.upper_image;
    const VectorList<Real> rays = generators(image, image_factors(program_));
    record(report_, "the rays of the upper image generate the outer cone",
           mismatch(rays, outer_directions_, q_));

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
        rounded<Real>(image.points()).col(nearest - claims_.points.begin());
    for (std::size_t k = 0; k < image.facets().size(); ++k) {
      const Facet<Scalar>& facet = image.facets()[k];
      const Real height =
          dot<Real>(rounded<Real>(facet.normal), given_origin) - rounded<Real>(facet.offset);
      inequalities.push_back(unit_length(extended(claims_.normals[k], height / extent)));
      check_incidences(facet, inequalities.back(), own, std::ssize(rays), static_cast<Index>(k));
    }
    inequalities.push_back(unit_vector<Real>(q_ + 1, q_));
    record(report_, "facets and generators describe the same polyhedron",
           dual_pair(own, inequalities, q_ + 1, !program_.is_curved));
    check_directions(solution, rays);
  }

 private:
  template <class Generated>
  static VectorList<Real> generators(const Generated& set, const Vector<Real>& factors) {
    return spanning(set.rays(), set.lines(), factors);
  }

  /// Vectors from linear programs have incidences that rounding must not break, and those from a
  /// conic solver have near misses that must not be merged. The other tolerance is the fallback.
  static Real dual_pair(const VectorList<Real>& own, const VectorList<Real>& dual, Index dimension,
                        bool is_degenerate) {
    Real least = std::numeric_limits<Real>::infinity();
    for (const bool coarse : {is_degenerate, !is_degenerate}) {
      const double incidence =
          coarse ? geometry_tolerance::incidence : geometry_tolerance::generic_incidence;
      least = std::min(least, duality_residual(own, dual, dimension, incidence));
      if (std::isfinite(least)) break;
    }
    return least;
  }

  void check_duality(const VectorList<Real>& weights, const VectorList<Real>& directions) {
    const bool from_weights = weights.size() < directions.size();
    record(report_, "the weights and the recession cones are dual",
           dual_pair(from_weights ? weights : directions, from_weights ? directions : weights, q_,
                     result_.exact));
  }

  void compare(const std::string& name, std::optional<bool> claimed, std::optional<bool> proved) {
    if (!claimed) return;
    const std::string claim = name + (*claimed ? " is true" : " is false");
    if (!proved) report_.unchecked.push_back(claim);
    if (proved && proved != claimed) reject(report_, "the evidence contradicts that " + claim);
  }

  /// It stays near the size of `origin`, so that a far point cannot blur the near ones.
  [[nodiscard]] Real extent_around(const Vector<Real>& origin) const {
    Real extent = 0;
    for (Vector<Real> y : claims_.points) {
      add_multiple(y, -1, origin);
      extent = std::max(extent, max_norm(y));
    }
    const Real size = 1 + max_norm(origin);
    return std::clamp<Real>(extent, size * geometry_tolerance::least_spread,
                            size / geometry_tolerance::least_spread);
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
  void check_directions(const Solution<Scalar>& solution, const VectorList<Real>& rays) {
    const Index count = solution.upper_image.rays().cols();
    const Subspace<Real> lines({rays.begin() + count, rays.end()}, verify_tolerance::negligible);
    const VectorList<Real> directions =
        spanning<Real, Scalar>(solution.directions, {}, reciprocals(program_.scales.columns));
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

  const Program<Real>& program_;
  const Claims<Real>& claims_;
  const ConeResult<Scalar>& result_;
  Verification& report_;
  Index q_;
  VectorList<Real> outer_weights_, outer_directions_;
};

}  // namespace recone::detail::evidence
