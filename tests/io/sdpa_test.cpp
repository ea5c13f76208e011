#include "support/files.hpp"

TEST_CASE("An SDPA file becomes an SDVP whose diagonal blocks are linear rows") {
  const auto file = recone::read_problem(RECONE_TEST_DATA "/formats/two-blocks.dat-s");
  const auto& problem = std::get<recone::SDVP<double>>(file.problem);
  CHECK(file.warnings.empty());
  CHECK(files::shown(problem.objectives()) == "1; 4");
  REQUIRE(problem.lmis().size() == 1);
  CHECK(files::shown(problem.lmis()[0].G) == "0 -1; -1 0");
  CHECK(files::shown(problem.lmis()[0].F.at(0)) == "-1 0; 0 0");
  CHECK(files::shown(problem.constraints().matrix()) == "1 0; 0 1");
  CHECK(files::shown(problem.constraints().rows()) == "[2.5,] [0,]");
}

TEST_CASE("Respellings of an SDPA file change nothing") {
  files::check_respellings("two-blocks.dat-s",
                           {{"{1.0, 4.0}", "+1\n4.0D0"},
                            {" = ", "="},
                            {"2 = mDIM", "2 (2 variables)"},
                            {"2 = nBLOCK", "2 2x2 and 2 rows"},
                            {"2 = nBLOCK", "{2}*blocks"},
                            {"= bLOCKsTRUCT", "(2 blocks)"},
                            {"{1.0, 4.0}", "1 4 \"2 costs"},
                            {"0 1 1 2 -1.0", "0,1,1,2,-1.0"},
                            {"0 1 1 2 -1.0", "{0, 1, (1, 2), -1.0} * F0"},
                            {"0 1 1 2 -1.0", "0 1 1 2 -1.0 # F0"},
                            {"0 1 1 2 -1.0", "0 1 2 1 -1.0"},
                            {"0 1 1 2 -1.0", "* both\n0 1 1 2 -1\n0 1 2 1 -1"}});
}

TEST_CASE("A broken SDPA file is refused with the line and the cause") {
  files::check_faults(
      "two-blocks.dat-s",
      {{"{1.0, 4.0}", "1,0 4,0", "line 5: expected 2 objective coefficients, but there are more"},
       {"1 1 2.5", "1 1 2,5", "line 7: the value '2,5' has a comma"},
       {"(2, -2)", "(2, -2, 3)", "line 4: expected 2 block sizes, but there are more"},
       {"0 2 1 1 2.5", "0, 2, 1, 1, 2,5", "line 7: unexpected '5'"},
       {"1 1 2.5", "1 1 nan", "line 7: the value 'nan' is not a finite number"},
       {"2 2 2 2 1.0", "*RANK1\n*1", "line 12: a constraint on a rank is not convex"},
       {"0 2 1 1", "0 2 1 2", "line 7: this entry is off the diagonal"},
       {"0 2 1 1", "0 1 2 1", "line 7: this duplicate entry conflicts with line 6"},
       {"0 2 1 1", "3 2 1 1", "line 7: the matrix 3 is out of range"},
       {"(2, -2)", "(5001, -2)", "line 4: 5001 rows in a block are more than the limit"},
       {"(2, -2)", "(2, -9000000)", "line 4: 9000000 diagonal rows are beyond the limit"},
       {"2 2 2 2 1.0", "*INTEGER\n*2", "line 12: the variable 'x2' is integer"}});
}

TEST_CASE("An SDPA file without its last matrix gets a warning") {
  const auto file = files::edited("two-blocks.dat-s", "2 1 2 2 1.0\n2 2 2 2 1.0\n", "");
  CHECK_THAT(file.warnings.at(0), mentions("cut short"));
}

TEST_CASE("An SDPA file may list both triangles, but a repeated entry gets a warning") {
  const auto warnings = [](const std::string& from, const std::string& to) {
    return files::warnings(files::edited("two-blocks.dat-s", from, to, true));
  };
  const std::string entry = "0 1 1 2 -1.0\n";
  CHECK(warnings(entry, entry + "0 1 2 1 -1\n").empty());
  CHECK_THAT(warnings(entry, entry + entry), mentions("line 7: this entry repeats"));
  CHECK_THAT(warnings(entry, entry + "0 1 2 1 -1\n" + entry),
             mentions("line 8: this entry repeats"));
  CHECK_THAT(warnings(entry, entry + "1 1 1 1 1\n"), mentions("not added up"));
  CHECK_THAT(warnings(entry, entry + "1 2 1 1 1\n"), mentions("not added up"));
}

TEST_CASE("What an SDPA file may not mean as it is read gets a warning") {
  const auto [from, to, warning] = GENERATE(table<std::string, std::string, std::string>(
      {{"{1.0, 4.0}", "1 4 2 costs", "line 5: expected 2 objective coefficients, so a remark"},
       {"2 2 2 2 1.0\n", "2 2 2 2 1.0\n*RANK1\n*1", "constraints on ranks are dropped"},
       {"2 2 2 2 1.0\n", "2 2 2 2 1", "the last entry has no line end"}}));
  CHECK_THAT(files::edited("two-blocks.dat-s", from, to, true).warnings.at(0), mentions(warning));
}
