// recone._native. The package checks its arguments before they come here.
#include <exception>
#include <string>
#include <utility>
#include <variant>

#include "build_problem.hpp"
#include "recone/io/formats/ine.hpp"
#include "recone/io/read_problem.hpp"
#include "recone/io/read_result.hpp"
#include "results.hpp"
#include "run.hpp"

namespace recone::python {
namespace {

const detail::ProblemBase<double>& base_of(const Problem& problem) {
  return std::visit([](const auto& held) -> const detail::ProblemBase<double>& { return held; },
                    problem.held);
}

template <class Work>
auto visit_without_gil(const Problem& problem, Work work) {
  return without_gil([&] { return std::visit(work, problem.held); });
}

std::string string_of(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }

nb::tuple parse(const nb::bytes& contents, const nb::bytes& name, bool relax) {
  std::string text = string_of(contents);
  const std::string file_name = string_of(name);
  auto file =
      without_gil([&] { return parse_any_problem(std::move(text), file_name, {.relax = relax}); });
  const auto kind_of = []<class Class>(const Class& /*held*/) {
    if (detail::HasQuadratics<Class>) return detail::HasLmis<Class> ? "cvp" : "qvp";
    return detail::HasLmis<Class> ? "sdvp" : "lvp";
  };
  const char* const kind = std::visit(kind_of, file.problem);
  Problem problem{std::move(file.problem)};
  nb::list senses;
  for (const Sense sense : base_of(problem).senses()) {
    senses.append(sense == Sense::maximize ? "max" : "min");
  }
  const Index n = base_of(problem).variable_count();
  return nb::make_tuple(std::move(problem), kind, n, senses, texts_of(file.names.objectives),
                        texts_of(file.names.variables), texts_of(file.warnings));
}

/// The coordinates that a .ine file keeps become the objectives of an LVP.
nb::tuple parse_ine(const nb::bytes& contents, const nb::bytes& name) {
  auto file = detail::read_ine<double>({string_of(name), string_of(contents)});
  if (file.needs_exact_arithmetic) {
    file.warnings.emplace_back(string_of(name) + ": its exact numbers are rounded");
  }
  Triplets ones;
  for (const Index j : file.kept) ones.emplace_back(j, std::ssize(ones), 1);
  const Index n = file.constraints.variable_count();
  LVP<double> problem(assembled(n, std::ssize(ones), ones));
  problem.set_constraints(std::move(file.constraints));
  nb::list senses;
  for (std::size_t i = 0; i < ones.size(); ++i) senses.append("min");
  return nb::make_tuple(Problem{std::move(problem)}, "lvp", n, senses, nb::list(), nb::list(),
                        texts_of(file.warnings));
}

Problem restrict_to(const Problem& problem, nb::handle list) {
  const auto bounds = bounds_of(list);
  return std::visit([&](const auto& held) { return Problem{within(held, bounds)}; }, problem.held);
}

nb::dict solve_here(Run& run, const nb::dict& given, const Problem& problem) {
  const Options options = run.options(given);
  return solution_fields(
      visit_without_gil(problem, [&](const auto& held) { return solve(held, options); }),
      base_of(problem).variable_count());
}

/// `prepare` is told the generators of W before `function` gets its first weight.
nb::dict solve_through(Run& run, const nb::dict& given, const Problem& problem, nb::handle prepare,
                       nb::handle function) {
  const Options options = run.options(given);
  const auto connect = [&](const Matrix<double>& generators) {
    const nb::gil_scoped_acquire acquired;
    prepare(rows_of(generators, base_of(problem).objective_count()));
    return run.oracle(function);
  };
  return solution_fields(without_gil([&] { return solve_remotely(problem, connect, options); }),
                         base_of(problem).variable_count());
}

nb::dict find_cone(Run& run, const nb::dict& given, const Problem& problem) {
  const Options options = run.options(given);
  return cone_fields(
      visit_without_gil(problem, [&](const auto& held) { return recession_cone(held, options); }));
}

bool order_contains(const nb::dict& data, nb::handle y) {
  return data.contains("axis") ? circular_order(data).contains(vector_of(y))
                               : polyhedral_order(data).contains(vector_of(y));
}

OracleProblem build_custom(const nb::dict& data) {
  const OrderingCone<double> order = polyhedral_order(data);
  if (data["weight_set"].is_none()) return {order, order.cone().dual()};
  const Matrix<double> generators = columns_from_rows(data["weight_set"]);
  for (const Vector<double>& w : detail::columns_of(generators)) {
    if (!order.cone().dual().contains(w)) {
      throw InvalidArgument("weight_set", "must lie in the dual of the ordering cone");
    }
  }
  return {order, Cone<double>::from_generators(generators)};
}

nb::dict run_custom(Run& run, const nb::dict& given, OracleProblem problem, nb::handle function,
                    bool with_frontier) {
  const Options options = run.options(given);
  problem.oracle = run.oracle(function);
  if (!with_frontier) {
    return cone_fields(without_gil([&] { return cone_of_custom(problem, options); }));
  }
  return solution_fields(without_gil([&] { return solve_custom(problem, options); }), 0);
}

nb::dict choose_point(Run& run, const nb::dict& given, const Problem& problem, nb::handle order,
                      nb::handle weights, nb::handle target, nb::handle bounds) {
  const Options options = run.options(given);
  Preference<double> preference{
      .weights = vector_of(weights), .target = vector_of(target), .bounds = bounds_of(bounds)};
  for (const nb::handle objective : order) preference.order.push_back(nb::cast<Index>(objective));
  return choice_fields(visit_without_gil(
      problem, [&](const auto& held) { return choose(held, preference, options); }));
}

nb::dict project_image(Run& run, const nb::dict& given, const Problem& problem) {
  const Options options = run.options(given);
  const auto* const linear = std::get_if<LVP<double>>(&problem.held);
  if (linear == nullptr) throw InvalidArgument("problem", "must be an LVP with a polyhedral order");
  const LinearImage<double> set{linear->objectives().transpose(), linear->constraints()};
  const auto shadow = without_gil([&] { return project(set, options); });
  nb::dict fields = outcome_of(shadow);
  add_image(fields, shadow.image, linear->objective_count());
  fields["offset"] = array_of(linear->offset());
  return fields;
}

nb::dict verify_record(const Problem& problem, const std::string& record) {
  const auto check = [](const auto& held, const auto& result) {
    if (result.objective_bounds.empty()) return verify(held, result);
    return verify(within(held, result.objective_bounds), result);
  };
  return verification_fields(
      without_gil([&] { return std::visit(check, problem.held, parse_result(record, "result")); }));
}

struct WarmSolver {
  Oracle oracle;
};

WarmSolver warm_solver(const Problem& problem, nb::handle rows, std::optional<double> epsilon) {
  const Matrix<double> generators = columns_from_rows(rows);
  return {without_gil([&] { return make_worker(problem, generators, epsilon); })};
}

nb::tuple answer(const WarmSolver& solver, nb::handle w, nb::handle tie) {
  const Request request{vector_of(w), vector_of(tie)};
  return answer_fields(without_gil([&] { return solver.oracle(request); }));
}

void raise_value_error(const std::exception_ptr& thrown, void* /*payload*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const InvalidArgument& error) {
    PyErr_SetObject(PyExc_ValueError, text_of(error.what()).ptr());
  }
}

void define(nb::module_& module) {
  nb::set_leak_warnings(false);  // a worker's cache may outlive the module
  nb::register_exception_translator(raise_value_error);
  nb::class_<Problem>(module, "Problem").def("within", restrict_to).def("verify", verify_record);
  const nb::class_<OracleProblem> custom(module, "OracleProblem");
  nb::class_<WarmSolver>(module, "WarmSolver").def("__call__", answer);
  nb::class_<Run>(module, "Run")
      .def(nb::init<>())
      .def("cancel", &Run::cancel)
      .def("is_cancelled", &Run::is_cancelled)
      .def("take_error", &Run::take_error)
      .def("solve", solve_here)
      .def("solve_through", solve_through)
      .def("recession_cone", find_cone)
      .def("custom", run_custom)
      .def("choose", choose_point)
      .def("project", project_image);
  module.def("build_problem", build_problem);
  module.def("build_custom", build_custom);
  module.def("order_contains", order_contains);
  module.def("parse", parse);
  module.def("parse_ine", parse_ine);
  module.def("warm_solver", warm_solver, nb::arg(), nb::arg(), nb::arg().none());
}

}  // namespace
}  // namespace recone::python

NB_MODULE(_native, module) { recone::python::define(module); }
