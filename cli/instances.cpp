#include "instances.hpp"

#ifdef RECONE_HAS_GMP
namespace recone {

RECONE_EXACT_INSTANCES();

}  // namespace recone
#endif
