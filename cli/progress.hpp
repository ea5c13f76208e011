// One line on the terminal that tells how a long run is going.
#pragma once

#include <cmath>
#include <string>

#include "recone/core/options.hpp"
#include "recone/io/text/output.hpp"
#include "system.hpp"

namespace recone::cli {

/// It appears only once a run is long enough to wait for, and is erased at the end.
class ProgressLine {
 public:
  ProgressLine() = default;
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine() {
    if (shown_at_ > 0) write_standard_error(erase_line);
  }

  void show(const Progress& progress) {
    if (progress.seconds < shown_at_ + interval) return;
    shown_at_ = progress.seconds;
    std::string line = std::string(erase_line).append(progress.step) + ": ";
    if (progress.found > 0) {
      line +=
          std::to_string(progress.found) + " found, " + std::to_string(progress.open) + " open, ";
    }
    if (progress.scalar_problems > 0)
      line += std::to_string(progress.scalar_problems) + " solves, ";
    if (std::isfinite(progress.error)) {
      line += (progress.phase == Phase::recession_cone ? "delta " : "epsilon ") +
              detail::with_digits(progress.error, 2) + ", ";
    }
    write_standard_error(line + std::to_string(static_cast<long>(progress.seconds)) + " s");
  }

 private:
  static constexpr double interval = 0.2;  // seconds
  static constexpr const char* erase_line = "\r\x1B[K";

  double shown_at_ = 0;
};

}  // namespace recone::cli
