#include "recone/solvers/sparse/ldlt.hpp"

#include <array>
#include <vector>

#include "support/catch.hpp"
#include "support/dice.hpp"

namespace ldlt_test {

using namespace recone;
using Mat = Matrix<double>;
using Vec = Vector<double>;

TEST_CASE("The sparse factorization solves with any principal submatrix of a weighted sum") {
  for (int seed = 0; seed < 30; ++seed) {
    CAPTURE(seed);
    testing::Dice dice(seed);
    const int n = dice.between(1, 70);
    const int rarity = dice.between(1, 20);
    std::array<Mat, 2> terms{Mat::Zero(n, n), Mat::Zero(n, n)};
    std::vector<detail::SymmetricEntry<double>> entries;
    for (int i = 0; i < n; ++i) {
      for (int j = 0; j <= i; ++j) {
        if (i != j && !dice.one_in(rarity)) continue;
        const int term = dice.between(0, 1);
        const double value = i == j ? (dice.one_in(3) ? -9.0 : 9.0) * n : dice.between(-2, 2);
        terms[term](i, j) = terms[term](j, i) = value;
        entries.push_back({i, j, value, term});
      }
    }
    detail::SparseLdlt<double> ldlt(n, entries, detail::Checkpoint::never());
    Vec kept = Vec::Ones(n);
    for (int round = 0; round < 6; ++round) {
      // Every other round keeps the rows of the last, and so its pattern.
      for (double& entry : kept) entry = round == 2 || round == 4 ? !dice.one_in(4) : entry;
      const std::array<double, 2> weights{1.0 + dice.between(0, 2), 1.0 + dice.between(0, 2)};
      ldlt.factor(
          weights.data(), [&](Index i) { return kept[i] != 0; },
          [](Index, double pivot, double) { return pivot; }, detail::Checkpoint::never());
      const Vec x = dice.vector(n, 9).cwiseProduct(kept);
      Vec found = weights[0] * (terms[0] * x) + weights[1] * (terms[1] * x);
      ldlt.solve(found);
      CHECK((found - x).norm() <= 1e-11);
    }
  }
}

}  // namespace ldlt_test
