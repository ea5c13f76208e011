#include "instances.hpp"

RECONE_INSTANTIATE(, recone::LVP<double>);
