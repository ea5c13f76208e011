// The readers that recone::compiled holds if it was built with nlohmann/json.
#pragma once

#include "recone/compiled/solvers.hpp"
#include "recone/io/read_problem.hpp"

namespace recone {

RECONE_INSTANCE(extern, detail::read_source<double>);

}  // namespace recone
