// Integer variables, which several formats can declare and recone cannot solve for.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "recone/geometry/linear_constraints.hpp"
#include "recone/io/problem_file.hpp"
#include "recone/io/text/source.hpp"

namespace recone::detail {

/// Refuses them by name, or with `ReadOptions::relax` warns once.
class Integrality {
 public:
  Integrality(Source& source, const ReadOptions& options)
      : source_(&source), relax_(options.relax) {}

  /// `kind` is "integer" or "semi-continuous".
  void declare(const Place auto& place, std::string_view variable, std::string_view kind) {
    if (warned_) return;
    if (!relax_) {
      place.fail("the variable " + in_quotes(variable) + " is " + std::string(kind) +
                 ", but recone solves continuous problems; --relax reads it as continuous");
    }
    source_->warn("integrality is dropped, first for " + in_quotes(variable) +
                  ": the answer is that of the continuous relaxation");
    warned_ = true;
  }

  /// The same for a matrix that must have rank 1.
  void declare_rank(const Place auto& place) const {
    constexpr const char* dropped =
        "constraints on ranks are dropped: the answer is that of the convex relaxation";
    if (!relax_) place.fail("a constraint on a rank is not convex; --relax drops it");
    if (!source_->has_warned(dropped)) source_->warn(dropped);
  }

 private:
  Source* source_;
  bool relax_;
  bool warned_ = false;
};

/// The convex hull of {0} ∪ `interval`: the relaxation of a semi-continuous variable.
template <Number Scalar>
Interval<Scalar> with_zero(Interval<Scalar> interval) {
  if (interval.lower && *interval.lower > 0) interval.lower = Scalar(0);
  if (interval.upper && *interval.upper < 0) interval.upper = Scalar(0);
  return interval;
}

}  // namespace recone::detail
