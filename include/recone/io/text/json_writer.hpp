// A JSON writer that streams its output, and builds no document in memory.
#pragma once

#include <concepts>
#include <optional>
#include <ostream>
#include <ranges>
#include <span>
#include <string_view>

#include "recone/io/text/output.hpp"
#include "recone/io/text/unicode.hpp"

namespace recone::detail {

class JsonWriter {
 public:
  explicit JsonWriter(std::ostream& stream) : out_(stream) {}

  /// From now on, exact numbers are written as strings such as "-7/3".
  void use_fractions() { fractions_ = true; }
  [[nodiscard]] bool uses_fractions() const { return fractions_; }

  JsonWriter& key(std::string_view name) {
    separate();
    out_ << (depth_ == 1 ? "\n  \"" : "\"") << name << (depth_ == 1 ? "\": " : "\":");
    first_ = true;
    return *this;
  }

  template <std::invocable Members>
  void object(Members members) {
    nest('{', members, depth_ == 0 ? "\n}\n" : "}");
    if (depth_ == 0) out_.flush();
  }

  template <std::invocable Elements>
  void array(Elements elements) {
    nest('[', elements, "]");
  }

  void value(std::string_view text) {
    separate();
    out_ << '"';
    for (const char letter : printable(text)) {
      if (letter == '"' || letter == '\\') out_ << '\\';
      out_ << letter;
    }
    out_ << '"';
  }

  void value(std::optional<bool> truth) {
    separate();
    if (truth) {
      out_ << (*truth ? "true" : "false");
    } else {
      out_ << "null";
    }
  }

  template <std::integral Integer>
    requires(!std::same_as<Integer, bool>)
  void value(Integer number) {
    separate();
    out_ << number;
  }

  /// JSON has no infinity, so that becomes null.
  template <Number Scalar>
  void value(const Scalar& number) {
    if constexpr (Exact<Scalar>) {
      if (fractions_) return value(std::string_view(ScalarTraits<Scalar>::to_string(number)));
      value(to_double(number));
    } else {
      separate();
      is_finite(number) ? out_ << number : out_ << "null";
    }
  }

  template <std::ranges::range Range>
  void list(const Range& range) {
    array([&] {
      for (const auto& element : range) value(element);
    });
  }

  template <Number Scalar>
  void value(const Vector<Scalar>& vector) {
    list(std::span(vector.data(), vector.size()));
  }

  /// A list of the columns.
  template <Number Scalar>
  void value(const Matrix<Scalar>& matrix) {
    array([&] {
      for (Index j = 0; j < matrix.cols(); ++j) {
        list(std::span(matrix.data() + (j * matrix.rows()), matrix.rows()));
      }
    });
  }

 private:
  void separate() {
    if (!first_) out_ << ',';
    first_ = false;
  }

  template <std::invocable Contents>
  void nest(char open, Contents& contents, std::string_view close) {
    separate();
    out_ << open;
    first_ = true;
    ++depth_;
    contents();
    --depth_;
    first_ = false;
    out_ << close;
  }

  Output out_;
  int depth_ = 0;
  bool first_ = true, fractions_ = false;
};

}  // namespace recone::detail
