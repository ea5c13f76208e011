// Combinations of the rows of [A I]: the pivot row, and the overlaps of edges beside it.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "recone/core/selected.hpp"
#include "recone/solvers/lp/indexed_vector.hpp"
#include "recone/solvers/lp/standard_form.hpp"

namespace recone::detail {

/// Each product takes the cheapest way: through dense blocks, along the rows with a nonzero
/// factor, or down some or all of the columns.
template <Number Scalar>
class RowProducts {
 public:
  /// out += [A I]ᵀy
  void add(const StandardForm<Scalar>& form, const IndexedVector<Scalar>& y,
           BlockVector<Scalar>& out) {
    if (!form.has_dense_rows()) return add_along_rows(form, y, out);
    terms_.clear();
    for (const int i : y.nonzeros()) {
      if (significant(y[i])) append(terms_, i, y[i]);
    }
    for (int b = 0; b < form.dense_block_count(); ++b) {
      Block<Scalar> sum = out.block(b);
      for (const auto& [i, factor] : terms_) sum += factor * form.dense_row(b, i);
      out.block(b) = sum;
    }
    for (const auto& [i, factor] : terms_) out.values[form.column_count() + i] += factor;
    std::fill(out.touched.begin(), out.touched.end(), 1);
  }

  /// first = [A I]ᵀy, and second = [A I]ᵀv at least where first is not zero. Both start as zero,
  /// and second stays zero in the blocks that first does not touch.
  void set_pair(const StandardForm<Scalar>& form, const IndexedVector<Scalar>& y,
                const IndexedVector<Scalar>& v, BlockVector<Scalar>& first,
                BlockVector<Scalar>& second) {
    if (form.has_dense_rows()) {
      pair_by_blocks(form, y, v, first, second);
      return;
    }
    const std::size_t along_rows = row_work(form, y);
    // Down the columns, each entry of the sparse row costs the length of a column, and more.
    const std::size_t work = along_rows * (2 + (form.rows().term_count() / form.variable_count()));
    if (work > first.values.size()) {
      const std::size_t by_rows = first.values.size() + std::max(along_rows, row_work(form, v));
      const std::size_t by_slices = form.slices().term_count() / slice_advantage;
      if (work > std::min(by_rows, by_slices)) {
        by_rows < by_slices ? pair_along_rows(form, y, v, first, second)
                            : pair_by_slices(form, y, v, first, second);
        return;
      }
    }
    add_along_rows(form, y, first);
    terms_.clear();
    for (int b = 0; b < form.block_count(); ++b) {
      if (first.touched[b] != 0)
        gather(
            first.block(b).data(), b * block_size,
            [](const Scalar& entry) { return significant(entry); }, terms_);
    }
    for (const Term<Scalar>& term : terms_)
      second.values[term.index] = form.columns().dot(term.index, v.data());
  }

 private:
  using Pair = detail::Pair<Scalar>;

  /// An entry of a slice costs this many times less than one of a row, whose sum is in memory.
  static constexpr std::size_t slice_advantage = 2;

  static std::size_t row_work(const StandardForm<Scalar>& form, const IndexedVector<Scalar>& v) {
    std::size_t work = 0;
    for (const int i : v.nonzeros()) work += form.rows()[i].size();
    return work;
  }

  static void add_along_rows(const StandardForm<Scalar>& form, const IndexedVector<Scalar>& y,
                             BlockVector<Scalar>& out) {
    std::size_t work = 0;
    for (const int i : y.nonzeros()) {
      if (!significant(y[i])) continue;
      form.rows().subtract(i, -y[i], out.values.data());
      work += form.rows()[i].size();
    }
    if (work > out.values.size() / 4) return std::fill(out.touched.begin(), out.touched.end(), 1);
    for (const int i : y.nonzeros()) {
      for (const Term<Scalar>& term : form.rows()[i]) out.touched[term.index / block_size] = 1;
    }
  }

  /// In half blocks, so that both sums fit in the registers.
  [[gnu::flatten]] void pair_by_blocks(const StandardForm<Scalar>& form,
                                       const IndexedVector<Scalar>& y,
                                       const IndexedVector<Scalar>& v, BlockVector<Scalar>& first,
                                       BlockVector<Scalar>& second) {
    constexpr int half = block_size / 2;
    using Half = Eigen::Array<Scalar, half, 1>;
    const auto is_only_in_v = [&](int i) { return y[i] == 0; };
    const std::span<const int> in_v = selected(v.nonzeros(), is_only_in_v, rows_);
    for (int j = 0; j < form.column_count(); j += half) {
      Half with_y = Half::Zero();
      Half with_v = Half::Zero();
      const Scalar* const top = form.dense_row(j / block_size, 0).data() + (j % block_size);
      const auto row = [top](std::ptrdiff_t i) {
        return Eigen::Map<const Half>(top + (i * block_size));
      };
      for (const int i : y.nonzeros()) {
        const Half entries = row(i);
        with_y += y[i] * entries;
        with_v += v[i] * entries;
      }
      for (const int i : in_v) with_v += v[i] * row(i);
      Eigen::Map<Half>(&first.values[j]) = with_y;
      Eigen::Map<Half>(&second.values[j]) = with_v;
    }
    std::copy_n(y.data(), y.size(), &first.values[form.column_count()]);
    std::copy_n(v.data(), v.size(), &second.values[form.column_count()]);
    std::fill(first.touched.begin(), first.touched.end(), 1);
  }

  void pair_by_slices(const StandardForm<Scalar>& form, const IndexedVector<Scalar>& y,
                      const IndexedVector<Scalar>& v, BlockVector<Scalar>& first,
                      BlockVector<Scalar>& second) {
    factors_.resize(y.size());
    for (int i = 0; i < y.size(); ++i) factors_[i] = Pair(y[i], v[i]);
    form.slices().multiply(factors_.data(), products_, first.values.data(), second.values.data());
    std::fill(first.touched.begin(), first.touched.end(), 1);
  }

  void pair_along_rows(const StandardForm<Scalar>& form, const IndexedVector<Scalar>& y,
                       const IndexedVector<Scalar>& v, BlockVector<Scalar>& first,
                       BlockVector<Scalar>& second) {
    pairs_.resize(first.values.size(), Pair::Zero());
    Pair* const sums = pairs_.data();
    for (int i = 0; i < form.row_count(); ++i) {
      if (!significant(y[i]) && !significant(v[i])) continue;
      const Pair factors(y[i], v[i]);
      for (const auto& [j, value] : form.rows()[i]) sums[j] += value * factors;
    }
    for (std::size_t j = 0; j < pairs_.size(); ++j) {
      first.values[j] = std::exchange(sums[j][0], 0);
      second.values[j] = std::exchange(sums[j][1], 0);
    }
    std::fill(first.touched.begin(), first.touched.end(), 1);
  }

  std::vector<Term<Scalar>> terms_;
  std::vector<int> rows_;
  std::vector<Pair> pairs_, factors_, products_;
};

}  // namespace recone::detail
