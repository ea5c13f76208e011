#include "recone/io/vlp.hpp"

#include <random>

#include "support/files.hpp"

TEST_CASE("Every kind of .vlp line is read") {
  const auto file = recone::read_vlp(RECONE_TEST_DATA "/formats/wedge.vlp");
  const auto& problem = std::get<recone::LVP<double>>(file.problem);
  CHECK(file.warnings.empty());
  CHECK(problem.sense() == recone::Sense::maximize);
  CHECK(files::shown(problem.objectives()) == "1 0; 0 1; 0 0");
  CHECK(files::shown(problem.constraints().matrix()) == "1 2 0; 3 1.5 0; 1 0 -1");
  CHECK(files::shown(problem.constraints().rows()) == "[,8] [-1,10.5] [0,0]");
  CHECK(files::shown(problem.constraints().bounds()) == "[0,] [0,3.25] [,]");
  CHECK(files::shown(problem.order().c()) == "0.6; 0.8");
  CHECK(problem.order().contains(Eigen::Vector2d(4, 1)));
  CHECK_FALSE(problem.order().contains(Eigen::Vector2d(1, 0)));
}

TEST_CASE("With dualcone the generators of a .vlp file are normals") {
  const auto file = files::edited("wedge.vlp", " cone 2", " dualcone 2");
  const auto& order = std::get<recone::LVP<double>>(file.problem).order();
  CHECK(order.contains(Eigen::Vector2d(4, -1)));
  CHECK_FALSE(order.contains(Eigen::Vector2d(4, -1.1)));
}

TEST_CASE("A c outside the cone of a .vlp file is replaced, as Bensolve does") {
  const auto file = files::edited("wedge.vlp", "k 1 0 3", "k 1 0 0");
  CHECK(files::shown(std::get<recone::LVP<double>>(file.problem).order().c()) ==
        "0.707107; 0.707107");
  CHECK_THAT(file.warnings.at(0), mentions("line 15: c is not in the interior"));
}

TEST_CASE("In a .vlp file an unlisted row is free, and an unlisted variable is 0") {
  const auto file = recone::parse_problem("p vlp min 1 2 0 1 0\ne", "bare.vlp");
  const auto& constraints = std::get<recone::LVP<double>>(file.problem).constraints();
  CHECK(files::shown(constraints.rows()) == "[,]");
  CHECK(files::shown(constraints.bounds()) == "[0,0] [0,0]");
  CHECK_THAT(file.warnings.at(0), mentions("no 'j' line frees any variable"));
}

TEST_CASE("Respellings of a .vlp file change nothing") {
  files::check_respellings("wedge.vlp", {{"\na ", "\n\n  A\t"},
                                         {"p vlp max", "C remark\nP VLP MAX"},
                                         {" 1.5", " +1.5E+00"},
                                         {" 1.5", " .15D1"},
                                         {"a 1 2 2", "a +1 2.0 2."},
                                         {"3 3 6 2 2", "3 3 0 2 999999999999"},
                                         {"cone 2 4", "cone 10000 4"},
                                         {"\ne\n", ""},
                                         {"a 1 1 1\n", "a 3 1 1\na 1 3 0\na 1 1 1\n"},
                                         {"j 1 l 0", "j 1 d 0 inf"}});
}

TEST_CASE("A .vlp file that may have been cut short gets a warning") {
  CHECK_THAT(files::edited("wedge.vlp", "a 3 3 -1\n", "").warnings.at(0),
             mentions("announces 6 'a' lines, but there are 5"));
  CHECK_THAT(files::edited("wedge.vlp", "\ne\n", "").warnings.at(0), mentions("cut short"));
  CHECK_THAT(files::edited("wedge.vlp", "j 3", "e\nj 3").warnings.at(0),
             mentions("line 23: text after 'e'"));
}

TEST_CASE("A broken .vlp file is refused with the line and the cause") {
  files::check_faults("wedge.vlp",
                      {{"2 1.5", "2 1,5", "line 6: the value '1,5' has a comma"},
                       {"2 1.5", "2 NaN", "line 6: the value 'NaN' is not a finite number"},
                       {"2 1.5", "2 1e999", "line 6: the value '1e999' is beyond the range"},
                       {"2 1.5", "2 1.5e", "line 6: the value '1.5e' is not a number"},
                       {"2 1.5", "2", "line 6: the line ends before its value"},
                       {"2 1.5", "2 1 500", "line 6: unexpected '500'"},
                       {"a 2 2", "a 4 2", "line 6: the row 4 is out of range"},
                       {"a 2 2", "a 2 0", "line 6: the column 0 is out of range"},
                       {"a 2 2", "a 2 1.5", "line 6: the column '1.5' is not a whole number"},
                       {"a 2 2", "a 1 1", "line 6: this duplicate entry conflicts with line 3"},
                       {"a 2 2", "b 2 2", "line 6: unknown line type 'b'"},
                       {"j 3 f", "j 1 f", "line 22: this duplicate bound conflicts with line 20"},
                       {"j 3 f", "j 3 x", "line 22: unknown bound type 'x'"},
                       {"j 1 l 0", "j 1 l inf", "line 20: the lower bound 'inf' is not a finite"},
                       {"k 2 2 4", "k 2 2 0.25", "line 11: generators: the ordering cone has no"},
                       {"p vlp max 3 3 6 2 2 cone 2 4", "p vlp max 1 1 0 2 0 cone 9 0\ne",
                        "line 2: generators: the ordering cone has no"},
                       {"p vlp max", "p lp max", "line 2: expected the header"},
                       {"vlp max", "vlp most", "line 2: expected min or max"}});
}

TEST_CASE("A .vlp header cannot ask for more than the limits or its file allow") {
  files::check_faults(
      "wedge.vlp", {{"max 3 3", "max 99999999999999999999 3", "line 2: 9007199254740992 rows"},
                    {"max 3 3", "max 3 9000000", "line 2: 9000000 variables are beyond the limit"},
                    {"6 2 2", "6 257 2", "line 2: 257 objectives are more than the limit of 256"},
                    {"cone 2", "cone 10001", "line 2: 10001 generators"}});
  CHECK_THROWS_WITH(recone::parse_problem("p vlp min 0 200000 0 256 0\ne", "wide.vlp"),
                    mentions("wide.vlp: 200000 variables are beyond the limit for a file of"));
}

TEST_CASE("The short cut for plain decimals rounds like the general parser") {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 20000; ++trial) {
    std::string text = std::to_string(random() >> (random() % 64));
    text.insert(1 + (random() % text.size()), ".");
    if (random() % 2 == 0) text.insert(0, "-");
    const recone::detail::Source source("a", text);
    recone::detail::Lines lines(source);
    REQUIRE(lines.next());
    REQUIRE(lines.number<double>("value") == recone::detail::parse_number<double>(text));
  }
}

TEST_CASE("A repeated entry of a .vlp file gets a warning, unless it is 0") {
  CHECK_THAT(files::edited("wedge.vlp", "o 2 2 1", "o 2 2 1\no 2 2 1").warnings.at(0),
             mentions("line 11: this entry repeats an earlier one"));
  CHECK(files::edited("wedge.vlp", "o 2 2 1", "o 2 2 1\no 1 2 0\no 1 2 0").warnings.empty());
}
