// The order of the pivots of a sparse symmetric matrix.
#pragma once

#include <Eigen/OrderingMethods>
#include <algorithm>
#include <numeric>
#include <vector>

#include "recone/core/scalar.hpp"

namespace recone::detail {

/// Entries (row, column) and (column, row) of one of the matrices whose weighted sum is factored.
template <Floating Scalar>
struct SymmetricEntry {
  int row, column;
  Scalar value;
  int term = 0;
};

/// By approximate minimum degree.
template <Floating Scalar>
std::vector<int> minimum_degree_order(Index size,
                                      const std::vector<SymmetricEntry<Scalar>>& entries) {
  std::vector<int> order(size);
  std::iota(order.begin(), order.end(), 0);
  if (size == 0 || 3 * std::ssize(entries) > size * size) return order;
  std::vector<Eigen::Triplet<double>> places;
  places.reserve((2 * entries.size()) + size);
  for (int i = 0; i < size; ++i) places.emplace_back(i, i, 1);
  for (const SymmetricEntry<Scalar>& entry : entries) {
    if (entry.row == entry.column) continue;
    places.emplace_back(entry.row, entry.column, 1);
    places.emplace_back(entry.column, entry.row, 1);
  }
  SparseMatrix<double> graph(size, size);
  graph.setFromTriplets(places.begin(), places.end());
  Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, int> permutation;
  Eigen::internal::minimum_degree_ordering(graph, permutation);
  std::copy_n(permutation.indices().data(), size, order.begin());
  return order;
}

}  // namespace recone::detail
