// The maximal ones among many bitsets.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "recone/core/selected.hpp"

namespace recone::detail {

/// Keeps the sets offered so far that no other contains; of equal sets, the first. Most offers are
/// contained in a kept set, so that test runs over a whole chunk without a branch.
class MaximalSets {
 public:
  void clear() {
    std::fill_n(bits_.begin(), items_.size(), 0);
    items_.clear();
  }

  void offer(int item, std::uint64_t bits) {
    for (std::size_t first = 0; first < items_.size(); first += chunk) {
      std::uint64_t covers = 0;
      for (std::size_t k = 0; k < chunk; ++k)
        covers += static_cast<std::uint64_t>((bits & ~bits_[first + k]) == 0);
      if (covers != 0) return;
    }
    keep(item, bits);
  }

  [[nodiscard]] const std::vector<int>& items() const { return items_; }

 private:
  static constexpr std::size_t chunk = 16;

  void keep(int item, std::uint64_t bits) {
    for (std::size_t k = items_.size(); k-- > 0;) {
      if ((bits_[k] & ~bits) != 0) continue;
      items_[k] = items_.back();
      items_.pop_back();
      bits_[k] = bits_[items_.size()];
      bits_[items_.size()] = 0;
    }
    if (items_.size() == bits_.size()) bits_.resize(bits_.size() + chunk);
    bits_[items_.size()] = bits;
    push(items_, item);
  }

  std::vector<std::uint64_t> bits_;  // padded with empty sets to whole chunks
  std::vector<int> items_;
};

}  // namespace recone::detail
