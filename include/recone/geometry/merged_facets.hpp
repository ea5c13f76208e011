// Joining the facets of a precise hull that only the rounding of its points has split.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "recone/core/checkpoint.hpp"
#include "recone/geometry/edge_walk.hpp"
#include "recone/geometry/vectors.hpp"

namespace recone::detail {

/// Whether two inequalities agree in each entry more closely than a linear program can tell.
template <Number Scalar>
bool are_same_inequality(const Vector<Scalar>& a, const Vector<Scalar>& b) {
  for (Index i = 0; i < a.size(); ++i) {
    const Scalar allowed =
        (magnitude(a[i]) * lp_tolerance::optimality) + common_tolerance::rounding;
    if (magnitude<Scalar>(a[i] - b[i]) > allowed) return false;
  }
  return true;
}

/// In the terms of a hull: the rays are its facets, and the constraints its points and directions.
///
/// A facet *absorbs* the connected set of facets around it that lie in its hyperplane up to
/// rounding. No decision here changes the data of a later one, so errors cannot accumulate: each
/// facet that is left out lies within rounding of one that stays.
struct MergedFacets {
  /// The same rays by number, each on the constraints of all that it absorbs.
  Incidence incidence;
  /// The rays that stand for all others, in increasing order.
  std::vector<int> rays;
};

/// `is_near(ray, constraint)` says whether the two are incident up to rounding. The cone is pointed
/// in `dimension`. Returns nothing if no facet absorbs another.
template <std::predicate<int, int> IsNear>
std::optional<MergedFacets> merge_facets(const Incidence& incidence, int dimension, IsNear is_near,
                                         int threads, Checkpoint checkpoint) {
  const auto is_flush = [&](int ray, int other) {
    const std::vector<int>& own = incidence.constraints_of(ray);
    return std::ranges::all_of(incidence.constraints_of(other), [&](int constraint) {
      return std::ranges::binary_search(own, constraint) || is_near(ray, constraint);
    });
  };
  std::vector<int> rays = incidence.rays();
  std::vector<std::uint8_t> absorbs(incidence.slot_count());
  std::vector<std::vector<int>> neighbours(absorbs.size());  // where they are known
  EdgeWalk walk;
  walk.allow_threads(threads);
  walk.run(incidence, dimension, rays, incidence.alive_bits(), checkpoint, {},
           [&](int k, const std::vector<int>& around) {
             absorbs[rays[k]] = static_cast<std::uint8_t>(
                 std::ranges::any_of(around, [&](int other) { return is_flush(rays[k], other); }));
             if (absorbs[rays[k]] != 0) neighbours[rays[k]] = around;
           });
  if (std::ranges::count(absorbs, 1) == 0) return std::nullopt;

  std::vector<std::vector<int>> absorbed(absorbs.size());
  const auto neighbours_of = [&](int ray) -> const std::vector<int>& {
    if (neighbours[ray].empty())
      neighbours[ray] = walk.search().neighbours(incidence, ray, dimension);
    return neighbours[ray];
  };
  MergedFacets merged;
  for (int k = 0; k < incidence.constraint_count(); ++k) merged.incidence.add_constraint();
  for (int slot = 0; slot < incidence.slot_count(); ++slot) merged.incidence.add_ray();
  std::vector<int> seen_from(neighbours.size(), -1), on;
  std::size_t steps = 0;
  for (const int ray : rays) {
    std::vector<int>& group = absorbed[ray] = {ray};
    seen_from[ray] = ray;
    on.clear();
    for (std::size_t next = 0; next < group.size(); ++next) {
      checkpoint.now_and_then(++steps);
      const std::vector<int>& own = incidence.constraints_of(group[next]);
      on.insert(on.end(), own.begin(), own.end());
      if (absorbs[ray] == 0) break;
      for (const int other : neighbours_of(group[next])) {
        if (std::exchange(seen_from[other], ray) != ray && is_flush(ray, other))
          group.push_back(other);
      }
    }
    std::ranges::sort(on);
    on.erase(std::unique(on.begin(), on.end()), on.end());
    for (const int constraint : on) merged.incidence.link(ray, constraint);
  }
  std::vector<int> unused;
  for (int slot = 0; slot < incidence.slot_count(); ++slot) {
    if (!incidence.alive(slot)) unused.push_back(slot);
  }
  merged.incidence.remove_rays(unused);

  // A small piece of a facet may be tilted so much that it misses the far end of that facet. So the
  // largest pieces go first.
  std::ranges::sort(rays, {}, [&](int ray) {
    return std::pair(-std::ssize(merged.incidence.constraints_of(ray)), ray);
  });
  std::vector<bool> is_absorbed(neighbours.size());
  for (const int ray : rays) {
    if (is_absorbed[ray]) continue;
    merged.rays.push_back(ray);
    for (const int other : absorbed[ray]) is_absorbed[other] = true;
  }
  std::ranges::sort(merged.rays);
  return merged;
}

}  // namespace recone::detail
