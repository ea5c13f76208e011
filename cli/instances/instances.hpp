// The costly templates, which are compiled once, each in a file of this folder. The command, the
// tests and the examples all link to them. A program of your own can do the same.
#pragma once

#include "recone/io/read_problem.hpp"
#include "recone/recone.hpp"

#ifdef RECONE_HAS_GMP
#include "recone/rational.hpp"
#endif

/// With `extern` as `kind` this declares the instantiations, and with nothing it defines them.
#define RECONE_INSTANTIATE(kind, ...)                                                        \
  kind template recone::ConeResult<__VA_ARGS__::Scalar>                                      \
  recone::recession_cone<recone::DefaultSolver>(const __VA_ARGS__&, const recone::Options&); \
  kind template recone::Solution<__VA_ARGS__::Scalar> recone::solve<recone::DefaultSolver>(  \
      const __VA_ARGS__&, const recone::Options&)

#define RECONE_INSTANTIATE_VERIFY(kind, ...)                                            \
  kind template recone::Verification recone::verify(const __VA_ARGS__&,                 \
                                                    const recone::ConeResult<double>&); \
  kind template recone::Verification recone::verify(const __VA_ARGS__&,                 \
                                                    const recone::Solution<double>&)

#define RECONE_INSTANTIATE_READERS(kind, Scalar)                                 \
  kind template recone::ProblemFile<Scalar> recone::detail::read_source<Scalar>( \
      recone::detail::Source, const recone::ReadOptions&)

RECONE_INSTANTIATE(extern, recone::LVP<double>);
RECONE_INSTANTIATE(extern, recone::QVP<double>);
RECONE_INSTANTIATE(extern, recone::SDVP<double>);
RECONE_INSTANTIATE(extern, recone::SDVP<double, recone::CircularCone<double>>);
RECONE_INSTANTIATE_VERIFY(extern, recone::LVP<double>);
RECONE_INSTANTIATE_VERIFY(extern, recone::QVP<double>);
RECONE_INSTANTIATE_VERIFY(extern, recone::SDVP<double>);
RECONE_INSTANTIATE_VERIFY(extern, recone::SDVP<double, recone::CircularCone<double>>);
RECONE_INSTANTIATE_READERS(extern, double);

#ifdef RECONE_HAS_GMP
RECONE_INSTANTIATE(extern, recone::LVP<recone::Rational>);
RECONE_INSTANTIATE(extern, recone::QVP<recone::Rational>);
RECONE_INSTANTIATE_READERS(extern, recone::Rational);
#endif
