// Bounds, choices and resumed runs on the command line.
#include "cli/sandbox.hpp"

namespace command {

/// risk = 0.5 + (return − 3)² / 2 on the frontier.
const std::string two_assets = " " RECONE_TEST_DATA "/two-assets.json ";

TEST_CASE_METHOD(Sandbox, "solve and verify speak of the user's objectives and bounds") {
  const std::string bounds = "--at-least return=4 --at-most risk=2.5 --at-most y1=9";
  CHECK_THAT(shell("recone solve " + bounds + two_assets).out,
             mentions("minimize risk, maximize return") &&
                 mentions("within:   risk at most 2.5, return at least 4"));
  const auto json =
      shell("recone solve" + two_assets + bounds + " --certificates --json | tee r.json").json();
  CHECK(json["sense"] == nlohmann::json{"min", "max"});
  CHECK(json["upper_image"]["points"].front()[1] == Approx(4));
  CHECK(json["upper_image"]["points"].back()[1] == Approx(5));
  const Run check = shell("recone verify" + two_assets + "r.json");
  CHECK(check.code == 0);
  CHECK_THAT(check.out, mentions("maximize return") && mentions("risk at most 2.5"));
  write("wider.json", files::replaced(read("r.json"), R"("at_most":2.5)", R"("at_most":3)"));
  CHECK(shell("recone verify" + two_assets + "wider.json").code == 1);
  write("renamed.json", files::replaced(read("r.json"), R"("risk")", R"("cost")"));
  CHECK_THAT(shell("recone verify" + two_assets + "renamed.json").out,
             mentions("rejected: the names"));
}

TEST_CASE_METHOD(Sandbox, "choose gives the point, and its trade-offs in words") {
  const Run run = shell("recone choose" + two_assets + "--order return --at-most risk=2.5");
  CHECK(run.code == 0);
  CHECK_THAT(run.out, mentions("Raising return raises risk by at least 2 per unit.") &&
                          mentions("Lowering risk lowers return by at least 0.5 per unit.") &&
                          mentions("stocks = 1.5"));
  CHECK_THAT(shell("recone choose" + two_assets + "--order risk,return").out,
             mentions("Giving up return gains nothing: risk is at its best."));
  const auto json = shell("recone choose example-6-1.json --target -1,0 --json").json();
  CHECK(json["status"] == "solved");
  CHECK(json["point"][0] == Approx(1.5));
  CHECK(json["minimizer"][1] == Approx(2.5));
  CHECK(json["weight"][0] == Approx(0.5));
#ifdef RECONE_HAS_GMP
  CHECK(shell("recone choose example-6-1.json --order y2 --at-most y1=0.9 --exact --json")
            .json()["fractions"]["point"] == nlohmann::json{"9/10", "16/5"});
#endif
}

TEST_CASE_METHOD(Sandbox, "An unbounded choice lists the weights that are bounded") {
  const Run run = shell("recone choose example-6-1.json --weights 1,0");
  CHECK(run.code == 5);
  CHECK_THAT(run.out, mentions("unbounded") && mentions("0.2425356"));
  const auto json = shell("recone choose example-6-1.json --weights 1,0 --json").json();
  CHECK(json["status"] == "unbounded");
  CHECK(json["point"].is_null());
  CHECK(json["weights"]["inner"]["rays"].size() == 2);
}

TEST_CASE_METHOD(Sandbox, "Names on the command line may hold commas and equals signs") {
  write("odd.json", R"({"version": 1, "type": "lvp", "objectives": [[1, 0], [0, 1]],
    "objective_names": ["a=b", "a=b, net"], "lower": [0, 0], "A": [[-1, -1]], "b": [-4]})");
  const Run run = shell("recone choose odd.json --order 'a=b, net,a=b' --at-most a=b=3 --json");
  CHECK(run.json()["point"] == nlohmann::json{3, 1});
}

TEST_CASE_METHOD(Sandbox, "Faulty bounds, preferences and results are refused with the reason") {
  REQUIRE(shell("recone solve example-6-1.json --json > other.json").code == 0);
  const auto [command, flags, message] = GENERATE(table<std::string, std::string, std::string>(
      {{"solve", "--at-least risk=1", "a lower bound on risk is not convex"},
       {"choose", "--weights 1,1 --at-least risk=1", "a lower bound on risk is not convex"},
       {"solve", "--at-most cost=1", "no objective 'cost'; the objectives are risk, return"},
       {"solve", "--at-most risk", "expected NAME=VALUE"},
       {"solve", "--at-most risk=nan", "--at-most: "},
       {"choose", "", "exactly one of"},
       {"choose", "--order risk --target 1,1", "exactly one of"},
       {"choose", "--order risk,", "no objective ''"},
       {"choose", "--order ,risk", "no objective ''"},
       {"choose", "--weights 1,2,3", "expected 2 numbers"},
       {"choose", "--weights -1,2", "none is negative"},
       {"solve", "--resume other.json", "other.json: does not belong to this problem"},
       {"solve", "--resume example-6-1.json", "is not a result"},
       {"solve", "--resume other.json --csv other.json", "never overwritten"}}));
  const Run run = shell("recone " + command + two_assets + flags);
  CHECK(run.code == 2);
  CHECK_THAT(run.err, mentions(message));
}

TEST_CASE_METHOD(Sandbox, "Results of the first release can be resumed") {
  const std::string name =
      GENERATE("lvp", "qvp-bounded", "qvp-unbounded", "sdvp", "circular-order");
  const std::string path = RECONE_TEST_DATA "/release/" + name;
  INFO(name);
  const Run run = shell("recone solve " + path + ".json --resume " + path +
                        ".result.json --certificates --json > r.json");
  CHECK(run.code == 0);
  CHECK(shell("recone verify " + path + ".json r.json").code == 0);
}

}  // namespace command
