// The neighbours of a ray, from incidences alone.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "recone/geometry/incidence.hpp"
#include "recone/geometry/maximal_sets.hpp"
#include "recone/geometry/sieve.hpp"

namespace recone::detail {

/// In a pointed cone of Rᵈ, two rays span an edge exactly when no third ray lies on all the
/// constraints they share; they then share at least d − 2.
///
/// So the neighbours of a ray are the rays whose sets of shared constraints are maximal. Few rays
/// need to be looked at. One that lacks at most s of its constraints lies on one of any s + 1 of
/// them, so it is enough to read the shortest incidence lists. Where those are long, as in high
/// dimensions, a `Sieve` looks at all rays, a word of them at a time.
class AdjacencySearch {
 public:
  /// The neighbours of `ray`, valid until the next call. Those outside `wanted` may be left out.
  const std::vector<int>& neighbours(const Incidence& incidence, int ray, int dimension,
                                     const Incidence::Bits* wanted = nullptr) {
    const std::vector<int>& own = incidence.constraints_of(ray);
    ray_ = ray;
    spare_ = static_cast<int>(own.size()) - (dimension - 2);
    maximal_.clear();
    if (spare_ < 0) return maximal_.items();
    if (merges_lists(incidence)) return maximal_.items();
    found_.clear();
    if (!choose_lists(incidence)) {
      sieve_.find(incidence, ray, spare_, wanted != nullptr ? *wanted : incidence.alive_bits(),
                  found_);
      return found_;
    }
    bit_of_.resize(incidence.constraint_count());
    for (std::size_t k = 0; k < own.size(); ++k) bit_of_[own[k]] = Incidence::bit(k);
    read_lists(incidence);
    for (const int constraint : own) bit_of_[constraint] = 0;
    return own.size() <= Incidence::signature_bits ? maximal_.items() : found_;
  }

 private:
  /// Reading a ray from a list costs as much as sieving this many words of one constraint.
  static constexpr std::size_t list_cost = 4;
  /// If a ray lies on this many times more constraints than the given one, its list is searched
  /// instead of scanned.
  static constexpr int long_list = 4;

  /// If the lists of the constraints are short, they tell which are shared, without a look at the
  /// other rays. Returns false if they are not.
  bool merges_lists(const Incidence& incidence) {
    const std::vector<int>& own = incidence.constraints_of(ray_);
    if (own.size() > Incidence::signature_bits || spare_ >= std::ssize(own)) return false;
    std::size_t length = 0;
    for (const int constraint : own) length += incidence.count_on(constraint);
    if (length > Incidence::short_list * own.size()) return false;
    if (std::ssize(shared_) < incidence.slot_count()) shared_.resize(incidence.slot_count());
    if (close_.size() < length) close_.resize(length);
    int* end = close_.data();
    for (std::size_t k = 0; k < own.size(); ++k) {
      incidence.for_each_ray_on(own[k], [&](int other) {
        *end = other;
        end += int{shared_[other] == 0};
        shared_[other] |= Incidence::bit(k);
      });
    }
    shared_[ray_] = 0;
    int* kept = close_.data();
    for (const int other : std::span(close_.data(), end)) {
      const int is_close = int{std::popcount(shared_[other]) + spare_ >= std::ssize(own)};
      shared_[other] *= is_close;
      *kept = other;
      kept += is_close;
    }
    for (const int other : std::span(close_.data(), kept))
      maximal_.offer(other, std::exchange(shared_[other], 0));
    return true;
  }

  /// Sets of shared constraints are compared pairwise only if they fit in a word. A ray on more
  /// constraints has too many neighbours for that.
  void offer(const Incidence& incidence, int other) {
    if (incidence.constraint_count() <= Incidence::signature_bits) {
      return maximal_.offer(other, incidence.signature(ray_) & incidence.signature(other));
    }
    std::uint64_t bits = 0;
    const auto own = std::ssize(incidence.constraints_of(ray_));
    auto lacking = own;
    const bool is_long = std::ssize(incidence.constraints_of(other)) > long_list * own;
    for (const int constraint : incidence.constraints_of(is_long ? ray_ : other)) {
      if (is_long && !incidence.lies_on(other, constraint)) continue;
      bits |= bit_of_[constraint];
      lacking -= static_cast<int>(bit_of_[constraint] != 0);
    }
    if (lacking > spare_) return;
    if (own <= Incidence::signature_bits) return maximal_.offer(other, bits);
    if (!incidence.is_crowded(ray_, other)) found_.push_back(other);
  }

  void read_lists(const Incidence& incidence) {
    seen_.resize(incidence.slot_count());
    seen_[ray_] = ++search_;
    const std::uint64_t own = incidence.signature(ray_);
    std::size_t length = 0;
    for (const std::uint64_t list : lists_) length += list >> 32U;
    if (close_.size() < length) close_.resize(length);
    int* next = close_.data();
    for (const std::uint64_t list : lists_) {
      incidence.for_each_ray_on(static_cast<int>(list), [&, spare = spare_](int other) {
        *next = other;
        next += int{std::popcount(own & ~incidence.signature(other)) <= spare};
      });
    }
    // A large hull is not in the cache. In a loop without branches, the loads overlap.
    const auto is_new = [&](int other) {
      __builtin_prefetch(incidence.constraints_of(other).data());
      return std::exchange(seen_[other], search_) != search_;
    };
    for (const int other : selected({close_.data(), next}, is_new, close_)) offer(incidence, other);
  }

  /// Picks the `spare + 1` shortest lists; false if sieving all rays is necessary or cheaper.
  bool choose_lists(const Incidence& incidence) {
    const std::vector<int>& own = incidence.constraints_of(ray_);
    if (spare_ >= std::ssize(own)) return false;
    const std::size_t sieving = own.size() * incidence.alive_bits().size();
    lists_.clear();
    for (const int constraint : own) {
      const std::size_t length = incidence.count_on(constraint);
      if (length * list_cost < sieving)
        lists_.push_back((std::uint64_t{length} << 32U) + constraint);
    }
    if (spare_ >= std::ssize(lists_)) return false;
    std::sort(lists_.begin(), lists_.end());
    lists_.resize(static_cast<std::size_t>(spare_) + 1);
    std::size_t length = 0;
    for (const std::uint64_t list : lists_) length += list >> 32U;
    return length * list_cost < sieving;
  }

  int ray_ = 0;
  int spare_ = 0;  // how many of its constraints a neighbour may lack
  MaximalSets maximal_;
  std::vector<std::uint64_t>
      lists_;  // the length of each in the upper half, its constraint in the lower
  std::vector<int> close_;
  std::vector<std::uint64_t> bit_of_;  // each constraint of the ray gets a bit, and the others 0
  std::vector<std::uint64_t> shared_;  // by ray; zero between searches
  Sieve sieve_;
  std::vector<int> found_;
  std::vector<std::uint64_t> seen_;  // the last search that met each ray
  std::uint64_t search_ = 0;
};

}  // namespace recone::detail
