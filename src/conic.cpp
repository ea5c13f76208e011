#include "recone/compiled/solvers.hpp"

namespace recone {

RECONE_SOLVE_INSTANCES(, SDVP<double>);
RECONE_SOLVE_INSTANCES(, SDVP<double, CircularCone<double>>);
RECONE_SOLVE_INSTANCES(, CVP<double>);
RECONE_SOLVE_INSTANCES(, CVP<double, CircularCone<double>>);
RECONE_SOLVE_INSTANCES(, LVP<double, CircularCone<double>>);
RECONE_CONIC_INSTANCES();
RECONE_INSTANCE(, detail::evidence::certify_conic<double>);

}  // namespace recone
