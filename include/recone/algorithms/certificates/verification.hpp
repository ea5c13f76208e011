// Another path to `Verification` and `Residual`, which programs may include.
#pragma once

#include "recone/certificates/verification.hpp"
