// Whether the incidences of a polyhedron that was read from a file can be followed.
#pragma once

#include <algorithm>
#include <vector>

#include "recone/geometry/polyhedron.hpp"

namespace recone::detail {

/// Each point and ray that a facet lists is there.
template <Number Scalar>
bool has_valid_incidences(const Polyhedron<Scalar>& image) {
  const auto are_below = [](const std::vector<Index>& positions, Index count) {
    return std::ranges::all_of(positions, [&](Index k) { return k >= 0 && k < count; });
  };
  return std::ranges::all_of(image.facets(), [&](const Facet<Scalar>& facet) {
    return are_below(facet.points, image.points().cols()) &&
           are_below(facet.rays, image.rays().cols());
  });
}

}  // namespace recone::detail
