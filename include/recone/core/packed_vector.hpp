// Many long vectors that differ in few entries, such as the minimizers along a frontier.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include "recone/core/scalar.hpp"
#include "recone/core/selected.hpp"

namespace recone::detail {

/// A base, which other vectors may share, and the entries that differ from it.
template <Number Scalar>
class PackedVector {
 public:
  PackedVector() = default;
  /// A vector that is its own base.
  PackedVector(Vector<Scalar> whole)  // NOLINT(google-explicit-constructor): it is the same value
      : base_(whole.size() > 0 ? std::make_shared<const Vector<Scalar>>(std::move(whole))
                               : nullptr) {}

  [[nodiscard]] Index size() const { return base_ ? base_->size() : 0; }

  [[nodiscard]] Vector<Scalar> unpacked() const {
    Vector<Scalar> whole = base_ ? *base_ : Vector<Scalar>();
    for (std::size_t k = 0; k < indices_.size(); ++k) whole[indices_[k]] = values_[k];
    return whole;
  }

 private:
  template <Number>
  friend class Packer;

  std::shared_ptr<const Vector<Scalar>> base_;
  std::vector<int> indices_;
  std::vector<Scalar> values_;
};

/// Packs vectors one after another, as their differences from 0 or from a base vector, whichever
/// are fewer. A vector becomes the new base once the growth of the differences has cost as much
/// memory as a base.
template <Number Scalar>
class Packer {
 public:
  /// A vector that is packed already stays as it is.
  PackedVector<Scalar> operator()(PackedVector<Scalar> vector) {
    if (vector.size() == 0 || !vector.indices_.empty() || vector.base_.use_count() > 1)
      return vector;
    const Vector<Scalar>& x = *vector.base_;
    if (!zero_ || zero_->size() != x.size())
      base_ = zero_ = std::make_shared<const Vector<Scalar>>(Vector<Scalar>::Zero(x.size()));
    const Index nonzeros = differences(x, *zero_),
                count = std::min(nonzeros, differences(x, *base_));
    fewest_ = std::min(fewest_, count);
    waste_ += count - fewest_;
    // An entry with its index takes 1.5 times the memory of a dense entry.
    if (3 * std::max(count, waste_) >= 2 * x.size()) {
      base_ = vector.base_;
      fewest_ = x.size();
      waste_ = 0;
      return vector;
    }
    PackedVector<Scalar> packed;
    packed.base_ = count == nonzeros ? zero_ : base_;
    packed.indices_.resize(count);
    packed.values_.resize(count);
    const Scalar* const base = packed.base_->data();
    int* index = packed.indices_.data();
    Scalar* value = packed.values_.data();
    for_each_where(
        x.size(), [&](Index i) { return x[i] != base[i]; },
        [&](int i) {
          *index++ = i;
          *value++ = x[i];
        });
    return packed;
  }

 private:
  static Index differences(const Vector<Scalar>& a, const Vector<Scalar>& b) {
    Index count = 0;
    for (Index i = 0; i < a.size(); ++i) count += static_cast<Index>(a[i] != b[i]);
    return count;
  }

  std::shared_ptr<const Vector<Scalar>> zero_, base_;
  Index fewest_ = 0, waste_ = 0;  // since the base was set
};

}  // namespace recone::detail
