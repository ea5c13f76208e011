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

  void allow_threads(int threads) { threads_ = threads; }
  [[nodiscard]] AdjacencySearch& search() { return searches_.front().search; }

  /// Visits `rays` in order, each with its neighbours among `wanted`, in a pointed cone of
  /// `dimension`.
  void run(const Incidence& incidence, int dimension, std::span<const int> rays,
           const Incidence::Bits& wanted, Checkpoint checkpoint, const Visit& visit) {
    const std::size_t jobs = (rays.size() + batch - 1) / batch;
    const std::size_t threads = std::clamp<std::size_t>(rays.size() / least_share, 1, threads_);
    searches_.resize(std::max(searches_.size(), threads));
    found_.resize(std::max(found_.size(), std::min(jobs, Lookahead::window) * batch));
    const auto end_of = [&](std::size_t job) { return std::min(rays.size(), (job + 1) * batch); };
    const auto work = [&](std::size_t job, std::size_t thread) {
      for (std::size_t k = job * batch; k < end_of(job); ++k) {
        checkpoint(incidence.search_work(rays[k]));
        found_[k % found_.size()] =
            searches_[thread].search.neighbours(incidence, rays[k], dimension, &wanted);
      }
    };
    const auto use = [&](std::size_t job) {
      checkpoint();
      for (std::size_t k = job * batch; k < end_of(job); ++k)
        visit(rays[k], found_[k % found_.size()]);
      return true;
    };
    Lookahead({[&] { return jobs; }, [](std::size_t) { return true; }, work, use}, 0)
        .run(threads - 1);
  }

 private:
  /// Starting a thread pays if it gets this many rays.
  static constexpr std::size_t least_share = 32;
  /// The rays in one job.
  static constexpr std::size_t batch = 16;

  /// Aligned to a cache line, so that threads do not share one.
  struct alignas(64) Searcher {
    AdjacencySearch search;
  };

  int threads_ = 1;
  std::vector<Searcher> searches_{1};
  std::vector<std::vector<int>> found_;
};

}  // namespace recone::detail
