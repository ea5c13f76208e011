// The "certificate" member of a result. Whether its sizes fit a problem is for `verify` to say.
#pragma once

#include <optional>
#include <vector>

#include "recone/io/text/json_value.hpp"
#include "recone/model/certificate.hpp"

namespace recone::detail::result_json {

/// Empty if it is absent.
inline Vector<double> read_vector(const std::optional<JsonValue>& list) {
  return list ? list->vector<double>(list->size()) : Vector<double>();
}

/// A list of vectors with `rows` entries, or else with as many as the first has.
inline Matrix<double> read_columns(const JsonValue& list,
                                   std::optional<Index> rows = std::nullopt) {
  if (!rows) rows = list.size() == 0 ? 0 : list.begin().size();
  for (const JsonValue& column : list) column.require_size(*rows);
  Matrix<double> matrix(*rows, list.size());
  double* entry = matrix.data();
  for (const JsonValue& column : list) {
    for (const JsonValue& element : column) *entry++ = element.number<double>();
  }
  return matrix;
}

inline Multipliers<double> read_multipliers(const JsonValue& object) {
  object.allow_keys({"weight", "rows", "quadratic", "lmis", "point", "is_limit", "face", "conic"});
  Multipliers<double> m{.weight = read_vector(object.find("weight")),
                        .rows = read_vector(object.find("rows")),
                        .quadratic = read_vector(object.find("quadratic")),
                        .point = read_vector(object.find("point"))};
  m.face = read_vector(object.find("face"));
  m.conic = read_vector(object.find("conic"));
  if (const auto lmis = object.find("lmis")) {
    for (const JsonValue& Z : *lmis) m.lmis.push_back(read_columns(Z));
  }
  if (const auto is_limit = object.find("is_limit")) m.is_limit = is_limit->boolean();
  return m;
}

inline Certificate<double> read_certificate(const JsonValue& object) {
  object.allow_keys({"face_steps", "infeasibility", "point", "weights", "centre", "weight_steps",
                     "directions", "facets"});
  Certificate<double> certificate{.point = read_vector(object["point"])};
  for (const auto& [key, list] : {std::pair("face_steps", &certificate.face_steps),
                                  {"weights", &certificate.weights},
                                  {"facets", &certificate.facets}}) {
    for (const JsonValue& m : object[key]) list->push_back(read_multipliers(m));
  }
  for (const JsonValue& d : object["weight_steps"])
    certificate.weight_steps.push_back(read_vector(d));
  for (const JsonValue& d : object["directions"]) certificate.directions.push_back(read_vector(d));
  if (const auto m = object.find("infeasibility")) certificate.infeasibility = read_multipliers(*m);
  if (const auto m = object.find("centre")) certificate.centre = read_multipliers(*m);
  return certificate;
}

}  // namespace recone::detail::result_json
