// The .lp format of CPLEX and Gurobi.
#include <glpk.h>
#include <unistd.h>

#include <filesystem>
#include <numeric>
#include <random>

#include "recone/recone.hpp"
#include "support/files.hpp"

namespace lp_format_test {

using files::shown;
using recone::Sense;

recone::ProblemFile<double> parsed(const std::string& text, bool relax = false) {
  return recone::parse_problem(text, "model.lp", {.relax = relax});
}

std::string bounds_in(const std::string& sections) {
  const auto file = parsed("min\nx + y\nst\nx + y >= 1\n" + sections + "\nend\n", true);
  return shown(std::get<recone::LVP<double>>(file.problem).constraints().bounds());
}

TEST_CASE("An .lp file gives its objectives, senses, rows, bounds and names") {
  const auto file = parsed(files::sample("blend.lp"));
  const auto& problem = std::get<recone::LVP<double>>(file.problem);
  CHECK(shown(problem.objectives()) == "2 1; 3.5 4; 1 0.5");
  CHECK(shown(problem.offset()) == "10; 0");
  CHECK(problem.senses() == std::vector{Sense::minimize, Sense::maximize});
  CHECK(shown(problem.constraints().matrix()) == "1 1 1; 2 0 -1; 1 -2 0");
  CHECK(shown(problem.constraints().rows()) == "[8,8] [1,12] [-6,]");
  CHECK(shown(problem.constraints().bounds()) == "[0,6] [1,4] [,]");
  CHECK(file.names.objectives == std::vector<std::string>{"cost", "protein"});
  CHECK(file.names.variables == std::vector<std::string>{"oats", "soy[1,a]", "corn"});
  CHECK(file.warnings.size() == 1);
  CHECK_THAT(files::warnings(file), mentions("line 3: the whole frontier is computed"));
}

TEST_CASE("Quadratic terms are halved in objectives, and a product is shared by two entries") {
  const auto file = parsed(files::sample("bowl.lp"));
  const auto& problem = std::get<recone::QVP<double>>(file.problem);
  for (const auto& objective : problem.objectives()) CHECK(shown(objective.P) == "1 0; 0 1");
  CHECK(shown(problem.objectives()[1].d) == "-4; 0");
  CHECK(shown(problem.offset()) == "0; 4");
  REQUIRE(problem.quadratic_constraints().size() == 1);
  const auto& [Q, c, r] = problem.quadratic_constraints()[0];
  CHECK(shown(Q) + " | " + shown(c) == "1 -0.5; -0.5 2 | 0; 1");
  CHECK(r == -9);
  CHECK(shown(problem.constraints().bounds()) == "[,] [,]");

  // The efficient points lie between the two centres, so the two distances add up to 2.
  const auto solution = recone::solve(problem);
  REQUIRE(solution.status == recone::Status::solved);
  REQUIRE(solution.upper_image.points().cols() > 10);
  for (const auto& y : solution.upper_image.points().colwise()) {
    CHECK(std::sqrt(std::abs(y[0])) + std::sqrt(std::abs(y[1])) == Approx(2).margin(1e-3));
  }
}

TEST_CASE("The spellings of several writers give the same .lp problem") {
  files::check_respellings("blend.lp", {{"Minimize multi-objectives", "MINIMIZE"},
                                        {"Subject To", "s.t."},
                                        {"Subject To", "such \t that:"},
                                        {"Subject To\n total:", "st total:"},
                                        {" fibre:", "Lazy Constraints\n fibre :"},
                                        {" total:", " bounds:"},
                                        {"corn", "gen"},
                                        {"corn", "e1"},
                                        {"2 oats + 3.5 soy", "+2oats+35e-1soy"},
                                        {"+ 0.5 corn", "+ corn - - -.5\n corn \\ a remark"},
                                        {"1 <= 2 oats - corn <= 12", "12 => 2 oats - corn > 1"},
                                        {"+ 1 >= -5", ">=\n - 6"},
                                        {" oats <= 6", " 6 >= oats >= 0"},
                                        {" corn free", " -INF <= corn =< Infinity"},
                                        {"End", "Generals\nBinaries\nSemi-Continuous\nSOS\nEnd"},
                                        {"\n", "\r\n"}});
  files::check_respellings(
      "bowl.lp", {{"y + [ x ^ 2 - x * y + 2 y ^ 2 ] <= 9", "1 - y - [x^2-y*x+2y^2] >= -8"},
                  {"[ 2 x ^ 2 + 2 y ^ 2 ] / 2", "[ 2 x ^ 2 ]/2 + [ y ^ 2 + y * y ]/2"}});
  CHECK(files::digest(recone::parse_problem(files::sample("bowl.lp"), "standard input")) ==
        files::digest(parsed(files::sample("bowl.lp"))));
}

TEST_CASE("Bounds and kinds of variables in an .lp file") {
  CHECK(bounds_in("") == "[0,] [0,]");
  CHECK(bounds_in("bounds\nx = -2\n-3 <= y\nz <= 1") == "[-2,-2] [-3,] [0,1]");
  CHECK(bounds_in("bounds\nx free\nx <= 5\ny <= 1e30") == "[,5] [0,]");
  CHECK(bounds_in("bounds\nx <= -1") == "[0,-1] [0,]");
  CHECK(bounds_in("generals\nx\nbinaries\ny") == "[0,] [0,1]");
  CHECK(bounds_in("bounds\nx = 1\n2 <= y <= 3\nbin\nx\nsemi\ny") == "[1,1] [0,3]");
  CHECK_THAT(files::warnings(files::edited("blend.lp", "oats <= 6", "oats <= -6")),
             mentions("line 13: the variable 'oats' has a negative upper bound"));
  CHECK_THAT(files::warnings(files::edited("blend.lp", "End", "End\nmore")),
             mentions("text after End"));
}

TEST_CASE("Faults of an .lp file are refused with their line") {
  files::check_faults(
      "blend.lp",
      {{"Minimize multi-objectives", "", "line 3: expected Minimize or Maximize"},
       {"Minimize multi-objectives", "min:", "line 2: a colon after 'min' belongs to the format"},
       {"Priority=2", "Rank=2", "line 3: expected Priority, Weight"},
       {"3.5", "3,5", "line 4: the value '3,5' has a comma"},
       {"3.5", "1e999", "line 4: the value '1e999' is beyond the range"},
       {"3.5", "nan", "line 4: 'nan' is not a finite number"},
       {"+ 0.5 corn", "0.5 corn", "line 7: expected +, - or a section"},
       {"Subject To", "Maximize", "line 8: a second section of objectives"},
       {"= 8", "= 8 corn", "line 9: expected the end of the line"},
       {"= 8", "= corn", "line 9: expected a number"},
       {"= 8", "= inf", "line 9: an infinity may only stand at an open end"},
       {"= 8", "= 1 -> corn <= 2", "line 9: indicator constraints"},
       {"<= 12", ">= 12", "line 10: two comparisons"},
       {"corn free", "oats <= 7", "line 15: this duplicate bound conflicts with line 13"},
       {"End", "Generals\n oats\nEnd", "line 17: the variable 'oats' is integer"},
       {"End", "SOS\n s: S1 :: oats:1\nEnd", "line 16: the section 'SOS' is not supported"},
       {"End", "", "line 16: the file ends without End"}});
  files::check_faults("bowl.lp",
                      {{"2 y ^ 2 ] / 2", "2 y ^ 2 ]", "line 5: expected / 2"},
                       {"x ^ 2 - x", "x ^ 3 - x", "line 8: expected the exponent 2"},
                       {"- x * y", "- x", "line 8: expected ^ 2 or *"},
                       {"<= 9", "= 9", "line 8: a quadratic function that is bounded on both"},
                       {"x + y >=", "x * y >=", "line 9: '*' may only stand"}});
}

TEST_CASE("An .lp file that is cut anywhere is refused") {
  const std::string text = files::sample(GENERATE("blend.lp", "bowl.lp"));
  for (std::size_t size = 0; size + 1 < text.size(); ++size) {
    CAPTURE(size);
    CHECK_THROWS_AS(parsed(text.substr(0, size)), recone::ReadError);
  }
}

TEST_CASE("What GLPK writes as an .lp file has the optimum that GLPK finds") {
  const int seed = GENERATE(range(0, 20));
  CAPTURE(seed);
  std::mt19937 dice(seed);
  const auto between = [&](int least, int most) {
    return least + int(dice() % (most - least + 1));
  };
  constexpr int size = 12;
  glp_prob* const model = glp_create_prob();
  glp_set_obj_dir(model, seed % 2 == 0 ? GLP_MIN : GLP_MAX);
  glp_add_cols(model, size);
  glp_add_rows(model, size);
  std::vector<int> columns(size + 1);
  std::iota(columns.begin(), columns.end(), 0);
  for (int k = 1; k <= size; ++k) {  // the origin is feasible
    std::vector<double> row(size + 1);
    for (double& entry : row) entry = between(-40, 40) / 8.0;
    glp_set_mat_row(model, k, size, columns.data(), row.data());
    glp_set_row_bnds(model, k, between(GLP_LO, GLP_DB), -between(1, 9), between(1, 9));
    glp_set_col_bnds(model, k, GLP_DB, -between(0, 3), between(1, 5));
    glp_set_obj_coef(model, k, between(-9, 9));
  }
  std::string path = std::filesystem::temp_directory_path() / "recone-test-XXXXXX";
  close(mkstemp(path.data()));
  const int was_verbose = glp_term_out(GLP_OFF);
  const bool is_done = glp_write_lp(model, nullptr, path.c_str()) == 0 &&
                       glp_simplex(model, nullptr) == 0 && glp_get_status(model) == GLP_OPT;
  const double optimum = glp_get_obj_val(model);
  glp_term_out(was_verbose);
  glp_delete_prob(model);
  const std::string text = files::contents(path);
  std::filesystem::remove(path);

  REQUIRE(is_done);
  const auto solution = recone::solve(std::get<recone::LVP<double>>(parsed(text).problem));
  REQUIRE(solution.status == recone::Status::solved);
  CHECK(solution.upper_image.points()(0, 0) == Approx(optimum).epsilon(1e-9));
}

}  // namespace lp_format_test
