// The project's own JSON format.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "recone/core/sparse.hpp"
#include "recone/io/formats/json_matrix.hpp"
#include "recone/io/formats/json_terms.hpp"
#include "recone/io/formats/lmi_entries.hpp"
#include "recone/io/problem_file.hpp"

namespace recone::detail {

template <Number Scalar>
class JsonProblemReader {
 public:
  JsonProblemReader(Source& source, const JsonTape& tape, const Options& limits)
      : source_(&source), limits_(&limits), root_(tape), budget_(source) {}

  ProblemFile<Scalar> read() {
    const std::string type = read_type();
    if (type == "qvp") return read_qvp();
    const JsonMatrix objectives(root_["objectives"]);
    read_sizes(objectives.rows(), objectives.columns());
    const SparseMatrix<Scalar> P = transposed(objectives.read<Scalar>(q_, n_, *source_));
    if (type == "lvp" && !circular()) return finish(LVP<Scalar>(P, polyhedral_order()));
    if constexpr (Floating<Scalar>) {
      return circular() ? read_sdvp(P, circular_order(*circular()))
                        : read_sdvp(P, polyhedral_order());
    } else {
      root_.fail(needs_floating_point);
    }
  }

 private:
  /// The version comes first: a later one may well have other keys.
  [[nodiscard]] std::string read_type() const {
    std::vector<std::string_view> keys{"version", "type", "sense", "objectives", "offset", "A", "b",
                                       "Aeq",     "beq",  "lower", "upper",      "cone",   "c"};
    keys.insert(keys.end(), {"objective_names", "variable_names"});
    if (const auto version = root_.find("version"); version && version->integer() != 1) {
      version->fail("version " + std::to_string(version->integer()) +
                    " is not supported; this release reads version 1");
    }
    const std::optional<JsonValue> given = root_.find("type");
    std::string type = given ? lower_case(given->string()) : "";
    if (given && type != "lvp" && type != "qvp" && type != "sdvp") {
      given->fail("expected lvp, qvp or sdvp, not " + in_quotes(type));
    }
    if (!given || type == "qvp") keys.emplace_back("quadratic_constraints");
    if (!given || type == "sdvp") keys.emplace_back("lmis");
    root_.allow_keys(keys);
    static_cast<void>(root_["version"].integer());  // both are required
    static_cast<void>(root_["type"].string());
    return type;
  }

  void read_sizes(Index objectives, Index variables) {
    const JsonValue value = root_["objectives"];
    q_ = value.within(objectives, "objectives", input_limit::objectives);
    n_ = value.within(variables, "variables", input_limit::variables);
    if (q_ == 0 || n_ == 0) value.fail("there must be at least one objective and one variable");
  }

  ProblemFile<Scalar> read_qvp() {
    const JsonValue list = root_["objectives"];
    for (const JsonValue& objective : list) objective.allow_keys({"P", "d"});
    read_sizes(list.size(), list.size() == 0 ? 0 : list.begin()["d"].size());
    if (const auto cone = circular()) {
      cone->fail("a QVP needs a polyhedral ordering cone, not a circular one");
    }
    typename QVP<Scalar>::Objectives objectives;
    objectives.reserve(q_);
    for (const JsonValue& objective : list) {
      objectives.emplace_back(form(objective.find("P")), objective["d"].vector<Scalar>(n_));
    }
    QVP<Scalar> problem(std::move(objectives), polyhedral_order());
    if (const auto constraints = root_.find("quadratic_constraints")) {
      for (const JsonValue& constraint : *constraints) {
        constraint.allow_keys({"Q", "c", "r"});
        problem.add_quadratic_constraint(form(constraint["Q"]), constraint["c"].vector<Scalar>(n_),
                                         constraint["r"].number<Scalar>());
      }
    }
    return finish(std::move(problem));
  }

  [[nodiscard]] SparseMatrix<Scalar> form(const std::optional<JsonValue>& value) const {
    return value ? JsonMatrix(*value).read<Scalar>(n_, n_, *source_) : SparseMatrix<Scalar>(n_, n_);
  }

  template <Order<Scalar> Ordering>
  ProblemFile<Scalar> read_sdvp(const SparseMatrix<Scalar>& P, Ordering order) {
    SDVP<Scalar, Ordering> problem(P, std::move(order));
    if (const auto lmis = root_.find("lmis")) {
      for (const JsonValue& lmi : *lmis) read_lmi(lmi, problem);
    }
    return finish(std::move(problem));
  }

  template <std::derived_from<ProblemBase<Scalar>> Problem>
  void read_lmi(const JsonValue& lmi, Problem& problem) {
    lmi.allow_keys({"F", "G"});
    const Index size = JsonMatrix(lmi["G"]).rows();
    lmi["G"].within(size, "rows in a block", input_limit::block_size);
    lmi["F"].require_size(n_);
    budget_.spend(n_ + 1, size);
    LmiEntries<Scalar> block(n_, size);
    Index k = 0;
    const auto add = [&](const JsonValue& value) {
      for_each_entry(JsonMatrix(value).read<Scalar>(size, size, *source_),
                     [&](Index i, Index j, const Scalar& entry) { block.add(k, i, j, entry); });
      ++k;
    };
    add(lmi["G"]);
    for (const JsonValue& matrix : lmi["F"]) add(matrix);
    block.add_summed_to(problem);
  }

  /// The description of a circular order, if the order is one.
  [[nodiscard]] std::optional<JsonValue> circular() const {
    const std::optional<JsonValue> cone = root_.find("cone");
    if (!cone) return std::nullopt;
    const std::vector<std::string_view> kinds{"generators", "dual_generators", "second_order"};
    cone->allow_keys(kinds);
    if (std::ranges::count_if(kinds, [&](auto kind) { return cone->find(kind).has_value(); }) !=
        1) {
      cone->fail("needs exactly one of generators, dual_generators and second_order");
    }
    return cone->find("second_order");
  }

  [[nodiscard]] std::optional<Vector<Scalar>> c() const {
    const std::optional<JsonValue> value = root_.find("c");
    if (!value) return std::nullopt;
    return value->vector<Scalar>(q_);
  }

  [[nodiscard]] auto circular_order(const JsonValue& cone) const {
    cone.allow_keys({"axis", "half_angle"});
    return CircularCone<Scalar>(cone["axis"].vector<Scalar>(q_),
                                cone["half_angle"].number<Scalar>(), c());
  }

  [[nodiscard]] OrderingCone<Scalar> polyhedral_order() const {
    const std::optional<JsonValue> cone = root_.find("cone");
    if (!cone) return OrderingCone<Scalar>::orthant(q_, c());
    const bool dual = !cone->find("generators");
    const JsonValue list = (*cone)[dual ? "dual_generators" : "generators"];
    const JsonMatrix rows(list);
    list.within(rows.rows(), "generators", input_limit::cone_generators);
    const Matrix<Scalar> columns =
        nonzero_columns(transposed(rows.read<Scalar>(rows.rows(), q_, *source_)));
    return dual ? OrderingCone<Scalar>::from_dual_generators(columns, c(), *limits_)
                : OrderingCone<Scalar>::from_generators(columns, c(), *limits_);
  }

  /// Reads what all three types have in common.
  template <std::derived_from<ProblemBase<Scalar>> Problem>
  [[nodiscard]] ProblemFile<Scalar> finish(Problem problem) const {
    if (const auto sense = root_.find("sense")) problem.set_senses(read_senses(*sense, q_));
    if (const auto offset = root_.find("offset")) problem.set_offset(offset->vector<Scalar>(q_));
    LinearConstraints<Scalar> constraints = read_inequalities();
    if (root_.find("Aeq") || root_.find("beq")) {
      const SparseMatrix<Scalar> Aeq = read_rows("Aeq");
      constraints.add_equalities(Aeq, root_["beq"].vector<Scalar>(Aeq.rows()));
    }
    std::vector<Interval<Scalar>> bounds(n_);
    if (const auto lower = root_.find("lower")) read_ends(*lower, -1, bounds);
    if (const auto upper = root_.find("upper")) read_ends(*upper, 1, bounds);
    constraints.set_bounds(std::move(bounds));
    problem.set_constraints(std::move(constraints));
    return {.problem = std::move(problem),
            .names = {.objectives = read_distinct_names(root_.find("objective_names"), 'y', q_),
                      .variables = read_distinct_names(root_.find("variable_names"), 'x', n_)},
            .warnings = std::move(source_->warnings())};
  }

  /// An entry of b may be Infinity. It may not be null, which JavaScript also writes for NaN.
  [[nodiscard]] LinearConstraints<Scalar> read_inequalities() const {
    if (!root_.find("A") && !root_.find("b")) return LinearConstraints<Scalar>(n_);
    const SparseMatrix<Scalar> A = read_rows("A");
    root_["b"].require_size(A.rows());
    std::vector<Interval<Scalar>> rows;
    for (const JsonValue& side : root_["b"]) {
      rows.emplace_back();
      if (side.infinity() <= 0) rows.back().upper = side.number<Scalar>();
    }
    return {A, std::move(rows), std::vector<Interval<Scalar>>(n_)};
  }

  [[nodiscard]] SparseMatrix<Scalar> read_rows(std::string_view key) const {
    const JsonMatrix matrix(root_[key]);
    const Index rows = root_[key].within(matrix.rows(), "rows", input_limit::rows);
    return matrix.read<Scalar>(rows, n_, *source_);
  }

  /// The lower ends for `side` −1, and the upper ones for +1.
  void read_ends(const JsonValue& list, int side, std::vector<Interval<Scalar>>& bounds) const {
    list.require_size(n_);
    auto bound = bounds.begin();
    for (const JsonValue& value : list) {
      (side < 0 ? bound->lower : bound->upper) = value.bound<Scalar>(side);
      ++bound;
    }
  }

  Source* source_;
  const Options* limits_;
  JsonValue root_;
  MatrixBudget budget_;
  Index q_ = 0, n_ = 0;
};

}  // namespace recone::detail
