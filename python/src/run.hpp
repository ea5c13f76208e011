// One run as Python controls it: its options, its callbacks and its cancellation.
#pragma once

#include <atomic>
#include <optional>
#include <utility>

#include "arrays.hpp"
#include "problem.hpp"

namespace recone::python {

template <class Work>
auto without_gil(Work work) {
  const nb::gil_scoped_release released;
  return work();
}

/// An answer crosses to Python as (outcome, x, value, lower_bound).
inline nb::tuple answer_fields(WeightedSum<double> sum) {
  return nb::make_tuple(static_cast<int>(sum.outcome), array_of(std::move(sum.x)),
                        array_of(std::move(sum.value)), sum.lower_bound);
}

inline WeightedSum<double> answer_of(nb::handle fields) {
  const auto outcome = static_cast<Outcome>(nb::cast<int>(fields[0]));
  if (outcome != Outcome::optimal) return {outcome};
  return {outcome, vector_of(fields[1]), vector_of(fields[2]),
          nb::cast<std::optional<double>>(fields[3])};
}

/// An exception in a callback cancels the run and is kept, so that the partial result survives it.
class Run {
 public:
  void cancel() { cancelled_ = true; }
  [[nodiscard]] bool is_cancelled() const { return cancelled_; }
  /// Hands over the first exception of a callback, or None.
  nb::object take_error() { return std::exchange(error_, nb::none()); }

  /// `given` must outlive the options.
  Options options(const nb::dict& given) {
    Options options{.epsilon = nb::cast<std::optional<double>>(given["epsilon"]),
                    .delta = nb::cast<double>(given["delta"]),
                    .norm = nb::cast<double>(given["norm"]),
                    .section = static_cast<Section>(nb::cast<int>(given["section"])),
                    .strategy = static_cast<Strategy>(nb::cast<int>(given["strategy"])),
                    .certificates = nb::cast<bool>(given["certificates"]),
                    .threads = nb::cast<int>(given["threads"]),
                    .time_limit = nb::cast<double>(given["time_limit"]),
                    .scalar_problem_limit = nb::cast<std::size_t>(given["scalar_problem_limit"]),
                    .cancel = &cancelled_};
    if (const nb::handle show = given["progress"]; !show.is_none()) {
      options.progress = [this, show](const Progress& now) { report(show, now); };
    }
    return options;
  }

  /// `function` takes w and the weight that breaks ties. It must outlive the oracle.
  Oracle oracle(nb::handle function) {
    return [this, function](const Request& request) {
      WeightedSum<double> sum{Outcome::stopped};
      guarded([&] { sum = answer_of(function(array_of(request.w), array_of(request.tie))); });
      return sum;
    };
  }

 private:
  /// In seconds. Reports come after each scalar problem, and each would wait for the GIL.
  static constexpr double least_report_interval = 0.1;

  void report(nb::handle show, const Progress& now) {
    if (reported_at_ && now.seconds - *reported_at_ < least_report_interval) return;
    reported_at_ = now.seconds;
    guarded(
        [&] { show(now.step, now.scalar_problems, now.found, now.open, now.error, now.seconds); });
  }

  template <class Call>
  void guarded(Call call) {
    const nb::gil_scoped_acquire acquired;
    try {
      call();
    } catch (const nb::python_error& error) {
      if (error_.is_none()) error_ = nb::borrow(error.value());
      cancel();
    }
  }

  std::atomic<bool> cancelled_ = false;
  std::optional<double> reported_at_;
  nb::object error_ = nb::none();
};

}  // namespace recone::python
