#include "recone/compiled/solvers.hpp"

namespace recone {

RECONE_SOLVE_INSTANCES(, QVP<double>);
RECONE_INSTANCE(, detail::evidence::certify_quadratic<double>);

}  // namespace recone
