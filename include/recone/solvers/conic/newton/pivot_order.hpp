// An order of the pivots in which the sparse Newton matrix needs almost no regularization.
//
// Minimum degree looks only at the pattern. It may take an equation before all of its variables, or
// a variable without a diagonal entry before all of its rows. The pivot is then a tiny stand-in for
// 0, and its inverse swamps the entries of the neighbours. So each such node is delayed until just
// after a neighbour that no other such node uses. That hardly changes the fill.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <numeric>
#include <vector>

#include "recone/solvers/sparse/ordering.hpp"

namespace recone::detail::conic {

enum class NodeKind : std::uint8_t {
  variable,
  hollow_variable,  ///< One whose diagonal entry may be 0.
  equation,
  row,         ///< It adds a square to H.
  subtracted,  ///< It takes a square from H, which the rows of its cone outweigh.
};

class PivotOrder {
 public:
  template <Floating Scalar>
  PivotOrder(std::vector<NodeKind> kinds, const std::vector<SymmetricEntry<Scalar>>& entries)
      : kinds_(std::move(kinds)), neighbours_(kinds_.size()), keys_(kinds_.size()) {
    for (const SymmetricEntry<Scalar>& entry : entries) {
      if (is_variable(entry.row) == is_variable(entry.column)) continue;
      neighbours_[entry.row].push_back(entry.column);
      neighbours_[entry.column].push_back(entry.row);
    }
  }

  /// `order` with those nodes moved back. The rows of a cone are numbered just before its
  /// subtracted node, from `cone_starts[k]` on for the k-th.
  std::vector<int> delayed(std::vector<int> order, const std::vector<int>& cone_starts) {
    constexpr Index room = 4;  // for a row, then a variable, then an equation
    for (Index k = 0; k < std::ssize(order); ++k) keys_[order[k]] = room * k;
    std::vector<char> is_taken(kinds_.size());
    for (const int j : sorted_nodes(NodeKind::hollow_variable)) {
      put_after(j, take_neighbour(j, is_taken, [&](int i) { return kinds_[i] == NodeKind::row; }));
    }
    for (const int e : sorted_nodes(NodeKind::equation)) {
      const int own = take_neighbour(e, is_taken, [](int) { return true; });
      put_after(e, own);
      for (const int j : neighbours_[e]) put_after(e, own < 0 ? j : -1);
    }
    for (int i = 0, cone = 0; i < std::ssize(kinds_); ++i) {
      if (kinds_[i] != NodeKind::subtracted) continue;
      for (int row = cone_starts[cone++]; row < i; ++row) put_after(i, row);
    }
    std::ranges::sort(order, {}, [&](int i) { return std::pair(keys_[i], i); });
    return order;
  }

 private:
  [[nodiscard]] bool is_variable(int i) const {
    return kinds_[i] == NodeKind::variable || kinds_[i] == NodeKind::hollow_variable;
  }

  [[nodiscard]] std::vector<int> sorted_nodes(NodeKind kind) const {
    std::vector<int> nodes;
    for (int i = 0; i < std::ssize(kinds_); ++i) {
      if (kinds_[i] == kind) nodes.push_back(i);
    }
    std::ranges::sort(nodes, {}, [&](int i) { return std::pair(keys_[i], i); });
    return nodes;
  }

  /// The one with the least key among those that suit and are not taken, or else −1.
  template <std::predicate<int> Suits>
  int take_neighbour(int node, std::vector<char>& is_taken, Suits suits) const {
    int best = -1;
    for (const int i : neighbours_[node]) {
      if (is_taken[i] == 0 && suits(i) && (best < 0 || keys_[i] < keys_[best])) best = i;
    }
    if (best >= 0) is_taken[best] = 1;
    return best;
  }

  void put_after(int node, int earlier) {
    if (earlier >= 0) keys_[node] = std::max(keys_[node], keys_[earlier] + 1);
  }

  std::vector<NodeKind> kinds_;
  std::vector<std::vector<int>> neighbours_;  // between variables and the other nodes
  std::vector<Index> keys_;                   // the places in the order
};

}  // namespace recone::detail::conic
