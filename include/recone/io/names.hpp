// `Names` is defined with the problems, which carry theirs.
#pragma once

#include "recone/problems/names.hpp"
