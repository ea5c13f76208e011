// `recone verify`: check a result file against its problem.
#pragma once

#include <algorithm>
#include <string>
#include <variant>
#include <vector>

#include "arguments.hpp"
#include "input.hpp"
#include "instances.hpp"
#include "recone/io/result_json.hpp"
#include "report.hpp"
#include "system.hpp"
#include "terms.hpp"

namespace recone::cli {

inline std::string describe_verification(const Verification& check, double norm) {
  std::string text = check.accepted ? "accepted\n" : "rejected: " + check.message + '\n';
  if (!check.residuals.empty()) {
    text += "\nWorst residuals (the limit is " + detail::with_digits(Verification::tolerance, 2) +
            ")\n";
  }
  for (const auto& [claim, value, worst] : check.residuals) {
    std::string number = detail::with_digits(value, 2);
    number.resize(std::max<std::size_t>(number.size(), 9), ' ');
    text += "  " + number + ' ' + claim;
    if (value > Verification::tolerance) {
      text += worst < 0 ? ": FAILS" : ": FAILS for number " + std::to_string(worst);
    }
    text += '\n';
  }
  if (norm != 2) text += "\ndelta is measured in the norm " + detail::with_digits(norm, 7) + '\n';
  if (!check.unchecked.empty()) text += "\nNot checked\n";
  for (const std::string& claim : check.unchecked) text += "  that " + claim + '\n';
  return text;
}

/// The objectives and bounds that the claims are about, unless they go without saying.
inline std::string describe_terms(const ConeResult<double>& result, const Names& names) {
  if (names.objectives.empty() && result.senses.empty() && result.objective_bounds.empty())
    return {};
  return "\nclaims:   " + describe_senses(detail::senses_in(result), names) + '\n' +
         describe_bounds(result.objective_bounds, names);
}

/// Compares the names where both have some. A result holds its problem's names as `printable` text.
inline bool have_same_names(const Names& result, const Names& problem) {
  const auto agree = [](const auto& first, const auto& second) {
    const auto is_same = [](const std::string& a, const std::string& b) {
      return detail::printable(a) == detail::printable(b);
    };
    return first.empty() || second.empty() || std::ranges::equal(first, second, is_same);
  };
  return agree(result.objectives, problem.objectives) && agree(result.variables, problem.variables);
}

inline void write_verification(std::ostream& stream, const Verification& check,
                               const std::vector<std::string>& warnings,
                               const ConeResult<double>& result) {
  detail::JsonWriter json(stream);
  json.object([&] {
    json.key("version").value(1);
    json.key("accepted").value(check.accepted);
    json.key("message").value(check.message);
    if (!warnings.empty()) json.key("warnings").list(warnings);
    detail::write_bounds(json, result.objective_bounds);
    json.key("tolerance").value(Verification::tolerance);
    json.key("residuals").array([&] {
      for (const Residual& residual : check.residuals) {
        json.object([&] {
          json.key("claim").value(residual.claim);
          json.key("value").value(residual.value);
          json.key("worst").value(residual.worst);
        });
      }
    });
    json.key("unchecked").list(check.unchecked);
  });
}

inline ExitCode run_verify(const Arguments& arguments) {
  auto file = read_input<double>(arguments, open_input(arguments.file, arguments.file_is_piped));
  const ResultFile result = read_earlier_result(arguments);
  const ConeResult<double>& cones =
      std::visit([](const ConeResult<double>& base) -> const auto& { return base; }, result);
  if (!cones.certificate) {
    throw Failure(arguments.result + ": has no certificate" +
                  (cones.message.empty() ? "; compute it again with --certificates"
                                         : ", and says: " + detail::printable(cones.message, 300)));
  }
  restrict_to(cones.objective_bounds, file, arguments.result);
  Verification check;
  try {
    check = std::visit([](const auto& problem, const auto& read) { return verify(problem, read); },
                       file.problem, result);
  } catch (const InvalidArgument& error) {
    throw ReadError(arguments.file, error.what());
  }
  if (check.accepted && !have_same_names(cones.names, file.names)) {
    check.accepted = false;
    check.message = "the names in the result are not those of the problem";
  }
  write_standard_output([&](std::ostream& out) {
    if (arguments.json) return write_verification(out, check, file.warnings, cones);
    out << describe_verification(check, cones.norm) + describe_terms(cones, file.names);
  });
  return check.accepted ? ExitCode::success : ExitCode::inaccurate;
}

}  // namespace recone::cli
