// Reading the bytes of a file or a pipe, within the limit on their number.
#pragma once

#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

#include "recone/io/read_error.hpp"
#include "recone/io/text/limits.hpp"

namespace recone::detail {

/// `when` ends the message, as in " when unpacked".
inline void require_file_size(std::string_view file, std::uintmax_t bytes,
                              std::string_view when = "") {
  if (std::cmp_less_equal(bytes, input_limit::file_bytes)) return;
  throw ReadError(file, "is larger than the limit of " +
                            std::to_string(input_limit::file_bytes >> 20) + " MiB" +
                            std::string(when));
}

[[noreturn]] inline void throw_unreadable(std::string_view file) {
  throw ReadError(file, "cannot be read: " + std::generic_category().message(errno));
}

/// All that is left of an open stream. A right `expected_size` saves copying.
inline std::string read_stream(std::FILE* stream, std::string_view name,
                               std::size_t expected_size = 1 << 16) {
  std::string bytes;
  for (std::size_t more = expected_size + 1;; more = 1 << 20) {
    const std::size_t held = bytes.size();
    bytes.resize(held + more);
    bytes.resize(held + std::fread(&bytes[held], 1, more, stream));
    if (std::ferror(stream) != 0) throw_unreadable(name);
    require_file_size(name, bytes.size());
    if (bytes.size() < held + more) return bytes;
  }
}

inline std::string read_bytes(const std::filesystem::path& path) {
  const std::string name = path.string();
  const auto close = [](std::FILE* open) { static_cast<void>(std::fclose(open)); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(name.c_str(), "rb"), close);
  if (!file) throw_unreadable(name);
  std::error_code unknown;
  const std::uintmax_t size = std::filesystem::file_size(path, unknown);
  if (unknown) return read_stream(file.get(), name);
  require_file_size(name, size);
  return read_stream(file.get(), name, size);
}

}  // namespace recone::detail
