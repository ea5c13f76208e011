// Linear programs in the caller's units: presolved, equilibrated, counted and limited.
#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <optional>
#include <tuple>
#include <utility>

#include "recone/core/monitor.hpp"
#include "recone/solvers/default_solver.hpp"
#include "recone/solvers/lp/preparation.hpp"
#include "recone/solvers/lp/presolve.hpp"
#include "recone/solvers/lp/warm_simplex.hpp"

namespace recone::detail {

/// The solver that `DefaultSolver` stands for.
template <Number Scalar>
struct DefaultLp {
  using type = WarmSimplex<Scalar>;
};

/// `DefaultSolver`, or a solver of linear programs.
template <class Solver, class Scalar>
concept LpChoice = std::same_as<Solver, DefaultSolver> || LpSolver<Solver, Scalar>;

struct AlreadyScaled {};

/// Minimizes wᵀy over a `LinearImage`. A copy can work on another thread.
template <Number Value, LpChoice<Value> Choice = DefaultSolver>
class LpOracle {
 public:
  using Scalar = Value;
  using Solver = OrDefault<Choice, typename DefaultLp<Scalar>::type>;

  /// `directions` are other vectors of the image's space that `units()` should suit. If the `sizes`
  /// of the variables are known, coefficients that are noise do not set any scale.
  LpOracle(const LinearImage<Scalar>& image, Monitor& monitor,
           const VectorList<Scalar>& directions = {}, const Vector<Scalar>& sizes = {})
      : LpOracle(prepare({image.map, without_trivial_rows(image.constraints)}, directions, sizes),
                 monitor) {}

  LpOracle(const LinearImage<Scalar>& image, Monitor& monitor, AlreadyScaled /*tag*/)
      : LpOracle(
            presolved(
                {image.map,
                 {{}, filled<Scalar>(image.map.cols(), 1), filled<Scalar>(image.map.rows(), 1)}},
                {image.map, without_trivial_rows(image.constraints)}),
            monitor) {}

  /// Powers of two in which the coordinates of the image are alike.
  [[nodiscard]] const Vector<Scalar>& units() const { return data_->scales.units; }

  /// It is `stopped` once the solver has checked the limits `most_checks` times.
  Outcome minimize(const Vector<Scalar>& w, std::optional<int> most_checks = std::nullopt) {
    if (!monitor_->admit()) return Outcome::stopped;
    w_ = normalized(times_each(w, units()));
    std::function<bool()> stop = interrupted();
    if (most_checks) stop = [&, other = stop] { return --*most_checks < 0 || other(); };
    return run([&] { return solver_.minimize(w_, stop); });
  }

  /// After an optimum, moves to the optimal point that minimizes gᵀy, if the solver can. For a
  /// generic g that is a vertex of the image.
  Outcome break_tie(const Vector<Scalar>& g) {
    has_broken_tie_ = false;
    if constexpr (Reoptimizer<Solver, Scalar>) {
      const Vector<Scalar> before = value_;
      const Scalar slack =
          unless_exact<Scalar>(lp_tolerance::tie_loss) * std::max(max_norm(before), Scalar(1));
      const auto still_optimal = [&] { return dot(w_, value_) <= dot(w_, before) + slack; };
      const Vector<Scalar> tie_breaker = normalized(times_each(g, units()));
      Outcome outcome = run([&] { return solver_.break_tie(tie_breaker, interrupted()); });
      if (outcome == Outcome::stopped) return outcome;
      has_broken_tie_ = outcome == Outcome::optimal && still_optimal();
      if (has_broken_tie_) return outcome;
      // A near tie on a very long edge was not one.
      outcome = run([&] { return solver_.minimize(w_, interrupted()); });
      if (outcome == Outcome::optimal && !still_optimal() && restarted_at_) {
        // Losses too small for a pivot each have added up. The first way to the optimum avoids
        // them.
        restart(restarted_at_);
        outcome = run([&] { return solver_.minimize(w_, interrupted()); });
      }
      return outcome == Outcome::optimal && !still_optimal() ? Outcome::failed : outcome;
    }
    return Outcome::optimal;
  }

  /// Whether the last `break_tie` reached that point, and not just some optimal one.
  [[nodiscard]] bool has_broken_tie() const { return has_broken_tie_; }

  /// x
  [[nodiscard]] Vector<Scalar> point() const { return unscaled(solver_.point()); }

  /// The solver works in `units()`, and on an x that `unscaled` takes to the caller's.
  [[nodiscard]] const Solver& solver() const { return solver_; }
  [[nodiscard]] Vector<Scalar> unscaled(Vector<Scalar> x) const {
    if constexpr (Floating<Scalar>) {
      if (data_->postsolve) x = (*data_->postsolve)(x);
    }
    return times_each<Scalar>(std::move(x), data_->scales.columns);
  }

  /// y = Mx, after an optimum.
  [[nodiscard]] Vector<Scalar> value() const {
    if constexpr (Reoptimizer<Solver, Scalar>) {
      return times_each(without_noise(value_), units());
    } else {
      return product(data_->map, point());
    }
  }

  [[nodiscard]] Start start() const {
    if constexpr (Reoptimizer<Solver, Scalar>) {
      return std::make_shared<const Basis>(solver_.basis());
    } else {
      return nullptr;
    }
  }

  /// After a restart, an answer does not depend on what the solver did before.
  void restart(const Start& start) {
    restarted_at_ = start;
    if constexpr (Reoptimizer<Solver, Scalar>) {
      if (start) solver_.restore(*static_cast<const Basis*>(start.get()));
    }
  }

  /// Restarts, and tells how far that basis is from minimizing wᵀy.
  [[nodiscard]] Scalar distance(const Start& start, const Vector<Scalar>& w)
    requires std::same_as<Solver, WarmSimplex<Scalar>>
  {
    restart(start);
    return solver_.method().distance_from(normalized(times_each(w, units())));
  }

  /// Solves stop early once `*needless` is set. Null ends the watch.
  void watch(const std::atomic<bool>* needless) { needless_ = needless; }

 private:
  struct Data {
    SparseMatrix<Scalar> map;
    LpScales<Scalar> scales;
    std::optional<Postsolve<RealOf<Scalar>>> postsolve{};
  };
  using Prepared = std::pair<std::shared_ptr<const Data>, LinearImage<Scalar>>;

  static Prepared prepare(const LinearImage<Scalar>& image, const VectorList<Scalar>& directions,
                          const Vector<Scalar>& sizes) {
    Data data{image.map, sizes.size() == 0 ? find_scales(image, directions)
                                           : find_scales(without_noise(image, sizes), directions)};
    LinearImage<Scalar> balanced = scaled(image, data.scales);
    Prepared prepared = presolved(std::move(data), std::move(balanced));
    prepared.second.constraints = with_far_bounds_as_rows(std::move(prepared.second.constraints));
    return prepared;
  }

  /// A small program gains nothing, and other solvers have a presolve of their own.
  static Prepared presolved(Data data, LinearImage<Scalar> image) {
    constexpr Index least_rows = 50;
    if constexpr (Floating<Scalar> && std::same_as<Solver, WarmSimplex<Scalar>>) {
      if (image.constraints.row_count() >= least_rows)
        std::tie(image, data.postsolve) = Presolve<Scalar>(image).result();
    }
    return {std::make_shared<const Data>(std::move(data)), std::move(image)};
  }

  LpOracle(const Prepared& prepared, Monitor& monitor)
      : data_(prepared.first), solver_(prepared.second), monitor_(&monitor) {}

  template <std::invocable Solve>
  Outcome run(Solve solve) {
    const Outcome outcome = unless_stopped(solve);
    if constexpr (Reoptimizer<Solver, Scalar>) {
      if (outcome == Outcome::optimal) value_ = solver_.value();
    }
    return outcome;
  }

  [[nodiscard]] std::function<bool()> interrupted() const {
    return [this] { return (needless_ != nullptr && *needless_) || monitor_->interrupted(); };
  }

  std::shared_ptr<const Data> data_;
  mutable Solver solver_;  // `point()` of an `LpSolver` need not be const
  Monitor* monitor_;
  const std::atomic<bool>* needless_ = nullptr;
  Vector<Scalar> w_;
  Vector<Scalar> value_ = filled<Scalar>(data_->map.rows(), 0);  // at the last optimum, scaled
  Start restarted_at_;
  bool has_broken_tie_ = false;
};

}  // namespace recone::detail
