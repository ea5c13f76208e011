#include "recone/projection/outer_bound.hpp"

#include <cmath>

#include "support/catch.hpp"
#include "support/polyhedra.hpp"

namespace outer_bound_test {

using namespace recone;
using namespace recone::testing;

TEST_CASE("The outer bound is safe for a ball with an orthant, and soon tight") {
  // Over that set, the least wᵀy is −‖w‖ for w ≥ 0.
  Dice dice(1);
  const auto inequality = [&] {
    Vector<double> a(4);
    for (double& entry : a) entry = dice.between(1, 1000) / 1000.0;
    return detail::normalized(a);
  };
  const auto truth = [](const Vector<double>& a) { return a.head(3).norm() - a[3]; };
  detail::OuterBound<double> outer(4, detail::Checkpoint::never());
  for (Index i = 0; i < 3; ++i) {
    CHECK(std::isinf(outer.shortfall(inequality())));
    outer.note(Vector<double>::Unit(4, i), 1);
  }
  outer.note(Vector<double>{{1e-16, -1e-16, 0, 1}}, -1);  // the facet at infinity, with rounding
  CHECK(outer.shortfall(Vector<double>{{1, 1, 0.5, 0}}) == Approx(2.5));
  CHECK(std::isinf(outer.shortfall(Vector<double>{{1, -1e-6, 1, 0}})));
  double excess = 0;
  for (int k = 0; k < 300; ++k) {
    const Vector<double> a = inequality();
    REQUIRE(outer.shortfall(a) >= truth(a) - 1e-13);
    if (k >= 200) excess += (outer.shortfall(a) - truth(a)) / 100;
    outer.note(a, truth(a));
  }
  CHECK(excess < 0.02);
}

}  // namespace outer_bound_test
