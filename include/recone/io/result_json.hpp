// Results as JSON. This needs no JSON library.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <ostream>
#include <string_view>
#include <vector>

#include "recone/io/names.hpp"
#include "recone/io/text/json_writer.hpp"
#include "recone/problems/results.hpp"

namespace recone {

namespace detail {

/// One word for all objectives, or a list if they differ.
inline void write_senses(JsonWriter& json, const std::vector<Sense>& senses) {
  const auto write = [&](Sense sense) {
    json.value(std::string_view(sense == Sense::maximize ? "max" : "min"));
  };
  json.key("sense");
  if (!are_mixed(senses)) return write(common_sense(senses));
  json.array([&] { std::ranges::for_each(senses, write); });
}

inline void write_names(JsonWriter& json, const Names& names) {
  if (!names.objectives.empty()) json.key("objective_names").list(names.objectives);
  if (!names.variables.empty()) json.key("variable_names").list(names.variables);
}

template <Number Scalar>
void write_bounds(JsonWriter& json, const std::vector<ObjectiveBound<Scalar>>& bounds) {
  if (bounds.empty()) return;
  json.key("objective_bounds").array([&] {
    for (const ObjectiveBound<Scalar>& bound : bounds) {
      json.object([&] {
        json.key("objective").value(bound.objective);
        if (bound.at_least) json.key("at_least").value(*bound.at_least);
        if (bound.at_most) json.key("at_most").value(*bound.at_most);
      });
    }
  });
}

template <Number Scalar>
void write_summary(JsonWriter& json, const ConeResult<Scalar>& result) {
  json.key("version").value(1);
  json.key("status").value(to_string(result.status));
  json.key("message").value(result.message);
  write_senses(json, result.senses.empty() ? std::vector{result.sense} : result.senses);
  json.key("bounded").value(result.bounded);
  json.key("self_bounded").value(result.self_bounded);
  json.key("exact").value(result.exact);
  json.key("delta").value(result.delta);
  if (std::isinf(result.norm)) {
    json.key("norm").value(std::string_view("inf"));
  } else {
    json.key("norm").value(result.norm);
  }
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

/// Fractions cannot give c the length 1, but rounded numbers can.
template <Number Scalar>
Scalar length_to_remove(const JsonWriter& json, const Vector<Scalar>& c) {
  return Exact<Scalar> && !json.uses_fractions() && c.size() > 0 ? length_of(c) : 1;
}

/// Every member that holds a `Scalar`.
template <Number Scalar>
void write_geometry(JsonWriter& json, const ConeResult<Scalar>& result) {
  json.key("c").value(times(result.c, 1 / length_to_remove(json, result.c)));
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
  if (solution.objective_errors.size() > 0)
    json.key("objective_errors").value(solution.objective_errors);
  if (!solution.bend.empty()) json.key("bend").list(solution.bend);
  json.key("minimizers").array([&] {
    const MinimizersOf minimizers(solution);
    for (Index j = 0; j < minimizers.cols(); ++j) json.value(minimizers.col(j));
  });
  const Scalar length = length_to_remove(json, solution.c);
  json.key("minimizer_weights").array([&] {
    for (const auto& w : columns_of(solution.minimizer_weights)) json.value(times(w, length));
  });
  json.key("directions").value(solution.directions);
}

/// Members that are zero are left out.
template <Floating Real>
void write_multipliers(JsonWriter& json, const Multipliers<Real>& m) {
  json.object([&] {
    if (m.weight.size() > 0) json.key("weight").value(m.weight);
    if (m.rows.size() > 0) json.key("rows").value(m.rows);
    if (m.quadratic.size() > 0) json.key("quadratic").value(m.quadratic);
    if (m.conic.size() > 0) json.key("conic").list(m.conic);
    if (!m.lmis.empty()) json.key("lmis").list(m.lmis);
    if (m.point.size() > 0) json.key("point").value(m.point);
    if (m.face.size() > 0) json.key("face").value(m.face);
    if (m.is_limit) json.key("is_limit").value(true);
  });
}

template <Floating Real>
void write_certificate(JsonWriter& json, const Certificate<Real>& certificate) {
  const auto write_list = [&](std::string_view key, const std::vector<Multipliers<Real>>& list) {
    json.key(key).array([&] {
      for (const Multipliers<Real>& m : list) write_multipliers(json, m);
    });
  };
  json.object([&] {
    write_list("face_steps", certificate.face_steps);
    if (certificate.infeasibility)
      write_multipliers(json.key("infeasibility"), *certificate.infeasibility);
    json.key("point").value(certificate.point);
    write_list("weights", certificate.weights);
    if (certificate.centre) write_multipliers(json.key("centre"), *certificate.centre);
    json.key("weight_steps").list(certificate.weight_steps);
    json.key("directions").list(certificate.directions);
    write_list("facets", certificate.facets);
  });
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
    if (!result.warnings.empty()) json.key("warnings").list(result.warnings);
    detail::write_names(json, detail::names_to_write(names, result.names));
    detail::write_bounds(json, result.objective_bounds);
    detail::write_geometry(json, result);
    if (result.certificate) detail::write_certificate(json.key("certificate"), *result.certificate);
    if constexpr (Exact<Scalar>) {
      json.use_fractions();
      json.key("fractions").object([&] { detail::write_geometry(json, result); });
    }
  });
}

}  // namespace recone
