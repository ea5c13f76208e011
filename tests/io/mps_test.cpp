#include "support/files.hpp"

namespace {

recone::LinearConstraints<double> workshop_with(const std::string& from, const std::string& to) {
  const auto file = files::edited("workshop.mop", from, to, true);
  return std::get<recone::LVP<double>>(file.problem).constraints();
}

}  // namespace

TEST_CASE("Each N row of a .mop file is an objective") {
  const auto file = recone::read_problem(RECONE_TEST_DATA "/formats/workshop.mop");
  const auto& problem = std::get<recone::LVP<double>>(file.problem);
  CHECK(problem.sense() == recone::Sense::maximize);
  CHECK(files::shown(problem.objectives()) == "1.5 3; 4 1");
  CHECK(files::shown(problem.offset()) == "-5; 0");
  CHECK(files::shown(problem.constraints().matrix()) == "1 2; 1 1; 1 -1");
  CHECK(files::shown(problem.constraints().rows()) == "[,10] [1,] [-2,7]");
  CHECK(files::shown(problem.constraints().bounds()) == "[0,] [0,3.5]");
  CHECK(file.names.problem == "WORKSHOP");
  CHECK(file.names.objectives == std::vector<std::string>{"PROFIT", "JOBS"});
  CHECK(file.names.variables == std::vector<std::string>{"CHAIRS", "TABLES"});
}

TEST_CASE("MPS ranges follow the type of their row") {
  const auto rows = [](const std::string& ranges) {
    return files::shown(workshop_with("BALANCE              9", ranges).rows());
  };
  CHECK(rows("BALANCE -9") == "[,10] [1,] [-11,-2]");
  CHECK(rows("WOOD 3 ORDERS 4") == "[7,10] [1,5] [-2,-2]");
  CHECK(rows("WOOD -3 ORDERS -4") == "[7,10] [1,5] [-2,-2]");
  CHECK(rows("WOOD inf BALANCE 1e30") == "[,10] [1,] [-2,]");
  CHECK(rows("ORDERS -1e30 BALANCE -Inf") == "[,10] [1,] [,-2]");
}

TEST_CASE("What a .mop file may not mean as it is read gets a warning") {
  const auto [from, to, warning] = GENERATE(table<std::string, std::string, std::string>(
      {{"ROWS", "OBJNAME\nPROFIT\nROWS", "line 5: OBJNAME is ignored"},
       {"ROWS", "OBJNAME PROFIT\nROWS", "line 5: OBJNAME is ignored"},
       {"    MAX\n", "", "OBJSENSE is empty"},
       {" E  BALANCE", "USERCUTS\n E  BALANCE", "line 10: the rows of USERCUTS are read as"},
       {"BALANCE             -1", "BALANCE -1 WOOD 2",
        "line 17: this entry repeats an earlier one"},
       {"    MAX\n", " MAX\n MIN\n", "line 5: this second sense replaces the first"},
       {"ENDATA", "ENDATA\n* fine\nQMATRIX", "line 27: text after ENDATA"}}));
  CHECK_THAT(files::edited("workshop.mop", from, to).warnings.at(0), mentions(warning));
}

TEST_CASE("Every MPS bound type is read") {
  const auto [lines, expected] =
      GENERATE(table<std::string, std::string>({{"LO B TABLES -2", "[-2,]"},
                                                {"FX B TABLES 2", "[2,2]"},
                                                {"FR B TABLES", "[,]"},
                                                {"MI TABLES\n UP TABLES 4", "[,4]"},
                                                {"PL B TABLES", "[0,]"},
                                                {"UP B TABLES -2", "[,-2]"},
                                                {"UP B TABLES -2\n LO B TABLES -3", "[-3,-2]"},
                                                {"UP B TABLES 1e30\n LO B TABLES -Inf", "[,]"},
                                                {"BV B TABLES", "[0,1]"},
                                                {"LI B TABLES 2\n UI B TABLES 5", "[2,5]"},
                                                {"LO B TABLES 2\n SC B TABLES 5", "[0,5]"},
                                                {"LO B TABLES 2\n SI B TABLES 5", "[0,5]"},
                                                {"UP B TABLES 2\n UP OTHER TABLES 5", "[0,2]"}}));
  const auto constraints = workshop_with("UP BND       TABLES             3.5", lines);
  CHECK(files::shown(constraints.bounds()) == "[0,] " + expected);
}

TEST_CASE("Respellings of a .mop file change nothing") {
  files::check_respellings("workshop.mop", {{"OBJSENSE\n    MAX", "OBJSENSE MAXIMIZE"},
                                            {"OBJSENSE", "OBJSEN"},
                                            {"\n ", "\n"},
                                            {"ROWS\n N", "rows\n n"},
                                            {"    RHS    ", "           "},
                                            {"CHAIRS", "CH AIR"},
                                            {"WOOD", "W OD"},
                                            {"3.5", "+3.5E+00 $ at most"}});
}

TEST_CASE("Integer variables of a .mop file are refused by name, or relaxed") {
  const std::string marker = "COLUMNS\n M 'MARKER' 'INTORG'";
  files::check_faults("workshop.mop",
                      {{"COLUMNS", marker, "line 13: the variable 'CHAIRS' is integer"},
                       {"UP BND", "UI BND", "line 24: the variable 'TABLES' is integer"}});
  CHECK_THAT(files::edited("workshop.mop", "COLUMNS", marker, true).warnings.at(0),
             mentions("relaxation"));
}

TEST_CASE("A broken .mop file is refused with the line and the cause") {
  files::check_faults(
      "workshop.mop",
      {{"1.5", "1,5", "line 12: the value '1,5' has a comma"},
       {"BALANCE             -1", "BALANCE", "line 17: expected COLUMN ROW VALUE"},
       {"BALANCE             -1", "GLUE -1", "line 17: unknown row 'GLUE'"},
       {"BALANCE             -1", "WOOD -1",
        "line 17: this duplicate entry conflicts with line 16"},
       {" G  ORDERS", " G  WOOD", "line 9: the row name 'WOOD' is a duplicate"},
       {"PROFIT               5", "WOOD 5", "line 20: this duplicate value conflicts with line 19"},
       {"TABLES             3.5", "TABLES", "line 24: the line ends before its value"},
       {"PROFIT               5", "PROFIT", "line 20: the line ends before its value"},
       {"BOUNDS", "CSECTION K 0 QUAD", "line 23: the section 'CSECTION' is not supported"},
       {"N  JOBS", "N JOBS 1 NaN 0 0", "line 7: the weight 'NaN' is not a finite number"},
       {"1.5", "inf", "line 12: the value 'inf' is not a finite number"},
       {"UP BND", "XX BND", "line 24: unknown bound type 'XX'"},
       {"BOUNDS", "QUADOBJ", "line 23: the section 'QUADOBJ' is not supported"},
       {"ENDATA", "", "line 26: the file ends without ENDATA"}});
}

TEST_CASE("A negative weight reverses an objective of an MPS file") {
  using enum recone::Sense;
  const auto [weights, first, second] = GENERATE(table<std::string, recone::Sense, recone::Sense>(
      {{" 2 3 0 0\n N JOBS 1 0.5 0 0", maximize, maximize},
       {" 2 3 0 0\n N JOBS 1 -2 1e-6 0", maximize, minimize},
       {"\n N JOBS -1 -2 0 0", maximize, minimize},
       {" 0 -1 0 0\n N JOBS 0 0 0 0", minimize, maximize},
       {" 0 -1 0 0\n N JOBS 0 -1 0 0", minimize, minimize}}));
  const auto file = files::edited("workshop.mop", "\n N  JOBS", weights);
  const auto& problem = std::get<recone::LVP<double>>(file.problem);
  CHECK(problem.senses() == std::vector{first, second});
  CHECK(files::shown(problem.order().c()) == "0.707107; 0.707107");
  CHECK(files::shown(problem.objectives()) == "1.5 3; 4 1");
  CHECK(files::shown(problem.offset()) == "-5; 0");
  CHECK_THAT(file.warnings.at(0), mentions("priorities"));
}

TEST_CASE("An objective with the weight 0 is kept, with a warning") {
  CHECK_THAT(files::warnings(files::edited("workshop.mop", "N  JOBS", "N JOBS 1 0 0 0")),
             mentions("line 7: the N row 'JOBS' has the weight 0"));
}

TEST_CASE("Only a plain extra N row outside a .mop file gets the warning about free rows") {
  const std::string text = files::sample("workshop.mop");
  const auto warnings = [](const std::string& contents, const std::string& name) {
    return files::warnings(recone::parse_problem(contents, name));
  };
  CHECK(warnings(text, "a.mop").empty());
  CHECK_THAT(warnings(text, "a.MPS"), mentions("line 7: the N row 'JOBS' became an objective"));
  CHECK_THAT(warnings(text, "a"), mentions("became an objective"));
  CHECK_THAT(warnings(files::replaced(text, "N  JOBS", "N JOBS 1 1 0 0"), "a.mps"),
             !mentions("became an objective"));
  CHECK(warnings(files::replaced(text, "N  JOBS", "L  JOBS"), "a.mps").empty());
}

TEST_CASE("PuLP's comment gives the sense of an MPS file, unless OBJSENSE does") {
  const auto sense = [](const std::string& header) {
    const auto file = files::edited("workshop.mop", "OBJSENSE\n    MAX", header);
    return std::get<recone::LVP<double>>(file.problem).sense();
  };
  CHECK(sense("*SENSE:Maximize") == recone::Sense::maximize);
  CHECK(sense("*sense: MAX ") == recone::Sense::maximize);
  CHECK(sense("*SENSE:Minimize") == recone::Sense::minimize);
  CHECK(sense("*SENSE:Maximize would make none") == recone::Sense::minimize);
  CHECK(sense("*SENSE:Maximize\nOBJSENSE MIN") == recone::Sense::minimize);
  CHECK_THAT(files::edited("workshop.mop", "OBJSENSE", "*SENSE:Minimize\nOBJSENSE").warnings.at(0),
             mentions("second sense"));
}

TEST_CASE("A marked integer column lies in [0, 1] unless it has some bound") {
  const auto [line, expected] =
      GENERATE(table<std::string, std::string>({{"", "[0,1]"},
                                                {"LO B TABLES 0", "[0,]"},
                                                {"LI B TABLES 2", "[2,]"},
                                                {"PL B TABLES", "[0,]"},
                                                {"MI B TABLES", "[,]"},
                                                {"UP B TABLES 7", "[0,7]"}}));
  std::string text = files::replaced(files::sample("workshop.mop"), "    TABLES    PROFIT",
                                     " M 'MARKER' 'INTORG'\n TABLES PROFIT");
  text = files::replaced(text, "UP BND       TABLES             3.5", line);
  const auto file = recone::parse_problem(text, "a.mop", {.relax = true});
  CHECK(files::shown(std::get<recone::LVP<double>>(file.problem).constraints().bounds()) ==
        "[0,] " + expected);
  CHECK(mentions("'TABLES' is integer and has no bound").match(files::warnings(file)) ==
        line.empty());
}

TEST_CASE("Lazy constraints and user cuts are ordinary rows") {
  files::check_respellings("workshop.mop",
                           {{" G  ORDERS", "LAZYCONS\n G  ORDERS"},
                            {" G  ORDERS", "USERCUTS\n G  ORDERS"},
                            {" G  ORDERS\n", "LAZYCONS 2\n G  ORDERS\nLAZYCONS 3\nUSERCUTS\n"}});
  files::check_faults("workshop.mop",
                      {{" N  JOBS", "LAZYCONS\n N  JOBS", "line 8: expected L, G or E"}});
}

TEST_CASE("An MPS range of 1e20 is infinite, however large its side") {
  const std::string text =
      files::replaced(files::sample("workshop.mop"), "BALANCE              9", "WOOD 1e20");
  const auto file = recone::parse_problem(files::replaced(text, " 10 ", " 1e6 "), "a.mop");
  CHECK(files::shown(std::get<recone::LVP<double>>(file.problem).constraints().rows()) ==
        "[,1e+06] [1,] [-2,-2]");
}

TEST_CASE("An MPS name may look like a comment or a section") {
  files::check_respellings("workshop.mop", {{"ORDERS", "$ORDERS"}, {"TABLES", "$TABLES"}});
  const auto file = recone::parse_problem(
      "ROWS\n N f\n G name\nCOLUMNS\n x f 1 name 1\nRHS\n name 5\nENDATA\n", "a.mps");
  CHECK(files::shown(std::get<recone::LVP<double>>(file.problem).constraints().rows()) == "[5,]");
}

TEST_CASE("An MPS section that is not linear is refused wherever it stands") {
  const std::string section = GENERATE("QUADOBJ", "QMATRIX", "QSECTION PROFIT", "QCMATRIX WOOD",
                                       "SOS", "SETS", "INDICATORS", "GENCONS", "PWLOBJ");
  const std::string name = section.substr(0, section.find(' '));
  const std::string part = section + "\n CHAIRS CHAIRS 1\n";
  files::check_faults(
      "workshop.mop",
      {{"RANGES\n", part + "RANGES\n", "line 21: the section '" + name + "' is not supported"},
       {"ENDATA", part + "ENDATA", "line 25: the section '" + name + "' is not supported"},
       {"ENDATA", "ENDATA\nNAME\n" + part + "ENDATA",
        "line 28: the section '" + name + "' after ENDATA"}});
}
