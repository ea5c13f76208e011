// What the command and the tests find compiled: recone::compiled, and the exact instances.
#pragma once

#include "recone/compiled/readers.hpp"

#ifdef RECONE_HAS_GMP
#include "recone/rational.hpp"

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are keywords and types
#define RECONE_EXACT_INSTANCES(kind)                                                           \
  RECONE_INSTANCE(kind, recession_cone<DefaultSolver, LVP<Rational>>);                         \
  RECONE_INSTANCE(kind, recession_cone<DefaultSolver, QVP<Rational>>);                         \
  kind template Solution<Rational> solve<DefaultSolver>(const LVP<Rational>&, const Options&); \
  kind template Solution<Rational> solve<DefaultSolver>(const QVP<Rational>&, const Options&); \
  RECONE_INSTANCE(kind, choose<DefaultSolver, LVP<Rational>>);                                 \
  RECONE_INSTANCE(kind, choose<DefaultSolver, QVP<Rational>>);                                 \
  RECONE_INSTANCE(kind, detail::read_source<Rational>);                                        \
  RECONE_POLYHEDRAL_INSTANCES(kind, Rational)

// NOLINTEND(bugprone-macro-parentheses)

namespace recone {

RECONE_EXACT_INSTANCES(extern);

}  // namespace recone
#endif
