// A sparse matrix laid out for products with two dense vectors at once.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>
#include <vector>

#include "recone/solvers/lp/sparse_lists.hpp"

namespace recone::detail {

/// Neighbouring columns are padded with zeros to one length, and their entries interleaved. A
/// product then keeps several independent sums in registers, and stores each only once.
///
/// If the rows hold only a few different values, such as ±1, each of those is multiplied once.
template <Number Scalar>
class ColumnSlices {
 public:
  static constexpr int width = 4;

  ColumnSlices() = default;

  ColumnSlices(const SparseLists<Scalar>& columns, int rows) {
    for (int first = 0; first < columns.size(); first += width) {
      const std::size_t begin = indices_.size();
      for (int k = 0; k < std::min(width, columns.size() - first); ++k) {
        const auto column = columns[first + k];
        indices_.resize(std::max(indices_.size(), begin + (width * column.size())));
        values_.resize(indices_.size());
        for (std::size_t depth = 0; depth < column.size(); ++depth) {
          indices_[begin + (width * depth) + k] = column[depth].index;
          values_[begin + (width * depth) + k] = column[depth].value;
        }
      }
      ends_.push_back(indices_.size());
    }
    share_values(rows);
  }

  /// Padding included.
  [[nodiscard]] std::size_t term_count() const { return indices_.size(); }

  /// (first[j], second[j]) = Σᵢ aᵢⱼ · factors[i], for all j up to a multiple of `width`.
  void multiply(const Pair<Scalar>* factors, std::vector<Pair<Scalar>>& room, Scalar* first,
                Scalar* second) const {
    const int* const indices = indices_.data();
    if (shared_.empty()) {
      const Scalar* const values = values_.data();
      return add_up([=](std::size_t at) { return values[at] * factors[indices[at]]; }, first,
                    second);
    }
    room.resize(shared_.size());
    Pair<Scalar>* const products = room.data();
    for (std::size_t k = 0; const auto& [i, value] : shared_) products[k++] = value * factors[i];
    add_up([=](std::size_t at) { return products[indices[at]]; }, first, second);
  }

 private:
  template <std::invocable<std::size_t> Product>
  [[gnu::flatten]] void add_up(Product product, Scalar* first, Scalar* second) const {
    std::size_t at = 0;
    for (const std::size_t end : ends_) {
      std::array<Pair<Scalar>, width> sums;
      sums.fill(Pair<Scalar>::Zero());
      for (; at != end; at += width) {
#pragma GCC unroll 4
        for (int k = 0; k < width; ++k) sums[k] += product(at + k);
      }
#pragma GCC unroll 4
      for (const Pair<Scalar>& sum : sums) {
        *first++ = sum[0];
        *second++ = sum[1];
      }
    }
  }

  /// Lists the different entries of each row, unless they are too many to save work.
  void share_values(int rows) {
    const std::size_t most = term_count() / 6;
    constexpr int most_in_row = 32;
    std::vector<Term<Scalar>> shared;
    std::vector<int> places(term_count()), newest(rows, -1), before;  // a linked list for each row
    for (std::size_t at = 0; at < term_count(); ++at) {
      const int row = indices_[at];
      int place = newest[row], passed = 0;
      for (; place >= 0 && shared[place].value != values_[at]; ++passed) place = before[place];
      if (place < 0) {
        if (shared.size() == most || passed == most_in_row) return;
        place = static_cast<int>(shared.size());
        before.push_back(std::exchange(newest[row], place));
        append(shared, row, values_[at]);
      }
      places[at] = place;
    }
    shared_ = std::move(shared);
    indices_ = std::move(places);
    values_ = std::vector<Scalar>();
  }

  std::vector<int> indices_;  // rows, or else places in `shared_`
  std::vector<Scalar> values_;
  std::vector<Term<Scalar>> shared_;
  std::vector<std::size_t> ends_;  // of each slice
};

}  // namespace recone::detail
