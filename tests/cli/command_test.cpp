// The recone command, run as a user would.
#include "cli/sandbox.hpp"

namespace command {

TEST_CASE_METHOD(Sandbox, "cone reports Example 6.1 for people") {
  const Run run = shell("recone cone example-6-1.json");
  CHECK(run.code == 0);
  CHECK(run.err.empty());
  CHECK_THAT(run.out, mentions("bounded:  no; self-bounded: yes") &&
                          mentions("Recession cone: 2 rays") &&
                          mentions("-0.2425356"));  // of (−1, 4)/√17
}

TEST_CASE_METHOD(Sandbox, "solve gives the right frontier from each format") {
  const auto points = [&](const std::string& arguments) {
    const Run run = shell("recone solve --json " + arguments);
    REQUIRE(run.code == 0);
    return run.json()["upper_image"]["points"].get<std::vector<std::vector<double>>>();
  };
  const auto workshop = points("workshop.mop");
  REQUIRE(workshop.size() == 2);
  CHECK_THAT(workshop[0], Catch::Matchers::Approx(std::vector{11.0, 25.0}));
  CHECK_THAT(workshop[1], Catch::Matchers::Approx(std::vector{13.5, 12.5}));
  CHECK(points("two-blocks.dat-s --epsilon 1e-6").at(0).at(0) == Approx(4.1));
  const auto disc = points("disc.mof.json");
  CHECK(disc.size() > 2);
  for (const auto& y : disc) CHECK(std::hypot(y[0], y[1]) == Approx(1).margin(0.02));
  const auto hyperbola = points("hyperbola.mof.json");
  CHECK(hyperbola.size() > 2);
  for (const auto& y : hyperbola) CHECK(y[0] * (y[1] - 2) == Approx(1).margin(0.05));
  CHECK(points("/dev/stdin < example-6-1.json").size() == 4);
}

#ifdef RECONE_HAS_GMP
TEST_CASE_METHOD(Sandbox, "--exact reads decimals as written and prints fractions") {
  write("tenth.vlp", "p vlp min 1 1 1 1 1\na 1 1 3\no 1 1 1\ni 1 l 0.1\nj 1 f\ne");
  CHECK_THAT(shell("recone solve tenth.vlp --exact").out, mentions("1/30"));
  CHECK(shell("recone solve tenth.vlp --exact --json").json()["fractions"]["minimizers"][0][0] ==
        "1/30");
  CHECK(shell("recone solve two-blocks.dat-s --exact").code == 2);
}

TEST_CASE_METHOD(Sandbox, "--exact measures ε along the same unit vector as floating point") {
  write("tilted.json", R"({"version": 1, "type": "lvp", "objectives": [[1, 0], [0, 1]],
    "A": [[-4, -1], [-2, -1], [-1, -1], [-1, -2], [-1, -4]], "b": [-5, -5, -4, -5, -5],
    "cone": {"generators": [[1, 0], [1, 3]]}})");
  const auto rounded = shell("recone solve tilted.json --epsilon 0.8 --json").json();
  const auto exact =
      shell("recone solve tilted.json --epsilon 0.8 --json --exact --certificates | tee r.json")
          .json();
  CHECK(rounded["epsilon"].get<double>() > 0);
  CHECK(exact["epsilon"].get<double>() == Approx(rounded["epsilon"].get<double>()));
  CHECK(exact["c"][1].get<double>() == Approx(rounded["c"][1].get<double>()));
  CHECK(shell("recone verify tilted.json r.json").code == 0);
}

TEST_CASE_METHOD(Sandbox, "Running out of memory inside GMP is a clear error too") {
  write("long.vlp", "p vlp min 1 1 0 1 0\nj 1 l 0." + std::string(4'000'000, '7') + "\nz");
  // The limit grows until the number is read, and the line after it is refused.
  Run run{};
  int exhausted = 0;
  const int least = least_memory();
  for (int megabytes = least; megabytes < least + 200 && !mentions("line 3").match(run.err);
       megabytes += 4) {
    run = shell(within(megabytes) + "recone solve long.vlp --exact");
    CHECK(run.code == 2);
    CHECK_THAT(run.err, mentions("long.vlp: out of memory") || mentions("line 3"));
    exhausted += static_cast<int>(mentions("out of memory").match(run.err));
  }
  CHECK(exhausted > 0);
  CHECK_THAT(run.err, mentions("line 3"));
}
#else
TEST_CASE_METHOD(Sandbox, "Without GMP, --exact is refused") {
  const Run run = shell("recone solve wedge.vlp --exact");
  CHECK(run.code == 2);
  CHECK_THAT(run.err, mentions("built without it"));
}
#endif

TEST_CASE_METHOD(Sandbox, "Each outcome has its exit code") {
  write("empty.vlp", "p vlp min 1 1 1 1 1\na 1 1 1\no 1 1 1\ni 1 l 2\nj 1 u 1\ne");
  const Run infeasible = shell("recone solve empty.vlp --json --csv a.csv --plot a.svg");
  CHECK(infeasible.code == 3);
  CHECK(infeasible.json()["status"] == "infeasible");
  CHECK_THAT(read("a.svg"), mentions("infeasible"));
  const Run stopped = shell("recone solve disc.mof.json --json --time-limit 0");
  CHECK(stopped.code == 4);
  CHECK(stopped.json()["status"] == "limit");
}

TEST_CASE_METHOD(Sandbox, "Ctrl-C is a limit") {
  write("ball.json", R"({"version": 1, "type": "qvp",
    "objectives": [{"d": [1, 0, 0]}, {"d": [0, 1, 0]}, {"d": [0, 0, 1]}], "quadratic_constraints":
    [{"Q": [[1, 0, 0], [0, 1, 0], [0, 0, 1]], "c": [0, 0, 0], "r": -1}]})");
  const Run run = shell(
      "timeout --preserve-status -s INT -k 100 1 recone solve ball.json --json --epsilon 1e-7 "
      "--threads 1");
  CHECK(run.code == 4);
  CHECK(run.json()["status"] == "limit");
}

// A run that does not stop is killed at its limit on processor time.
TEST_CASE_METHOD(Sandbox, "A time limit or Ctrl-C stops an ordering cone and a large LMI") {
  const std::string command =
      GENERATE(as<std::string>(), "recone solve time-limit-cone.vlp --time-limit 0",
               "recone solve time-limit-sdp.dat-s --time-limit 0.2",
               "timeout --preserve-status -s INT 1 recone solve time-limit-sdp.dat-s");
  const Run run = shell("ulimit -t 10 && " + command + " --json --threads 1");
  CHECK(run.code == 4);
  CHECK(run.json()["status"] == "limit");
}

TEST_CASE_METHOD(Sandbox, "Bad usage and bad input get exit 2 and a cause") {
  write("concave.json",
        R"({"version": 1, "type": "qvp", "objectives": [{"P": [[-1]], "d": [0]}]})");
  const auto [arguments, message] = GENERATE(table<std::string, std::string>(
      {{"", "expected a command"},
       {"solve", "FILE"},
       {"wedge.vlp", "expected cone, solve, choose, verify or project, not 'wedge.vlp'"},
       {"solve wedge.vlp >>wedge.vlp", "wedge.vlp: is both an input and the standard output"},
       {"cone wedge.vlp --csv a.csv", "--csv"},
       {"cone wedge.vlp --delta 0,1", "--delta: '0,1' has a comma"},
       {"cone wedge.vlp --delta 1", "--delta: must lie strictly between 0 and 1"},
       {"cone wedge.vlp --norm nan", "--norm: 'nan' is not a finite number"},
       {"cone wedge.vlp --section w", "--section: expected wc or lambda"},
       {"cone wedge.vlp --threads 0", "--threads: expected a whole number"},
       {"cone wedge.vlp --time-limit -1", "--time-limit: must not be negative"},
       {"cone wedge.vlp --off a.off", "--off needs three objectives"},
       {"cone wedge.vlp --format gams", "--format: expected vlp, json, mof, mop, mps, lp or sdpa"},
       {"cone - </dev/null", "standard input: is empty"},
       {"cone - <&-", "standard input: cannot be read"},
       {"solve - <wedge.vlp >>wedge.vlp",
        "standard input: is both an input and the standard output"},
       {"solve - --csv wedge.vlp <wedge.vlp", "wedge.vlp: is the input file"},
       {"verify - - <wedge.vlp", "only one of the problem and the result"},
       {"cone absent.vlp", "absent.vlp: cannot be read"},
       {"cone concave.json", "concave.json: "}}));
  const Run run = shell("recone " + arguments);
  CHECK(run.code == 2);
  CHECK(run.out.empty());
  CHECK_THAT(run.err, mentions(message));
}

TEST_CASE_METHOD(Sandbox, "Help and version") {
  CHECK_THAT(shell("recone --help").out, mentions("Examples:") && mentions("solve"));
  CHECK_THAT(shell("recone solve --help").out, mentions("--epsilon"));
  CHECK(shell("recone --version").out.starts_with("recone 0."));
}

TEST_CASE_METHOD(Sandbox, "Warnings go to standard error, and into a list in the JSON") {
  write("cut.vlp", files::replaced(read("wedge.vlp"), "\ne\n", ""));
  const Run run = shell("recone cone cut.vlp --json");
  CHECK(run.json()["status"] == "solved");
  CHECK_THAT(run.err, mentions("warning: cut.vlp: "));
  CHECK(run.err == "recone: warning: " + run.json()["warnings"].at(0).get<std::string>() + '\n');
  const Run check =
      shell("recone cone cut.vlp --json --certificates | recone verify cut.vlp - --json");
  CHECK(check.json()["accepted"] == true);
  CHECK(check.json()["warnings"] == run.json()["warnings"]);
}

TEST_CASE_METHOD(Sandbox, "A request that is probably not meant gets a warning") {
  CHECK_THAT(shell("recone solve wedge.vlp --certificates").err, mentions("only with --json"));
  CHECK_THAT(shell("recone solve wedge.vlp --plot a.png").err, mentions("a.png: will hold SVG"));
  CHECK(shell("recone solve wedge.vlp --plot a.SVG --certificates --json").err.empty());
}

TEST_CASE_METHOD(Sandbox, "The report says when there is no frontier") {
  write("free.vlp", "p vlp max 0 1 0 1 1\no 1 1 1\nj 1 f\ne");
  CHECK_THAT(shell("recone solve free.vlp").out, mentions("Lower image: the whole space"));
}

TEST_CASE_METHOD(Sandbox, "Every output file is written") {
  REQUIRE(shell("ln -s real.csv a.csv; recone solve example-6-2.json --csv a.csv --plot a.svg "
                "--off a.off --sol a")
              .code == 0);
  CHECK(read("real.csv").starts_with("y1,y2,y3,w1,w2,w3,x1,x2,x3\n"));
  CHECK(read("a.svg").starts_with("<svg"));
  CHECK(read("a.off").starts_with("OFF\n"));
  CHECK(read("a_img_p.sol").starts_with("1 "));
  CHECK_FALSE(read("a_pre_img_p.sol").empty());
}

TEST_CASE_METHOD(Sandbox, "The input is never overwritten, under any name") {
  const std::string output = GENERATE("wedge.vlp", "./wedge.vlp", "soft", "hard");
  const Run run =
      shell("ln -s wedge.vlp soft; ln wedge.vlp hard; recone solve wedge.vlp --csv " + output);
  CHECK(run.code == 2);
  CHECK_THAT(run.err, mentions("is the input file"));
  CHECK(read("wedge.vlp") == files::sample("wedge.vlp"));
}

TEST_CASE_METHOD(Sandbox, "A failed write is reported and leaves the old file") {
  write("a.svg", "old");
  const Run run = shell("ulimit -f 1; recone cone example-6-1.json --plot a.svg >/dev/null");
  CHECK(run.code == 2);
  CHECK_THAT(run.err, mentions("a.svg: cannot be written"));
  CHECK(read("a.svg") == "old");
  CHECK_THAT(shell("ls -A").out, !mentions(".recone"));
  CHECK_THAT(shell("recone solve wedge.vlp --csv no/a.csv").err,
             mentions("no/a.csv: cannot be written"));
  CHECK_THAT(shell("recone solve wedge.vlp --csv a --plot a").err, mentions("two outputs"));
  const Run full =
      shell("ulimit -f 1; recone solve example-6-1.json --certificates --json >full.json");
  CHECK(full.code == 2);
  CHECK_THAT(full.err, mentions("standard output: cannot be written"));
}

TEST_CASE_METHOD(Sandbox, "Running out of memory is a clear error") {
  const Run run =
      shell("truncate -s 400M big.vlp; " + within(least_memory() + 100) + "recone cone big.vlp");
  CHECK(run.code == 2);
  CHECK_THAT(run.err, mentions("big.vlp: out of memory"));
}

TEST_CASE_METHOD(Sandbox, "A file beyond the size limit is refused unread") {
  CHECK_THAT(shell("truncate -s 600M big.vlp; recone cone big.vlp").err,
             mentions("limit of 512 MiB"));
}

TEST_CASE_METHOD(Sandbox, "verify accepts, rejects or refuses a result file") {
  REQUIRE(shell("recone solve example-6-1.json --certificates --json >good.json").code == 0);
  const Run good = shell("recone verify example-6-1.json good.json");
  CHECK(good.code == 0);
  CHECK_THAT(good.out, mentions("accepted") && mentions("Worst residuals"));

  nlohmann::json doctored = nlohmann::json::parse(read("good.json"));
  doctored["upper_image"]["points"][1][0] = 0.99;
  write("bad.json", doctored.dump());
  const Run bad = shell("recone verify example-6-1.json bad.json --json");
  CHECK(bad.code == 1);
  CHECK(bad.json()["accepted"] == false);

  const Run plain =
      shell("recone cone example-6-1.json --json | recone verify example-6-1.json /dev/stdin");
  CHECK(plain.code == 2);
  CHECK_THAT(plain.err, mentions("has no certificate; compute it again with --certificates"));
}

}  // namespace command
