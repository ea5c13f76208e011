// What the readers throw.
#pragma once

#include "recone/core/errors.hpp"

namespace recone {

/// A file that cannot be read, or is broken or ambiguous. The message reads "FILE: PLACE: CAUSE",
/// where the place is a line or a key.
class ReadError : public InvalidArgument {
 public:
  using InvalidArgument::InvalidArgument;
};

}  // namespace recone
