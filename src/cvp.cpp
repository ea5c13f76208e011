#include "recone/compiled/solvers.hpp"

namespace recone {

RECONE_SOLVE_INSTANCES(, CVP<double>);
RECONE_SOLVE_INSTANCES(, CVP<double, CircularCone<double>>);

}  // namespace recone
