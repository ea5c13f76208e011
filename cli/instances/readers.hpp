// The readers that are compiled once; see instances.hpp.
#pragma once

#include "recone/io/read_problem.hpp"

#define RECONE_INSTANTIATE_READERS(kind, Scalar)                                    \
  kind template recone::AnyProblemFile<Scalar> recone::detail::read_source<Scalar>( \
      recone::detail::Source, const recone::ReadOptions&, std::optional<recone::detail::Format>)

RECONE_INSTANTIATE_READERS(extern, double);
