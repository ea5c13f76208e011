// Results as dictionaries, whose keys are the fields of the classes in _results.py.
#pragma once

#include <sstream>
#include <utility>
#include <vector>

#include "arrays.hpp"
#include "problem.hpp"
#include "recone/io/result_json.hpp"

namespace recone::python {

inline nb::tuple fields_of(const Enclosure<double>& cones, Index q) {
  const auto fields = [q](const Cone<double>& cone) {
    return nb::make_tuple(rows_of(cone.rays(), q), rows_of(cone.lines(), q),
                          rows_of(cone.normals(), q), rows_of(cone.equations(), q));
  };
  return nb::make_tuple(fields(cones.inner), fields(cones.outer));
}

/// One row for each facet: its normal, and then its offset.
inline nb::object table_of(const std::vector<Facet<double>>& facets, Index q) {
  Matrix<double> table(q + 1, std::ssize(facets));
  for (Index k = 0; const Facet<double>& facet : facets) {
    std::ranges::copy(facet.normal, table.col(k).data());
    table(q, k++) = facet.offset;
  }
  return rows_of(std::move(table), q + 1);
}

inline void add_image(nb::dict& fields, const Polyhedron<double>& image, Index q) {
  fields["points"] = rows_of(image.points(), q);
  fields["rays"] = rows_of(image.rays(), q);
  fields["lines"] = rows_of(image.lines(), q);
  fields["facets"] = table_of(image.facets(), q);
  fields["equations"] = table_of(image.equations(), q);
}

template <class Result>
nb::dict outcome_of(const Result& result) {
  nb::dict fields;
  fields["status"] = to_string(result.status);
  fields["message"] = text_of(result.message);
  if constexpr (requires { result.seconds; }) {
    fields["warnings"] = nb::tuple(texts_of(result.warnings));
    fields["scalar_problems"] = result.scalar_problems;
    fields["seconds"] = result.seconds;
  }
  return fields;
}

/// A result with a certificate also comes as JSON, which `verify` reads back.
template <class Result>
nb::dict cone_fields(const Result& result) {
  nb::dict fields = outcome_of(result);
  fields["bounded"] = result.bounded;
  fields["self_bounded"] = result.self_bounded;
  fields["exact"] = result.exact;
  fields["delta"] = result.delta;
  fields["c"] = array_of(result.c);
  fields["recession_cone"] = fields_of(result.recession_cone, result.c.size());
  fields["weights"] = fields_of(result.weights, result.c.size());
  fields["_record"] = nb::none();
  if (result.certificate) {
    std::ostringstream json;
    write_json(json, result);
    fields["_record"] = text_of(json.view());
  }
  return fields;
}

inline nb::dict solution_fields(Solution<double> solution, Index n) {
  const Index q = solution.c.size();
  nb::dict fields = cone_fields(solution);
  add_image(fields, solution.upper_image, q);
  fields["minimizers"] = rows_of(std::move(solution.minimizers), n);
  fields["minimizer_weights"] = rows_of(std::move(solution.minimizer_weights), q);
  fields["directions"] = rows_of(std::move(solution.directions), n);
  fields["epsilon"] = solution.epsilon;
  fields["objective_errors"] = array_of(std::move(solution.objective_errors));
  nb::list bend;
  for (const Index point : solution.bend) bend.append(point);
  fields["bend"] = nb::tuple(bend);
  return fields;
}

inline nb::dict choice_fields(const Choice<double>& choice) {
  const auto unless_empty = [](const Vector<double>& vector) -> nb::object {
    return vector.size() == 0 ? nb::none() : array_of(vector);
  };
  nb::dict fields = outcome_of(choice);
  fields["point"] = unless_empty(choice.point);
  fields["minimizer"] = unless_empty(choice.minimizer);
  fields["weight"] = unless_empty(choice.weight);
  fields["ranges"] = unless_empty(choice.ranges);
  fields["weights"] = nb::none();
  if (choice.cone) fields["weights"] = fields_of(choice.cone->weights, choice.cone->c.size());
  return fields;
}

inline nb::dict verification_fields(const Verification& report) {
  nb::dict residuals;
  for (const Residual& residual : report.residuals) {
    residuals[text_of(residual.claim)] = residual.value;
  }
  nb::dict fields;
  fields["accepted"] = report.accepted;
  fields["message"] = text_of(report.message);
  fields["residuals"] = residuals;
  fields["unchecked"] = nb::tuple(texts_of(report.unchecked));
  return fields;
}

}  // namespace recone::python
