// Certificates: honest results are accepted after a trip through JSON, and doctored ones are not.
#include "recone/algorithms/verify.hpp"

#include <cmath>
#include <functional>
#include <limits>
#include <nlohmann/json.hpp>
#include <sstream>
#include <string>
#include <variant>

#include "recone/io/read_problem.hpp"
#include "recone/io/read_result.hpp"
#include "recone/io/result_json.hpp"
#include "recone/recone.hpp"
#include "support/catch.hpp"
#include "support/dice.hpp"
#include "support/random_qvp.hpp"
#include "support/spectrahedra.hpp"

namespace certificates {

using namespace recone;
using Json = nlohmann::json;

const Options certify{.certificates = true};

template <class Problem>
Problem example(const std::string& name) {
  return std::get<Problem>(read_problem(RECONE_TEST_DATA "/" + name + ".json").problem);
}

template <class Result>
Json as_json(const Result& result) {
  INFO(result.message);
  REQUIRE(result.certificate.has_value());
  std::ostringstream text;
  write_json(text, result);
  return Json::parse(text.str());
}

template <class Problem>
Verification verify_json(const Problem& problem, const Json& json) {
  return std::visit([&](const auto& result) { return verify(problem, result); },
                    parse_result(json.dump(), "result.json"));
}

template <class Problem>
Json accepted(const Problem& problem, const Json& json) {
  const Verification check = verify_json(problem, json);
  INFO(check.message);
  CHECK(check.accepted);
  return json;
}

/// An accepted result, and edits of it that must be rejected for the given reason.
template <class Problem>
struct Honest {
  template <class Result>
  Honest(const Problem& given, const Result& result)
      : problem(given), json(accepted(given, as_json(result))) {}

  void rejects(const std::string& reason, const std::function<void(Json&)>& doctor) const {
    Json doctored = json;
    doctor(doctored);
    const Verification check = verify_json(problem, doctored);
    CHECK_FALSE(check.accepted);
    CHECK_THAT(check.message, mentions(reason));
  }

  Problem problem;
  Json json;
};

void multiply(Json& json, double factor) {
  if (json.is_number()) json = factor * json.get<double>();
  if (!json.is_array()) return;
  for (Json& element : json) multiply(element, factor);
}

Json columns(const Matrix<double>& matrix) {
  Json list = Json::array();
  for (Index j = 0; j < matrix.cols(); ++j) {
    list.push_back(std::vector<double>(&matrix(0, j), &matrix(0, j) + matrix.rows()));
  }
  return list;
}

/// Claims a pointed W exactly, with a matching recession cone.
void claim_weights(Json& json, const Matrix<double>& rays) {
  const auto W = Cone<double>::from_generators(rays);
  for (const char* side : {"inner", "outer"}) {
    json["weights"][side] = {{"rays", columns(W.rays())}, {"lines", Json::array()}};
    json["recession_cone"][side] = {{"rays", columns(W.normals())},
                                    {"lines", columns(W.equations())}};
  }
}

/// With rows, variables and objectives in units from 1e−6 to 1e6.
LVP<double> rescaled_lvp(testing::Dice& dice) {
  const auto units = [&](Index count) {
    Vector<double> all(count);
    for (double& unit : all) unit = std::pow(10.0, dice.between(-6, 6));
    return all;
  };
  const Vector<double> x = units(dice.between(1, 5));
  const Vector<double> y = units(dice.between(1, 4));
  const Vector<double> rows = units(dice.between(1, 8));
  const Matrix<double> P = x.asDiagonal() * dice.matrix(x.size(), y.size()) * y.asDiagonal();
  const Matrix<double> A = rows.asDiagonal() * dice.matrix(rows.size(), x.size()) * x.asDiagonal();
  LVP<double> problem(P, A, rows.cwiseProduct(dice.matrix(rows.size(), 1)));
  problem.set_offset(y.cwiseProduct(dice.matrix(y.size(), 1)));
  problem.set_sense(dice.one_in(2) ? Sense::minimize : Sense::maximize);
  return problem;
}

TEST_CASE("a result has a certificate only on request, and says why it has none") {
  const auto problem = example<LVP<double>>("example-6-2");
  const auto plain = solve(problem);
  CHECK_FALSE(plain.certificate);
  CHECK_THROWS_WITH(verify(problem, plain), mentions("result: has no certificate"));
  CHECK(verify(problem, solve(problem, certify)).accepted);

  const auto stopped =
      solve(problem, {.certificates = true, .scalar_problem_limit = plain.scalar_problems + 1});
  CHECK(stopped.status == Status::solved);
  CHECK_FALSE(stopped.certificate);
  CHECK(stopped.message == "no certificate: a limit stopped the run");
}

TEST_CASE("doctored cones of an LVP are rejected") {
  const auto problem = example<LVP<double>>("example-6-2");
  const Honest honest(problem, recession_cone(problem, certify));
  CHECK(verify_json(problem, honest.json).unchecked.empty());

  honest.rejects("are dual", [](Json& json) {
    for (const char* side : {"inner", "outer"}) json["recession_cone"][side]["rays"].erase(0);
    json["certificate"]["directions"].erase(0);
  });
  honest.rejects("are dual", [](Json& json) {
    for (const char* side : {"inner", "outer"}) json["weights"][side]["rays"].erase(0);
    json["certificate"]["weights"].erase(0);
  });
  honest.rejects("number of inner weights",
                 [](Json& json) { json["weights"]["inner"]["rays"].erase(0); });
  honest.rejects("are equal", [](Json& json) { json["weights"]["outer"]["rays"].erase(0); });
  honest.rejects("inner weights lie in cl W (number 1)",
                 [](Json& json) { multiply(json["weights"]["inner"]["rays"][1], -1); });
  honest.rejects("bounded is true", [](Json& json) { json["bounded"] = true; });
  honest.rejects("self_bounded is false", [](Json& json) { json["self_bounded"] = false; });
  honest.rejects("the sense", [](Json& json) { json["sense"] = "max"; });
  honest.rejects("the status", [](Json& json) { json["status"] = "infeasible"; });
  honest.rejects("the problem is infeasible", [](Json& json) {
    json["status"] = "infeasible";
    json["bounded"] = json["self_bounded"] = nullptr;
    json["certificate"]["infeasibility"] = json["certificate"]["weights"][0];
  });
  CHECK_FALSE(verify_json(example<LVP<double>>("example-6-1"), honest.json).accepted);
}

TEST_CASE("a consistent pair of wrong cones is rejected") {
  const auto problem = example<LVP<double>>("example-6-1");  // W = cone{(1, 4), (4, 1)}
  const Honest honest(problem, recession_cone(problem, certify));
  honest.rejects("inner weights",
                 [](Json& json) { claim_weights(json, Matrix<double>{{1, 4.001}, {4, 1}}); });
  honest.rejects("inner directions", [](Json& json) {
    claim_weights(json, Matrix<double>{{1, 3}, {4, 1}});
    json["certificate"]["weights"][1]["rows"] =
        Vector<double>{{0.5, 0.5, 0, 0, 0}} / std::sqrt(10.0);
  });
}

TEST_CASE("an understated error of an objective is rejected") {
  const auto problem = example<QVP<double>>("ball-q3");
  const Honest honest(problem, solve(problem, certify));
  REQUIRE(honest.json["objective_errors"].size() == 3);
  honest.rejects("within epsilon", [](Json& json) { multiply(json["objective_errors"], 0.5); });
  honest.rejects("errors by objective", [](Json& json) { multiply(json["objective_errors"], -1); });
}

TEST_CASE("doctored solutions of an LVP are rejected") {
  const auto problem = example<LVP<double>>("example-6-1");
  const Honest honest(problem, solve(problem, certify));
  honest.rejects("image of its minimizer (number 1)",
                 [](Json& json) { multiply(json["upper_image"]["points"][1], 1.0001); });
  honest.rejects("minimizers are feasible", [](Json& json) {
    multiply(json["upper_image"]["points"][1], 0.9999);
    multiply(json["minimizers"][1], 0.9999);
  });
  honest.rejects("each facet holds", [](Json& json) {
    multiply(json["upper_image"]["points"][1], 1.0001);
    multiply(json["minimizers"][1], 1.0001);
  });
  honest.rejects("same polyhedron", [](Json& json) {
    json["upper_image"]["facets"].erase(2);
    json["certificate"]["facets"].erase(2);
  });
  honest.rejects("same polyhedron", [](Json& json) {
    json["upper_image"]["points"].erase(1);
    json["minimizers"].erase(1);
    json["minimizer_weights"].erase(1);
    for (Json& facet : json["upper_image"]["facets"]) {
      Json kept = Json::array();
      for (const int point : facet["points"]) {
        if (point != 1) kept.push_back(point - static_cast<int>(point > 1));
      }
      facet["points"] = kept;
    }
  });
  honest.rejects("a facet", [](Json& json) { json["upper_image"]["facets"][0]["points"][0] = 99; });
  honest.rejects("does not fit", [](Json& json) { json["upper_image"]["rays"].erase(0); });
  honest.rejects("generate the outer cone",
                 [](Json& json) { json["upper_image"]["rays"][0] = {0, 1}; });
  honest.rejects("leads to its ray", [](Json& json) { multiply(json["directions"], 0); });
  honest.rejects("best for its weight",
                 [](Json& json) { json["minimizer_weights"][0] = json["minimizer_weights"][3]; });
  honest.rejects("best for its weight", [](Json& json) { multiply(json["minimizer_weights"], 2); });
  honest.rejects("minimizer weights", [](Json& json) { json["minimizer_weights"].erase(0); });
  for (const Json& c : {Json{0, 0}, Json{0.6, 0.8}, Json{1, -1}, Json{1, 0.9}}) {
    honest.rejects("c does not fit", [&](Json& json) { json["c"] = c; });
  }
}

TEST_CASE("an understated epsilon is rejected") {
  const auto understate = [](Json& json) { multiply(json["epsilon"], 0.5); };
  const Options coarse{.epsilon = 0.8, .certificates = true};
  const auto linear = example<LVP<double>>("example-6-1");
  const Honest honest(linear, solve(linear, coarse));
  honest.rejects("within epsilon", understate);
  honest.rejects("c does not fit", [](Json& json) {
    multiply(json["epsilon"], 0.1);
    multiply(json["c"], 10);
  });
  const auto quadratic = example<QVP<double>>("figure-1");
  Honest(quadratic, solve(quadratic, coarse)).rejects("within epsilon", understate);
  const auto semidefinite = spectrahedra::hyperboloid(3, 0.5).problem();
  Honest(semidefinite, solve(semidefinite, {.epsilon = 0.1, .delta = 0.1, .certificates = true}))
      .rejects("within epsilon", understate);
}

TEST_CASE("a frontier far from the origin is checked relative to its own extent") {
  using Vec = Vector<double>;
  using Objective = QuadraticObjective<double>;
  const auto check = [](const auto& problem) {
    const Honest honest(problem, solve(problem, {.epsilon = 0.3, .certificates = true}));
    REQUIRE(honest.json["epsilon"] > 0.02);
    honest.rejects("within epsilon", [](Json& json) { multiply(json["epsilon"], 0.5); });
    honest.rejects("image of its minimizer", [](Json& json) {
      Json& value = json["upper_image"]["points"][0][0];
      value = value.get<double>() - 0.01;
    });
  };
  const double far = GENERATE(0.0, 1e3, 1e5);
  CAPTURE(far);
  const Matrix<double> I = Matrix<double>::Identity(2, 2);
  const Vec a{{far + 1, far}}, b{{far, far + 1}};

  QVP<double> distances({Objective(I, -2 * a), Objective(I, -2 * b)});
  distances.set_offset(Vec{{a.dot(a), b.dot(b)}});
  check(distances);

  QVP<double> disc({Objective(Vec{{1.0, 0.0}}), Objective(Vec{{0.0, 1.0}})});
  disc.add_quadratic_constraint(I, -2 * a, a.dot(a) - 1);
  check(disc);

  // The same disc, as [u₀ − 1, u₁; u₁, −u₀ − 1] ⪯ 0 for u = x − a.
  const std::vector<Matrix<double>> F{Matrix<double>{{1, 0}, {0, -1}},
                                      Matrix<double>{{0, 1}, {1, 0}}};
  check(SDVP<double>(I, F, Matrix<double>(-I - a[0] * F[0] - a[1] * F[1])));

  // The vertices are a + (0, 1), a + (0.4, 0.4) and a + (1, 0).
  const Matrix<double> A{{-1, 0}, {0, -1}, {-3, -2}, {-2, -3}};
  check(LVP<double>(I, A, Vec(A * a - Vec{{0, 0, 2, 2}})));
}

TEST_CASE("a fixed variable may be off only in its last digits") {
  const std::string stem = RECONE_TEST_DATA "/release/sdvp-fixed-by-equation";
  const auto problem = std::get<SDVP<double>>(read_problem(stem + ".json").problem);
  const Honest honest(problem, std::get<Solution<double>>(read_result(stem + ".result.json")));
  honest.rejects("minimizers are feasible",
                 [](Json& json) { multiply(json["minimizers"][1][2], 1 + 1e-8); });
}

TEST_CASE("an understated delta is rejected in each norm") {
  const auto problem = example<SDVP<double>>("example-6-3-p2");
  for (const double norm : {2.0, 1.0, std::numeric_limits<double>::infinity()}) {
    const Honest honest(
        problem, recession_cone(problem, {.delta = 0.05, .norm = norm, .certificates = true}));
    honest.rejects("within delta", [](Json& json) { multiply(json["delta"], 0.7); });
    honest.rejects("are equal", [](Json& json) { json["exact"] = true; });
    honest.rejects("self_bounded is false", [](Json& json) { json["self_bounded"] = false; });
    if (norm == 2) honest.rejects("within delta", [](Json& json) { json["norm"] = 1; });
  }
}

TEST_CASE("the gap between cones is found between their generators") {
  // The outer cone is {(x, y, z) : |x| ≤ 3y, 0 ≤ z ≤ y/10}, and the inner one its face z = 0.
  const detail::VectorList<double> directions =
      detail::columns_of(Matrix<double>{{1, -1, 0, 0}, {3, 3, 0, 0.1}, {0, 0, 1, -1}});
  const auto inner = detail::columns_of(Matrix<double>{{3, -3}, {1, 1}, {0, 0}});
  const double gap = 0.1 / std::hypot(1, 0.1);  // at (0, 1, 0.1); a third of it at the generators
  const auto bound = [&](double goal) {
    return detail::evidence::cone_gap<double>(directions, inner, Vector<double>::Ones(3), goal);
  };
  CHECK(bound(gap + 1e-6) == Approx(gap).margin(1e-6));
  CHECK(bound(gap - 1e-4) > gap - 1e-4);
}

TEST_CASE("a limit of weights does not make a QVP bounded") {
  const auto problem = example<QVP<double>>("figure-1");
  const Honest honest(problem, recession_cone(problem, certify));
  CHECK(verify_json(problem, honest.json).unchecked ==
        std::vector<std::string>{"bounded is false", "self_bounded is false"});
  honest.rejects("sums are bounded", [](Json& json) { json["bounded"] = true; });
  honest.rejects("inner weights", [](Json& json) { json["certificate"].erase("centre"); });
}

TEST_CASE("no size of multipliers or directions buys a false claim") {
  // With x₁ ≥ x₀², minimize x₀: that is unbounded, but Z = (s, −½; −½, 1/4s) nearly bounds it.
  const auto unbounded = spectrahedra::pattern(2, {{{0, 1}}, {{1, 1}}}, {{0, 0}}, {0}).problem();
  const Honest open(unbounded, recession_cone(unbounded, certify));
  // With x₀ = 0 and x₁ ≥ 0 it is bounded, but d = (−1, s) is nearly a direction of recession.
  const auto bounded = spectrahedra::pattern(2, {{{0, 1}}, {{1, 1}}}, {}, {0}).problem();
  const Honest closed(bounded, recession_cone(bounded, certify));
  const auto claim_unbounded = [&](Json& json, double s) {
    const Json point = json["certificate"]["point"];
    json = open.json;
    json["certificate"]["point"] = point;
    json["certificate"]["directions"] = {Json::array(), {-1, s}};
  };
  for (int exponent = 0; exponent <= 50; ++exponent) {
    const double s = std::pow(10.0, exponent);
    open.rejects("inner weights", [&](Json& json) {
      json = closed.json;
      json["certificate"]["face_steps"] = Json::array();
      json["certificate"]["weights"][0] = {{"lmis", {{{s, 0.5}, {0.5, 0.25 / s}}}}};
    });
    closed.rejects("inner directions", [&](Json& json) {
      claim_unbounded(json, s);
      json["certificate"]["weight_steps"] = Json::array();
    });
  }
  closed.rejects("need a Slater point", [&](Json& json) { claim_unbounded(json, 0); });
}

TEST_CASE("degenerate SDVPs are certified through reduction steps") {
  using spectrahedra::pattern;
  const auto no_slater = pattern(2, {{{0, 1}}, {{1, 1}}, {}}, {}, {0, 2}).problem();
  const Honest faced(no_slater, recession_cone(no_slater, certify));
  faced.rejects("inner weights", [](Json& json) { json["certificate"]["face_steps"].clear(); });
  faced.rejects("facial reduction", [](Json& json) {
    json["certificate"]["face_steps"][0]["lmis"] = {{{1, 0}, {0, 1}}};
  });

  const auto weak_dual = pattern(2, {{{0, 1}}, {{1, 1}}, {}}, {{0, 0}}, {0, 2}).problem();
  const Honest stepped(weak_dual, recession_cone(weak_dual, certify));
  stepped.rejects("inner directions",
                  [](Json& json) { json["certificate"]["weight_steps"].clear(); });
  stepped.rejects("reduce W hold",
                  [](Json& json) { json["certificate"]["weight_steps"][0][0] = 0.1; });

  const auto weakly_infeasible = pattern(2, {{{0, 0}}}, {{0, 1}}, {0, 0}).problem();
  const Honest empty(weakly_infeasible, solve(weakly_infeasible, certify));
  CHECK(empty.json["status"] == "infeasible");
  empty.rejects("about boundedness", [](Json& json) { json["bounded"] = true; });
  empty.rejects("is infeasible", [](Json& json) { json["certificate"]["face_steps"].clear(); });

  for (const auto& data : {spectrahedra::parabola(), spectrahedra::hyperbola()}) {
    accepted(data.problem(),
             as_json(solve(data.problem(), {.epsilon = 0.01, .certificates = true})));
  }
}

TEST_CASE("the frontier of a QVP without a Slater point is certified through face steps") {
  // Two balls in (x₀, x₁) touch at (1, 0), and only then does (x₂ − 1)² ≤ x₁ leave x₂ = 1. The
  // frontier is that of the disc x₃² + x₄² ≤ x₀, moved by (2, 1).
  const auto file = parse_problem(R"({"version": 1, "type": "qvp",
    "objectives": [{"d": [1, 1, 1, 1, 0]}, {"d": [0, -1, 1, 0, 1]}], "quadratic_constraints": [
      {"Q": {"rows": 5, "cols": 5, "entries": [[0, 0, 1], [1, 1, 1]]}, "c": [0, 0, 0, 0, 0], "r": -1},
      {"Q": {"rows": 5, "cols": 5, "entries": [[0, 0, 1], [1, 1, 1]]}, "c": [-4, 0, 0, 0, 0], "r": 3},
      {"Q": {"rows": 5, "cols": 5, "entries": [[2, 2, 1]]}, "c": [0, -1, -2, 0, 0], "r": 1},
      {"Q": {"rows": 5, "cols": 5, "entries": [[3, 3, 1], [4, 4, 1]]}, "c": [-1, 0, 0, 0, 0], "r": 0}
    ]})",
                                  "touching.json");
  const auto& problem = std::get<QVP<double>>(file.problem);
  const Honest honest(problem, solve(problem, {.epsilon = 0.01, .certificates = true}));
  CHECK(honest.json["certificate"]["face_steps"].size() == 2);
  honest.rejects("within epsilon", [](Json& json) { json["certificate"]["face_steps"].erase(1); });
  honest.rejects("within epsilon", [](Json& json) { multiply(json["epsilon"], 0.5); });
  honest.rejects("facial reduction",
                 [](Json& json) { json["certificate"]["face_steps"][1]["quadratic"][3] = 0.5; });
}

TEST_CASE("rescaled LVPs verify, and not with a point that is slightly moved") {
  int infeasible = 0;
  int moved = 0;
  for (int seed = 0; seed < 200; ++seed) {
    INFO("seed " << seed);
    testing::Dice dice(seed);
    const LVP<double> problem = rescaled_lvp(dice);
    const Honest honest(problem, solve(problem, certify));
    if (honest.json["status"] == "infeasible") {
      ++infeasible;
      honest.rejects("is infeasible", [](Json& json) {
        multiply(json["certificate"]["infeasibility"]["rows"], -1);
      });
    } else if (Json point = honest.json["upper_image"]["points"][0];
               point != columns(problem.offset())[0]) {
      ++moved;
      honest.rejects("", [](Json& json) { multiply(json["minimizers"][0], 1.01); });
    }
  }
  CHECK(infeasible > 20);
  CHECK(moved > 50);
}

TEST_CASE("random QVPs verify") {
  for (int seed = 0; seed < 100; ++seed) {
    INFO("seed " << seed);
    testing::Dice dice(seed);
    const QVP<double> problem =
        testing::random_qvp(dice).problem(seed % 2 == 0 ? Sense::minimize : Sense::maximize);
    accepted(problem, as_json(recession_cone(problem, certify)));
    if (problem.objective_count() > 2) continue;
    accepted(problem, as_json(solve(problem, {.delta = 0.1, .certificates = true})));
  }
}

TEST_CASE("minimizers that are ragged or no numbers are refused") {
  const Json honest = as_json(solve(example<LVP<double>>("example-6-1"), certify));
  const auto [second, message] =
      GENERATE(table<std::string, std::string>({{"[1]", "minimizers[1]: has 1 entries, expected 2"},
                                                {"[1, null]", "expected a number, found null"},
                                                {"[1, [2]]", "expected a number, found a list"},
                                                {R"({"x": 1})", "minimizers[1]: expected a list"},
                                                {"3", "minimizers[1]: expected a list"}}));
  Json broken = honest;
  broken["minimizers"][1] = Json::parse(second);
  CHECK_THROWS_WITH(parse_result(broken.dump(), "result.json"), mentions(message));
}

TEST_CASE("a broken result file is refused by key") {
  const Json json = as_json(solve(example<LVP<double>>("example-6-1"), certify));
  const auto refuses = [&](const std::string& place, const Json& value, const std::string& cause) {
    Json broken = json;
    broken[Json::json_pointer(place)] = value;
    CHECK_THROWS_WITH(parse_result(broken.dump(), "result.json"),
                      mentions("result.json: " + cause));
  };
  refuses("/version", 2, "version: only version 1");
  refuses("/status", "fine", "status: expected solved");
  refuses("/weights/inner/rays/0", {1, 2, 3}, "weights.inner.rays[0]: has 3 entries, expected 2");
  refuses("/upper_image/facets/0/points/0", -1, "upper_image.facets[0].points[0]: '-1' is out");
  refuses("/certificate/weights/0/row", 1, "certificate.weights[0]: unknown key");
  CHECK_THROWS_WITH(read_result(RECONE_TEST_DATA "/example-6-1.json"), mentions("is not a result"));
}

}  // namespace certificates
