// Which rays of a cone lie on which of its constraints, and what follows from that alone.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <span>
#include <utility>
#include <vector>

namespace recone::detail {

/// A bipartite graph of rays and constraints, both numbered from 0. The number of a removed ray is
/// used again.
///
/// Each ray also keeps its constraints as a bitset folded to one word. The bits of one ray that
/// another lacks are a lower bound on the constraints it lacks, which rejects most pairs at once.
class Incidence {
 public:
  [[nodiscard]] int constraint_count() const { return static_cast<int>(rays_on_.size()); }
  [[nodiscard]] int ray_count() const { return slot_count() - static_cast<int>(unused_.size()); }
  [[nodiscard]] int slot_count() const { return static_cast<int>(alive_.size()); }
  [[nodiscard]] bool alive(int ray) const { return alive_[ray] != 0; }
  /// In increasing order.
  [[nodiscard]] const std::vector<int>& constraints_of(int ray) const { return on_[ray]; }
  [[nodiscard]] const std::vector<int>& rays_on(int constraint) const {
    return rays_on_[constraint];
  }
  [[nodiscard]] std::span<const std::uint64_t> signatures() const { return signatures_; }

  [[nodiscard]] std::vector<int> rays() const {
    std::vector<int> all;
    all.reserve(ray_count());
    for (int ray = 0; ray < slot_count(); ++ray) {
      if (alive(ray)) all.push_back(ray);
    }
    return all;
  }

  int add_constraint() {
    rays_on_.emplace_back();
    return constraint_count() - 1;
  }

  int add_ray() {
    if (unused_.empty()) {
      alive_.push_back(1);
      on_.emplace_back();
      signatures_.push_back(0);
      return slot_count() - 1;
    }
    const int ray = unused_.back();
    unused_.pop_back();
    alive_[ray] = 1;
    return ray;
  }

  /// Puts `ray` on a constraint later than any it is on.
  void link(int ray, int constraint) {
    on_[ray].push_back(constraint);
    rays_on_[constraint].push_back(ray);
    signatures_[ray] |= std::uint64_t{1} << (static_cast<unsigned>(constraint) % 64U);
  }

  /// Adds a ray on the constraints that `a` and `b` share.
  int add_ray_between(int a, int b) {
    const int ray = add_ray();
    on_[ray].reserve(std::min(on_[a].size(), on_[b].size()) + 1);
    auto other = on_[b].begin();
    for (const int constraint : on_[a]) {
      while (other != on_[b].end() && *other < constraint) ++other;
      if (other != on_[b].end() && *other == constraint) link(ray, constraint);
    }
    return ray;
  }

  void remove_rays(const std::vector<int>& rays) {
    touched_.resize(rays_on_.size());
    std::vector<int> constraints;
    for (const int ray : rays) {
      for (const int constraint : on_[ray]) {
        if (std::exchange(touched_[constraint], 1) == 0) constraints.push_back(constraint);
      }
      alive_[ray] = 0;
      on_[ray].clear();
      signatures_[ray] = 0;
      unused_.push_back(ray);
    }
    for (const int constraint : constraints) {
      std::erase_if(rays_on_[constraint], [this](int ray) { return !alive(ray); });
      touched_[constraint] = 0;
    }
  }

  /// Whether the whole cone lies in the hyperplane of `constraint`.
  [[nodiscard]] bool is_equation(int constraint) const {
    return std::ssize(rays_on_[constraint]) == ray_count();
  }

  /// One constraint for each facet: those whose sets of rays are maximal, the earliest of equals.
  [[nodiscard]] std::vector<int> facets() const {
    std::vector<int> result;
    for (int constraint = 0; constraint < constraint_count(); ++constraint) {
      if (is_equation(constraint)) continue;
      // The only facet of a half-line holds no ray.
      if (ray_count() == 1) return {constraint};
      if (!rays_on_[constraint].empty() && !dominated(constraint)) result.push_back(constraint);
    }
    return result;
  }

 private:
  [[nodiscard]] bool dominated(int constraint) const {
    const std::vector<int>& own = rays_on_[constraint];
    const int sparsest = *std::min_element(
        own.begin(), own.end(), [this](int a, int b) { return on_[a].size() < on_[b].size(); });
    return std::any_of(on_[sparsest].begin(), on_[sparsest].end(), [&](int other) {
      const std::size_t size = rays_on_[other].size();
      if (size < own.size() || (size == own.size() && other >= constraint)) return false;
      return !is_equation(other) && std::all_of(own.begin(), own.end(), [&](int ray) {
        return std::binary_search(on_[ray].begin(), on_[ray].end(), other);
      });
    });
  }

  std::vector<std::vector<int>> on_;
  std::vector<std::vector<int>> rays_on_;
  std::vector<std::uint64_t> signatures_;
  std::vector<std::uint8_t> alive_;
  std::vector<std::uint8_t> touched_;
  std::vector<int> unused_;
};

}  // namespace recone::detail
