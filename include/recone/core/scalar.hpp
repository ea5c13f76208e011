// The number types the library computes with, and their vectors and matrices.
#pragma once

// g++ 12 warns about its own AVX-512 intrinsics wherever Eigen inlines them (GCC bug 105593).
#if defined(__AVX512F__) && __GNUC__ == 12
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#include <immintrin.h>
#pragma GCC diagnostic pop
#endif

#include <Eigen/Core>
#include <Eigen/SparseCore>
#include <cmath>
#include <concepts>
#include <type_traits>
#include <utility>

namespace recone {

namespace detail {

/// Specialized, with `exact = true`, by each number type that has no rounding error.
template <class T>
struct ScalarTraits {
  static constexpr bool exact = false;
};

}  // namespace detail

/// `double` or `long double`.
template <class T>
concept Floating = std::same_as<T, double> || std::same_as<T, long double>;

/// A number type without rounding error, for which every tolerance is zero.
template <class T>
concept Exact = detail::ScalarTraits<T>::exact;

template <class T>
concept Number = Floating<T> || Exact<T>;

using Index = Eigen::Index;

template <Number Scalar>
using Vector = Eigen::Matrix<Scalar, Eigen::Dynamic, 1>;

template <Number Scalar>
using Matrix = Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic>;

template <Number Scalar>
using SparseMatrix = Eigen::SparseMatrix<Scalar>;

namespace detail {

template <class T>
concept StoredSparse = std::same_as<typename T::StorageKind, Eigen::Sparse>;

template <class T>
using DerivedOf = std::remove_cvref_t<decltype(std::declval<const T&>().derived())>;

template <class T>
concept EigenExpression = std::derived_from<T, Eigen::EigenBase<DerivedOf<T>>>;

/// A class from outside Eigen that gives its entries as one of Eigen's matrices.
template <class T>
concept EigenAdapter =
    (StoredSparse<T> && EigenExpression<DerivedOf<T>>) ||
    (!StoredSparse<T> && std::convertible_to<const T&, Matrix<typename T::Scalar>>);

}  // namespace detail

/// Any dense or sparse Eigen matrix or expression.
template <class T>
concept EigenMatrix = requires(const T& matrix) {
  typename T::Scalar;
  matrix.derived();
  { matrix.rows() } -> std::convertible_to<Index>;
  { matrix.cols() } -> std::convertible_to<Index>;
} && (detail::EigenExpression<T> || detail::EigenAdapter<T>);

namespace detail {

/// The floating-point type that goes with a number type.
template <Number Scalar>
using RealOf = std::conditional_t<Exact<Scalar>, double, Scalar>;

template <Number Scalar>
Scalar magnitude(const Scalar& value) {
  using std::abs;
  return abs(value);
}

template <Number Scalar>
double to_double(const Scalar& value) {
  if constexpr (Exact<Scalar>) {
    return ScalarTraits<Scalar>::to_double(value);
  } else {
    return static_cast<double>(value);
  }
}

template <Number Scalar>
bool is_finite(const Scalar& value) {
  if constexpr (Exact<Scalar>) {
    return true;
  } else {
    return std::isfinite(value);
  }
}

/// The largest magnitude of an entry; 0 for an empty vector.
template <Number Scalar>
Scalar max_norm(const Vector<Scalar>& vector) {
  Scalar largest = 0;
  for (const Scalar& entry : vector) largest = std::max(largest, magnitude(entry));
  return largest;
}

template <Number Scalar>
SparseMatrix<Scalar> nonzeros_of(const Matrix<Scalar>& dense) {
  SparseMatrix<Scalar> result(dense.rows(), dense.cols());
  for (Index j = 0; j < dense.cols(); ++j) {
    result.startVec(j);
    for (Index i = 0; i < dense.rows(); ++i) {
      if (dense(i, j) != 0) result.insertBack(i, j) = dense(i, j);
    }
  }
  result.finalize();
  return result;
}

/// A compressed copy of a dense or sparse matrix without its zero entries. NaN is kept.
template <Number Scalar, EigenMatrix Source>
SparseMatrix<Scalar> to_sparse(const Source& source) {
  if constexpr (StoredSparse<Source>) {
    SparseMatrix<Scalar> result(source.rows(), source.cols());
    result = source.derived();
    result.prune([](Index, Index, const Scalar& value) { return value != 0; });
    result.makeCompressed();
    return result;
  } else {
    return nonzeros_of<Scalar>(source);
  }
}

/// Calls `visit(row, column, value)` for each stored entry, column by column.
template <Number Scalar, std::invocable<Index, Index, const Scalar&> Visit>
void for_each_entry(const SparseMatrix<Scalar>& matrix, Visit visit) {
  for (Index j = 0; j < matrix.outerSize(); ++j) {
    for (typename SparseMatrix<Scalar>::InnerIterator entry(matrix, j); entry; ++entry) {
      visit(entry.row(), j, entry.value());
    }
  }
}

}  // namespace detail
}  // namespace recone
