// Files that are cut short, at every byte.
#include "support/files.hpp"

namespace truncation_test {

/// The error for the first `size` bytes of a sample. It is empty if they are read, which they may
/// only be with a warning.
std::string error_when_cut(const std::string& name, std::size_t size) {
  try {
    const auto file = recone::parse_problem(files::sample(name).substr(0, size), name);
    CHECK_THAT(files::warnings(file), mentions("cut short"));
    return "";
  } catch (const recone::ReadError& error) {
    CHECK(std::string(error.what()).starts_with(name + ": "));
    return error.what();
  }
}

/// Every cut from `first` up to `last` is refused as one.
void check_refused(const std::string& name, std::size_t first, std::size_t last) {
  REQUIRE(first < last);
  REQUIRE(last < files::sample(name).size());
  for (std::size_t size = 0; size < last; ++size) {
    CAPTURE(name, size);
    const std::string error = error_when_cut(name, size);
    CHECK_FALSE(error.empty());
    if (size >= first) CHECK_THAT(error, mentions("cut short"));
  }
}

TEST_CASE("A JSON or MPS file that is cut anywhere is refused") {
  const std::string name = GENERATE("workshop.mop", "every-key.json", "disc.mof.json");
  check_refused(name, 1, files::sample(name).size() - 1);
}

TEST_CASE("A .vlp file that is cut before its last record is refused") {
  const std::string text = files::sample("wedge.vlp");
  const std::size_t complete = text.find("\ne\n");
  check_refused("wedge.vlp", text.find("p vlp") + 1, complete);
  CHECK(error_when_cut("wedge.vlp", complete).empty());
  CHECK(error_when_cut("wedge.vlp", complete + 1).empty());
}

TEST_CASE("An SDPA file that is cut is refused, or warned of, unless it looks whole") {
  const std::string name = "two-blocks.dat-s";
  const std::string text = files::sample(name);
  const std::size_t first_matrix = text.find("1 1 1 1 1.0\n") + 12;
  const std::size_t last_matrix = text.find("2 1 2 2 1.0");
  const std::size_t last_line = text.find("2 2 2 2 1.0");
  check_refused(name, 1, first_matrix);
  for (std::size_t size = first_matrix; size < text.size(); ++size) {
    CAPTURE(size);
    if (size == last_line) continue;  // a whole file, whose last matrix has one entry fewer
    const std::string error = error_when_cut(name, size);
    if (size < last_matrix && text[size - 1] != '\n') CHECK_THAT(error, mentions("cut short"));
  }
}

}  // namespace truncation_test
