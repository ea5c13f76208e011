// Results as JSON. This needs no JSON library.
#pragma once

#include <concepts>
#include <ostream>
#include <string_view>
#include <vector>

#include "recone/algorithms/results.hpp"
#include "recone/io/names.hpp"
#include "recone/io/text/json_writer.hpp"

namespace recone {

namespace detail {

template <Number Scalar>
void write_summary(JsonWriter& json, const ConeResult<Scalar>& result) {
  json.key("version").value(1);
  json.key("status").value(to_string(result.status));
  json.key("message").value(result.message);
  json.key("sense").value(std::string_view(result.sense == Sense::maximize ? "max" : "min"));
  json.key("bounded").value(result.bounded);
  json.key("self_bounded").value(result.self_bounded);
  json.key("exact").value(result.exact);
  json.key("delta").value(result.delta);
  json.key("scalar_problems").value(result.scalar_problems);
  json.key("seconds").value(result.seconds);
}

template <Number Scalar>
void write_summary(JsonWriter& json, const Solution<Scalar>& solution) {
  write_summary(json, static_cast<const ConeResult<Scalar>&>(solution));
  json.key("epsilon").value(solution.epsilon);
}

template <Number Scalar>
void write_cone(JsonWriter& json, const Cone<Scalar>& cone) {
  json.object([&] {
    json.key("rays").value(cone.rays());
    json.key("lines").value(cone.lines());
  });
}

template <Number Scalar>
void write_enclosure(JsonWriter& json, const Enclosure<Scalar>& cones) {
  json.object([&] {
    write_cone(json.key("outer"), cones.outer);
    write_cone(json.key("inner"), cones.inner);
  });
}

template <Number Scalar>
void write_facets(JsonWriter& json, const std::vector<Facet<Scalar>>& facets) {
  json.array([&] {
    for (const Facet<Scalar>& facet : facets) {
      json.object([&] {
        json.key("normal").value(facet.normal);
        json.key("offset").value(facet.offset);
        json.key("points").list(facet.points);
        json.key("rays").list(facet.rays);
      });
    }
  });
}

/// Every member that holds a `Scalar`.
template <Number Scalar>
void write_geometry(JsonWriter& json, const ConeResult<Scalar>& result) {
  json.key("c").value(result.c);
  write_enclosure(json.key("recession_cone"), result.recession_cone);
  write_enclosure(json.key("weights"), result.weights);
}

template <Number Scalar>
void write_geometry(JsonWriter& json, const Solution<Scalar>& solution) {
  write_geometry(json, static_cast<const ConeResult<Scalar>&>(solution));
  json.key("upper_image").object([&] {
    json.key("points").value(solution.upper_image.points());
    json.key("rays").value(solution.upper_image.rays());
    json.key("lines").value(solution.upper_image.lines());
    write_facets(json.key("facets"), solution.upper_image.facets());
  });
  json.key("minimizers").value(solution.minimizers);
  json.key("minimizer_weights").value(solution.minimizer_weights);
  json.key("directions").value(solution.directions);
}

}  // namespace detail

/// Writes a `ConeResult` or a `Solution` as one JSON object, whose numbers read back unchanged.
/// Exact numbers are rounded, and then given again as strings under the key "fractions".
template <template <Number> class Result, Number Scalar>
  requires std::derived_from<Result<Scalar>, ConeResult<Scalar>>
void write_json(std::ostream& stream, const Result<Scalar>& result, const Names& names = {}) {
  detail::JsonWriter json(stream);
  json.object([&] {
    detail::write_summary(json, result);
    if (!names.objectives.empty()) json.key("objective_names").list(names.objectives);
    if (!names.variables.empty()) json.key("variable_names").list(names.variables);
    detail::write_geometry(json, result);
    if constexpr (Exact<Scalar>) {
      json.use_fractions();
      json.key("fractions").object([&] { detail::write_geometry(json, result); });
    }
  });
}

}  // namespace recone
