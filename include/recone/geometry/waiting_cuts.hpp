// Adding a whole list of halfspaces to a cone.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "recone/geometry/candidates.hpp"
#include "recone/geometry/double_description.hpp"

namespace recone::detail {

/// For each halfspace that is still to be added, one ray that it cuts off. Searching all rays at
/// each cut would take quadratic time. A halfspace whose ray is removed either cuts off one of the
/// rays that the same cut created, or is redundant.
template <Number Scalar>
class WaitingCuts {
 public:
  WaitingCuts(DoubleDescription<Scalar>& cone, const VectorList<Scalar>& normals)
      : cone_(&cone),
        normals_(&normals),
        ray_of_(normals.size()),
        is_added_(normals.size()),
        waiting_(cone.incidence().slot_count()) {
    const std::vector<int> alive = cone.incidence().rays();
    for (std::size_t i = 0; i < normals.size(); ++i) place(i, alive);
  }

  /// Cuts with normal i, and returns the constraint that it became.
  int add(std::size_t i) {
    const auto& cut = cone_->add((*normals_)[i], ray_of_[i]);
    is_added_[i] = true;
    std::vector<int> born;
    for (const auto& birth : cut.births) born.push_back(birth.ray);
    waiting_.resize(cone_->incidence().slot_count());
    for (const int ray : cut.removed) {
      for (const std::size_t other : std::exchange(waiting_[ray], {})) {
        if (!is_added_[other]) place(other, born);
      }
    }
    return cut.constraint;
  }

 private:
  void place(std::size_t i, const std::vector<int>& rays) {
    cone_->checkpoint().now_and_then(i + 1);
    const auto is_cut = [&](int ray) { return dot((*normals_)[i], cone_->ray(ray)) < 0; };
    const auto ray = std::ranges::find_if(rays, is_cut);
    ray_of_[i] = ray == rays.end() ? std::nullopt : std::optional(*ray);
    if (ray != rays.end()) waiting_[*ray].push_back(i);
  }

  DoubleDescription<Scalar>* cone_;
  const VectorList<Scalar>* normals_;
  std::vector<std::optional<int>> ray_of_;
  std::vector<bool> is_added_;
  std::vector<std::vector<std::size_t>> waiting_;  // by ray
};

/// Of the normals that are not `added`, the one that crosses a line of `cone` most steeply. A slope
/// of 1 is steep enough to end the search.
template <Number Scalar>
std::optional<std::size_t> steepest_to_lines(const DoubleDescription<Scalar>& cone,
                                             const VectorList<Scalar>& normals,
                                             const std::vector<int>& added) {
  const VectorList<Scalar> lines = cone.lines();
  std::optional<std::size_t> best;
  Scalar steepest = cone.tolerance();
  for (std::size_t i = 0; i < normals.size() && !lines.empty() && steepest < 1; ++i) {
    const Scalar size = max_norm(normals[i]);
    if (added[i] >= 0 || size == 0) continue;
    for (const Vector<Scalar>& line : lines) {
      if (Scalar slope = magnitude(dot(normals[i], line)) / size; slope > steepest) {
        best = i;
        steepest = std::move(slope);
      }
    }
  }
  return best;
}

/// Adds first a well-conditioned set that removes the lines, and then the others: in the given
/// order, until the cone is so large that `Candidates` has to choose. `constraints` receives the
/// constraint that each became, or −1 if a stop came first.
template <Number Scalar>
void add_halfspaces(DoubleDescription<Scalar>& cone, const VectorList<Scalar>& normals,
                    std::vector<int>& constraints) {
  constraints.assign(normals.size(), -1);
  while (const auto next = steepest_to_lines(cone, normals, constraints)) {
    constraints[*next] = cone.add(normals[*next]).constraint;
  }
  WaitingCuts<Scalar> waiting(cone, normals);
  Candidates<Scalar, std::size_t> rest(cone);
  for (std::size_t i = 0; i < normals.size(); ++i) {
    if (constraints[i] >= 0) continue;
    if (rest.are_needed(normals.size() - i)) {
      rest.add(normals[i], i);
    } else {
      constraints[i] = waiting.add(i);
    }
  }
  while (!rest.empty()) {
    for (const std::size_t i : rest.take_best()) constraints[i] = waiting.add(i);
  }
}

template <Number Scalar>
void add_halfspaces(DoubleDescription<Scalar>& cone, const VectorList<Scalar>& normals) {
  std::vector<int> constraints;
  add_halfspaces(cone, normals, constraints);
}

}  // namespace recone::detail
