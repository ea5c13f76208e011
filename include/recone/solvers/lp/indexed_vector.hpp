// A dense vector that lists its nonzeros, so that work on it takes time in proportion to them.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <concepts>
#include <span>
#include <vector>

#include "recone/solvers/lp/sparse_lists.hpp"

namespace recone::detail {

template <Number Scalar>
class IndexedVector {
 public:
  explicit IndexedVector(int size) : values_(size, Scalar(0)), indices_(size + lanes) {}

  [[nodiscard]] int size() const { return static_cast<int>(values_.size()); }
  [[nodiscard]] const Scalar& operator[](int i) const { return values_[i]; }
  [[nodiscard]] const Scalar* data() const { return values_.data(); }
  /// In no particular order.
  [[nodiscard]] std::span<const int> nonzeros() const { return {indices_.data(), count_}; }

  /// Whether a pass over all entries, with vector instructions, is faster than one over the list.
  [[nodiscard]] bool is_dense() const { return 5 * count_ > values_.size(); }

  /// A running mean of the number of nonzeros, over the calls of `note_count`.
  [[nodiscard]] std::size_t usual_count() const { return usual_count_; }
  void forget_counts() { usual_count_ = 0; }
  void note_count() { usual_count_ = ((3 * usual_count_) + count_) / 4; }

  [[nodiscard]] Scalar largest() const {
    if constexpr (Floating<Scalar>) {
      if (is_dense()) return Vector<Scalar>::Map(data(), size()).cwiseAbs().maxCoeff();
    }
    Scalar even = 0;  // two maxima, so that a comparison need not wait for the one before
    Scalar odd = count_ > 0 ? magnitude(values_[indices_[0]]) : Scalar(0);
    for (std::size_t k = count_; k > 1; k -= 2) {
      even = std::max(even, magnitude(values_[indices_[k - 1]]));
      odd = std::max(odd, magnitude(values_[indices_[k - 2]]));
    }
    return std::max(even, odd);
  }

  /// Sets an entry that is zero so far.
  [[gnu::always_inline]] void push(int i, const Scalar& value) {
    values_[i] = value;
    indices_[count_++] = i;
  }

  [[gnu::always_inline]] void push_unless_zero(int i, const Scalar& value) {
    values_[i] = value;
    indices_[count_] = i;
    count_ += static_cast<std::size_t>(value != 0);
  }

  /// `write` gets a function that sets an entry, each at most once, to a value or else to 0 if that
  /// is only rounding. It has no branch. The vector has to be zero.
  template <class Write>
  [[gnu::always_inline]] void fill(Write write) {
    Scalar* const values = values_.data();
    int* next = indices_.data();
    write([&](int i, const Scalar& value) {
      const int is_kept = int{significant(value)};
      values[i] = value * is_kept;
      *next = i;
      next += is_kept;
    });
    count_ = next - indices_.data();
  }

  /// Hands each nonzero to `take`, and leaves the vector zero.
  template <std::invocable<int, const Scalar&> Take>
  void drain(Take take) {
    for (const int i : nonzeros()) {
      take(i, values_[i]);
      values_[i] = 0;
    }
    count_ = 0;
  }

  void clear() {
    if (Floating<Scalar> && is_dense()) {
      std::fill(values_.begin(), values_.end(), Scalar(0));
      count_ = 0;
    }
    drain([](int /*i*/, const Scalar& /*value*/) {});
  }

  /// Lets `change` write to all entries, and lists the nonzeros anew.
  template <std::invocable<Scalar*> Change>
  void edit(Change change) {
    change(values_.data());
    list_nonzeros();
  }

  /// Sets each entry i to `entry(i)`, or to 0 if that is only rounding.
  template <std::invocable<int> Entry>
  [[gnu::always_inline]] void assign(Entry entry) {
    Scalar* __restrict const values = values_.data();
    for (int i = 0, end = size(); i < end; ++i) {
      const Scalar value = entry(i);
      values[i] = significant(value) ? value : Scalar(0);
    }
    list_nonzeros();
  }

 private:
  /// So many indices are written at a time, some of them beyond the end of the list.
  static constexpr int lanes = 4;

  /// The positions of the set bits of each mask of the lanes.
  static constexpr auto positions = [] {
    std::array<std::array<int, lanes>, 1U << lanes> table{};
    for (unsigned mask = 0; mask < table.size(); ++mask) {
      for (unsigned rest = mask, k = 0; rest != 0; rest &= rest - 1)
        table[mask][k++] = std::countr_zero(rest);
    }
    return table;
  }();

  [[gnu::flatten]] void list_nonzeros() {
    const Scalar* const values = values_.data();
    int* next = indices_.data();
    const int end = size();
    int first = 0;
#ifdef EIGEN_VECTORIZE_AVX
    if constexpr (std::same_as<Scalar, double>) {
      using Indices = Eigen::Array<int, lanes, 1>;
      for (Indices base = Indices::Zero(); first + lanes <= end; first += lanes, base += lanes) {
        const unsigned mask = _mm256_movemask_pd(
            _mm256_cmp_pd(_mm256_loadu_pd(values + first), _mm256_setzero_pd(), _CMP_NEQ_UQ));
        Indices::Map(next) = base + Indices::Map(positions[mask].data());
        next += std::popcount(mask);
      }
    }
#endif
    for (; first < end; ++first) {
      *next = first;
      next += int{values[first] != 0};
    }
    count_ = next - indices_.data();
  }

  AlignedVector<Scalar> values_;
  std::vector<int> indices_;
  std::size_t count_ = 0, usual_count_ = 0;
};

}  // namespace recone::detail
