// Sparse vectors stored one after another.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "recone/core/scalar.hpp"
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
  Term<Scalar>& term = terms.emplace_back();
  term.index = index;
  term.value = value;
}

/// Whether an intermediate value of the simplex method is more than rounding noise.
template <Number Scalar>
bool significant(const Scalar& value) {
  return magnitude(value) > unless_exact<Scalar>(common_tolerance::rounding);
}

/// Variables are priced in blocks of this many, which the compiler keeps in vector registers.
inline constexpr int block_size = 32;

/// Appends the `wanted` entries of a block that begins at index `first`. All are tested at once.
template <Number Scalar, std::predicate<const Scalar&> Wanted>
[[gnu::always_inline]] inline void gather(const Scalar* block, int first, Wanted wanted,
                                          std::vector<Term<Scalar>>& terms) {
  std::uint32_t mask = 0;
  for (unsigned k = 0; k < block_size; ++k) mask |= wanted(block[k]) ? 1U << k : 0U;
  for (; mask != 0; mask &= mask - 1) {
    const int k = std::countr_zero(mask);
    append(terms, first + k, block[k]);
  }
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
  void close() { starts_.push_back(terms_.size()); }

  void push_list(const std::vector<Term<Scalar>>& terms) {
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
    for (const Term<Scalar>& term : (*this)[list]) x[term.index] -= factor * term.value;
  }

  /// (list)ᵀx
  [[nodiscard, gnu::always_inline]] Scalar dot(int list, const Scalar* x) const {
    Scalar even = 0;  // two sums, so that an addition need not wait for the one before
    Scalar odd = 0;
    const auto terms = (*this)[list];
    for (std::size_t k = 1; k < terms.size(); k += 2) {
      even += terms[k - 1].value * x[terms[k - 1].index];
      odd += terms[k].value * x[terms[k].index];
    }
    if (terms.size() % 2 != 0) even += terms.back().value * x[terms.back().index];
    return even + odd;
  }

 private:
  std::vector<Term<Scalar>> terms_;
  std::vector<std::size_t> starts_{0};
};

}  // namespace recone::detail
