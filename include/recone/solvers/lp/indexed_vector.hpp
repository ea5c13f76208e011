// A dense vector that lists its nonzeros, so that work on it takes time in proportion to them.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "recone/solvers/lp/sparse_lists.hpp"

namespace recone::detail {

template <Number Scalar>
class IndexedVector {
 public:
  explicit IndexedVector(int size) : values_(size, Scalar(0)), indices_(size + 1) {}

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
    std::size_t count = 0;
    for (int i = 0; i < size(); ++i) {
      indices_[count] = i;
      count += static_cast<std::size_t>(values_[i] != 0);
    }
    count_ = count;
  }

 private:
  std::vector<Scalar> values_;
  std::vector<int> indices_;
  std::size_t count_ = 0, usual_count_ = 0;
};

}  // namespace recone::detail
