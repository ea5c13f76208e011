// The two ways in which a triangular solve runs over its vector.
#pragma once

#include <bit>
#include <concepts>
#include <cstdint>
#include <utility>

#include "recone/solvers/lp/sparse_lists.hpp"

namespace recone::detail {

inline constexpr int word_bits = 64;

[[gnu::always_inline]] inline void set_bit(std::uint64_t* bits, unsigned k) {
  bits[k / word_bits] |= std::uint64_t{1} << (k % word_bits);
}

/// Visits every entry. It holds plain pointers, so that the compiler keeps it in registers.
template <Number Scalar, LaneOf<Scalar> Value = Scalar>
struct WholeSweep {
  Value* values;
  int size;

  [[gnu::always_inline]] void set(int t, const Value& value) const { values[t] = value; }

  template <std::invocable<int> Visit>
  [[gnu::always_inline]] void ascend(Visit visit) const {
    for (int t = 0; t < size; ++t) visit(t);
  }

  /// Only the entries `among` these bits.
  template <std::invocable<int> Visit>
  [[gnu::always_inline]] void ascend(const std::uint64_t* among, Visit visit) const {
    ascend_bits([among](int word) { return among[word]; }, visit);
  }

  /// The last pass of a solve, which leaves the vector zero.
  template <std::invocable<int, const Value&> Take>
  [[gnu::always_inline]] void drain(Take take) const {
    for (int t = 0; t < size; ++t) take(t, std::exchange(values[t], zero<Value>()));
  }

  template <std::invocable<int> Visit>
  [[gnu::always_inline]] void descend(const std::uint64_t* among, Visit visit) const {
    descend_bits([among](int word) { return among[word]; }, visit);
  }

  /// A word is read again after each visit, which may have set bits that are still to come.
  template <std::invocable<int> Word, std::invocable<int> Visit>
  [[gnu::always_inline]] void ascend_bits(Word read, Visit visit) const {
    for (int word = 0; word <= size / word_bits; ++word) {
      for (std::uint64_t bits = read(word); bits != 0; bits = read(word) & ~(bits ^ (bits - 1))) {
        visit((word * word_bits) + std::countr_zero(bits));
      }
    }
  }

  template <std::invocable<int> Word, std::invocable<int> Visit>
  [[gnu::always_inline]] void descend_bits(Word read, Visit visit) const {
    for (int word = size / word_bits; word >= 0; --word) {
      for (std::uint64_t bits = read(word); bits != 0;) {
        const unsigned bit = word_bits - 1 - std::countl_zero(bits);
        visit((word * word_bits) + static_cast<int>(bit));
        bits = read(word) & ((std::uint64_t{1} << bit) - 1);
      }
    }
  }
};

/// For a hypersparse solve: marks the entries that are set, and visits only those. The matrix is
/// triangular, so a visit marks only entries that are still to come.
template <Number Scalar>
struct MarkedSweep : WholeSweep<Scalar> {
  std::uint64_t* marks;

  [[gnu::always_inline]] void set(int t, const Scalar& value) const {
    this->values[t] = value;
    set_bit(marks, t);
  }

  template <std::invocable<int> Visit>
  [[gnu::always_inline]] void ascend(Visit visit) const {
    WholeSweep<Scalar>::ascend(marks, visit);
  }

  template <std::invocable<int> Visit>
  [[gnu::always_inline]] void ascend(const std::uint64_t* among, Visit visit) const {
    this->ascend_bits([&](int word) { return marks[word] & among[word]; }, visit);
  }

  template <std::invocable<int, const Scalar&> Take>
  [[gnu::always_inline]] void drain(Take take) const {
    for (int word = 0; word <= this->size / word_bits; ++word) {
      for (std::uint64_t bits = std::exchange(marks[word], 0); bits != 0; bits &= bits - 1) {
        const int t = (word * word_bits) + std::countr_zero(bits);
        take(t, std::exchange(this->values[t], 0));
      }
    }
  }

  template <std::invocable<int> Visit>
  [[gnu::always_inline]] void descend(const std::uint64_t* among, Visit visit) const {
    this->descend_bits([&](int word) { return marks[word] & among[word]; }, visit);
  }
};

}  // namespace recone::detail
