// A libFuzzer target for results. Any input must give a `ReadError` or a result, which `verify`
// then accepts or rejects for the problem of tests/data/example-6-1.json.
#include "recone/io/read_result.hpp"

#include <cstddef>
#include <cstdint>
#include <string>
#include <variant>

#include "recone/algorithms/verify.hpp"
#include "recone/io/read_problem.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const auto file = recone::read_problem(RECONE_TEST_DATA "/example-6-1.json");
  const auto check = [](const auto& result) {
    if (result.certificate) recone::verify(std::get<recone::LVP<double>>(file.problem), result);
  };
  try {
    std::visit(check, recone::parse_result(std::string(data, data + size), "result.json"));
  } catch (const recone::ReadError&) {
    return 0;
  }
  return 0;
}
