// Another path to `Certificate` and `Multipliers`, which programs may include.
#pragma once

#include "recone/model/certificate.hpp"
