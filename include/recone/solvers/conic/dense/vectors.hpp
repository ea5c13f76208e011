// Vector kernels on raw storage, without the set-up cost that dominates short vectors.
#pragma once

#include <concepts>

#include "recone/core/scalar.hpp"

namespace recone::detail::conic {

/// Four entries that the processor handles at once.
template <Floating Scalar>
using Lanes = Eigen::Array<Scalar, 4, 1>;

/// Calls `visit(strip, i)` for strips of eight entries from `first` on, and then for one of four.
/// The `strip` only tells the type. Returns the first entry that is left.
template <Floating Scalar, std::invocable<Lanes<Scalar>, Index> Visit>
[[gnu::always_inline]] inline Index for_each_strip(Index first, Index end, Visit visit) {
  for (; first + 8 <= end; first += 8) visit(Eigen::Array<Scalar, 8, 1>(), first);
  if (first + 4 > end) return first;
  visit(Lanes<Scalar>(), first);
  return first + 4;
}

template <Floating Scalar>
[[gnu::flatten]] inline Scalar dot(const Scalar* a, const Scalar* b, Index count) {
  Scalar sum = 0;
  Index i = 0;
  if (count >= 4) {
    Lanes<Scalar> sums = Lanes<Scalar>::Zero();
    if (count >= 64) {  // one chain of sums would wait for each addition
      using Strip = Eigen::Array<Scalar, 16, 1>;
      Strip wide = Strip::Zero();
      for (; i + 16 <= count; i += 16) wide += Strip::Map(a + i) * Strip::Map(b + i);
      sum = wide.sum();
    }
    for (; i + 4 <= count; i += 4) sums += Lanes<Scalar>::Map(a + i) * Lanes<Scalar>::Map(b + i);
    sum += sums.sum();
  }
  for (; i < count; ++i) sum += a[i] * b[i];
  return sum;
}

/// target += factor · source.
template <Floating Scalar>
[[gnu::flatten]] inline void add_multiple(Scalar factor, const Scalar* source, Scalar* target,
                                          Index count) {
  Index i = for_each_strip<Scalar>(0, count, [=]<class Strip>(const Strip&, Index at) {
    Strip::Map(target + at) += factor * Strip::Map(source + at);
  });
  for (; i < count; ++i) target[i] += factor * source[i];
}

template <Floating Scalar>
Scalar dot(const Vector<Scalar>& a, const Vector<Scalar>& b) {
  return dot(a.data(), b.data(), a.size());
}

template <Floating Scalar>
void add_multiple(Scalar factor, const Vector<Scalar>& source, Vector<Scalar>& target) {
  add_multiple(factor, source.data(), target.data(), source.size());
}

/// One term of a linear combination of columns.
template <Floating Scalar>
struct Term {
  Index column;
  Scalar weight;
};

/// Does `Rows` rows at a time, and returns the first row that is left.
template <int Rows, Floating Scalar, std::invocable<Index> Terms>
Index combine_strips(const Matrix<Scalar>& matrix, Index top, Terms term, Index first, Index end,
                     Scalar* target) {
  using Strip = Eigen::Array<Scalar, Rows, 1>;
  for (; top + Rows <= matrix.rows(); top += Rows) {
    Strip sum = Strip::Zero();
    for (Index l = first; l < end; ++l) {
      const Term<Scalar> next = term(l);
      sum += next.weight * Strip::Map(&matrix(top, next.column));
    }
    Strip::Map(target + top) = sum;
  }
  return top;
}

/// target = Σ weight · column over `term(first)` to `term(end − 1)`, in the rows from `top` on. The
/// rows of `matrix` and `top` are multiples of four.
template <Floating Scalar, std::invocable<Index> Terms>
[[gnu::flatten]] void combine_columns(const Matrix<Scalar>& matrix, Index top, Terms term,
                                      Index first, Index end, Scalar* target) {
  if constexpr (Eigen::internal::packet_traits<Scalar>::size >= 8)
    top = combine_strips<32>(matrix, top, term, first, end, target);
  top = combine_strips<16>(matrix, top, term, first, end, target);
  top = combine_strips<8>(matrix, top, term, first, end, target);
  combine_strips<4>(matrix, top, term, first, end, target);
}

/// target = matrix · v in the rows from `top` on, for a v that is zero outside [first, end).
template <Floating Scalar>
void combine_columns(const Matrix<Scalar>& matrix, Index top, const Vector<Scalar>& v, Index first,
                     Index end, Vector<Scalar>& target) {
  combine_columns(
      matrix, top, [&](Index l) { return Term<Scalar>{l, v[l]}; }, first, end, target.data());
}

template <Floating Scalar>
Index entries_in_column(const SparseMatrix<Scalar>& compressed, Index j) {
  return compressed.outerIndexPtr()[j + 1] - compressed.outerIndexPtr()[j];
}

template <Floating Scalar>
void copy_column(const SparseMatrix<Scalar>& matrix, Index j, Vector<Scalar>& column) {
  column.setZero(matrix.rows());
  for (typename SparseMatrix<Scalar>::InnerIterator entry(matrix, j); entry; ++entry) {
    column[entry.row()] = entry.value();
  }
}

}  // namespace recone::detail::conic
