// The range of each objective over a frontier, which sets its default accuracy.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>
#include <vector>

#include "recone/algorithms/anchors.hpp"
#include "recone/problems/results.hpp"

namespace recone::detail {

/// The largest value of each objective less its least.
template <Floating Scalar>
Vector<Scalar> ranges_over(const Anchors<Scalar>& points) {
  Vector<Scalar> least = points.front().value, largest = least;
  for (const Support<Scalar>& point : points) {
    least = least.cwiseMin(point.value);
    largest = largest.cwiseMax(point.value);
  }
  return largest - least;
}

/// Under an order narrower than the orthant, an objective may be least or largest between the ends
/// of the frontier: at a weight ±eᵢ in the interior of W.
template <Scalarization Scalarized, Floating Scalar>
Anchors<Scalar> find_extremes(FacetTester<Scalarized>& tester, const Cone<Scalar>& W) {
  Anchors<Scalar> extremes;
  const Index q = W.ambient_dimension();
  for (Index i = 0; i < q && q > 1 && W.dimension() == q; ++i) {
    const auto heights = W.normals().row(i);
    if (!(heights.minCoeff() > 0 || heights.maxCoeff() < 0)) continue;
    const Vector<Scalar> w = times(unit_vector<Scalar>(q, i), heights[0] > 0 ? 1 : -1);
    Support<Scalar> found = tester.support(w, tester.start_for(w));
    if (found.outcome == Outcome::stopped) throw Stopped();
    if (found.outcome == Outcome::optimal) extremes.push_back(std::move(found));
  }
  return extremes;
}

/// A share of each range, but no less than rounding at these points. Solvers err relative to the
/// objectives' `units`, which are empty if unknown.
template <Floating Scalar>
Vector<double> tolerances_for(double share, const Vector<Scalar>& ranges,
                              const Anchors<Scalar>& points, const Vector<Scalar>& units) {
  Vector<double> tolerances = share * rounded(ranges);
  for (Index i = 0; i < ranges.size(); ++i) {
    double size = units.size() > 0 ? to_double(units[i]) : 0;
    for (const Support<Scalar>& point : points) {
      size = std::max(size, std::abs(to_double(point.value[i])));
    }
    tolerances[i] = std::max(tolerances[i], common_tolerance::rank * size);
  }
  // An objective that is 0 throughout has no scale of its own.
  double least = std::numeric_limits<double>::infinity();
  for (const double tolerance : tolerances)
    least = tolerance > 0 ? std::min(least, tolerance) : least;
  for (double& tolerance : tolerances) {
    if (tolerance == 0) tolerance = std::isfinite(least) ? least : common_tolerance::accepted;
  }
  return tolerances;
}

/// The ends of the frontier: for each objective, the anchors that weigh it most and least in these
/// `units`.
template <Floating Scalar>
std::set<std::size_t> ends_of(const Anchors<Scalar>& anchors, const Vector<Scalar>& units) {
  VectorList<Scalar> weights;
  for (const Support<Scalar>& anchor : anchors) {
    weights.push_back(unit_length(times_each(anchor.weight, units)));
  }
  std::set<std::size_t> ends;
  for (Index i = 0; i < units.size(); ++i) {
    const auto [least, most] =
        std::ranges::minmax_element(weights, {}, [&](const Vector<Scalar>& w) { return w[i]; });
    ends.insert({std::size_t(least - weights.begin()), std::size_t(most - weights.begin())});
  }
  return ends;
}

/// w + share · centre, where both have length 1 in `units`.
template <Floating Scalar>
Vector<Scalar> tilted(const Vector<Scalar>& w, double share, const Vector<Scalar>& centre,
                      const Vector<Scalar>& units) {
  return (w / times_each(w, units).norm()) +
         (Scalar(share) / times_each(centre, units).norm()) * centre;
}

/// Each of `weights`, tilted toward their centre.
template <Floating Scalar>
VectorList<Scalar> tilted_inward(VectorList<Scalar> weights, double share,
                                 const Vector<Scalar>& units) {
  Vector<Scalar> centre = filled<Scalar>(units.size(), 0);
  for (const Vector<Scalar>& w : weights) centre += w / times_each(w, units).norm();
  for (Vector<Scalar>& w : weights) w = tilted(w, share, centre, units);
  return weights;
}

/// Whether the infimum of an anchor's sum is not attained. The anchor then lies wherever the solver
/// stopped, and moves far when its weight is tilted by 1%.
template <Scalarization Scalarized, Floating Scalar>
bool is_unattained(FacetTester<Scalarized>& tester, const Support<Scalar>& anchor,
                   const Vector<Scalar>& centre, const Vector<Scalar>& ranges) {
  const Support<Scalar> near = tester.support(
      tilted(anchor.weight, frontier_tolerance::probe_tilt, centre, ranges), anchor.start);
  if (near.outcome == Outcome::stopped) throw Stopped();
  return near.outcome == Outcome::optimal &&
         size_in<Scalar>(ranges, near.value - anchor.value) > 0.5;
}

/// Finds a point of the bend for each of the `ends`. A frontier that runs off to infinity has no
/// range, and a parabola has no natural scale either. So the bend is defined as the part where the
/// objectives trade at rates of up to about 4 to 1, in the model's `units`.
template <Scalarization Scalarized, Floating Scalar>
Anchors<Scalar> find_bend(FacetTester<Scalarized>& tester, const Anchors<Scalar>& anchors,
                          const std::set<std::size_t>& ends, const Vector<Scalar>& units) {
  VectorList<Scalar> weights;
  for (const std::size_t k : ends) weights.push_back(anchors[k].weight);
  weights = tilted_inward(std::move(weights), frontier_tolerance::bend_tilt, units);
  Anchors<Scalar> bend;
  for (const std::size_t k : ends) {
    const Vector<Scalar>& w = weights[bend.size()];
    Support<Scalar> found = tester.support(w, tester.start_for(w));
    if (found.outcome == Outcome::stopped) throw Stopped();
    bend.push_back(found.outcome == Outcome::optimal ? std::move(found) : anchors[k]);
  }
  return bend;
}

/// `Solution::bend`: for each weight of the bend, the point with the least weighted sum.
template <Floating Scalar>
std::vector<Index> bend_of(const Solution<Scalar>& solution, const Vector<Scalar>& units) {
  const VectorList<Scalar> points = columns_of(solution.upper_image.points());
  const Vector<Scalar> signs = signs_in(solution);
  std::set<Index> columns;
  for (const Vector<Scalar>& w : tilted_inward(columns_of(solution.weights.inner.rays()),
                                               frontier_tolerance::bend_tilt, units)) {
    const Vector<Scalar> normal = times_each(w, signs);
    const auto level = [&](const Vector<Scalar>& y) { return dot(normal, y); };
    columns.insert(std::ranges::min_element(points, {}, level) - points.begin());
  }
  return {columns.begin(), columns.end()};
}

}  // namespace recone::detail
