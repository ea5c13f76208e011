// What `verify` returns.
#pragma once

#include <cmath>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

#include "recone/core/tolerances.hpp"

namespace recone {

/// The worst residual among the checks of one claim.
struct Residual {
  std::string claim{};
  double value = 0;
  /// The position of the ray, point, facet or step that has it; −1 if the claim has no parts.
  Index worst = -1;
};

struct Verification {
  /// The largest residual that is accepted.
  static constexpr double tolerance = detail::common_tolerance::accepted;

  bool accepted = true;
  /// The first reason for a rejection.
  std::string message{};
  std::vector<Residual> residuals{};
  /// Claims of this result that its certificate neither proves nor contradicts.
  std::vector<std::string> unchecked{};
};

namespace detail::evidence {

[[gnu::noinline]] inline void reject(Verification& report, std::string_view reason) {
  if (report.accepted) report.message = reason;
  report.accepted = false;
}

[[gnu::noinline]] inline void record(Verification& report, std::string_view claim,
                                     long double residual, Index position = -1) {
  const double value = std::isnan(residual) ? std::numeric_limits<double>::infinity()
                                            : static_cast<double>(residual);
  Residual* entry = nullptr;
  for (Residual& known : report.residuals) {
    if (known.claim == claim) entry = &known;
  }
  if (entry == nullptr)
    entry = &report.residuals.emplace_back(Residual{std::string(claim), 0, position});
  if (value > entry->value) {
    entry->value = value;
    entry->worst = position;
  }
  if (value <= Verification::tolerance || !report.accepted) return;
  reject(report, "it is not shown that ");
  report.message += claim;
  if (position >= 0) report.message.append(" (number ").append(std::to_string(position)) += ')';
}

}  // namespace detail::evidence
}  // namespace recone
