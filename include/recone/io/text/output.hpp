// Buffered text with numbers that no locale can change.
#pragma once

#include <array>
#include <charconv>
#include <concepts>
#include <cstddef>
#include <ostream>
#include <string>
#include <string_view>

#include "recone/core/scalar.hpp"

namespace recone::detail {

/// `value` rounded to `digits` significant digits.
inline std::string with_digits(double value, int digits = 6) {
  std::array<char, 32> text{};
  char* const end = text.data() + text.size();
  value = value == 0 ? 0 : value;
  return {text.data(),
          std::to_chars(text.data(), end, value, std::chars_format::general, digits).ptr};
}

template <class T>
concept HasColumns = requires(const T matrix) { matrix.col(matrix.cols()); };

/// Floating-point numbers get the shortest digits that read back the same. An exact number is
/// written as the nearest double. Nothing is complete before `flush()`.
class Output {
 public:
  explicit Output(std::ostream& stream) : stream_(&stream) {}

  Output& operator<<(std::string_view text) {
    buffer_ += text;
    if (buffer_.size() >= capacity) flush();
    return *this;
  }

  Output& operator<<(char letter) {
    buffer_ += letter;
    return *this;
  }

  template <std::integral Integer>
  Output& operator<<(Integer value) {
    return digits(value);
  }

  template <Number Scalar>
  Output& operator<<(const Scalar& value) {
    if (value == 0) return *this << '0';
    if constexpr (Exact<Scalar>) {
      return digits(to_double(value));
    } else {
      return digits(value);
    }
  }

  /// Column `j` of `matrix`, with `separator` between its entries.
  template <HasColumns Columns>
  void column(const Columns& matrix, Index j, char separator) {
    const auto entries = matrix.col(j);
    for (Index i = 0; i < entries.size(); ++i) (i == 0 ? *this : *this << separator) << entries[i];
  }

  void flush() {
    stream_->write(buffer_.data(), std::ssize(buffer_));
    buffer_.clear();
  }

 private:
  static constexpr std::size_t capacity = 1 << 16;

  template <class Value>
    requires std::is_arithmetic_v<Value>
  Output& digits(Value value) {
    const char* const end =
        std::to_chars(digits_.data(), digits_.data() + digits_.size(), value).ptr;
    return *this << std::string_view(digits_.data(), end);
  }

  std::ostream* stream_;
  std::string buffer_;
  std::array<char, 64> digits_{};
};

}  // namespace recone::detail
