#include "recone/compiled/solvers.hpp"

namespace recone {

RECONE_SOLVE_INSTANCES(, LVP<double>);
RECONE_DATA_INSTANCES(, double);
RECONE_POLYHEDRAL_INSTANCES(, double);
RECONE_INSTANCE(, detail::evidence::certify_linear<double>);

}  // namespace recone
