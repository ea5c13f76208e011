// The library's frontier loop on one side of an oracle, and its scalar solvers on the other.
#include <algorithm>
#include <deque>
#include <utility>

#include "problem.hpp"

namespace recone::python {

struct RemoteLvp : LVP<double> {
  Oracle oracle;
};

/// Does the work of an LVP itself, except for the weighted sums of the frontier.
class RemoteLvpSums : public detail::LvpScalarization<double, DefaultSolver> {
 public:
  static constexpr bool can_walk = false;

  RemoteLvpSums(const RemoteLvp& problem, detail::Monitor& monitor)
      : LvpScalarization(problem, monitor), oracle_(&problem.oracle), monitor_(&monitor) {}

  /// Asks for the vertex at once, since the weight that breaks ties seldom changes.
  WeightedSum<double> minimize(const Vector<double>& w) {
    if (!monitor_->admit()) return {Outcome::stopped};
    request_.w = w;
    return answer_ = (*oracle_)(request_);
  }

  WeightedSum<double> best_tie(const Vector<double>& tie) {
    if (request_.tie.size() > 0 && request_.tie == tie) return answer_;
    request_.tie = tie;
    return answer_ = (*oracle_)(request_);
  }

  /// The workers hold the bases.
  void restart(const detail::Start& /*start*/) {}

 private:
  const Oracle* oracle_;
  detail::Monitor* monitor_;
  Request request_;
  WeightedSum<double> answer_;
};

}  // namespace recone::python

template <>
struct recone::detail::ScalarizationFor<recone::python::RemoteLvp, recone::DefaultSolver> {
  using type = python::RemoteLvpSums;
};

namespace recone::python {
namespace {

template <class Class>
constexpr bool is_lvp = std::same_as<Class, LVP<double>>;

/// Calls `use` with the problem in the class that the library would solve it in.
template <class Result, class Use>
Result with_polyhedral_order(const Problem& problem, Use use) {
  const auto dispatch = [&]<class Class>(const Class& held) -> Result {
    if constexpr (std::same_as<Class, QVP<double>>) {
      if (const auto linear = detail::QvpWeights<double>::as_lvp(held)) return use(*linear);
    }
    if constexpr (requires { held.order().cone(); }) {
      return use(held);
    } else {
      throw InvalidArgument("executor", "needs a polyhedral ordering cone, not a circular one");
    }
  };
  return std::visit(dispatch, problem.held);
}

template <class Class>
class Worker {
 public:
  Worker(Class problem, const Matrix<double>& generators, std::optional<double> epsilon)
      : problem_(std::move(problem)), monitor_({.epsilon = epsilon}), sums_(problem_, monitor_) {
    sums_.expect_frontier();
    is_feasible_ = sums_.feasibility().status == Status::solved;
    if constexpr (!is_lvp<Class>) {
      if (is_feasible_) sums_.prepare_frontier(detail::columns_of(generators));
    }
    if constexpr (requires { sums_.set_accuracy(0.0); }) {
      if (epsilon) sums_.set_accuracy(detail::frontier_tolerance::accuracy_share * *epsilon);
    }
  }

  WeightedSum<double> answer(const Request& request) {
    detail::require_size("w", "entries", request.w.size(), problem_.objective_count());
    if (!is_feasible_) return {Outcome::failed};
    sums_.restart(start_for(request.w));
    WeightedSum<double> sum = sums_.minimize(request.w);
    if (sum.outcome != Outcome::optimal) return {sum.outcome};
    if constexpr (is_lvp<Class>) {
      if (request.tie.size() > 0) sum = sums_.best_tie(request.tie);
    } else {
      // A custom problem has no constant terms of its own.
      sum.value += sums_.constants();
      if (sum.lower_bound) *sum.lower_bound += request.w.dot(sums_.constants());
    }
    if (recent_.size() == remembered_starts) recent_.pop_front();
    recent_.emplace_back(request.w, sums_.start());
    return sum;
  }

 private:
  static constexpr std::size_t remembered_starts = 64;

  /// The warm start of the nearest recent weight.
  detail::Start start_for(const Vector<double>& w) {
    if (recent_.empty()) return sums_.start_for(w);
    const auto distance = [&](const auto& solved) { return (solved.first - w).squaredNorm(); };
    return std::ranges::min_element(recent_, {}, distance)->second;
  }

  Class problem_;
  detail::Monitor monitor_;
  detail::ScalarizationOf<Class, DefaultSolver> sums_;
  std::deque<std::pair<Vector<double>, detail::Start>> recent_;
  bool is_feasible_ = false;
};

template <class Class>
Solution<double> remote_solution(const Class& problem, const OracleFactory& connect,
                                 const Options& options, detail::Monitor& monitor) {
  if constexpr (is_lvp<Class>) {
    const RemoteLvp remote{problem, connect({})};
    return detail::solve_phases<DefaultSolver>(remote, nullptr, options, monitor);
  } else {
    Options local = monitor.options();
    local.certificates = false;
    local.threads = 1;
    const ConeResult<double> cone = recession_cone(problem, local);
    if (cone.status != Status::solved) return {cone};
    const Cone<double>& W = cone.weights.inner;
    const OracleProblem remote{problem.order(), W, connect(W.rays())};
    return detail::solve_phases<DefaultSolver>(remote, &cone, options, monitor);
  }
}

}  // namespace

Solution<double> solve_custom(const OracleProblem& problem, const Options& options) {
  return solve(problem, options);
}

ConeResult<double> cone_of_custom(const OracleProblem& problem, const Options& options) {
  return recession_cone(problem, options);
}

Solution<double> solve_remotely(const Problem& problem, const OracleFactory& connect,
                                const Options& options) {
  detail::Monitor monitor(detail::for_projection(options));
  return with_polyhedral_order<Solution<double>>(problem, [&](const auto& held) {
    return detail::certified<DefaultSolver>(held, remote_solution(held, connect, options, monitor),
                                            monitor);
  });
}

Oracle make_worker(const Problem& problem, const Matrix<double>& generators,
                   std::optional<double> epsilon) {
  return with_polyhedral_order<Oracle>(problem, [&]<class Class>(const Class& held) -> Oracle {
    const auto worker = std::make_shared<Worker<Class>>(held, generators, epsilon);
    return [worker](const Request& request) { return worker->answer(request); };
  });
}

}  // namespace recone::python
