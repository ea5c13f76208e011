// Products with a sparse matrix that may have dense parts.
#pragma once

#include <vector>

#include "recone/core/scalar.hpp"
#include "recone/solvers/conic/dense/vectors.hpp"

namespace recone::detail::conic {

/// Long runs of entries down a column go through the dense kernels, and the rest one by one.
template <Floating Scalar>
class LinearMap {
 public:
  explicit LinearMap(const SparseMatrix<Scalar>& matrix) {
    constexpr int shortest_run = 8;
    const int* rows = matrix.innerIndexPtr();
    const Scalar* values = matrix.valuePtr();
    for (int j = 0; j < matrix.cols(); ++j) {
      const int stop = matrix.outerIndexPtr()[j + 1];
      for (int first = matrix.outerIndexPtr()[j], end = first; first < stop; first = end) {
        while (end < stop && rows[end] - rows[first] == end - first) ++end;
        if (end - first >= shortest_run) {
          runs_.push_back({rows[first], j, end - first, std::ssize(run_values_)});
          run_values_.insert(run_values_.end(), values + first, values + end);
        } else {
          for (int i = first; i < end; ++i) entries_.push_back({rows[i], j, values[i]});
        }
      }
    }
  }

  /// result += factor · Mx.
  void add_product(Scalar factor, const Vector<Scalar>& x, Vector<Scalar>& result) const {
    for (const Entry& entry : entries_) result[entry.row] += factor * entry.value * x[entry.column];
    for (const Run& run : runs_)
      add_multiple(factor * x[run.column], &run_values_[run.start], &result[run.row], run.length);
  }

  /// result += factor · Mᵀz.
  void add_transposed_product(Scalar factor, const Vector<Scalar>& z,
                              Vector<Scalar>& result) const {
    for (const Entry& entry : entries_) result[entry.column] += factor * entry.value * z[entry.row];
    for (const Run& run : runs_)
      result[run.column] += factor * dot(&run_values_[run.start], z.data() + run.row, run.length);
  }

 private:
  struct Entry {
    int row, column;
    Scalar value;
  };
  struct Run {
    int row, column, length;
    Index start;
  };

  std::vector<Entry> entries_;
  std::vector<Run> runs_;
  std::vector<Scalar> run_values_;
};

}  // namespace recone::detail::conic
