// Which of many halfspaces to add to a cone next, so that it keeps few rays on the way.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <numeric>
#include <utility>
#include <vector>

#include "recone/geometry/double_description.hpp"

namespace recone::detail {

/// Halfspaces that wait to be added to a cone, each with an `Item` of the caller's. In twenty
/// dimensions, a bad order passes through a hundred times as many rays as the finished cone has.
///
/// The best cut creates the fewest rays for each one that it removes. Both numbers are
/// estimated from a sample of the rays and their edges. The normals are rounded to `Real`, which is
/// harmless also for an exact cone, since they only steer the order.
template <Number Scalar, std::movable Item, Floating Real = double>
class Candidates {
 public:
  explicit Candidates(DoubleDescription<Scalar>& cone)
      : cone_(&cone), normals_(0, cone.dimension()) {}

  [[nodiscard]] bool empty() const { return items_.empty(); }

  /// Whether the next halfspace should wait, instead of being added at once, if `more` are known to
  /// follow. The higher the dimension, the more one cut can multiply the rays, and the earlier
  /// choosing pays.
  [[nodiscard]] bool are_needed(std::size_t more = 0) const {
    const Index dimension = cone_->pointed_dimension();
    if (!empty() || dimension < least_dimension) return !empty();
    return std::log2(cone_->incidence().ray_count() + more + 1) + (0.5 * dimension) >=
           least_log_size;
  }

  void add(const Vector<Scalar>& normal, Item item) {
    if (size() == normals_.rows()) {
      const Index rows = std::max(2 * size(), block);
      normals_.conservativeResizeLike(Matrix<Real>::Zero(rows, normals_.cols()));
    }
    normals_.row(size()) = rounded(normalized(normal)).transpose();
    items_.push_back(std::move(item));
  }

  /// Whether a waiting halfspace has this `normal`, up to rounding.
  [[nodiscard]] bool contains(const Vector<Scalar>& normal) const {
    const Vector<Real> a = rounded(normalized(normal));
    for (Index i = 0; i < size(); ++i) {
      Index k = 0;
      while (k < a.size() && std::abs(normals_(i, k) - a[k]) <= margin) ++k;
      if (k == a.size()) return true;
    }
    return false;
  }

  /// Whether `normal`, whose largest entry is ±1, cuts off `ray` beyond any doubt.
  [[nodiscard]] bool cuts_off(const Vector<Scalar>& normal, int ray) const {
    return to_double(dot(normal, cone_->ray(ray))) < -margin;
  }

  /// Whether a waiting halfspace cuts off `ray`.
  [[nodiscard]] bool any_cuts_off(int ray) const { return any_cuts_off(ray, size()); }

  /// Removes and returns the next few to add, the best first. It takes enough that their cuts cost
  /// more than choosing them did, but not so many that the estimates go out of date. No halfspace
  /// cuts off a ray that `is_final`.
  std::vector<Item> take_best(const std::function<bool(int)>& is_final = {}) {
    const Index count = std::min(size(), most_compared);
    for (Index i = 0; i < count && count < size(); ++i) exchange(i, i + below(size() - i));
    const Estimate cuts = estimate(count, is_final);
    const Counts growth = cuts.created / cuts.removed;
    std::vector<Index> order(count);
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](Index i) { return std::pair(growth[i], i); });

    const double enough =
        std::min(count / compared_per_ray, cone_->incidence().ray_count() * outdating_share);
    std::vector<Item> best;
    for (double removed = 0; std::ssize(best) < count && removed <= enough;) {
      const Index i = order[best.size()];
      removed += cuts.removed[i] * cuts.rays_per_sample;
      best.push_back(std::move(items_[i]));
    }
    order.resize(best.size());
    std::ranges::sort(order, std::greater());
    for (const Index i : order) remove(i);
    return best;
  }

 private:
  static constexpr double margin = geometry_tolerance::incidence * common_tolerance::close_call;
  /// Choosing begins at 16,000 rays in 8 dimensions, and at 256 in 20.
  static constexpr Index least_dimension = 8;
  static constexpr double least_log_size = 18;
  static constexpr Index most_compared = 1024;
  /// Comparing this many candidates takes about as long as removing one ray.
  static constexpr double compared_per_ray = 4;
  /// The estimates are out of date once this share of the rays is removed.
  static constexpr double outdating_share = 0.02;
  /// Rays are drawn until `sample_size` of them are cut off by some candidate, or `most_drawn` are
  /// drawn.
  static constexpr Index sample_size = 128, most_drawn = 1024;
  /// Each count starts from these, so that a cut that the sample misses does not look free.
  static constexpr double prior_removed = 0.5, prior_created = 3;
  /// The products of a ray are computed with this many normals at a time.
  static constexpr Index block = 32;
  using Block = Eigen::Array<Real, block, 1>;
  using Counts = Eigen::Array<Real, Eigen::Dynamic, 1>;

  /// For each candidate: the sampled rays that it removes, and their edges that it crosses.
  struct Estimate {
    Counts removed, created;
    double rays_per_sample = 1;
  };

  [[nodiscard]] Index size() const { return std::ssize(items_); }

  /// For the first `count` candidates.
  Estimate estimate(Index count, const std::function<bool(int)>& is_final) {
    std::vector<int> rays = cone_->incidence().rays(), sample;
    Index drawn = 0;
    for (; drawn < std::min(most_drawn, std::ssize(rays)) && std::ssize(sample) < sample_size;
         ++drawn) {
      cone_->checkpoint().now_and_then(drawn);
      std::swap(rays[drawn], rays[drawn + below(std::ssize(rays) - drawn)]);
      if (is_final && is_final(rays[drawn])) continue;
      if (any_cuts_off(rays[drawn], count)) sample.push_back(rays[drawn]);
    }
    // The longest searches come first, so that the threads end together.
    std::ranges::sort(sample, std::greater(),
                      [this](int ray) { return cone_->incidence().search_work(ray); });
    const Index padded = (count + block - 1) / block * block;
    using Table = Eigen::Array<Real, Eigen::Dynamic, Eigen::Dynamic>;
    Table removed(padded, sample.size()), created(padded, sample.size());
    cone_->inspect_edges(sample, [&](int k, const std::vector<int>& neighbours) {
      for (Index first = 0; first < count; first += block) {
        const Block is_removed = exceeds_margin(-products(sample[k], first));
        Block kept = Block::Zero();
        if (is_removed.sum() > 0) {
          cone_->checkpoint()(std::ssize(neighbours) * block);
          for (const int other : neighbours) kept += exceeds_margin(products(other, first));
        }
        removed.col(k).template segment<block>(first) = is_removed;
        created.col(k).template segment<block>(first) = is_removed * kept;
      }
    });
    Estimate cuts{Counts::Constant(padded, prior_removed), Counts::Constant(padded, prior_created),
                  static_cast<double>(rays.size() + 1) / static_cast<double>(drawn + 1)};
    for (Index k = 0; k < removed.cols(); ++k) {
      cuts.removed += removed.col(k);
      cuts.created += created.col(k);
    }
    return cuts;
  }

  [[nodiscard]] bool any_cuts_off(int ray, Index count) const {
    for (Index first = 0; first < count; first += block) {
      if (products(ray, first).minCoeff() < -margin) return true;
    }
    return false;
  }

  [[nodiscard]] Block products(int ray, Index first) const {
    const Vector<Scalar>& y = cone_->ray(ray);
    Block sum = Block::Zero();
    for (Index k = 0; k < y.size(); ++k)
      sum += to_double(y[k]) * normals_.col(k).template segment<block>(first).array();
    return sum;
  }

  /// 1 or 0 for each entry.
  static Block exceeds_margin(Block values) {
    for (double& value : values) value = value > margin ? 1 : 0;
    return values;
  }

  /// The sequence of `std::minstd_rand`, whose header every program would have to compile.
  Index below(Index bound) {
    random_ = random_ * 48271 % 2147483647;
    return static_cast<Index>(random_) % bound;
  }

  void exchange(Index i, Index j) {
    if (i == j) return;
    normals_.row(i).swap(normals_.row(j));
    std::swap(items_[i], items_[j]);
  }

  void remove(Index i) {
    exchange(i, size() - 1);
    items_.pop_back();
    normals_.row(size()).setZero();
  }

  DoubleDescription<Scalar>* cone_;
  Matrix<Real> normals_;  // one in each row; the rows come in whole blocks, padded with zeros
  std::vector<Item> items_;
  std::uint64_t random_ = 1;  // the same numbers in each run
};

}  // namespace recone::detail
