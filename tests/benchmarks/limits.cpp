// How soon a run heeds its limits. For each problem file, this measures the longest gap between two
// checks of the limits, and how long after its time limit the run returns. Exits with 1 if either
// is over a second.
//
//     limits_benchmark SECONDS [--certificates] FILE_OR_FOLDER...
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <exception>
#include <filesystem>
#include <set>
#include <string>
#include <variant>
#include <vector>

#include "../../cli/instances.hpp"

namespace {

/// Receives a report at every check.
class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(Clock::now() - start_).count();
  }

  void note(std::string_view step) {
    const double now = seconds();
    if (now - last_ > longest_) {
      longest_ = now - last_;
      longest_step_ = step_;
    }
    last_ = now;
    step_ = step;
  }

  [[nodiscard]] double longest() const { return longest_; }
  [[nodiscard]] std::string longest_step() const { return std::string(longest_step_); }

 private:
  using Clock = std::chrono::steady_clock;

  Clock::time_point start_ = Clock::now();
  double last_ = 0, longest_ = 0;
  std::string_view step_ = "reading", longest_step_ = step_;
};

struct Delay {
  double gap = 0, overrun = 0;
};

/// As in the command, the time limit covers reading too.
Delay measure(const std::filesystem::path& path, recone::Options options) {
  const double limit = options.time_limit;
  Stopwatch watch;
  options.pace.report_interval = 0;
  options.progress = [&](const recone::Progress& progress) { watch.note(progress.step); };
  try {
    const auto file = recone::read_any_problem(path, {.limits = options});
    options.time_limit = std::max(0.0, limit - watch.seconds());
    std::visit([&](const auto& problem) { recone::solve(problem, options); }, file.problem);
  } catch (const recone::Stopped&) {
    watch.note("stopped");
  }
  watch.note("returned");
  const Delay delay{watch.longest(), std::max(0.0, watch.seconds() - limit)};
  std::printf("%7.3f %7.3f  %-15s %s\n", delay.gap, delay.overrun, watch.longest_step().c_str(),
              path.c_str());
  std::fflush(stdout);
  return delay;
}

void collect(const std::filesystem::path& place, std::set<std::filesystem::path>& files) {
  if (!std::filesystem::is_directory(place)) {
    if (place.extension() != ".expected") files.insert(place);
    return;
  }
  for (const auto& entry : std::filesystem::directory_iterator(place)) collect(entry, files);
}

int run(const std::vector<std::string>& words) {
  recone::Options options{.time_limit = std::stod(words.at(0))};
  std::set<std::filesystem::path> files;
  for (auto word = words.begin() + 1; word != words.end(); ++word) {
    if (*word == "--certificates") {
      options.certificates = true;
    } else {
      collect(*word, files);
    }
  }
  Delay worst;
  int count = 0;
  std::puts("    gap overrun  gap in          file");
  for (const std::filesystem::path& path : files) {
    try {
      const Delay delay = measure(path, options);
      worst = {std::max(worst.gap, delay.gap), std::max(worst.overrun, delay.overrun)};
      ++count;
    } catch (const std::exception& error) {
      std::printf("refused: %s\n", error.what());
    }
  }
  std::printf("%d files: longest gap %.3f s, longest overrun %.3f s\n", count, worst.gap,
              worst.overrun);
  return count > 0 && std::max(worst.gap, worst.overrun) <= 1 ? 0 : 1;
}

}  // namespace

int main(int argc, char** argv) {
  try {
    return run({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::printf("%s\nusage: limits_benchmark SECONDS [--certificates] FILE_OR_FOLDER...\n",
                error.what());
    return 2;
  }
}
