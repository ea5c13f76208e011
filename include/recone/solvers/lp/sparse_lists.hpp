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
void append(std::vector<Term<Scalar>>& terms, int index, const Scalar& value) {
  const Term<Scalar> term{index, value};
  terms.push_back(term);
}

/// Whether an intermediate value of the simplex method is more than rounding noise.
template <Number Scalar>
bool significant(const Scalar& value) {
  return magnitude(value) > unless_exact<Scalar>(common_tolerance::rounding);
}

/// The significant entries of x[0], …, x[size − 1]. A chunk of them is tested at once, into a mask.
template <Number Scalar>
void gather(const Scalar* x, int size, std::vector<Term<Scalar>>& terms) {
  constexpr int chunk = 32;
  terms.clear();
  for (int first = 0; first < size; first += chunk) {
    const int count = std::min(chunk, size - first);
    using Chunk = Eigen::Array<Scalar, chunk, 1>;
    if (Floating<Scalar> && count == chunk &&
        !significant<Scalar>(Eigen::Map<const Chunk>(x + first).abs().maxCoeff()))
      continue;
    std::uint32_t mask = 0;
    for (int k = 0; k < count; ++k)
      mask |= significant(x[first + k]) ? 1U << static_cast<unsigned>(k) : 0U;
    for (; mask != 0; mask &= mask - 1) {
      const int i = first + std::countr_zero(mask);
      append(terms, i, x[i]);
    }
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

  /// Becomes the transpose of `source`: term (i, v) of list k gives term (index_of(k), v) of list
  /// list_of(i).
  template <std::invocable<int> ListOf, std::invocable<int> IndexOf>
  void transpose(const SparseLists& source, int count, ListOf list_of, IndexOf index_of) {
    starts_.assign(static_cast<std::size_t>(count) + 2, 0);
    for (const Term<Scalar>& term : source.terms_) ++starts_[list_of(term.index) + 2];
    for (int list = 0; list < count; ++list) starts_[list + 2] += starts_[list + 1];
    terms_.resize(source.terms_.size());
    for (int k = 0; k < source.size(); ++k) {
      for (const Term<Scalar>& term : source[k]) {
        terms_[starts_[list_of(term.index) + 1]++] = {index_of(k), term.value};
      }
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
