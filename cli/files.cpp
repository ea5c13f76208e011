// Writing outputs so that no failure goes unnoticed and no half of a file is left.
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <streambuf>
#include <system_error>

#include "failure.hpp"
#include "system.hpp"

namespace recone::cli {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail(const std::string& name, int error) {
  throw Failure(name + ": cannot be written: " + std::generic_category().message(error));
}

/// Unbuffered, since every writer collects its text itself.
class Descriptor : public std::streambuf {
 public:
  Descriptor(int descriptor, std::string name) : descriptor_(descriptor), name_(std::move(name)) {
    check(descriptor);
  }
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() override {
    if (descriptor_ > STDERR_FILENO) close(descriptor_);
  }

  void fill(const Writer& writer) {
    std::ostream stream(this);
    stream.exceptions(std::ios::badbit);
    writer(stream);
  }

  void check(int result) const {
    if (result < 0) fail(name_, errno);
  }

 protected:
  std::streamsize xsputn(const char* text, std::streamsize size) override {
    for (std::streamsize done = 0; done < size;) {
      const ssize_t written = write(descriptor_, text + done, size - done);
      if (written < 0 && errno != EINTR) fail(name_, errno);
      if (written > 0) done += written;
    }
    return size;
  }

  int_type overflow(int_type letter) override {
    const char byte = traits_type::to_char_type(letter);
    if (letter != traits_type::eof()) xsputn(&byte, 1);
    return traits_type::not_eof(letter);
  }

 private:
  int descriptor_;
  std::string name_;
};

/// The file behind any symbolic links, even if it does not exist yet.
fs::path target_of(const std::string& path) {
  constexpr int most_links = 40;
  std::error_code error;
  fs::path target = fs::absolute(path, error);
  for (int link = 0; link < most_links && fs::is_symlink(target, error); ++link) {
    target = target.parent_path() / fs::read_symlink(target, error);
  }
  const fs::path resolved = fs::weakly_canonical(target, error);
  return error ? target : resolved;
}

/// A device or a pipe, which must be written in place.
bool is_stream(const std::string& path) {
  std::error_code error;
  return fs::is_other(path, error);
}

/// The permissions of the file that is replaced, or else those that a new file would get.
mode_t permissions_for(const fs::path& target) {
  struct stat old{};
  if (stat(target.c_str(), &old) == 0) return old.st_mode & ACCESSPERMS;
  const mode_t mask = umask(0);
  umask(mask);
  return DEFFILEMODE & ~mask;
}

}  // namespace

bool is_standard_output(const std::string& path) { return same_file(path, "/dev/stdout"); }

void write_standard_output(const Writer& write) {
  Descriptor(STDOUT_FILENO, "standard output").fill(write);
}

void write_file(const std::string& path, const Writer& write) {
  if (is_standard_output(path)) return write_standard_output(write);
  if (is_stream(path)) return Descriptor(open(path.c_str(), O_WRONLY), path).fill(write);
  const fs::path target = target_of(path);
  std::string draft = target.parent_path() / ".recone-XXXXXX";
  const int descriptor = mkstemp(draft.data());
  Descriptor file(descriptor, path);
  try {
    file.fill(write);
    fchmod(descriptor, permissions_for(target));  // some file systems have no permissions
    file.check(fsync(descriptor));
    file.check(std::rename(draft.c_str(), target.c_str()));
  } catch (...) {
    unlink(draft.c_str());
    throw;
  }
}

void require_writable(const std::string& path) {
  if (is_standard_output(path) || is_stream(path)) return;
  const fs::path target = target_of(path);
  std::error_code error;
  if (fs::is_directory(target, error)) fail(path, EISDIR);
  if (access(target.c_str(), W_OK) != 0 && errno != ENOENT) fail(path, errno);
  if (access(target.parent_path().c_str(), W_OK | X_OK) != 0) fail(path, errno);
}

bool same_file(const std::string& first, const std::string& second) {
  std::error_code error;
  return fs::equivalent(first, second, error) || target_of(first) == target_of(second);
}

}  // namespace recone::cli
