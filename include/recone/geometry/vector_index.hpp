// Finding a vector in a long list, up to rounding.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "recone/geometry/vectors.hpp"

namespace recone::detail {

/// Sorts vectors, whose entries are at most 1, by a generic linear function of them.
template <Number Scalar>
class VectorIndex {
 public:
  explicit VectorIndex(VectorList<Scalar> vectors) : vectors_(std::move(vectors)) {
    for (std::size_t k = 0; k < vectors_.size(); ++k) sorted_.emplace_back(key_of(vectors_[k]), k);
    std::ranges::sort(sorted_);
  }

  [[nodiscard]] const VectorList<Scalar>& vectors() const { return vectors_; }

  /// The position of a vector whose entries are all within `tolerance` of those of y.
  [[nodiscard]] std::optional<std::size_t> find(const Vector<Scalar>& y,
                                                const Scalar& tolerance) const {
    const double key = key_of(y);
    const double window = to_double(tolerance) + common_tolerance::rounding;
    auto near = std::ranges::lower_bound(sorted_, std::pair(key - window, std::size_t{0}));
    for (; near != sorted_.end() && near->first <= key + window; ++near) {
      Vector<Scalar> difference = vectors_[near->second];
      add_multiple(difference, -1, y);
      if (max_norm(difference) <= tolerance) return near->second;
    }
    return std::nullopt;
  }

 private:
  /// The sum of its coefficients is at most 1.
  static double key_of(const Vector<Scalar>& y) {
    double sum = 0;
    for (Index i = 0; i < y.size(); ++i) sum += to_double(y[i]) / std::sqrt(double(i + 2));
    return sum / double(y.size());
  }

  VectorList<Scalar> vectors_;
  std::vector<std::pair<double, std::size_t>> sorted_;
};

}  // namespace recone::detail
