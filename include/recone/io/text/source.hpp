// The decoded text of one input file, and the messages about it.
#pragma once

#include <algorithm>
#include <concepts>
#include <filesystem>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "recone/io/text/bytes.hpp"
#include "recone/io/text/decode.hpp"
#include "recone/io/text/gzip.hpp"

namespace recone::detail {

/// A line or a key of a file, at which an error can be reported.
template <class T>
concept Place = requires(const T& place) { place.fail(std::string()); };

class Source {
 public:
  Source(std::string name, std::string bytes) : name_(std::move(name)) {
    require_file_size(name_, bytes.size());
    if (is_gzip(bytes)) bytes = gunzipped(name_, bytes);
    text_ = decoded(name_, std::move(bytes));
  }

  explicit Source(const std::filesystem::path& path) : Source(path.string(), read_bytes(path)) {}

  [[nodiscard]] const std::string& name() const { return name_; }
  /// Its only zero byte is the one at `text().size()`.
  [[nodiscard]] const std::string& text() const { return text_; }

  [[noreturn]] void fail(std::string_view cause) const { throw ReadError(name_, cause); }

  [[noreturn]] void fail_at(Index line, std::string_view cause) const {
    fail("line " + std::to_string(line) + ": " + std::string(cause));
  }

  void warn(const std::string& cause) { warnings_.push_back(name_ + ": " + cause); }

  void warn_at(Index line, const std::string& cause) {
    warn("line " + std::to_string(line) + ": " + cause);
  }

  /// Whether a warning already ends in `cause`. What may recur on every line is told only once.
  [[nodiscard]] bool has_warned(std::string_view cause) const {
    return std::ranges::any_of(warnings_,
                               [&](const std::string& given) { return given.ends_with(cause); });
  }

  [[nodiscard]] std::vector<std::string>& warnings() { return warnings_; }

  /// Why `count` of `what` ("rows", …) cannot be accepted from this file; empty if it can.
  [[nodiscard]] std::string excess(Index count, std::string_view what, Index limit,
                                   Index undescribed = input_limit::undescribed) const {
    if (count <= limit && count <= undescribed + std::ssize(text_)) return {};
    const std::string amount = std::to_string(count) + " " + std::string(what);
    if (count > limit) return amount + " are more than the limit of " + std::to_string(limit);
    return amount + " are beyond the limit for a file of " + std::to_string(text_.size()) +
           " bytes, which cannot describe them";
  }

  /// Runs a reader. What the problem classes refuse becomes an error about this file.
  template <std::invocable Read>
  auto blame(Read read) const {
    try {
      return read();
    } catch (const ReadError&) {
      throw;
    } catch (const InvalidArgument& error) {
      fail(error.what());
    }
  }

 private:
  std::string name_, text_;
  std::vector<std::string> warnings_;
};

}  // namespace recone::detail
