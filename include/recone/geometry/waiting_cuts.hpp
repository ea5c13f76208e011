// For each halfspace that is still to be added to a cone, one ray that it cuts off.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "recone/core/checkpoint.hpp"
#include "recone/geometry/double_word.hpp"

namespace recone::detail {

/// Searching all rays at each cut would take quadratic time. A halfspace whose ray is removed cuts
/// off one of the rays born with that removal, or else nothing.
template <Number Scalar>
class WaitingCuts {
 public:
  /// `rays` holds the cone's rays by number, as they change. At first, `alive` lists them.
  WaitingCuts(const VectorList<Scalar>& normals, const std::vector<DoubleWordVector<Scalar>>& rays,
              const std::vector<int>& alive, Checkpoint checkpoint)
      : normals_(&normals),
        rays_(&rays),
        ray_of_(normals.size()),
        waiting_(rays.size()),
        checkpoint_(checkpoint) {
    for (std::size_t i = 0; i < normals.size(); ++i) place(i, alive);
  }

  [[nodiscard]] std::optional<int> ray_of(std::size_t i) const { return ray_of_[i]; }

  /// After the cut by normal `last`: the later ones move from the `removed` rays to the `born`.
  void move(std::size_t last, const std::vector<int>& removed, const std::vector<int>& born) {
    waiting_.resize(rays_->size());
    for (const int ray : removed) {
      for (const std::size_t i : std::exchange(waiting_[ray], {})) {
        if (i > last) place(i, born);
      }
    }
  }

 private:
  void place(std::size_t i, const std::vector<int>& candidates) {
    checkpoint_.now_and_then(i + 1);
    const auto is_cut = [&](int ray) { return dot((*normals_)[i], (*rays_)[ray].head) < 0; };
    const auto ray = std::ranges::find_if(candidates, is_cut);
    ray_of_[i] = ray == candidates.end() ? std::nullopt : std::optional(*ray);
    if (ray != candidates.end()) waiting_[*ray].push_back(i);
  }

  const VectorList<Scalar>* normals_;
  const std::vector<DoubleWordVector<Scalar>>* rays_;
  std::vector<std::optional<int>> ray_of_;
  std::vector<std::vector<std::size_t>> waiting_;  // by ray
  Checkpoint checkpoint_;
};

}  // namespace recone::detail
