// Where the latest long tests ended, so that a similar one can start there.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "recone/core/start.hpp"
#include "recone/geometry/vectors.hpp"

namespace recone::detail {

/// A degenerate vertex has many bases, and the one that found it may be hundreds of pivots from the
/// one that confirms a facet through it. A test of a similar facet has often gone most of the way.
template <Number Scalar>
class RecentStarts {
 public:
  /// Comparing two starts costs a factorization, which pays in tests of this many pivots.
  static constexpr int long_test = 64;

  /// `start` is where the test of the inequality `a` ended.
  void note(const Vector<Scalar>& a, std::int64_t pivots, const Start& start) {
    usual_pivots_ += (static_cast<double>(pivots) - usual_pivots_) / memory;
    if (!start || (pivots < long_test && !are_worthwhile())) return;
    if (entries_.size() < most_kept) entries_.emplace_back();
    entries_[count_++ % most_kept] = {direction(a), start};
  }

  /// Null while tests are short.
  [[nodiscard]] Start nearest(const Vector<Scalar>& a) const {
    if (entries_.empty() || !are_worthwhile()) return nullptr;
    const Vector<double> own = direction(a);
    const auto likeness = [&](const auto& entry) { return dot(entry.first, own); };
    return std::ranges::max_element(entries_, {}, likeness)->second;
  }

 private:
  static constexpr std::size_t most_kept = 128;
  /// The running mean is over about this many tests.
  static constexpr double memory = 16;

  [[nodiscard]] bool are_worthwhile() const { return usual_pivots_ >= long_test; }

  /// The last entry of an inequality is its constant.
  static Vector<double> direction(const Vector<Scalar>& a) {
    return unit_length(rounded(first_entries(a, a.size() - 1)));
  }

  std::vector<std::pair<Vector<double>, Start>> entries_;
  std::size_t count_ = 0;
  double usual_pivots_ = 0;
};

}  // namespace recone::detail
