// A choice as JSON. This needs no JSON library.
#pragma once

#include <ostream>
#include <string_view>

#include "recone/io/result_json.hpp"
#include "recone/problems/choice.hpp"

namespace recone {

namespace detail {

/// Every member that holds a `Scalar`. A vector that was not found is null.
template <Number Scalar>
void write_vectors(JsonWriter& json, const Choice<Scalar>& choice) {
  const auto write = [&](std::string_view key, const Vector<Scalar>& vector) {
    if (vector.size() == 0) return json.key(key).value(std::optional<bool>());
    json.key(key).value(vector);
  };
  write("point", choice.point);
  write("minimizer", choice.minimizer);
  write("weight", choice.weight);
  if (choice.ranges.size() > 0) write("ranges", choice.ranges);
  if (choice.cone) write_enclosure(json.key("weights"), choice.cone->weights);
}

}  // namespace detail

/// Writes one JSON object. Exact numbers are rounded, and given again under the key "fractions".
template <Number Scalar>
void write_json(std::ostream& stream, const Choice<Scalar>& choice, const Names& names = {}) {
  detail::JsonWriter json(stream);
  json.object([&] {
    json.key("version").value(1);
    json.key("status").value(to_string(choice.status));
    json.key("message").value(choice.message);
    detail::write_senses(json, choice.senses);
    json.key("scalar_problems").value(choice.scalar_problems);
    json.key("seconds").value(choice.seconds);
    if (!choice.warnings.empty()) json.key("warnings").list(choice.warnings);
    detail::write_names(json, detail::names_to_write(names, choice.names));
    detail::write_bounds(json, choice.objective_bounds);
    detail::write_vectors(json, choice);
    if constexpr (Exact<Scalar>) {
      json.use_fractions();
      json.key("fractions").object([&] { detail::write_vectors(json, choice); });
    }
  });
}

}  // namespace recone
