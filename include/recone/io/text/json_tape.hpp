// A JSON document as a flat list of nodes. Numbers stay text, so that any `Scalar` can read them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <nlohmann/json.hpp>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "recone/io/text/numbers.hpp"
#include "recone/io/text/source.hpp"

namespace recone::detail {

enum class JsonKind : std::uint8_t { null, boolean, number, string, array, object };

/// Python, Julia and MATLAB write Infinity or Inf as a bare word, which is not JSON. As a string
/// it gets through the parser, and `JsonValue` decides where it may stand.
inline std::string with_quoted_infinities(std::string_view text) {
  std::string quoted;
  quoted.reserve(text.size());
  while (!text.empty()) {
    std::size_t length = std::max<std::size_t>(text.find_first_of(" \t\n,:[]{}\""), 1);
    if (text.front() == '"') {
      for (length = 1; length < text.size() && text[length] != '"'; ++length) {
        if (text[length] == '\\') ++length;
      }
      ++length;
    }
    const std::string_view token = text.substr(0, length);
    const std::string_view quote = infinite_sign(token) != 0 ? "\"" : "";
    quoted.append(quote).append(token).append(quote);
    text.remove_prefix(token.size());
  }
  return quoted;
}

/// The nodes come in the order of the text. An object's children are key, value, key, value, ….
class JsonTape final : private nlohmann::json_sax<nlohmann::json> {
 public:
  struct Node {
    JsonKind kind;
    int size;   ///< Of a container, its children; of anything else, the length of its text.
    int where;  ///< Of a container, the node after its last; of anything else, its text.
  };

  /// A member of the root that is a list of lists of numbers, and may be too large for the tape.
  /// Each inner list goes to `take`, and the tape keeps it without its numbers.
  struct Table {
    std::string_view key;
    std::function<void(Index position, const std::vector<double>&)> take;
  };

  explicit JsonTape(const Source& source, Table table = {})
      : source_(&source), table_(std::move(table)) {
    const Index values = std::ranges::count(source.text(), ',');
    if (values > input_limit::nonzeros && !table_.take) {
      source.fail(source.excess(values, "values", input_limit::nonzeros));
    }
    if (values >= longest_list) refuse_long_lists();
    if (!table_.take) nodes_.reserve(values + 1);
    if (parse(source.text())) return;
    quoted_ = with_quoted_infinities(source.text());
    parse(quoted_);
  }

  [[nodiscard]] const Source& source() const { return *source_; }
  [[nodiscard]] const Node& operator[](int node) const { return nodes_[node]; }

  [[nodiscard]] std::string_view text(int node) const {
    return std::string_view(texts_).substr(nodes_[node].where, nodes_[node].size);
  }

  /// The node after `node` and all that it contains.
  [[nodiscard]] int after(int node) const {
    return nodes_[node].kind >= JsonKind::array ? nodes_[node].where : node + 1;
  }

 private:
  static constexpr Index longest_list = std::max(input_limit::variables, input_limit::rows);

  /// False if the text has to be parsed again with its infinities in quotes.
  bool parse(const std::string& text) {
    nodes_.clear();
    open_.clear();
    texts_.clear();
    numbers_.clear();
    return nlohmann::json::sax_parse(text, static_cast<json_sax*>(this));
  }

  /// A list of numbers has one for each variable or row. Counting is much faster than parsing.
  void refuse_long_lists() const {
    Index line = 1;
    Index commas = 0;
    for (const char letter : source_->text()) {
      line += static_cast<Index>(letter == '\n');
      commas = letter == '[' || letter == '"' ? 0 : commas + static_cast<Index>(letter == ',');
      if (commas < longest_list) continue;
      source_->fail_at(line, "this list is longer than the limit of " +
                                 std::to_string(longest_list) + " variables or rows");
    }
  }

  bool null() override { return add(JsonKind::null, "null"); }
  bool boolean(bool value) override { return add(JsonKind::boolean, value ? "true" : "false"); }
  bool string(string_t& text) override { return add(JsonKind::string, text); }
  bool key(string_t& text) override {
    if (open_.size() == 1) is_at_table_ = table_.take && text == table_.key;
    return add(JsonKind::string, text);
  }
  bool binary(binary_t& /*bytes*/) override { return false; }
  bool start_object(std::size_t /*size*/) override { return open(JsonKind::object); }
  bool start_array(std::size_t /*size*/) override { return open(JsonKind::array); }
  bool end_object() override { return close(); }
  bool end_array() override { return close(); }

  bool number_integer(number_integer_t value) override {
    return diverts(static_cast<double>(value)) || add(JsonKind::number, std::to_string(value));
  }

  bool number_unsigned(number_unsigned_t value) override {
    return diverts(static_cast<double>(value)) || add(JsonKind::number, std::to_string(value));
  }

  /// The parser has put the locale's decimal point in `text`.
  bool number_float(number_float_t value, const string_t& text) override {
    if (diverts(value)) return true;
    add(JsonKind::number, text);
    const std::size_t point = text.find_first_not_of("0123456789+-eE");
    if (point != std::string::npos) texts_[texts_.size() - text.size() + point] = '.';
    return true;
  }

  bool parse_error(std::size_t position, const std::string& token,
                   const nlohmann::json::exception& error) override {
    const std::string_view text = quoted_.empty() ? source_->text() : quoted_;
    const std::size_t at = std::min(position, text.size()) - (position > 0 ? 1 : 0);
    if (quoted_.empty() && lower_case(text.substr(at, 2)).find('i') != std::string::npos) {
      return false;
    }
    source_->fail_at(
        1 + std::ranges::count(text.substr(0, at), '\n'),
        "invalid JSON: " + (is_cut_at(text, position)
                                ? "the text ends too early; the file may have been cut short"
                                : cause(text, position, token, error.what())));
  }

  /// Whether the parser stopped at the end of the text, or in a last word inside an open bracket.
  [[nodiscard]] bool is_cut_at(std::string_view text, std::size_t position) const {
    return position > text.size() ||
           (!open_.empty() && text.find_first_of("]}", position - 1) == std::string_view::npos);
  }

  static std::string cause(std::string_view text, std::size_t position, std::string_view token,
                           std::string_view message) {
    const std::string_view rest = text.substr(position > 0 ? position - 1 : 0);
    if (rest.starts_with("NaN") || rest.starts_with("aN") || rest.starts_with("an")) {
      return "NaN is not a finite number";
    }
    const std::size_t start = message.find(" - ");
    if (start == std::string_view::npos) return in_quotes(token) + " is beyond the range of double";
    return printable(message.substr(start + 3), 160);
  }

  [[nodiscard]] bool is_in_table() const { return is_at_table_ && open_.size() == 3; }

  bool diverts(double number) {
    if (is_in_table()) numbers_.push_back(number);
    return is_in_table();
  }

  bool add(JsonKind kind, std::string_view text) {
    if (std::ssize(nodes_) > 2 * input_limit::nonzeros) {
      source_->fail("has more than the limit of " + std::to_string(input_limit::nonzeros) +
                    " values");
    }
    if (!open_.empty()) ++nodes_[open_.back()].size;
    nodes_.push_back({kind, static_cast<int>(text.size()), static_cast<int>(texts_.size())});
    texts_ += text;
    return true;
  }

  bool open(JsonKind kind) {
    if (std::ssize(open_) == input_limit::json_depth) {
      source_->fail("JSON nesting is deeper than the limit of " + std::to_string(open_.size()));
    }
    add(kind, "");
    open_.push_back(static_cast<int>(nodes_.size()) - 1);
    return true;
  }

  bool close() {
    if (is_in_table()) table_.take(nodes_[open_[1]].size - 1, numbers_);
    numbers_.clear();
    nodes_[open_.back()].where = static_cast<int>(nodes_.size());
    open_.pop_back();
    return true;
  }

  const Source* source_;
  Table table_;
  bool is_at_table_ = false;
  std::vector<double> numbers_;  ///< Of the open list of the table.
  std::vector<Node> nodes_;
  std::vector<int> open_;
  std::string texts_;
  std::string quoted_;  ///< The text of the second attempt, if there is one.
};

}  // namespace recone::detail
