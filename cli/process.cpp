// Cores, signals and memory.
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <bit>
#include <csignal>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <thread>

#ifdef __GLIBC__
#include <malloc.h>
#include <sched.h>
#include <sys/mman.h>
#endif

#ifdef RECONE_HAS_GMP
#include <gmp.h>
#endif

#include "failure.hpp"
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

#ifdef __GLIBC__
/// Page faults would take a tenth of a small run, and dominate reading a large file. So freed
/// blocks are reused, not handed back, and the heap goes on from the border of a huge page.
void avoid_page_faults() {
  constexpr std::size_t huge_page = 2 << 20;
  constexpr int reserve = 64 << 20;
  mallopt(M_MMAP_THRESHOLD, reserve / 2);
  mallopt(M_TRIM_THRESHOLD, 2 * reserve);
  mallopt(M_TOP_PAD, reserve);
  void* const end_before = sbrk(0);
  void* const block = std::malloc(huge_page / 2);  // makes the heap grow by the padding
  mallopt(M_TOP_PAD, huge_page);
  const auto address = [](const void* pointer) { return std::bit_cast<std::uintptr_t>(pointer); };
  const std::size_t gap = huge_page - (address(block) % huge_page);
  static void* volatile skipped = block;
  if (skipped != nullptr && address(sbrk(0)) - address(end_before) >= reserve) {
    madvise(static_cast<char*>(block) + gap, reserve - huge_page, MADV_HUGEPAGE);
    skipped = std::realloc(block, gap);  // never used, so it takes no memory
  }
}
#endif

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
  avoid_page_faults();
#endif
}

const std::atomic<bool>* catch_interrupt() {
  struct sigaction action{};
  action.sa_handler = on_interrupt;
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  return &interrupted;
}

#ifdef RECONE_HAS_GMP
void report_gmp_failures(const std::string& file) {
  static const std::string message = "recone: " + file + ": out of memory\n";
  static constexpr auto resize = [](void* block, std::size_t /*old_size*/, std::size_t size) {
    if (void* const resized = std::realloc(block, size)) return resized;
    write_standard_error(message);
    std::_Exit(static_cast<int>(ExitCode::bad_input));
  };
  mp_set_memory_functions([](std::size_t size) { return resize(nullptr, 0, size); }, resize,
                          nullptr);
}
#endif

bool errors_go_to_terminal() { return isatty(STDERR_FILENO) != 0; }

void write_standard_error(std::string_view text) {
  std::fwrite(text.data(), 1, text.size(), stderr);
}

}  // namespace recone::cli
