#include "instances.hpp"

RECONE_INSTANTIATE(, recone::QVP<double>);
