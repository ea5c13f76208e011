// recone project, against closed forms and against vertices that are found by trying every basis.
#include <Eigen/LU>
#include <algorithm>
#include <bit>
#include <random>

#include "cli/sandbox.hpp"

namespace project_test {

using command::Run;
using command::Sandbox;

/// The rows of a V-representation in floating point.
Eigen::MatrixXd rows_of(const Run& run) {
  INFO(run.err);
  REQUIRE(run.code == 0);
  std::istringstream text(run.out.substr(run.out.find("begin") + 5));
  int rows = 0, columns = 0;
  std::string word;
  text >> rows >> columns >> word;
  REQUIRE(word == "real");
  Eigen::MatrixXd matrix(rows, columns);
  for (int k = 0; k < matrix.size(); ++k) text >> matrix(k / columns, k % columns);
  text >> word;
  REQUIRE(word == "end");
  return matrix;
}

TEST_CASE_METHOD(Sandbox, "project writes the points and rays of a polyhedron") {
  const Eigen::MatrixXd all{
      {1, 0, 0, 0, 1.0 / 3}, {1, 0, 3, 1.5, 1.0 / 3}, {1, 1.5, 0, 1.5, 1.0 / 3}, {0, 0, 0, 0, 1}};
  CHECK(rows_of(shell("recone project roof.ine")).isApprox(all));
  CHECK(rows_of(shell("recone project - --keep 3 <roof.ine"))
            .isApprox(Eigen::MatrixXd{{1, 0}, {1, 1.5}}));

  write("option.ine", read("roof.ine") + "project 1 2\n");
  CHECK(rows_of(shell("recone project option.ine")).isApprox(Eigen::MatrixXd{{1, 0}, {1, 3}}));
  CHECK(rows_of(shell("recone project option.ine --keep 1"))(1, 1) == Approx(1.5));
}

TEST_CASE_METHOD(Sandbox, "project lists lines as linearity, and no row for the empty set") {
  write("slab.ine", "begin\n2 3 integer\n0 1 0\n2 -1 0\nend\n");
  CHECK(shell("recone project slab.ine").out ==
        "V-representation\nlinearity 1 3\nbegin\n 3 3 real\n 1 0 0\n 1 2 0\n 0 0 1\nend\n");
  write("plane.ine", "begin\n0 3 integer\nend\n");
  CHECK_THAT(shell("recone project plane.ine").out,
             mentions("linearity 2 2 3\nbegin\n 3 3 real\n 1 0 0\n"));
  write("empty.ine", "begin\n2 3 integer\n-3 1 0\n2 -1 0\nend\n");
  const Run run = shell("recone project empty.ine --keep " + std::string(GENERATE("2", "1,2")));
  CHECK(run.code == 3);
  CHECK_THAT(run.out, mentions("begin\n 0 ") && mentions(" real\nend\n"));
}

#ifdef RECONE_HAS_GMP
TEST_CASE_METHOD(Sandbox, "project --exact writes fractions, in the order of --keep") {
  CHECK(shell("recone project roof.ine --exact --keep 4,3").out ==
        "V-representation\nbegin\n 3 3 rational\n 1 1/3 0\n 1 1/3 3/2\n 0 1 0\nend\n");
  const std::string huge = '1' + std::string(400, '0');
  write("long.ine", "begin\n2 2 rational\n0 1\n1/" + huge + " -0.1\nend\n");
  CHECK_THAT(shell("recone project long.ine --exact").out,
             mentions(" 1 0\n 1 1/" + huge.substr(0, 400) + "\n"));
}

TEST_CASE_METHOD(Sandbox,
                 "Exact data that floating point cannot resolve is computed in fractions") {
  // The rectangle [1, 1 + 1e-13] × [0, 1]
  write("thin.ine",
        "begin\n4 3 integer\n-1 1 0\n10000000000001 -10000000000000 0\n0 0 1\n1 0 -1\nend\n");
  CHECK(shell("recone project thin.ine").out ==
        "V-representation\nbegin\n 4 3 real\n 1 1 0\n 1 1.0000000000001 0\n 1 1 1\n"
        " 1 1.0000000000001 1\nend\n");
}
#endif

TEST_CASE_METHOD(Sandbox, "A projection has the support function of the vertices of all bases") {
  constexpr int n = 4, m = 12;
  std::mt19937 dice(GENERATE(range(0, 6)));
  const auto small = [&] { return static_cast<double>(dice() % 11) - 5; };
  Eigen::MatrixXd rows = Eigen::MatrixXd::NullaryExpr(m, n + 1, small);
  rows.col(0).setConstant(7);
  rows.topRightCorner(n, n).setIdentity();
  rows.row(n).tail(n).setConstant(-1);
  std::ostringstream text;
  text << "begin\n" << m << ' ' << n + 1 << " integer\n" << rows << "\nend\n";
  write("random.ine", text.str());

  std::vector<Eigen::VectorXd> vertices;
  for (unsigned subset = 0; subset < 1U << m; ++subset) {
    if (std::popcount(subset) != n) continue;
    Eigen::MatrixXd tight(n, n + 1);
    for (int i = 0, k = 0; i < m; ++i) {
      if ((subset >> i & 1U) != 0) tight.row(k++) = rows.row(i);
    }
    const Eigen::MatrixXd kernel = tight.fullPivLu().kernel();
    if (kernel.cols() > 1 || std::abs(kernel(0, 0)) < 1e-9) continue;
    const Eigen::VectorXd vertex = kernel / kernel(0, 0);
    if ((rows * vertex).minCoeff() > -1e-9) vertices.push_back(vertex);
  }

  for (const auto& [q, keep] : {std::pair(2, "1,2"), {3, "1,2,3"}, {4, "1,2,3,4"}}) {
    const Eigen::MatrixXd found =
        rows_of(shell("recone project random.ine --keep " + std::string(keep)));
    for (int trial = 0; trial < 200; ++trial) {
      const Eigen::VectorXd w = Eigen::VectorXd::NullaryExpr(q + 1, small);
      double best = -1e9;
      for (const Eigen::VectorXd& vertex : vertices)
        best = std::max(best, w.dot(vertex.head(q + 1)));
      REQUIRE((found * w).maxCoeff() == Approx(best).margin(1e-9));
    }
  }
}

TEST_CASE_METHOD(Sandbox, "project says what is wrong with a call") {
  const auto [arguments, code, message] = GENERATE(table<std::string, int, std::string>(
      {{"project roof.ine --keep 0", 2, "--keep: expected coordinates from 1 to 4"},
       {"project roof.ine --keep 1,5", 2, "not '5'"},
       {"project roof.ine --keep 1,", 2, "not ''"},
       {"project roof.ine --keep 2,2", 2, "the coordinate 2 is listed twice"},
       {"project wedge.vlp", 2, "wedge.vlp: has no line 'begin'"},
       {"solve roof.ine", 2, "recone project reads it"},
       {"project roof.ine --keep 1,2 --time-limit 0", 4, "stopped by the time limit"}}));
  const Run run = shell("recone " + arguments);
  CHECK(run.code == code);
  CHECK(run.out.empty());
  CHECK_THAT(run.err, mentions(message));
}

TEST_CASE_METHOD(Sandbox, "An .lp file is solved in its own signs and names") {
  // With corn = 8 − oats − soy, the cost is 18 + oats + 2.5 soy and the protein 4 + oats/2 + 3.5
  // soy, where 9 ≤ 3 oats + soy. Soy is the cheaper protein, and is used up first.
  const Run run = shell("recone solve blend.lp --json");
  REQUIRE(run.code == 0);
  auto points = run.json()["upper_image"]["points"].get<std::vector<std::vector<double>>>();
  std::ranges::sort(points);
  // oats ≥ 2 soy − 6 cuts the corner at soy = 27/7.
  const std::vector<std::vector<double>> expected{
      {139.0 / 6, 53.0 / 6}, {411.0 / 14, 257.0 / 14}, {30, 19}, {100.0 / 3, 62.0 / 3}};
  REQUIRE(points.size() == expected.size());
  for (std::size_t k = 0; k < points.size(); ++k) {
    CHECK(points[k][0] == Approx(expected[k][0]));
    CHECK(points[k][1] == Approx(expected[k][1]));
  }
  CHECK_THAT(run.out, mentions("protein") && mentions("soy[1,a]"));
}

}  // namespace project_test
