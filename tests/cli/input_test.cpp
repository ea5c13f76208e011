// Files as other programs write them, and the ways in which they reach the command.
#include <algorithm>

#include "cli/sandbox.hpp"

namespace command {

using Points = std::vector<std::vector<double>>;

/// In increasing order, and rounded to five decimals.
Points frontier(const Run& run) {
  INFO(run.err);
  REQUIRE(run.code == 0);
  auto points = run.json()["upper_image"]["points"].get<Points>();
  for (auto& point : points) {
    for (double& y : point) y = std::round(y * 1e5) / 1e5;
  }
  std::ranges::sort(points);
  return points;
}

TEST_CASE_METHOD(Sandbox, "Files of other programs give the frontier that their writers meant") {
  const auto [arguments, points, warning] = GENERATE(table<std::string, Points, std::string>(
      {{"negative-weight.mps", {{0, 1}, {4, 5}}, "a negative weight reverses its objective"},
       {"integer-default-bounds.mop --relax", {{1, 1}}, "taken to lie in [0, 1]"},
       {"pulp-sense.mps", {{4}}, ""},
       {"lazycons.mps --format mop", {{0, 1}, {1, 0}}, ""},
       {"lazycons.mps", {{0, 1}, {1, 0}}, "became an objective"},
       {"free-row.mps", {{0, 0}, {4, -4}}, "the N row 'r1' became an objective"},
       {"remark.dat-s --epsilon 1e-7", {{1}}, ""},
       {"python-infinity.json", {{0, 5}, {1.66667, 1.66667}}, ""},
       {"coo-duplicates.json", {{5, 0}}, "not added up"}}));
  CAPTURE(arguments);
  const Run run = shell("recone solve --json " + arguments);
  CHECK(frontier(run) == points);
  CHECK(run.err.empty() == warning.empty());
  CHECK_THAT(run.err, mentions(warning));
  CHECK_THAT(run.json().value("warnings", nlohmann::json()).dump(), mentions(warning));
}

TEST_CASE_METHOD(Sandbox, "Bounds of 1e20 in an MPS file are none") {
  const Run run = shell("recone solve infinity-1e20.mps --json");
  REQUIRE(run.code == 0);
  CHECK(run.json()["bounded"] == false);
  const auto lines = run.json()["upper_image"]["lines"].get<Points>();
  REQUIRE(lines.size() == 1);
  CHECK(lines[0][0] / lines[0][1] == Approx(-1));
}

TEST_CASE_METHOD(Sandbox, "One triangle of a symmetric matrix is refused") {
  const Run run = shell("recone solve upper-triangle.json");
  CHECK(run.code == 2);
  CHECK_THAT(run.err,
             mentions("objectives[0].P") && mentions("only one triangle seems to be given"));
}

TEST_CASE_METHOD(Sandbox, "Every format can be piped, and named with --format") {
  const auto [name, format] =
      GENERATE(table<std::string, std::string>({{"wedge.vlp", "vlp"},
                                                {"workshop.mop", "MOP"},
                                                {"pulp-sense.mps", "mps"},
                                                {"every-key.json", "json"},
                                                {"disc.mof.json", "mof"},
                                                {"hyperbola.mof.json", "mof.json"},
                                                {"two-blocks.dat-s", "sdpa"},
                                                {"remark.dat-s", "dat-s"}}));
  CAPTURE(name);
  const std::string solve = "recone solve --json --threads 1 ";
  const Points expected = frontier(shell(solve + name));
  REQUIRE_FALSE(expected.empty());
  CHECK(frontier(shell("cat " + name + " | " + solve + '-')) == expected);
  CHECK(frontier(shell(solve + "- --format " + format + " <" + name)) == expected);
  const std::string misnamed = format == "vlp" ? "a.json" : "a.vlp";
  write(misnamed, read(name));
  CHECK(shell(solve + misnamed).code == 2);
  CHECK(frontier(shell(solve + misnamed + " --format " + format)) == expected);
#ifdef RECONE_HAS_ZLIB
  CHECK(frontier(shell("gzip <" + name + " | " + solve + '-')) == expected);
  CHECK(frontier(shell("gzip -f " + name + " && " + solve + name + ".gz")) == expected);
#else
  CHECK_THAT(shell("gzip <" + name + " | " + solve + '-').err, mentions("built without zlib"));
#endif
}

TEST_CASE_METHOD(Sandbox, "verify takes the problem or the result from standard input") {
  REQUIRE(shell("recone solve wedge.vlp --certificates --json >r.json").code == 0);
  CHECK(shell("cat r.json | recone verify wedge.vlp -").code == 0);
  CHECK(shell("cat wedge.vlp | recone verify - r.json --format vlp").code == 0);
  CHECK(shell("cat workshop.mop | recone verify - r.json").code == 1);
}

TEST_CASE_METHOD(Sandbox, "A file that is cut off gets exit 2 and the cause, in every format") {
  const std::string name =
      GENERATE("wedge.vlp", "workshop.mop", "every-key.json", "disc.mof.json", "two-blocks.dat-s");
  const std::string text = read(name);
  write("cut", text.substr(0, text.size() * 3 / 4));
  const Run run = shell("cat cut | recone solve -");
  CHECK(run.code == 2);
  CHECK(run.out.empty());
  CHECK_THAT(run.err, mentions("recone: standard input: ") && mentions("cut short"));
}

}  // namespace command
