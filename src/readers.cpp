#include "recone/compiled/readers.hpp"

namespace recone {

RECONE_INSTANCE(, detail::read_source<double>);

}  // namespace recone
