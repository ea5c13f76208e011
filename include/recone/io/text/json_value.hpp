// A checked view of one value in a JSON document. Every failure names the value's key.
#pragma once

#include <algorithm>
#include <array>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "recone/io/text/json_tape.hpp"
#include "recone/io/text/numbers.hpp"

namespace recone::detail {

class JsonValue {
 public:
  explicit JsonValue(const JsonTape& tape, int node = 0) : tape_(&tape), node_(node) {}

  [[nodiscard]] bool is(JsonKind kind) const { return (*tape_)[node_].kind == kind; }

  [[nodiscard]] std::string_view string() const {
    require(JsonKind::string);
    return tape_->text(node_);
  }

  [[nodiscard]] bool boolean() const {
    require(JsonKind::boolean);
    return tape_->text(node_) == "true";
  }

  template <Number Scalar>
  [[nodiscard]] Scalar number() const {
    if (infinity() != 0) {
      fail(in_quotes(tape_->text(node_)) +
           " is not a finite number; it can only stand for the absence of " +
           (infinity() > 0 ? "an upper limit" : "a lower limit"));
    }
    require(JsonKind::number);
    std::optional<Scalar> value = parse_number<Scalar>(tape_->text(node_));
    if (!value) fail(number_fault(tape_->text(node_)));
    return std::move(*value);
  }

  /// −1 or +1 for an infinity, and otherwise 0.
  [[nodiscard]] int infinity() const {
    return is(JsonKind::string) ? infinite_sign(tape_->text(node_)) : 0;
  }

  /// A lower bound for `side` −1, and an upper one for +1. Null or that infinity means none.
  template <Number Scalar>
  [[nodiscard]] std::optional<Scalar> bound(int side) const {
    if (is(JsonKind::null) || infinity() == side) return std::nullopt;
    return number<Scalar>();
  }

  /// A whole number that is at least `least`.
  [[nodiscard]] Index integer(Index least = 0) const {
    require(JsonKind::number);
    const std::optional<Index> value = parse_integer(tape_->text(node_));
    if (value && *value >= least) return *value;
    fail(in_quotes(tape_->text(node_)) +
         (value ? " is out of range: the least is " + std::to_string(least)
                : " is not a whole number"));
  }

  /// A position among `count` things that are numbered from `first`, counted from 0.
  [[nodiscard]] Index index(Index first, Index count) const {
    const Index value = integer(first);
    if (value - first < count) return value - first;
    fail("the index " + std::to_string(value) + " is out of range: there are " +
         std::to_string(count) + ", counted from " + std::to_string(first));
  }

  /// The elements of an array, as a range.
  [[nodiscard]] JsonValue begin() const {
    require(JsonKind::array);
    return JsonValue(*tape_, node_ + 1);
  }
  [[nodiscard]] JsonValue end() const { return JsonValue(*tape_, tape_->after(node_)); }
  const JsonValue& operator*() const { return *this; }
  JsonValue& operator++() { return *this = end(); }
  bool operator==(const JsonValue& other) const = default;

  [[nodiscard]] Index size() const {
    require(JsonKind::array);
    return (*tape_)[node_].size;
  }

  void require_size(Index expected) const {
    if (size() == expected) return;
    fail("has " + std::to_string(size()) + " entries, expected " + std::to_string(expected));
  }

  template <Number Scalar>
  [[nodiscard]] Vector<Scalar> vector(Index expected) const {
    require_size(expected);
    Vector<Scalar> values(expected);
    Index i = 0;
    for (const JsonValue& element : *this) values[i++] = element.number<Scalar>();
    return values;
  }

  /// The member of an object. One that is null counts as absent.
  [[nodiscard]] std::optional<JsonValue> find(std::string_view key) const {
    const std::optional<JsonValue> found = member(key);
    return found && found->is(JsonKind::null) ? std::nullopt : found;
  }

  /// A member that must be there, if only as null.
  [[nodiscard]] JsonValue operator[](std::string_view key) const {
    const std::optional<JsonValue> found = member(key);
    if (!found) fail("the key " + in_quotes(key) + " is missing");
    return *found;
  }

  /// The first key that is not among `known`.
  [[nodiscard]] std::optional<std::string_view> unknown_key(
      const std::vector<std::string_view>& known) const {
    require(JsonKind::object);
    for (int at = node_ + 1; at < tape_->after(node_); at = tape_->after(at + 1)) {
      if (std::ranges::find(known, tape_->text(at)) == known.end()) return tape_->text(at);
    }
    return std::nullopt;
  }

  void allow_keys(const std::vector<std::string_view>& known) const {
    const std::optional<std::string_view> key = unknown_key(known);
    if (!key) return;
    std::string list;
    for (const std::string_view name : known) list.append(list.empty() ? "" : ", ").append(name);
    fail("unknown key " + in_quotes(*key) + "; the keys here are " + list);
  }

  /// Refuses a size beyond its limit, and otherwise returns it.
  Index within(Index count, std::string_view what, Index limit) const {  // NOLINT(*-nodiscard)
    const std::string cause = tape_->source().excess(count, what, limit);
    if (!cause.empty()) fail(cause);
    return count;
  }

  [[noreturn]] void fail(const std::string& cause) const {
    tape_->source().fail(node_ == 0 ? cause : path() + ": " + cause);
  }

  /// Such as lmis[0].F[2], found by descending from the root.
  [[nodiscard]] std::string path() const {
    std::string steps;
    for (int parent = 0; parent != node_;) {
      int before = parent;
      int child = parent + 1;
      int position = 0;
      for (; tape_->after(child) <= node_; ++position) {
        before = std::exchange(child, tape_->after(child));
      }
      if ((*tape_)[parent].kind == JsonKind::array) {
        steps += '[' + std::to_string(position) + ']';
      } else {
        steps += (parent == 0 ? "" : ".") + printable(tape_->text(before), 60);
      }
      parent = child;
    }
    return steps;
  }

 private:
  [[nodiscard]] std::optional<JsonValue> member(std::string_view key) const {
    require(JsonKind::object);
    std::optional<JsonValue> found;
    for (int at = node_ + 1; at < tape_->after(node_); at = tape_->after(at + 1)) {
      if (tape_->text(at) != key) continue;
      if (found) fail("the key " + in_quotes(key) + " is a duplicate");
      found.emplace(*tape_, at + 1);
    }
    return found;
  }

  void require(JsonKind kind) const {
    if (is(kind)) return;
    constexpr std::array names{"null",     "true or false", "a number",
                               "a string", "a list",        "an object"};
    const JsonKind actual = (*tape_)[node_].kind;
    fail(std::string("expected ") + names[static_cast<int>(kind)] + ", found " +
         (actual == JsonKind::string ? "the string " + in_quotes(tape_->text(node_))
                                     : names[static_cast<int>(actual)]));
  }

  const JsonTape* tape_;
  int node_;
};

}  // namespace recone::detail
