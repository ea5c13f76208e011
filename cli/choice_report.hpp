// The report of `recone choose`.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "recone/problems/choice.hpp"
#include "report.hpp"

namespace recone::cli {

/// What the supporting weight says about each objective, against the first one that it weighs.
inline std::string describe_trade_offs(const Vector<double>& w, const std::vector<Sense>& senses,
                                       const Names& names) {
  const Index q = w.size();
  const Index base = std::ranges::find_if(w, [](double entry) { return entry != 0; }) - w.begin();
  if (q == 1 || base == q) return {};
  const auto gains_by_falling = [&](Index i) { return w[i] * detail::sign_of(senses[i]) > 0; };
  const auto rate = [&](Index gained, Index paid) {
    return std::string(gains_by_falling(gained) ? "  Lowering " : "  Raising ") +
           shown_name(names, gained) + ' ' + (gains_by_falling(paid) ? "raises " : "lowers ") +
           shown_name(names, paid) + " by at least " +
           detail::with_digits(std::abs(w[gained] / w[paid]), 4) + " per unit.\n";
  };
  std::string text = q == 2 ? "\nTrade-offs at this point\n"
                            : "\nTrade-offs at this point, with the other objectives held\n";
  for (Index i = 0; i < q; ++i) {
    if (i == base) continue;
    if (w[i] == 0) {
      text += "  Giving up " + shown_name(names, i) + " gains nothing: " + shown_name(names, base) +
              " is at its best.\n";
    } else {
      text += rate(i, base) + (q == 2 ? rate(base, i) : "");
    }
  }
  return text;
}

/// The variables that are not 0.
template <Number Scalar>
std::string describe_minimizer(const Vector<Scalar>& x, const Names& names) {
  constexpr Index most_rows = 20;
  std::string lines;
  Index count = 0;
  for (Index j = 0; j < x.size(); ++j) {
    if (x[j] == 0 || ++count > most_rows) continue;
    lines +=
        "  " + detail::printable(detail::variable_name(names, j), 40) + " = " + shown(x[j]) + '\n';
  }
  if (count > most_rows) {
    lines += "  ... and " + counted(count - most_rows, "more variable") + "; --json lists all\n";
  } else if (count < x.size()) {
    lines += count == 0 ? "  All variables are 0.\n" : "  The others are 0.\n";
  }
  return "\nMinimizer\n" + lines;
}

template <Number Scalar>
std::string describe_bounded_weights(const ConeResult<Scalar>& cone, const Names& names) {
  if (cone.status != Status::solved) {
    return "\nThe weights with a bounded sum are not known: " + cone.message + '\n';
  }
  if (cone.weights.outer.dimension() == 0) return "\nNo weights have a bounded sum.\n";
  return describe_weights(cone, names) +
         (cone.exact && cone.self_bounded == true
              ? "These weights, and all that mix them, have a bounded sum.\n"
              : "Weights that mix all of these have a bounded sum; a ray alone may not.\n");
}

template <Number Scalar>
std::string describe_result(const Choice<Scalar>& choice, const Names& names) {
  std::string text = describe_bounds(choice.objective_bounds, names) +
                     describe_status(to_string(choice.status), choice.message,
                                     choice.scalar_problems, choice.seconds);
  if (choice.cone) return text + describe_bounded_weights(*choice.cone, names);
  const Index q = choice.point.size();
  if (q == 0) return text;
  Table table(names, q, detail::objective_name);
  const auto add = [&](const char* label, const Vector<Scalar>& row) {
    if (row.size() > 0) table.add(label, detail::as_columns<Scalar>({row}, q));
  };
  add("point", choice.point);
  add("weight", choice.weight);
  add("range", choice.ranges);
  text += '\n' + table.text();
  if (choice.status == ChoiceStatus::solved) {
    text += describe_trade_offs(detail::rounded(choice.weight), choice.senses, names);
  }
  return text + describe_minimizer(choice.minimizer, names);
}

}  // namespace recone::cli
