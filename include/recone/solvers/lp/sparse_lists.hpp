// Sparse vectors stored one after another.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <tuple>
#include <vector>

#include "recone/core/scalar.hpp"
#include "recone/core/selected.hpp"
#include "recone/core/tolerances.hpp"

namespace recone::detail {

template <Number Scalar>
struct Term {
  int index;
  Scalar value;
};

template <Number Scalar>
[[gnu::always_inline]] inline void append(std::vector<Term<Scalar>>& terms, int index,
                                          const Scalar& value) {
  push(terms, Term<Scalar>{index, value});
}

/// Whether an intermediate value of the simplex method is more than rounding noise.
template <Number Scalar>
bool significant(const Scalar& value) {
  return magnitude(value) > unless_exact<Scalar>(common_tolerance::rounding);
}

/// The entries of two vectors that go through the same operations.
template <Number Scalar>
using Pair = Eigen::Array<Scalar, 2, 1>;

template <Number Scalar>
bool significant(const Pair<Scalar>& values) {
  return significant(values.abs().maxCoeff());
}

template <class Value, class Scalar>
concept LaneOf = std::same_as<Value, Scalar> || std::same_as<Value, Pair<Scalar>>;

template <class Value>
  requires Number<Value> || Number<typename Value::Scalar>
[[gnu::always_inline]] inline Value zero() {
  if constexpr (Number<Value>) {
    return 0;
  } else {
    return Value::Zero();
  }
}

/// For vector instructions, which are slow across the border of a cache line.
template <Number Scalar>
using AlignedVector = std::vector<Scalar, Eigen::aligned_allocator<Scalar>>;

/// Variables are priced in blocks of this many, which the compiler keeps in vector registers.
inline constexpr int block_size = mask_bits;

/// The first place of the largest entry of a block.
template <Number Scalar>
[[gnu::always_inline]] inline int place_of_largest(const Scalar* block) {
  const Scalar largest = Eigen::Array<Scalar, block_size, 1>::Map(block).maxCoeff();
  const auto is_largest = [&](Index k) { return block[k] == largest; };
  return std::countr_zero(mask_of(0, block_size, is_largest)) % block_size;
}

/// Appends the `wanted` entries of a block that begins at index `first`.
template <Number Scalar, std::predicate<const Scalar&> Wanted>
[[gnu::always_inline]] inline void gather(const Scalar* block, int first, Wanted wanted,
                                          std::vector<Term<Scalar>>& terms) {
  for_each_where(
      block_size, [&](Index k) { return wanted(block[k]); },
      [&](int k) { append(terms, first + k, block[k]); });
}

/// Lists are often two or three terms long, so the loops over one are always inlined.
template <Number Scalar>
class SparseLists {
 public:
  [[nodiscard]] int size() const { return static_cast<int>(starts_.size()) - 1; }
  [[nodiscard]] std::size_t term_count() const { return terms_.size(); }

  [[nodiscard, gnu::always_inline]] std::span<const Term<Scalar>> operator[](int list) const {
    return {terms_.data() + starts_[list], terms_.data() + starts_[list + 1]};
  }

  /// Appends to the open list.
  void push(int index, const Scalar& value) { append(terms_, index, value); }
  /// Closes the open list and opens the next.
  void close() { detail::push(starts_, terms_.size()); }

  void push_list(std::span<const Term<Scalar>> terms) {
    terms_.insert(terms_.end(), terms.begin(), terms.end());
    close();
  }

  void clear() {
    terms_.clear();
    starts_.resize(1);
  }

  /// Replaces each index i by `numbers[i]`.
  void renumber(const std::vector<int>& numbers) {
    for (Term<Scalar>& term : terms_) term.index = numbers[term.index];
  }

  /// Becomes the transpose of `source`, whose indices are below `count`.
  void transpose(const SparseLists& source, int count) {
    starts_.assign(static_cast<std::size_t>(count) + 2, 0);
    for (const Term<Scalar>& term : source.terms_) ++starts_[term.index + 2];
    for (int list = 0; list < count; ++list) starts_[list + 2] += starts_[list + 1];
    terms_.resize(source.terms_.size());
    for (int k = 0; k < source.size(); ++k) {
      for (const Term<Scalar>& term : source[k])
        terms_[starts_[term.index + 1]++] = {k, term.value};
    }
    starts_.pop_back();
  }

  /// x −= factor · (list)
  [[gnu::always_inline]] void subtract(int list, const Scalar factor, Scalar* x) const {
    auto terms = (*this)[list];
    if constexpr (Floating<Scalar>) {
      if (terms.size() >= long_list) terms = subtract_by_fours(terms, factor, x);
    }
    for (const Term<Scalar>& term : terms) x[term.index] -= factor * term.value;
  }

  /// (list)ᵀx
  template <LaneOf<Scalar> Value>
  [[nodiscard, gnu::always_inline]] Value dot(int list, const Value* x) const {
    Value even = zero<Value>();  // two sums, so that an addition need not wait for the one before
    Value odd = even;
    const auto terms = (*this)[list];
    for (std::size_t k = 1; k < terms.size(); k += 2) {
      even += terms[k - 1].value * x[terms[k - 1].index];
      odd += terms[k].value * x[terms[k].index];
    }
    if (terms.size() % 2 != 0) even += terms.back().value * x[terms.back().index];
    return even + odd;
  }

 private:
  static constexpr std::size_t long_list = 32;

  /// Returns the terms that are left. The indices differ, so the loads can go before the stores.
  [[gnu::noinline]] static std::span<const Term<Scalar>> subtract_by_fours(
      std::span<const Term<Scalar>> terms, Scalar factor, Scalar* x) {
    for (; terms.size() >= 4; terms = terms.subspan(4)) {
      Scalar &a = x[terms[0].index], &b = x[terms[1].index], &c = x[terms[2].index],
             &d = x[terms[3].index];
      std::tie(a, b, c, d) =
          std::tuple(a - (factor * terms[0].value), b - (factor * terms[1].value),
                     c - (factor * terms[2].value), d - (factor * terms[3].value));
    }
    return terms;
  }

  std::vector<Term<Scalar>> terms_;
  std::vector<std::size_t> starts_{0};
};

}  // namespace recone::detail
