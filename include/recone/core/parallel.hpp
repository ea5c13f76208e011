// Independent jobs, for the threads of a crew. Without a crew they run in order.
#pragma once

#include <algorithm>
#include <atomic>
#include <concepts>
#include <cstddef>
#include <exception>
#include <functional>

#include "recone/core/crew.hpp"

namespace recone::detail {

/// Calls `work(job, thread)` for each job below `count`. The number of a thread is below `count`
/// too. What a job throws is thrown here.
inline void run_each(Crew* crew, std::size_t count,
                     const std::function<void(std::size_t, std::size_t)>& work) {
  const std::size_t threads = crew != nullptr ? std::min(crew->size(), count) : 1;
  if (threads <= 1) {
    for (std::size_t job = 0; job < count; ++job) work(job, 0);
    return;
  }
  std::atomic<std::size_t> next = 0;
  std::atomic<bool> has_failed = false;
  std::exception_ptr error;
  crew->share(threads - 1, [&](Crew::Seat seat) {
    try {
      for (std::size_t job = next++; job < count; job = next++) work(job, seat.index);
    } catch (...) {
      next = count;
      if (!has_failed.exchange(true)) error = std::current_exception();
    }
  });
  if (error) std::rethrow_exception(error);
}

/// Calls `work(k)` for each k below `count`. A thread takes a `batch` of them at a time.
template <std::invocable<std::size_t> Work>
void run_in_batches(Crew* crew, std::size_t count, std::size_t batch, Work work) {
  run_each(crew, (count + batch - 1) / batch, [&](std::size_t job, std::size_t /*thread*/) {
    for (std::size_t k = job * batch; k < std::min(count, (job + 1) * batch); ++k) work(k);
  });
}

inline void run_both(Crew* crew, const std::function<void()>& first,
                     const std::function<void()>& second) {
  run_each(crew, 2,
           [&](std::size_t job, std::size_t /*thread*/) { job == 0 ? first() : second(); });
}

}  // namespace recone::detail
