// Matrices in the project's JSON format: a list of rows, or rows, cols and entries.
#pragma once

#include <algorithm>
#include <string>

#include "recone/io/formats/entries.hpp"
#include "recone/io/text/json_value.hpp"

namespace recone::detail {

/// The shape is read first, so that it can be checked before anything is allocated.
class JsonMatrix {
 public:
  explicit JsonMatrix(const JsonValue& value) : value_(value) {
    if (value.is(JsonKind::object)) {
      value.allow_keys({"rows", "cols", "entries"});
      rows_ = value["rows"].integer();
      columns_ = value["cols"].integer();
    } else {
      rows_ = value.size();
      columns_ = rows_ == 0 ? 0 : value.begin().size();
    }
  }

  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index columns() const { return columns_; }

  /// `source` collects the warnings.
  template <Number Scalar>
  [[nodiscard]] SparseMatrix<Scalar> read(Index rows, Index columns, Source& source) const {
    const auto repeat = [&](int first, int later, bool differ) {
      if (differ) {
        value_["entries"].fail("the duplicate entries at positions " + std::to_string(first) +
                               " and " + std::to_string(later) +
                               " conflict; repeated entries are not added up");
      }
      if (source.has_warned(not_added_up)) return;
      source.warn(value_["entries"].path() + '[' + std::to_string(later) + "]: " + not_added_up);
    };
    return entries<Scalar>(rows, columns).agreed(rows, columns, repeat);
  }

  template <Number Scalar>
  [[nodiscard]] Entries<Scalar> entries(Index rows, Index columns) const {
    const bool sparse = value_.is(JsonKind::object);
    Entries<Scalar> found = sparse ? Entries<Scalar>() : dense_entries<Scalar>();
    if (rows_ != rows || (rows > 0 && columns_ != columns)) {
      value_.fail("is " + std::to_string(rows_) + " x " + std::to_string(columns_) + ", expected " +
                  std::to_string(rows) + " x " + std::to_string(columns));
    }
    if (!sparse) return found;
    for (const JsonValue& entry : value_["entries"]) {
      entry.require_size(3);
      JsonValue field = entry.begin();
      const Index i = field.index(0, rows);
      const Index j = (++field).index(0, columns);
      found.add(i, j, (++field).number<Scalar>(), found.size());
    }
    return found;
  }

 private:
  template <Number Scalar>
  [[nodiscard]] Entries<Scalar> dense_entries() const {
    Entries<Scalar> found;
    Index i = 0;
    for (const JsonValue& row : value_) {
      if (row.size() != columns_) {
        row.fail("the matrix is ragged: this row has " + std::to_string(row.size()) +
                 " entries, and the first has " + std::to_string(columns_));
      }
      Index j = 0;
      for (const JsonValue& element : row) {
        if (auto number = element.number<Scalar>(); number != 0) found.add(i, j, std::move(number));
        ++j;
      }
      ++i;
    }
    return found;
  }

  JsonValue value_;
  Index rows_, columns_;
};

}  // namespace recone::detail
