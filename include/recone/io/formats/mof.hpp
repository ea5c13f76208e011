// JuMP's MathOptFormat, .mof.json, in versions 1.0 to 1.9.
#pragma once

#include <numbers>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "recone/core/sparse.hpp"
#include "recone/io/formats/mof_constraints.hpp"
#include "recone/io/formats/sense.hpp"

namespace recone::detail {

/// Its version is an object, where that of the project's own format is a number.
inline bool is_mof(const JsonValue& root) {
  const std::optional<JsonValue> version = root.find("version");
  return version && version->is(JsonKind::object);
}

/// The problem is of the simplest class that holds the model.
template <Number Scalar>
class MofReader {
 public:
  MofReader(Source& source, const JsonTape& tape, const ReadOptions& options)
      : source_(&source),
        root_(of_known_version(JsonValue(tape))),
        sense_(sense_named(root_["objective"]["sense"], root_["objective"]["sense"].string())),
        variables_(root_["variables"]),
        objective_(root_["objective"]["function"], variables_),
        constraints_(source, options, variables_),
        budget_(source) {}

  AnyProblemFile<Scalar> read() {
    root_["objective"].within(objective_.size(), "objectives", input_limit::objectives);
    if (const auto key = root_.unknown_key({"version", "name", "author", "description", "variables",
                                            "objective", "constraints", "has_scalar_nonlinear"})) {
      source_->warn("the unknown key " + in_quotes(*key) + " is ignored");
    }
    for (const JsonValue& constraint : root_["constraints"]) constraints_.add(constraint);
    const bool quadratic = objective_.quadratic() || !constraints_.quadratic().empty();
    const MofCones<Scalar>& conic = constraints_.conic();
    if (constraints_.semidefinite().empty() && conic.cones().empty()) {
      return quadratic ? finish(with_quadratics<QVP<Scalar>>())
                       : finish(LVP<Scalar>(linear_objectives()));
    }
    if constexpr (Floating<Scalar>) {
      if (!quadratic && conic.cones().empty())
        return finish(with_lmis(SDVP<Scalar>(linear_objectives())));
      CVP<Scalar> problem = with_lmis(with_quadratics<CVP<Scalar>>());
      problem.add_conic_constraints({conic.F(variables_.size()), conic.g()}, conic.cones());
      return finish(std::move(problem));
    } else {
      root_.fail(needs_floating_point);
    }
  }

 private:
  static JsonValue of_known_version(const JsonValue& root) {
    constexpr Index latest_minor = 9;
    const Index major = root["version"]["major"].integer();
    const Index minor = root["version"]["minor"].integer();
    if (major == 1 && minor <= latest_minor) return root;
    root["version"].fail("version " + std::to_string(major) + "." + std::to_string(minor) +
                         " is not supported; this release reads 1.0 to 1." +
                         std::to_string(latest_minor));
  }

  [[nodiscard]] SparseMatrix<Scalar> linear_objectives() const {
    return linear_parts(objective_.rows(), variables_.size());
  }

  template <HasQuadratics Problem>
  Problem with_quadratics() {
    return quadratic_problem<Problem>(objective_.rows(), constraints_.quadratic(),
                                      variables_.size(), budget_);
  }

  template <HasLmis Problem>
  Problem with_lmis(Problem problem) {
    for (const auto& block : constraints_.semidefinite())
      budget_.spend(variables_.size() + 1, block.side);
    for (const auto& block : constraints_.semidefinite()) lmi_of(block).add_summed_to(problem);
    return problem;
  }

  /// M(x) ⪰ 0 becomes −M(x) ⪯ 0. The upper triangle is listed column by column.
  [[nodiscard]] auto lmi_of(const typename MofConstraints<Scalar>::Semidefinite& block) const {
    LmiEntries<Scalar> lmi(variables_.size(), block.side);
    for (Index j = 0; j < block.side; ++j) {
      const Index top = block.square ? j * block.side : j * (j + 1) / 2;
      for (Index i = 0; i <= j; ++i) {
        const MofRow<Scalar>& entry = block.function.rows()[top + i];
        const Scalar divisor = block.scaled && i != j ? -std::numbers::sqrt2_v<Scalar> : -1;
        if (entry.constant != 0) lmi.add_symmetric(0, i, j, entry.constant / divisor);
        for (const auto& [k, value] : entry.linear) lmi.add_symmetric(k + 1, i, j, value / divisor);
      }
    }
    return lmi;
  }

  template <std::derived_from<ProblemBase<Scalar>> Problem>
  AnyProblemFile<Scalar> finish(Problem problem) {
    problem.set_offset(constant_parts(objective_.rows()));
    problem.set_sense(sense_);
    problem.set_constraints(constraints_.linear());
    Names names{.variables = variables_.names()};
    if (const auto name = root_.find("name")) names.problem = name->string();
    for (Index i = 0; objective_.plain() && i < objective_.size(); ++i) {
      names.objectives.push_back(names.variables[objective_.rows()[i].linear.front().first]);
    }
    return {std::move(problem), std::move(names), std::move(source_->warnings())};
  }

  Source* source_;
  JsonValue root_;
  Sense sense_;
  MofVariables variables_;
  MofFunction<Scalar> objective_;
  MofConstraints<Scalar> constraints_;
  MatrixBudget budget_;
};

}  // namespace recone::detail
