// Filtering a list of numbers in the inner loops.
#pragma once

#include <concepts>
#include <span>
#include <vector>

namespace recone::detail {

/// The `wanted` ones of `indices`, found without a branch that would be hard to predict. They are
/// kept in `room`, which may be what holds `indices`.
template <std::predicate<int> Wanted>
[[gnu::always_inline]] inline std::span<const int> selected(std::span<const int> indices,
                                                            Wanted wanted, std::vector<int>& room) {
  if (room.size() < indices.size()) room.resize(indices.size());
  int* next = room.data();
  for (const int j : indices) {
    *next = j;
    next += int{wanted(j)};
  }
  return {room.data(), next};
}

}  // namespace recone::detail
