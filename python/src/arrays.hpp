// Between NumPy and Eigen. A row of an array is a column of a matrix, so both have one layout.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>

#include <cstdint>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "recone/core/errors.hpp"

namespace recone::python {

namespace nb = nanobind;

template <class Entry, std::size_t Dimensions>
using Array = nb::ndarray<const Entry, nb::ndim<Dimensions>, nb::c_contig, nb::device::cpu>;

inline Vector<double> vector_of(nb::handle source) {
  const auto array = nb::cast<Array<double, 1>>(source);
  return Vector<double>::Map(array.data(), static_cast<Index>(array.size()));
}

inline std::optional<Vector<double>> optional_vector_of(nb::handle source) {
  return source.is_none() ? std::nullopt : std::optional(vector_of(source));
}

inline Matrix<double> columns_from_rows(nb::handle source) {
  const auto array = nb::cast<Array<double, 2>>(source);
  return Matrix<double>::Map(array.data(), static_cast<Index>(array.shape(1)),
                             static_cast<Index>(array.shape(0)));
}

/// A view of the `Entries` of _arrays.py.
struct Entries {
  explicit Entries(nb::handle source)
      : rows(nb::cast<Index>(source[0])),
        columns(nb::cast<Index>(source[1])),
        i(nb::cast<Array<std::int64_t, 1>>(source[2])),
        j(nb::cast<Array<std::int64_t, 1>>(source[3])),
        values(nb::cast<Array<double, 1>>(source[4])) {}

  Index rows, columns;
  Array<std::int64_t, 1> i, j;
  Array<double, 1> values;
};

using Triplets = std::vector<Eigen::Triplet<double, Index>>;

inline SparseMatrix<double> assembled(Index rows, Index columns, const Triplets& triplets) {
  SparseMatrix<double> matrix(rows, columns);
  if (!triplets.empty()) matrix.setFromTriplets(triplets.begin(), triplets.end());
  return matrix;
}

inline SparseMatrix<double> sparse_of(nb::handle source) {
  const Entries entries(source);
  Triplets triplets;
  triplets.reserve(entries.values.size());
  for (std::size_t k = 0; k < entries.values.size(); ++k) {
    triplets.emplace_back(entries.i(k), entries.j(k), entries.values(k));
  }
  return assembled(entries.rows, entries.columns, triplets);
}

/// The array takes over the memory of `dense`.
template <class Dense>
nb::object owning_array(Dense dense, std::initializer_list<std::size_t> shape) {
  auto* const kept = new Dense(std::move(dense));
  const nb::capsule owner(kept, [](void* data) noexcept { delete static_cast<Dense*>(data); });
  return nb::cast(nb::ndarray<nb::numpy, double>(kept->data(), shape, owner));
}

inline nb::object array_of(Vector<double> vector) {
  const auto size = static_cast<std::size_t>(vector.size());
  return owning_array(std::move(vector), {size});
}

/// Without any columns, the array has no rows of this `width`.
inline nb::object rows_of(Matrix<double> matrix, Index width) {
  const auto count = static_cast<std::size_t>(matrix.cols());
  const auto size = static_cast<std::size_t>(count == 0 ? width : matrix.rows());
  return owning_array(std::move(matrix), {count, size});
}

/// A file may hold bytes that are not UTF-8, and they can reach names and messages.
inline nb::object text_of(std::string_view text) {
  return nb::steal(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
}

inline nb::list texts_of(const std::vector<std::string>& texts) {
  nb::list list;
  for (const std::string& text : texts) list.append(text_of(text));
  return list;
}

}  // namespace recone::python
