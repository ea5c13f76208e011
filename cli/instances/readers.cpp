#include "instances.hpp"

RECONE_INSTANTIATE_READERS(, double);
