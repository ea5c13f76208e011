#include "instances.hpp"

#ifdef RECONE_HAS_GMP
RECONE_INSTANTIATE(, recone::LVP<recone::Rational>);
RECONE_INSTANTIATE(, recone::QVP<recone::Rational>);
RECONE_INSTANTIATE_READERS(, recone::Rational);
#endif
