// Visiting the edges around a list of rays.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "recone/core/lookahead.hpp"
#include "recone/geometry/adjacency.hpp"

namespace recone::detail {

/// Finding neighbours only reads the incidences, so threads can share a long list.
class EdgeWalk {
 public:
  using Visit = std::function<void(int ray, const std::vector<int>& neighbours)>;

  /// From here on, searches take long and differ widely.
  static constexpr int many_dimensions = 8;

  void share_with(Crew* crew) { crew_ = crew; }
  [[nodiscard]] Crew* crew() const { return crew_; }
  [[nodiscard]] AdjacencySearch& search() { return searches_.front().search; }

  /// Visits `rays` in order, each with its neighbours among `wanted`, in a pointed cone of
  /// `dimension`. Before that, `inspect` sees each on any thread, with its place in `rays`. Either
  /// may be empty.
  void run(const Incidence& incidence, int dimension, std::span<const int> rays,
           const Incidence::Bits& wanted, Checkpoint checkpoint, const Visit& visit,
           const Visit& inspect = {}) {
    const std::size_t threads = threads_for(incidence, dimension, rays);
    searches_.resize(std::max(searches_.size(), threads));
    const auto find = [&](std::size_t k, std::size_t thread) -> const std::vector<int>& {
      checkpoint(incidence.search_work(rays[k]));
      checkpoint.now_and_then(k + 1);
      const auto& found =
          searches_[thread].search.neighbours(incidence, rays[k], dimension, &wanted);
      if (inspect) inspect(static_cast<int>(k), found);
      return found;
    };
    if (threads == 1) {
      for (std::size_t k = 0; k < rays.size(); ++k) {
        const std::vector<int>& found = find(k, 0);
        if (visit) visit(rays[k], found);
      }
      return;
    }

    const std::size_t batch =
        dimension >= many_dimensions
            ? 1
            : std::clamp<std::size_t>(rays.size() / (batch_limit * threads), 1, batch_limit);
    const std::size_t jobs = (rays.size() + batch - 1) / batch;
    found_.resize(std::max(found_.size(), std::min(jobs, Lookahead::window) * batch));
    const auto end_of = [&](std::size_t job) { return std::min(rays.size(), (job + 1) * batch); };
    const auto work = [&](std::size_t job, std::size_t thread) {
      for (std::size_t k = job * batch; k < end_of(job); ++k)
        found_[k % found_.size()] = find(k, thread);
    };
    const auto use = [&](std::size_t job) {
      for (std::size_t k = job * batch; visit && k < end_of(job); ++k)
        visit(rays[k], found_[k % found_.size()]);
      return true;
    };
    Lookahead(*crew_, {[&] { return jobs; }, [](std::size_t) { return true; }, work, use})
        .run(threads - 1);
  }

 private:
  /// The most rays in one job.
  static constexpr std::size_t batch_limit = 16;

  /// A thread pays if it gets `least_rays`, or in many dimensions, where each search
  /// sieves all rays, `least_words`.
  [[nodiscard]] std::size_t threads_for(const Incidence& incidence, int dimension,
                                        std::span<const int> rays) const {
    constexpr std::size_t least_rays = 16, least_words = 2000;
    if (crew_ == nullptr || crew_->size() == 1) return 1;
    std::size_t shares = rays.size() / least_rays;
    if (dimension >= many_dimensions) {
      std::size_t words = 0;
      for (const int ray : rays) words += incidence.sieve_work(ray);
      shares = std::max(shares, std::min(rays.size(), 1 + (words / least_words)));
    }
    return std::clamp<std::size_t>(shares, 1, crew_->size());
  }

  /// Aligned to a cache line, so that threads do not share one.
  struct alignas(64) Searcher {
    AdjacencySearch search;
  };

  Crew* crew_ = nullptr;
  std::vector<Searcher> searches_{1};
  std::vector<std::vector<int>> found_;
};

}  // namespace recone::detail
