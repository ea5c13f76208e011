// `recone verify`: check a result file against its problem.
#pragma once

#include <string>
#include <variant>
#include <vector>

#include "arguments.hpp"
#include "input.hpp"
#include "instances/instances.hpp"
#include "recone/io/read_result.hpp"
#include "recone/io/text/json_writer.hpp"
#include "system.hpp"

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

inline void write_verification(std::ostream& stream, const Verification& check,
                               const std::vector<std::string>& warnings) {
  detail::JsonWriter json(stream);
  json.object([&] {
    json.key("version").value(1);
    json.key("accepted").value(check.accepted);
    json.key("message").value(check.message);
    if (!warnings.empty()) json.key("warnings").list(warnings);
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
  const auto file =
      read_input<double>(arguments, open_input(arguments.file, arguments.file_is_piped));
  const ResultFile result = detail::result_json::read_result_source(
      open_input(arguments.result, arguments.result_is_piped), {.is_packed = true});
  const ConeResult<double>& cones =
      std::visit([](const ConeResult<double>& base) -> const auto& { return base; }, result);
  if (!cones.certificate) {
    throw Failure(arguments.result + ": has no certificate" +
                  (cones.message.empty() ? "; compute it again with --certificates"
                                         : ", and says: " + detail::printable(cones.message, 300)));
  }
  Verification check;
  try {
    check = std::visit([](const auto& problem, const auto& read) { return verify(problem, read); },
                       file.problem, result);
  } catch (const InvalidArgument& error) {
    throw ReadError(arguments.file, error.what());
  }
  write_standard_output([&](std::ostream& out) {
    if (arguments.json) return write_verification(out, check, file.warnings);
    out << describe_verification(check, cones.norm);
  });
  return check.accepted ? ExitCode::success : ExitCode::inaccurate;
}

}  // namespace recone::cli
