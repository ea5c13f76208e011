// The scalings of its rows that leave a product cone K as it is.
#pragma once

#include <array>
#include <vector>

#include "recone/solvers/conic/conic_program.hpp"

namespace recone::detail {

/// Each row belongs to two groups. Entry (i, j) of a semidefinite block has those of i and of j, so
/// that their factors form a congruence. Any other row has one group twice, and the rows of any
/// other cone share theirs.
struct ScaleGroups {
  explicit ScaleGroups(const ConeShape& cones) {
    for (Index i = 0; i < cones.nonnegative; ++i) add_rows(1);
    for (const Index k : cones.second_order) add_rows(k);
    for (const Index k : cones.semidefinite) {
      for (Index j = 0; j < k; ++j) {
        for (Index i = j; i < k; ++i) of_row.push_back({count() + i, count() + j});
      }
      is_index.resize(count() + k, k > 1);
    }
    for (Index i = 0; i < cones.exponential + std::ssize(cones.power); ++i) add_rows(3);
  }

  [[nodiscard]] Index count() const { return std::ssize(is_index); }

  /// New rows in one new group.
  void add_rows(Index rows) {
    of_row.insert(of_row.end(), rows, {count(), count()});
    is_index.push_back(false);
  }

  std::vector<std::array<Index, 2>> of_row;
  /// For each group, whether it shares rows with others.
  std::vector<bool> is_index;
};

}  // namespace recone::detail
