// The .ine format of cdd and lrs.
#include "recone/io/formats/ine.hpp"

#include "support/files.hpp"

namespace ine_test {

using files::shown;

auto parsed(const std::string& text) {
  return recone::detail::read_ine<double>({"roof.ine", text});
}

auto edited(const std::string& from, const std::string& to) {
  return parsed(files::replaced(files::sample("roof.ine"), from, to));
}

std::string digest(const recone::detail::IneFile<double>& file) {
  return shown(file.constraints.matrix()) + " | " + shown(file.constraints.rows()) + " | " +
         shown(file.constraints.bounds());
}

const std::string roof =
    "1 0 0 0; 0 1 0 0; -1 -0.5 0 0; 1 0.5 -1 0; 0 0 0 1 | [-0,] [-0,] [-1.5,] [-0,-0] [0.333333,] "
    "| "
    "[,] [,] [,] [,]";

TEST_CASE("A row (b, a) of an .ine file is b + ax >= 0, or an equation") {
  const auto file = parsed(files::sample("roof.ine"));
  CHECK(digest(file) == roof);
  CHECK(file.kept == std::vector<recone::Index>{0, 1, 2, 3});
  CHECK(file.warnings.empty());
}

TEST_CASE("The spellings of cdd and lrs give the same polyhedron") {
  const auto [from, to] =
      GENERATE(table<std::string, std::string>({{"H-representation\n", ""},
                                                {"roof", "project 7 of 1999"},
                                                {"linearity 1 4", "EQUALITY 1\n4"},
                                                {"begin\n ", "BEGIN "},
                                                {" 5 5 rational", "***** 5 real"},
                                                {"3/2", "+1.5E+00\n* a remark\n"},
                                                {"-1/3", "2/-6"},
                                                {"\n", "\r\n"}}));
  CAPTURE(from, to);
  CHECK(digest(edited(from, to)) == roof);
}

TEST_CASE("The options of an .ine file") {
  CHECK(edited("end", "end\nproject 2 3 1").kept == std::vector<recone::Index>{2, 0});
  CHECK(edited("end", "end\neliminate 2 3 1").kept == std::vector<recone::Index>{1, 3});
  CHECK(shown(edited("begin", "nonnegative\nbegin").constraints.bounds()) == "[0,] [0,] [0,] [0,]");
  const std::string late = files::replaced(files::sample("roof.ine"), "linearity 1 4\n", "");
  CHECK(digest(parsed(late + "linearity 1 4\n")) == roof);
  const auto file = edited("end", "end\nmaximize\n0 1 1 1 1");
  CHECK(digest(file) == roof);
  REQUIRE(file.warnings.size() == 1);
  CHECK_THAT(file.warnings[0], mentions("line 13: 'maximize' is ignored"));
}

TEST_CASE("Faults of an .ine file are refused with their line") {
  const auto [from, to, message] = GENERATE(table<std::string, std::string, std::string>(
      {{"H-rep", "V-rep", "line 3: this is a V-representation"},
       {"linearity 1 4", "linearity 1 6", "line 4: the row 6 is not one of 1 to 5"},
       {"linearity 1 4", "linearity 2 4", "line 4: the list announces 2 numbers"},
       {"linearity 1 4", "linearity 1 4 5", "line 4: the list has more than the 1"},
       {"begin", "", "has no line 'begin'"},
       {"5 5 rational", "5 5", "line 7: expected integer, rational or real"},
       {"5 5 rational", "4 5 rational", "line 11: expected 'end' after the 4 rows"},
       {"5 5 rational", "6 5 rational", "line 12: the matrix has 5 rows"},
       {"5 5 rational", "5 99999999 rational", "line 6: 99999998 variables are more"},
       {"3/2", "", "line 12: the matrix ends within row 5"},
       {"3/2", "1,5", "line 9: the entry '1,5' has a comma"},
       {"3/2", "3/0", "line 9: the entry '3/0' divides by zero"},
       {"3/2", "1e300/1e-300", "line 9: the entry '1e300/1e-300' is beyond the range"},
       {"end", "end\nproject 2 1 1", "line 13: the coordinate 1 is listed twice"},
       {"end", "end\nproject 0", "line 13: no coordinate is left"},
       {"end", "end\nbegin", "line 13: a second matrix"}}));
  CAPTURE(from, to);
  CHECK_THROWS_WITH(edited(from, to), mentions("roof.ine: " + message));
}

TEST_CASE("An .ine file that is cut before its end is refused") {
  const std::string text = files::sample("roof.ine");
  for (std::size_t size = 0; size + 1 < text.size(); ++size) {
    CAPTURE(size);
    CHECK_THROWS_AS(parsed(text.substr(0, size)), recone::ReadError);
  }
}

}  // namespace ine_test
