// Another path to `ConeResult` and `Solution`, which programs may include.
#pragma once

#include "recone/problems/results.hpp"
