// Cores, signals and memory.
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <csignal>
#include <cstdio>
#include <ctime>
#include <thread>

#ifdef __GLIBC__
#include <malloc.h>
#include <sched.h>
#endif

#include "system.hpp"

namespace recone::cli {
namespace {

// A signal handler can reach nothing but globals.
std::atomic<bool> interrupted = false;
std::atomic<long> interrupted_at = 0;

/// Tools such as `timeout` send the signal twice in a row, so only a later one is fatal.
void on_interrupt(int signal) {
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC, &now);
  const long milliseconds = (1000 * now.tv_sec) + (now.tv_nsec / 1'000'000);
  if (!interrupted.exchange(true)) {
    interrupted_at = milliseconds;
  } else if (interrupted_at != 0 && milliseconds - interrupted_at >= 1000) {
    std::signal(signal, SIG_DFL);
    std::raise(signal);
  }
}

}  // namespace

int core_count() {
#ifdef __GLIBC__
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof(cores), &cores) == 0) return CPU_COUNT(&cores);
#endif
  return std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
}

void prepare_process() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
#ifdef __GLIBC__
  // Freed blocks are reused, not handed back: faulting pages in again would dominate a short run.
  constexpr int large = 32 << 20;
  mallopt(M_MMAP_THRESHOLD, large);
  mallopt(M_TRIM_THRESHOLD, 2 * large);
#endif
}

const std::atomic<bool>* catch_interrupt() {
  struct sigaction action{};
  action.sa_handler = on_interrupt;
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  return &interrupted;
}

bool errors_go_to_terminal() { return isatty(STDERR_FILENO) != 0; }

void write_standard_error(std::string_view text) {
  std::fwrite(text.data(), 1, text.size(), stderr);
}

}  // namespace recone::cli
