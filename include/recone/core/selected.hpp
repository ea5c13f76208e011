// Filtering a list of numbers in the inner loops.
#pragma once

#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace recone::detail {

template <std::copyable Item>
[[gnu::noinline]] void push_with_growth(std::vector<Item>& items, const Item item) {
  items.push_back(item);
}

/// `push_back`, which g++ leaves a call, since it puts the growth of the vector inside.
template <std::copyable Item>
[[gnu::flatten]] inline void push(std::vector<Item>& items, const Item item) {
  if (items.data() + items.size() != items.data() + items.capacity()) [[likely]] {
    items.push_back(item);
  } else {
    push_with_growth(items, item);
  }
}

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

inline constexpr int mask_bits = 32;

/// Bit k tells whether `first` + k is `wanted`, for k below `count`. All are tested at once.
template <std::predicate<std::ptrdiff_t> Wanted>
[[gnu::always_inline]] inline std::uint32_t mask_of(std::ptrdiff_t first, int count,
                                                    Wanted wanted) {
  std::uint32_t mask = 0;
  for (int k = 0; k < count; ++k) mask |= wanted(first + k) ? 1U << k : 0U;
  return mask;
}

/// Visits the `wanted` numbers below `end`. It is fast if few are wanted.
template <std::predicate<std::ptrdiff_t> Wanted, std::invocable<int> Visit>
[[gnu::always_inline]] inline void for_each_where(std::ptrdiff_t end, Wanted wanted, Visit visit) {
  for (std::ptrdiff_t first = 0; first < end; first += mask_bits) {
    // A constant count lets the compiler use whole vector registers.
    std::uint32_t mask = first + mask_bits <= end
                             ? mask_of(first, mask_bits, wanted)
                             : mask_of(first, static_cast<int>(end - first), wanted);
    for (; mask != 0; mask &= mask - 1) visit(static_cast<int>(first) + std::countr_zero(mask));
  }
}

}  // namespace recone::detail
