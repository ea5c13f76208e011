// Which rays of a cone lie on which of its constraints, and what follows from that alone.
#pragma once

#include <algorithm>
#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "recone/core/checkpoint.hpp"
#include "recone/core/selected.hpp"

namespace recone::detail {

/// A bipartite graph of rays and constraints, both numbered from 0. The number of a removed ray is
/// used again.
///
/// Each ray also keeps its constraints as a bitset folded to one word. Comparing two such words
/// bounds from below how many constraints of one ray the other lacks, which rejects most pairs at
/// once.
class Incidence {
 public:
  using Bits = std::vector<std::uint64_t>;
  static constexpr int signature_bits = 64;
  /// Bitsets of rays come in groups of this many words, for vector instructions.
  static constexpr int word_group = 8;
  /// In three dimensions, few points lie on more facets than this.
  static constexpr int short_list = 12;

  static std::uint64_t bit(std::size_t k) { return std::uint64_t{1} << (k % signature_bits); }
  [[nodiscard]] int constraint_count() const { return static_cast<int>(rays_on_.size()); }
  [[nodiscard]] int ray_count() const { return slot_count() - static_cast<int>(unused_.size()); }
  [[nodiscard]] int slot_count() const { return static_cast<int>(on_.size()); }
  [[nodiscard]] bool alive(unsigned ray) const {
    return (alive_[ray / signature_bits] & bit(ray)) != 0;
  }
  /// In increasing order.
  [[nodiscard]] const std::vector<int>& constraints_of(int ray) const { return on_[ray]; }
  /// The number of rays on a constraint.
  [[nodiscard]] int count_on(int constraint) const { return counts_[constraint]; }
  [[nodiscard]] std::uint64_t signature(int ray) const { return signatures_[ray]; }

  template <std::predicate<int> Test>
  [[nodiscard]] bool any_ray_on(int constraint, Test test) const {
    const Bits& bits = ray_bits_[constraint];
    for (int word = 0; word < std::ssize(bits); ++word) {
      for (std::uint64_t rest = bits[word]; rest != 0; rest &= rest - 1) {
        if (test((word * signature_bits) + std::countr_zero(rest))) return true;
      }
    }
    for (const int ray : rays_on_[constraint]) {
      if (test(ray)) return true;
    }
    return false;
  }

  template <std::invocable<int> Visit>
  void for_each_ray_on(int constraint, Visit visit) const {
    std::ignore = any_ray_on(constraint, [&](int ray) {
      visit(ray);
      return false;
    });
  }

  /// The rays on a constraint as a bitset; empty if they are so few that a list holds them.
  [[nodiscard]] const Bits& ray_bits(int constraint) const { return ray_bits_[constraint]; }
  [[nodiscard]] const Bits& alive_bits() const { return alive_; }

  [[nodiscard]] std::vector<int> rays() const {
    std::vector<int> all(ray_count());
    int* next = all.data();
    for (int word = 0; word < std::ssize(alive_); ++word) {
      for (std::uint64_t bits = alive_[word]; bits != 0; bits &= bits - 1)
        *next++ = (word * signature_bits) + std::countr_zero(bits);
    }
    return all;
  }

  [[nodiscard]] bool lies_on(int ray, int constraint) const {
    const Bits& bits = ray_bits_[constraint];
    if (!bits.empty()) return (bits[ray / signature_bits] & bit(ray)) != 0;
    return std::binary_search(on_[ray].begin(), on_[ray].end(), constraint);
  }

  /// About the number of operations that it takes to find the neighbours of `ray`.
  [[nodiscard]] std::ptrdiff_t search_work(int ray) const {
    return std::ssize(on_[ray]) * std::ssize(on_[ray]);
  }

  /// The words that a `Sieve` reads to find them.
  [[nodiscard]] std::size_t sieve_work(int ray) const { return on_[ray].size() * alive_.size(); }

  /// Whether `ray` lies on every constraint that `a` and `b` share.
  [[nodiscard]] bool lies_on_shared(int ray, int a, int b) const {
    if (constraint_count() <= signature_bits)
      return (signature(a) & signature(b) & ~signature(ray)) == 0;
    if (on_[b].size() < on_[a].size()) std::swap(a, b);
    return std::ranges::all_of(on_[a], [&](int k) { return lies_on(ray, k) || !lies_on(b, k); });
  }

  /// Whether a third ray lies on the edge between `a` and `b`, which no true cone allows.
  [[nodiscard]] bool is_crowded(int a, int b) const {
    if (on_[b].size() < on_[a].size()) std::swap(a, b);
    int shortest = -1;
    for (const int k : on_[a]) {
      if (lies_on(b, k) && (shortest < 0 || counts_[k] < counts_[shortest])) shortest = k;
    }
    if (shortest < 0) return ray_count() > 2;
    std::uint64_t shared = 0;
    for (const int k : on_[a]) shared |= lies_on(b, k) ? bit(k) : 0;
    return any_ray_on(shortest, [&](int ray) {
      return (shared & ~signature(ray)) == 0 && ray != a && ray != b && lies_on_shared(ray, a, b);
    });
  }

  int add_constraint() {
    rays_on_.emplace_back();
    ray_bits_.emplace_back();
    counts_.push_back(0);
    return constraint_count() - 1;
  }

  int add_ray() {
    if (unused_.empty()) add_slot();
    const int ray = unused_.back();
    unused_.pop_back();
    alive_[ray / signature_bits] |= bit(ray);
    return ray;
  }

  /// Puts `ray` on a constraint later than any it is on.
  void link(int ray, int constraint) {
    on_[ray].push_back(constraint);
    enter(ray, constraint);
  }

  /// Puts a ray that is on none on these `constraints`, which are in increasing order.
  void link(int ray, std::span<const int> constraints) {
    on_[ray].assign(constraints.begin(), constraints.end());
    for (const int constraint : constraints) enter(ray, constraint);
  }

  /// Puts a ray that is on none on the constraints that `a` and `b` share, and on a `later` one.
  void link_between(int ray, int a, int b, int later) {
    if (on_[b].size() < on_[a].size()) std::swap(a, b);
    const auto is_shared = [&](int constraint) { return lies_on(b, constraint); };
    const std::size_t count = selected(on_[a], is_shared, scratch_).size();
    if (scratch_.size() == count) scratch_.emplace_back();
    scratch_[count] = later;
    link(ray, std::span(scratch_).first(count + 1));
  }

  void remove_rays(const std::vector<int>& rays) {
    touched_.resize(rays_on_.size());
    std::vector<int>& constraints = scratch_;
    constraints.clear();
    for (const int ray : rays) {
      for (const int constraint : on_[ray]) {
        --counts_[constraint];
        if (Bits& bits = ray_bits_[constraint]; !bits.empty()) {
          bits[ray / signature_bits] &= ~bit(ray);
        } else if (std::exchange(touched_[constraint], 1) == 0) {
          constraints.push_back(constraint);
        }
      }
      alive_[ray / signature_bits] &= ~bit(ray);
      on_[ray].clear();
      signatures_[ray] = 0;
      push(unused_, ray);
    }
    for (const int constraint : constraints) {
      std::vector<int>& list = rays_on_[constraint];
      list.resize(selected(list, [this](int ray) { return alive(ray); }, list).size());
      touched_[constraint] = 0;
    }
  }

  /// Whether the whole cone lies in the hyperplane of `constraint`.
  [[nodiscard]] bool is_equation(int constraint) const {
    return counts_[constraint] == ray_count();
  }

  /// One constraint for each facet: those whose sets of rays are maximal, the earliest of equals.
  [[nodiscard]] std::vector<int> facets(Checkpoint checkpoint) const {
    std::vector<int> result;
    for (int constraint = 0; constraint < constraint_count(); ++constraint) {
      checkpoint.now_and_then(constraint + 1);
      if (is_equation(constraint)) continue;
      // The only facet of a half-line holds no ray.
      if (ray_count() == 1) return {constraint};
      if (counts_[constraint] > 0 && !dominated(constraint)) result.push_back(constraint);
    }
    return result;
  }

 private:
  /// A bitset takes at most a few times the memory of its list, but a short list is read faster.
  [[nodiscard]] bool is_worth_bits(int constraint) const {
    return counts_[constraint] > short_list && 2 * counts_[constraint] > std::ssize(alive_);
  }

  /// Makes `ray` known to the constraint.
  [[gnu::always_inline]] void enter(int ray, int constraint) {
    ++counts_[constraint];
    signatures_[ray] |= bit(constraint);
    if (Bits& bits = ray_bits_[constraint]; !bits.empty()) {
      bits[ray / signature_bits] |= bit(ray);
    } else {
      enter_in_list(ray, constraint);
    }
  }

  void enter_in_list(int ray, int constraint) {
    std::vector<int>& list = rays_on_[constraint];
    if (list.empty()) list.reserve(short_list);
    push(list, ray);
    if (!is_worth_bits(constraint)) return;
    Bits& bits = ray_bits_[constraint];
    bits.resize(alive_.size());
    for (const int on : std::exchange(list, {})) bits[on / signature_bits] |= bit(on);
  }

  void add_slot() {
    if (slot_count() % (signature_bits * word_group) == 0) {
      alive_.resize(alive_.size() + word_group);
      for (int constraint = 0; constraint < constraint_count(); ++constraint) {
        Bits& bits = ray_bits_[constraint];
        if (bits.empty()) continue;
        bits.resize(alive_.size());
        if (is_worth_bits(constraint)) continue;
        std::vector<int> list;
        for_each_ray_on(constraint, [&](int ray) { list.push_back(ray); });
        rays_on_[constraint] = std::move(list);
        Bits().swap(bits);
      }
    }
    unused_.push_back(slot_count());
    on_.emplace_back();
    signatures_.push_back(0);
  }

  [[nodiscard]] bool dominated(int constraint) const {
    int sparsest = -1;
    for_each_ray_on(constraint, [&](int ray) {
      if (sparsest < 0 || on_[ray].size() < on_[sparsest].size()) sparsest = ray;
    });
    const int own = counts_[constraint];
    return std::any_of(on_[sparsest].begin(), on_[sparsest].end(), [&](int other) {
      if (counts_[other] < own || (counts_[other] == own && other >= constraint)) return false;
      return !is_equation(other) &&
             !any_ray_on(constraint, [&](int ray) { return !lies_on(ray, other); });
    });
  }

  std::vector<std::vector<int>> on_;
  std::vector<std::vector<int>> rays_on_;  // empty where `ray_bits_` is not
  std::vector<int> counts_;
  std::vector<std::uint64_t> signatures_;
  std::vector<Bits> ray_bits_;
  Bits alive_;
  std::vector<std::uint8_t> touched_;
  std::vector<int> unused_, scratch_;
};

}  // namespace recone::detail
