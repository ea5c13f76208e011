// Notices when the simplex method comes back to a basis that it has left.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace recone::detail {

/// In an ill-conditioned basis, rounding can give a reduced cost the wrong sign. Two such bases may
/// then each point to the other, which no rule against degenerate cycles prevents.
class Returns {
 public:
  void forget() {
    seen_.clear();
    count_ = 0;
  }

  /// Takes the basis after some pivots. The order of its variables does not matter.
  void note(const std::vector<int>& basic, const std::vector<int>& at_upper) {
    const std::uint64_t hash = hash_of(basic) + (3 * hash_of(at_upper));
    if (std::ranges::find(seen_, hash) == seen_.end()) {
      seen_.push_back(hash);
    } else {
      ++count_;
    }
  }

  [[nodiscard]] int count() const { return count_; }

 private:
  static std::uint64_t hash_of(const std::vector<int>& variables) {
    std::uint64_t sum = 0;
    for (const int j : variables) {
      const std::uint64_t mixed = (j + std::uint64_t{1}) * 0x9E3779B97F4A7C15U;
      sum += mixed ^ (mixed >> 29U);
    }
    return sum;
  }

  std::vector<std::uint64_t> seen_;
  int count_ = 0;
};

}  // namespace recone::detail
