// Reading back what `write_json` wrote. This needs nlohmann/json.
#pragma once

#include <filesystem>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "recone/core/options.hpp"
#include "recone/core/scalar.hpp"
#include "recone/io/formats/json_certificate.hpp"
#include "recone/io/formats/json_terms.hpp"
#include "recone/problems/results.hpp"

namespace recone {

/// The result of `recone cone` or of `recone solve`.
using ResultFile = std::variant<ConeResult<double>, Solution<double>>;

namespace detail::result_json {

inline std::optional<bool> read_truth(const std::optional<JsonValue>& value) {
  return value ? std::optional(value->boolean()) : std::nullopt;
}

inline Status read_status(const JsonValue& value) {
  for (const Status status :
       {Status::solved, Status::inaccurate, Status::infeasible, Status::limit}) {
    if (value.string() == to_string(status)) return status;
  }
  value.fail("expected solved, inaccurate, infeasible or limit");
}

inline double read_norm(const std::optional<JsonValue>& value) {
  if (!value) return 2;
  const bool is_infinite = value->is(JsonKind::string) && value->string() == "inf";
  return is_infinite ? std::numeric_limits<double>::infinity() : value->number<double>();
}

inline Generators<double> read_generators(const JsonValue& cone, Index q) {
  return {read_columns(cone["rays"], q), read_columns(cone["lines"], q), filled<double>(q, 1)};
}

/// Nothing is computed: the inequalities of each cone are the generators listed for its dual.
inline std::pair<Cone<double>, Cone<double>> read_dual_cones(const JsonValue& weights,
                                                             const JsonValue& directions,
                                                             const ConeResult<double>& result) {
  if (result.status == Status::infeasible) return {};
  const Generators<double> W = read_generators(weights, result.c.size());
  const Generators<double> R = read_generators(directions, result.c.size());
  const auto with_sense = [&](Generators<double> generators) {
    generators.rays = signs_in(result).asDiagonal() * generators.rays;
    if (!result.senses.empty()) generators.lines = signs_in(result).asDiagonal() * generators.lines;
    return generators;
  };
  return {{W, with_sense(R)}, {R, with_sense(W)}};
}

inline std::vector<ObjectiveBound<double>> read_bounds(const JsonValue& list, Index q) {
  std::vector<ObjectiveBound<double>> bounds;
  for (const JsonValue& bound : list) {
    bound.allow_keys({"objective", "at_least", "at_most"});
    bounds.push_back({.objective = bound["objective"].index(0, q)});
    if (const auto end = bound.find("at_least")) bounds.back().at_least = end->number<double>();
    if (const auto end = bound.find("at_most")) bounds.back().at_most = end->number<double>();
  }
  return bounds;
}

inline ConeResult<double> read_cone_result(const JsonValue& root) {
  if (root["version"].integer() != 1) root["version"].fail("only version 1 is known");
  ConeResult<double> result{
      .status = read_status(root["status"]),
      .message = std::string(root["message"].string()),
      .bounded = read_truth(root.find("bounded")),
      .self_bounded = read_truth(root.find("self_bounded")),
      .exact = root["exact"].boolean(),
      .delta = root["delta"].number<double>(),
      .norm = read_norm(root.find("norm")),
      .c = read_vector(root["c"]),
      .scalar_problems = static_cast<std::size_t>(root["scalar_problems"].integer()),
      .seconds = root["seconds"].number<double>()};
  note_senses(result, read_senses(root["sense"], result.c.size()));
  result.names = {.objectives = read_names(root.find("objective_names")),
                  .variables = read_names(root.find("variable_names"))};
  if (const auto bounds = root.find("objective_bounds")) {
    result.objective_bounds = read_bounds(*bounds, result.c.size());
  }
  const JsonValue weights = root["weights"];
  const JsonValue directions = root["recession_cone"];
  std::tie(result.weights.inner, result.recession_cone.outer) =
      read_dual_cones(weights["inner"], directions["outer"], result);
  std::tie(result.weights.outer, result.recession_cone.inner) =
      read_dual_cones(weights["outer"], directions["inner"], result);
  if (const auto evidence = root.find("certificate"))
    result.certificate = read_certificate(*evidence);
  if (const auto warnings = root.find("warnings")) {
    for (const JsonValue& warning : *warnings) result.warnings.emplace_back(warning.string());
  }
  return result;
}

inline std::vector<Index> read_positions(const JsonValue& list) {
  std::vector<Index> positions;
  for (const JsonValue& position : list) positions.push_back(position.integer());
  return positions;
}

inline Polyhedron<double> read_image(const JsonValue& image, Index q) {
  PolyhedronData<double> data{read_columns(image["points"], q), read_columns(image["rays"], q),
                              read_columns(image["lines"], q)};
  for (const JsonValue& facet : image["facets"]) {
    data.facets.push_back({facet["normal"].vector<double>(q), facet["offset"].number<double>(),
                           read_positions(facet["points"]), read_positions(facet["rays"])});
  }
  return Polyhedron<double>(std::move(data));
}

/// Refuses minimizers of unequal length. The numbers of `list` were moved to `packed`, so anything
/// that it still holds is not a number, and is refused too.
inline void check_minimizers(const JsonValue& list,
                             const std::vector<PackedVector<double>>& packed) {
  for (std::size_t k = 0; const JsonValue& x : list) {
    for (const JsonValue& other : x) static_cast<void>(other.number<double>());
    if (const Index size = packed[k++].size(); size != packed.front().size()) {
      x.fail("has " + std::to_string(size) + " entries, expected " +
             std::to_string(packed.front().size()));
    }
  }
}

inline ResultFile read_result_source(const Source& source, Delivery delivery = {}) {
  std::vector<PackedVector<double>> minimizers;
  Packer<double> pack;
  const auto take = [&](Index position, const std::vector<double>& x) {
    minimizers.resize(position);
    minimizers.push_back(pack(Vector<double>(Vector<double>::Map(x.data(), std::ssize(x)))));
  };
  const JsonTape tape(source, {"minimizers", take});
  const JsonValue root(tape);
  if (!root.find("status"))
    root.fail("is not a result of recone cone --json or recone solve --json");
  const std::optional<JsonValue> image = root.find("upper_image");
  if (!image) return read_cone_result(root);
  Solution<double> solution{read_cone_result(root)};
  solution.upper_image = read_image(*image, solution.c.size());
  check_minimizers(root["minimizers"], minimizers);
  solution.packed_minimizers = std::move(minimizers);
  if (!delivery.is_packed) unpack_minimizers(solution);
  solution.minimizer_weights = read_columns(root["minimizer_weights"], solution.c.size());
  solution.directions = read_columns(root["directions"]);
  if (const auto epsilon = root.find("epsilon")) solution.epsilon = epsilon->number<double>();
  if (const auto errors = root.find("objective_errors")) {
    solution.objective_errors = errors->vector<double>(solution.c.size());
  }
  if (const auto bend = root.find("bend")) {
    for (const JsonValue& point : *bend) {
      solution.bend.push_back(point.index(0, solution.upper_image.points().cols()));
    }
  }
  return solution;
}

}  // namespace detail::result_json

/// Reads a result as it stands: only `verify` tells whether it is consistent. An exact one is read
/// through its rounded numbers. Throws `ReadError`.
inline ResultFile read_result(const std::filesystem::path& path) {
  return detail::result_json::read_result_source(detail::Source(path));
}

/// The same for the contents of a file. `file_name` appears in messages.
inline ResultFile parse_result(std::string contents, std::string file_name) {
  return detail::result_json::read_result_source({std::move(file_name), std::move(contents)});
}

}  // namespace recone
