// Joining the facets of a precise hull that only the rounding of its points has split.
#pragma once

#include <algorithm>
#include <atomic>
#include <concepts>
#include <cstddef>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "recone/core/checkpoint.hpp"
#include "recone/core/parallel.hpp"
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
  /// The same rays by number, each on the constraints of all that it absorbs. An absorbed ray is
  /// left out if it adds nothing.
  Incidence incidence;
  /// The rays that stand for all others, in increasing order.
  std::vector<int> rays;
};

/// Lists of numbers, stored one after another.
class NumberLists {
 public:
  [[nodiscard]] std::span<const int> operator[](std::size_t k) const {
    return std::span(numbers_).subspan(starts_[k], starts_[k + 1] - starts_[k]);
  }

  void push_back(std::span<const int> list) {
    numbers_.insert(numbers_.end(), list.begin(), list.end());
    starts_.push_back(numbers_.size());
  }

 private:
  std::vector<int> numbers_;
  std::vector<std::size_t> starts_{0};
};

/// For each of a list of rays: the rays that it absorbs, and the constraints of all those.
class Absorptions {
 public:
  /// One thread fills the lists of this many rays.
  static constexpr std::size_t batch = 256;

  struct Batch {
    NumberLists groups, sets;
  };

  explicit Absorptions(std::size_t rays) : batches((rays + batch - 1) / batch) {}

  [[nodiscard]] std::span<const int> group(std::size_t k) const {
    return batches[k / batch].groups[k % batch];
  }
  [[nodiscard]] std::span<const int> set(std::size_t k) const {
    return batches[k / batch].sets[k % batch];
  }

  std::vector<Batch> batches;
};

inline MergedFacets choose_facets(const Incidence& incidence, const std::vector<int>& rays,
                                  const Absorptions& found, Checkpoint checkpoint) {
  // A small piece of a facet may be tilted so much that it misses the far end of that facet. So the
  // largest pieces go first.
  std::vector<std::vector<int>> by_size;
  for (int k = 0; k < std::ssize(rays); ++k) {
    if (found.set(k).size() >= by_size.size()) by_size.resize(found.set(k).size() + 1);
    by_size[found.set(k).size()].push_back(k);
  }
  std::vector<int> absorber(incidence.slot_count(), -1);
  for (; !by_size.empty(); by_size.pop_back()) {
    for (const int k : by_size.back()) {
      if (absorber[rays[k]] >= 0) continue;
      for (const int other : found.group(k))
        absorber[other] = absorber[other] < 0 ? k : absorber[other];
    }
  }
  MergedFacets merged;
  for (int k = 0; k < incidence.constraint_count(); ++k) merged.incidence.add_constraint();
  for (int slot = 0; slot < incidence.slot_count(); ++slot) merged.incidence.add_ray();
  for (int k = 0; k < std::ssize(rays); ++k) {
    checkpoint.now_and_then(k + 1);
    const int stand_in = absorber[rays[k]];
    if (stand_in == k) merged.rays.push_back(rays[k]);
    if (stand_in == k || !std::ranges::equal(found.set(k), found.set(stand_in)))
      merged.incidence.link(rays[k], found.set(k));
  }
  std::vector<int> unused;
  for (int slot = 0; slot < incidence.slot_count(); ++slot) {
    if (merged.incidence.constraints_of(slot).empty()) unused.push_back(slot);
  }
  merged.incidence.remove_rays(unused);
  return merged;
}

/// `is_near(ray, constraint)` says whether the two are incident up to rounding. The cone is pointed
/// in `dimension`. Returns nothing if no facet absorbs another.
template <std::predicate<int, int> IsNear>
std::optional<MergedFacets> merge_facets(const Incidence& incidence, int dimension, IsNear is_near,
                                         Crew* crew, Checkpoint checkpoint) {
  const std::vector<int> rays = incidence.rays();
  std::vector<int> place(incidence.slot_count());
  for (int k = 0; k < std::ssize(rays); ++k) place[rays[k]] = k;
  NumberLists neighbours;
  EdgeWalk walk;
  walk.share_with(crew);
  walk.run(incidence, dimension, rays, incidence.alive_bits(), checkpoint,
           [&](int /*ray*/, const std::vector<int>& around) { neighbours.push_back(around); });

  // Of one thread: the last ray whose search met each ray, or found each constraint near.
  struct Marks {
    std::vector<int> met_by, near_to;
  };
  const auto absorb = [&](int ray, Marks& marks, std::vector<int>& group, std::vector<int>& on) {
    const auto is_flush = [&](int constraint) {
      return marks.near_to[constraint] == ray || is_near(ray, constraint);
    };
    group = {ray};
    on.clear();
    marks.met_by[ray] = ray;
    for (std::size_t next = 0; next < group.size(); ++next) {
      checkpoint.now_and_then(ray + next + 1);
      for (const int constraint : incidence.constraints_of(group[next])) {
        if (std::exchange(marks.near_to[constraint], ray) != ray) on.push_back(constraint);
      }
      for (const int other : neighbours[place[group[next]]]) {
        if (std::exchange(marks.met_by[other], ray) != ray &&
            std::ranges::all_of(incidence.constraints_of(other), is_flush))
          group.push_back(other);
      }
    }
    std::ranges::sort(on);
  };
  Absorptions found(rays.size());
  std::vector<Marks> marks(crew != nullptr ? std::min(crew->size(), found.batches.size()) : 1);
  std::atomic<bool> absorbs_any = false;
  run_each(crew, found.batches.size(), [&](std::size_t job, std::size_t thread) {
    marks[thread].met_by.resize(incidence.slot_count(), -1);
    marks[thread].near_to.resize(incidence.constraint_count(), -1);
    Absorptions::Batch lists;
    std::vector<int> group, on;
    const std::size_t first = job * Absorptions::batch;
    for (std::size_t k = first; k < std::min(first + Absorptions::batch, rays.size()); ++k) {
      absorb(rays[k], marks[thread], group, on);
      if (group.size() > 1 && !absorbs_any) absorbs_any = true;
      lists.groups.push_back(group);
      lists.sets.push_back(on);
    }
    found.batches[job] = std::move(lists);
  });
  if (!absorbs_any) return std::nullopt;
  return choose_facets(incidence, rays, found, checkpoint);
}

}  // namespace recone::detail
