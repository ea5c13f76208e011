// The list of cones under "conic_constraints".
#pragma once

#include <string>
#include <vector>

#include "recone/io/text/json_value.hpp"
#include "recone/io/text/limits.hpp"
#include "recone/model/cones.hpp"

namespace recone::detail {

inline double read_alpha(const JsonValue& value) {
  const auto alpha = value.number<double>();
  if (!(alpha > 0 && alpha < 1)) value.fail("must lie strictly between 0 and 1");
  return alpha;
}

inline ConeType read_cone(const JsonValue& cone) {
  const std::string kind = lower_case(cone["kind"].string());
  if (kind == "second_order") {
    cone.allow_keys({"kind", "size"});
    const JsonValue size = cone["size"];
    return ConeType::second_order(size.within(size.integer(1), "rows", input_limit::rows));
  }
  if (kind == "power") {
    cone.allow_keys({"kind", "alpha"});
    return ConeType::power(read_alpha(cone["alpha"]));
  }
  if (kind != "exponential") {
    cone["kind"].fail("expected second_order, exponential or power, not " + in_quotes(kind));
  }
  cone.allow_keys({"kind"});
  return ConeType::exponential();
}

/// Throws unless the cones have `rows` rows in all.
inline std::vector<ConeType> read_cones(const JsonValue& list, Index rows) {
  std::vector<ConeType> cones;
  Index size = 0;
  for (const JsonValue& cone : list) size += cones.emplace_back(read_cone(cone)).size;
  if (size != rows) {
    list.fail("have " + std::to_string(size) + " rows in all, but F has " + std::to_string(rows));
  }
  return cones;
}

}  // namespace recone::detail
