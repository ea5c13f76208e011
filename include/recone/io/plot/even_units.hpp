// Rescaling cones whose objectives have uneven units, which would be drawn as slivers.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "recone/geometry/equilibrate.hpp"
#include "recone/io/plot/figure.hpp"

namespace recone::detail::plot {

/// A power of ten for each objective, in which the generators of W have like entries.
inline Vector<double> even_units(const Figure& figure) {
  constexpr double least_ratio = 30;  // up to this, the true angles can still be seen
  const Vector<double> sizes = natural_units(figure.inner_weights.rays, figure.dimension());
  Vector<double> units = filled<double>(figure.dimension(), 1);
  for (Index i = 0; i < units.size(); ++i) {
    const double ratio = sizes.maxCoeff() / sizes[i];
    if (ratio > least_ratio) units[i] = std::pow(10.0, std::round(std::log10(ratio)));
  }
  return units;
}

/// The cones of `figure`, with y divided by `units` and w multiplied by them.
inline Figure in_units(Figure figure, const Vector<double>& units) {
  if ((units.array() == 1).all()) return figure;
  const auto rescale = [](Shape& cone, const Vector<double>& factors) {
    for (Points* directions : {&cone.rays, &cone.lines}) {
      for (Vector<double>& y : *directions) y = y.cwiseProduct(factors).normalized();
    }
    for (Facet<double>& facet : cone.facets)
      facet.normal = facet.normal.cwiseQuotient(factors).normalized();
  };
  for (Shape* cone : {&figure.inner_cone, &figure.outer_cone}) rescale(*cone, units.cwiseInverse());
  for (Shape* cone : {&figure.inner_weights, &figure.outer_weights}) rescale(*cone, units);

  // The base of W needs a c that lies well inside the recession cone, in these units too.
  const auto is_steep = [&](const Vector<double>& w) { return w.dot(figure.c) > 0.1; };
  if (!std::ranges::all_of(figure.outer_weights.rays, is_steep)) {
    figure.c.setZero();
    for (const Vector<double>& y : figure.inner_cone.rays)
      figure.c += times_each(y, figure.signs());
    figure.c.normalize();
  }
  return figure;
}

}  // namespace recone::detail::plot
