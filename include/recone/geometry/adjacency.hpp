// The neighbours of a ray, from incidences alone.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "recone/geometry/incidence.hpp"

namespace recone::detail {

/// In a pointed cone of Rᵈ, two rays span an edge exactly when no third ray lies on all the
/// constraints they share; they then share at least d − 2.
///
/// The search for the neighbours of one ray is local. A ray that lacks at most s of its constraints
/// lies on one of any s + 1 of them, so only the shortest incidence lists are read. Among these
/// candidates, the neighbours are those whose bitsets of shared constraints are maximal.
class AdjacencySearch {
 public:
  /// The neighbours of `ray`, valid until the next call.
  const std::vector<int>& neighbours(const Incidence& incidence, int ray, int dimension) {
    const int needed = dimension - 2;
    const int spare = static_cast<int>(incidence.constraints_of(ray).size()) - needed;
    neighbours_.clear();
    if (spare < 0) return neighbours_;
    collect_candidates(incidence, ray, spare);
    record_shared(incidence, ray, needed);
    keep_maximal();
    return neighbours_;
  }

  /// Whether two candidates ever shared the same maximal set, which no true cone allows.
  [[nodiscard]] bool saw_contradiction() const { return contradiction_; }

 private:
  struct Shared {
    int ray;
    int count;
    std::size_t bits;  // position in bits_
  };

  /// Reading a ray from a list costs about this many steps of a plain scan.
  static constexpr std::size_t list_cost = 3;

  void collect_candidates(const Incidence& incidence, int ray, int spare) {
    const auto signatures = incidence.signatures();
    const std::uint64_t own = signatures[ray];
    const auto close = [&](int other) { return std::popcount(own & ~signatures[other]) <= spare; };
    candidates_.clear();
    if (!choose_lists(incidence, ray, spare)) {
      for (int other = 0; other < incidence.slot_count(); ++other) {
        if (close(other) && other != ray && incidence.alive(other)) candidates_.push_back(other);
      }
      return;
    }
    seen_.resize(incidence.slot_count());
    seen_[ray] = 1;
    for (const int constraint : lists_) {
      for (const int other : incidence.rays_on(constraint)) {
        if (close(other) && std::exchange(seen_[other], 1) == 0) candidates_.push_back(other);
      }
    }
    seen_[ray] = 0;
    for (const int other : candidates_) seen_[other] = 0;
  }

  /// Picks the `spare + 1` shortest lists; false if scanning all rays is necessary or cheaper.
  bool choose_lists(const Incidence& incidence, int ray, int spare) {
    lists_ = incidence.constraints_of(ray);
    if (spare >= std::ssize(lists_)) return false;
    std::nth_element(lists_.begin(), lists_.begin() + spare, lists_.end(), [&](int a, int b) {
      return incidence.rays_on(a).size() < incidence.rays_on(b).size();
    });
    lists_.resize(static_cast<std::size_t>(spare) + 1);
    std::size_t length = 0;
    for (const int constraint : lists_) length += incidence.rays_on(constraint).size();
    return length * list_cost < static_cast<std::size_t>(incidence.slot_count());
  }

  /// Gives each candidate the bitset of the constraints that it shares with `ray`.
  void record_shared(const Incidence& incidence, int ray, int needed) {
    shared_.clear();
    bits_.clear();
    if (incidence.constraint_count() <= 64) {  // nothing is folded yet
      words_ = 1;
      for (const int other : candidates_) {
        bits_.push_back(incidence.signatures()[ray] & incidence.signatures()[other]);
        shared_.push_back({other, std::popcount(bits_.back()), bits_.size() - 1});
      }
      return;
    }
    const std::vector<int>& own = incidence.constraints_of(ray);
    words_ = (own.size() / 64) + 1;
    position_.resize(incidence.constraint_count());
    for (unsigned k = 0; k < own.size(); ++k) position_[own[k]] = k + 1;
    bits_.resize(candidates_.size() * words_);
    for (const int other : candidates_) {
      const std::size_t at = shared_.size() * words_;
      std::fill_n(&bits_[at], words_, 0);
      for (const int constraint : incidence.constraints_of(other)) {
        const unsigned k = position_[constraint];
        bits_[at + (k / 64)] |= std::uint64_t{1} << (k % 64);
      }
      bits_[at] &= ~std::uint64_t{1};  // position 0 stands for "not a constraint of ray"
      int count = 0;
      for (std::size_t word = 0; word < words_; ++word) count += std::popcount(bits_[at + word]);
      if (count >= needed) shared_.push_back({other, count, at});
    }
    for (const int constraint : own) position_[constraint] = 0;
  }

  void keep_maximal() {
    std::sort(shared_.begin(), shared_.end(),
              [](const Shared& a, const Shared& b) { return a.count > b.count; });
    maximal_.clear();
    for (const Shared& candidate : shared_) {
      const auto cover = std::find_if(maximal_.begin(), maximal_.end(),
                                      [&](const Shared& kept) { return subset(candidate, kept); });
      if (cover == maximal_.end()) {
        maximal_.push_back(candidate);
        neighbours_.push_back(candidate.ray);
      } else if (cover->count == candidate.count) {
        contradiction_ = true;
      }
    }
  }

  [[nodiscard]] bool subset(const Shared& a, const Shared& b) const {
    for (std::size_t word = 0; word < words_; ++word) {
      if ((bits_[a.bits + word] & ~bits_[b.bits + word]) != 0) return false;
    }
    return true;
  }

  std::vector<int> lists_, candidates_, neighbours_;
  std::vector<Shared> shared_, maximal_;
  std::vector<std::uint64_t> bits_;
  std::vector<unsigned> position_;
  std::vector<std::uint8_t> seen_;
  std::size_t words_ = 1;
  bool contradiction_ = false;
};

}  // namespace recone::detail
