// Both translation units see the whole library, so a definition that is not inline fails to link.
#pragma once

#include <recone/io/csv.hpp>
#include <recone/io/off.hpp>
#include <recone/io/result_json.hpp>
#include <recone/io/svg.hpp>
#include <recone/io/vlp.hpp>
#include <recone/recone.hpp>

/// Example 6.1 of the paper.
recone::LVP<double> example_problem();
