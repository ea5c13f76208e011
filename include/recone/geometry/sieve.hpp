// The neighbours of a ray among all rays at once, with one bit for each.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "recone/geometry/incidence.hpp"

namespace recone::detail {

/// Counts, for every ray, how many constraints of the given ray it lacks, and visits the rays in
/// increasing order of that count. A ray is *open* until it is ruled out. Each open ray that is
/// visited is a neighbour, and rules out all rays that lack every constraint that it lacks. Once a
/// ray lacks most of the constraints, or few rays are open, it is cheaper to check each ray through
/// the constraints that it shares.
///
/// The counts are bit-sliced: plane k holds bit k of each.
class Sieve {
 public:
  /// Appends the neighbours of `ray`, which lack at most `spare` of its constraints. Those outside
  /// `wanted` may be left out.
  void find(const Incidence& incidence, int ray, int spare, const Incidence::Bits& wanted,
            std::vector<int>& neighbours) {
    words_ = incidence.alive_bits().size();
    load_columns(incidence, ray);
    count(incidence.alive_bits().data());
    open_up_to(spare, incidence.alive_bits());
    open_[ray / word_bits] &= ~Incidence::bit(ray);
    live_.clear();
    for (std::size_t first = 0; first < words_; first += group) live_.push_back(first);
    for (std::size_t lacking = 1;
         drop_closed_groups(wanted) > few && 2 * lacking <= columns_.size(); ++lacking) {
      for (const std::size_t first : live_) take(first, lacking, neighbours);
    }
    for (const std::size_t first : live_) {
      for (std::size_t word = first; word < first + group; ++word) {
        for (Word bits = open_[word] & wanted[word]; bits != 0; bits &= bits - 1) {
          const int other = static_cast<int>(word * word_bits) + std::countr_zero(bits);
          open_[word] &= ~Incidence::bit(other);
          if (is_covered(other)) continue;
          neighbours.push_back(other);
          open_[word] |= Incidence::bit(other);
        }
      }
    }
  }

 private:
  using Word = std::uint64_t;
  static constexpr int word_bits = Incidence::signature_bits;
  static constexpr std::size_t group = Incidence::word_group;
  /// Columns are added up this many at a time.
  static constexpr std::size_t bundle = 8;
  static constexpr std::size_t bundle_planes = 3;
  /// With this few open rays, checking each one is faster than ruling them out through neighbours.
  static constexpr std::size_t few = 16;

  [[nodiscard]] Word* plane(std::size_t k) { return counts_.data() + (k * words_); }

  /// The rays on each constraint of `ray`. A short list is spread into a bitset first.
  [[gnu::noinline]] void load_columns(const Incidence& incidence, int ray) {
    const std::vector<int>& own = incidence.constraints_of(ray);
    const auto is_short = [&](int constraint) { return incidence.ray_bits(constraint).empty(); };
    spread_.assign(std::ranges::count_if(own, is_short) * words_, 0);
    columns_.clear();
    Word* next = spread_.data();
    for (const int constraint : own) {
      columns_.push_back(is_short(constraint) ? next : incidence.ray_bits(constraint).data());
      if (!is_short(constraint)) continue;
      incidence.for_each_ray_on(constraint,
                                [next](int on) { next[on / word_bits] |= Incidence::bit(on); });
      next += words_;
    }
  }

  /// Adds a and b to `sum` in each bit, and returns the carry.
  static Word add(Word& sum, Word a, Word b) {
    const Word odd = a ^ b;
    const Word carry = (a & b) | (odd & sum);
    sum ^= odd;
    return carry;
  }

  /// Adds what the rays lack of a bundle of columns to the lowest planes, by a tree of adders.
  /// Inlining loses `__restrict`, and with it the vector instructions.
  [[gnu::noinline]] static void add_bundle(const std::array<const Word*, bundle> on,
                                           std::size_t words, Word* __restrict ones,
                                           Word* __restrict twos, Word* __restrict fours,
                                           Word* __restrict carries) {
    for (std::size_t i = 0; i < words; ++i) {
      Word one = ones[i], two = twos[i];
      const Word a = add(one, ~on[0][i], ~on[1][i]), b = add(one, ~on[2][i], ~on[3][i]);
      const Word c = add(one, ~on[4][i], ~on[5][i]), d = add(one, ~on[6][i], ~on[7][i]);
      const Word first = add(two, a, b), second = add(two, c, d);
      ones[i] = one;
      twos[i] = two;
      carries[i] = add(fours[i], first, second);
    }
  }

  [[gnu::noinline]] void count(const Word* all) {
    planes_ = std::max<std::size_t>(bundle_planes, std::bit_width(columns_.size()));
    counts_.assign((planes_ + 1) * words_, 0);
    Word* const carries = plane(planes_);
    for (std::size_t first = 0; first < columns_.size(); first += bundle) {
      std::array<const Word*, bundle> on{};
      for (std::size_t k = 0; k < bundle; ++k)
        on[k] = first + k < columns_.size() ? columns_[first + k] : all;
      add_bundle(on, words_, plane(0), plane(1), plane(2), carries);
      const auto used = std::min<std::size_t>(planes_, std::bit_width(first + bundle));
      for (std::size_t k = bundle_planes; k < used; ++k) {
        Word* const bits = plane(k);
        for (std::size_t i = 0, words = words_; i < words; ++i)
          carries[i] = add(bits[i], carries[i], 0);
      }
    }
  }

  /// Opens the rays whose count is at most `most`, comparing from the lowest bit up.
  [[gnu::noinline]] void open_up_to(std::size_t most, const Incidence::Bits& alive) {
    most = std::min(most, columns_.size());
    open_.assign(words_, ~Word{0});
    Word* const open = open_.data();
    const std::size_t words = words_;
    for (std::size_t k = 0; k < planes_; ++k) {
      const Word* const bits = plane(k);
      if (((most >> k) & 1U) != 0) {
        for (std::size_t i = 0; i < words; ++i) open[i] |= ~bits[i];
      } else {
        for (std::size_t i = 0; i < words; ++i) open[i] &= ~bits[i];
      }
    }
    for (std::size_t i = 0; i < words; ++i) open[i] &= alive[i];
  }

  /// Returns the number of open rays that are wanted.
  std::size_t drop_closed_groups(const Incidence::Bits& wanted) {
    std::size_t kept = 0, left = 0;
    for (const std::size_t first : live_) {
      Word any = 0;
      for (std::size_t word = first; word < first + group; ++word) {
        any |= open_[word];
        left += std::popcount(open_[word] & wanted[word]);
      }
      live_[kept] = first;
      kept += static_cast<std::size_t>(any != 0);
    }
    live_.resize(kept);
    return left;
  }

  /// Takes the open rays of one group whose count is `lacking`.
  [[gnu::noinline]] void take(std::size_t first, std::size_t lacking,
                              std::vector<int>& neighbours) {
    std::array<Word, group> equal{};
    std::copy_n(&open_[first], group, equal.begin());
    for (std::size_t k = 0; k < planes_; ++k) {
      const Word flip = ((lacking >> k) & 1U) - 1;
      const Word* const bits = plane(k) + first;
#pragma GCC unroll 1  // or g++ vectorizes the loop around it, with slow gathers
      for (std::size_t i = 0; i < group; ++i) equal[i] &= bits[i] ^ flip;
    }
    Word any = 0;
    for (const Word bits : equal) any |= bits;
    for (std::size_t i = 0; any != 0 && i < group; ++i) {
      while (const Word bits = equal[i] & open_[first + i]) {
        neighbours.push_back(static_cast<int>((first + i) * word_bits) + std::countr_zero(bits));
        close_covered(neighbours.back());
      }
    }
  }

  /// Chooses the columns that hold `ray`, or those that do not.
  std::size_t choose_columns(int ray, bool holding) {
    chosen_.resize(columns_.size());
    std::size_t count = 0;
    for (const Word* const on : columns_) {
      chosen_[count] = on;
      count +=
          static_cast<std::size_t>(((on[ray / word_bits] & Incidence::bit(ray)) != 0) == holding);
    }
    return count;
  }

  /// Whether an open ray lies on all the constraints that `other` shares.
  bool is_covered(int other) {
    const std::size_t count = choose_columns(other, true);
    for (const std::size_t first : live_) {
      std::array<Word, group> covers{};
      std::copy_n(&open_[first], group, covers.begin());
      for (std::size_t k = 0; k < count; ++k) {
        const Word* const on = chosen_[k] + first;
#pragma GCC unroll 1
        for (std::size_t i = 0; i < group; ++i) covers[i] &= on[i];
      }
      Word any = 0;
      for (const Word bits : covers) any |= bits;
      if (any != 0) return true;
    }
    return false;
  }

  /// A ray stays open only if it lies on a constraint that `cover` lacks.
  void close_covered(int cover) {
    const std::size_t count = choose_columns(cover, false);
    for (const std::size_t first : live_) {
      std::array<Word, group> uncovered{};
      for (std::size_t k = 0; k < count; ++k) {
        const Word* const on = chosen_[k] + first;
#pragma GCC unroll 1
        for (std::size_t i = 0; i < group; ++i) uncovered[i] |= on[i];
      }
      Word* const open = &open_[first];
      for (std::size_t i = 0; i < group; ++i) open[i] &= uncovered[i];
    }
  }

  std::size_t words_ = 0, planes_ = 0;
  std::vector<const Word*> columns_, chosen_;
  Incidence::Bits spread_, counts_;
  Incidence::Bits open_;           // the rays that are neither taken nor covered
  std::vector<std::size_t> live_;  // the first word of each group that may hold open rays
};

}  // namespace recone::detail
