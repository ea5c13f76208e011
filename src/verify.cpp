#include "recone/compiled/solvers.hpp"

namespace recone {

RECONE_VERIFY_INSTANCES(, LVP<double>);
RECONE_VERIFY_INSTANCES(, LVP<double, CircularCone<double>>);
RECONE_VERIFY_INSTANCES(, QVP<double>);
RECONE_VERIFY_INSTANCES(, SDVP<double>);
RECONE_VERIFY_INSTANCES(, SDVP<double, CircularCone<double>>);
RECONE_VERIFY_INSTANCES(, CVP<double>);
RECONE_VERIFY_INSTANCES(, CVP<double, CircularCone<double>>);
RECONE_EVIDENCE_INSTANCES();

}  // namespace recone
