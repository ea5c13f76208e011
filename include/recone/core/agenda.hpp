// The order in which the facets of a changing hull are tested.
#pragma once

#include <algorithm>
#include <atomic>
#include <concepts>
#include <cstddef>
#include <utility>
#include <vector>

#include "recone/core/lookahead.hpp"

namespace recone::detail {

/// A priority queue that works in rounds. A new item waits for the next round, in which items are
/// taken by priority. The next few items become numbered jobs, which other threads may read. A
/// round begins shortly before the previous one ends, so that no thread runs out of work. None of
/// this depends on the number of threads.
template <std::default_initializable Task>
class Agenda {
 public:
  struct Job {
    Task task{};
    int item = 0;
    std::atomic<bool> dropped = false;
  };

  /// The number of jobs created so far.
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] const Job& operator[](std::size_t job) const { return jobs_[job % jobs_.size()]; }
  /// The number of items that are neither finished nor dropped.
  [[nodiscard]] std::size_t open() const { return open_; }

  /// Queues the item for the next round. If it is on the agenda already, that entry is dropped.
  void add(int item, double priority) {
    drop(item);
    if (item >= std::ssize(places_)) places_.resize(item + 1);
    places_[item].ticket = ++tickets_;
    next_round_.push_back({priority, tickets_, item});
    ++open_;
  }

  void drop(int item) {
    if (item >= std::ssize(places_) || places_[item].ticket == 0) return;
    --open_;
    if (Job* const job = std::exchange(places_[item], {}).job) {
      job->dropped = true;
      --open_jobs_;
    }
  }

  /// Ends a job and all before it, and returns its item.
  int finish(std::size_t job) {
    finished_ = job + 1;
    const int item = (*this)[job].item;
    drop(item);
    return item;
  }

  /// Drops the open jobs whose items are `needless`.
  template <std::predicate<int> Needless>
  void drop_jobs_if(Needless needless) {
    for (std::size_t job = finished_; job < size_; ++job) {
      if (!(*this)[job].dropped && needless((*this)[job].item)) drop((*this)[job].item);
    }
  }

  /// Turns items into jobs. `describe` writes the task of each, or returns false to drop the item.
  /// Returns whether a new round began.
  template <std::predicate<int, Task&> Describe>
  bool fill(Describe describe) {
    bool began = false;
    while (size_ < finished_ + (open_jobs_ == 0 ? jobs_.size() : Lookahead::window)) {
      if (round_.empty()) {
        if (next_round_.empty() || open_jobs_ >= overlap) break;
        begin_round();
        began = true;
        continue;
      }
      const Entry entry = round_.back();
      round_.pop_back();
      if (is_stale(entry)) continue;
      Job& job = jobs_[size_ % jobs_.size()];
      if (!describe(entry.item, job.task)) {
        drop(entry.item);
        continue;
      }
      ++size_;
      job.item = entry.item;
      job.dropped = false;
      places_[entry.item].job = &job;
      ++open_jobs_;
    }
    return began;
  }

 private:
  struct Entry {
    double priority;
    std::size_t ticket;
    int item;
  };

  struct Place {
    std::size_t ticket = 0;  // of the item's entry; 0 if it has none
    Job* job = nullptr;
  };

  /// A round begins when fewer jobs than this are left of the previous one.
  static constexpr std::size_t overlap = 4;

  [[nodiscard]] bool is_stale(const Entry& entry) const {
    return places_[entry.item].ticket != entry.ticket;
  }

  void begin_round() {
    round_.swap(next_round_);
    std::erase_if(round_, [this](const Entry& entry) { return is_stale(entry); });
    std::sort(round_.begin(), round_.end(), [](const Entry& a, const Entry& b) {
      return a.priority != b.priority ? a.priority < b.priority : b.item < a.item;
    });
  }

  std::vector<Entry> round_, next_round_;  // the last of a round comes first
  std::vector<Place> places_;
  /// A ring buffer. It has one spare slot, so that the list can go on when a whole window of jobs
  /// is dropped.
  std::vector<Job> jobs_ = std::vector<Job>(Lookahead::window + 1);
  std::size_t size_ = 0, finished_ = 0, tickets_ = 0, open_ = 0, open_jobs_ = 0;
};

}  // namespace recone::detail
