// What reading a problem file returns.
#pragma once

#include <string>
#include <variant>
#include <vector>

#include "recone/io/names.hpp"
#include "recone/problems/lvp.hpp"
#include "recone/problems/qvp.hpp"
#include "recone/problems/sdvp.hpp"

namespace recone {

namespace detail {

template <Number Scalar>
struct ProblemClasses {
  using type = std::variant<LVP<Scalar>, QVP<Scalar>>;
};

template <Floating Scalar>
struct ProblemClasses<Scalar> {
  using type =
      std::variant<LVP<Scalar>, QVP<Scalar>, SDVP<Scalar>, SDVP<Scalar, CircularCone<Scalar>>>;
};

}  // namespace detail

struct ReadOptions {
  /// Read integer and semi-continuous variables as continuous ones instead of refusing them.
  bool relax = false;
  /// The time limit, progress and cancellation for building the file's ordering cone. At a stop,
  /// reading throws `Stopped`.
  Options limits{};
};

template <Number Scalar>
struct ProblemFile {
  /// A `std::variant` of `LVP`, `QVP` and, in floating point, `SDVP` with either kind of order.
  /// An LVP with a circular order is read as an SDVP without LMIs.
  typename detail::ProblemClasses<Scalar>::type problem;
  /// The problem carries them too.
  Names names{};
  /// What was read, but may not be what its author meant. Each names the file.
  std::vector<std::string> warnings{};
};

}  // namespace recone
