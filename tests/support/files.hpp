// Problem files, as text and as what the readers make of them.
#pragma once

#include <fstream>
#include <sstream>
#include <string>
#include <variant>

#include "recone/io/read_problem.hpp"
#include "support/catch.hpp"

namespace files {

inline std::string contents(const std::string& path) {
  std::ostringstream text;
  text << std::ifstream(path, std::ios::binary).rdbuf();
  return text.str();
}

inline std::string sample(const std::string& name) {
  return contents(RECONE_TEST_DATA "/formats/" + name);
}

/// `text` with each `from` replaced. There must be one.
inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
  REQUIRE(text.find(from) != std::string::npos);
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

/// A sample with one edit, read.
inline recone::ProblemFile<double> edited(const std::string& name, const std::string& from,
                                          const std::string& to, bool relax = false) {
  return recone::parse_problem(replaced(sample(name), from, to), name, {.relax = relax});
}

/// Such as "1 2; 3 4".
template <class Source>
std::string shown(const Source& matrix) {
  std::ostringstream text;
  const Eigen::MatrixXd dense = matrix;
  for (Eigen::Index i = 0; i < dense.rows(); ++i) {
    for (Eigen::Index j = 0; j < dense.cols(); ++j) {
      text << (i + j == 0 ? "" : (j == 0 ? "; " : " ")) << dense(i, j) + 0.0;
    }
  }
  return text.str();
}

/// Such as "[0,] [1,2]".
inline std::string shown(const std::vector<recone::Interval<double>>& intervals) {
  std::ostringstream text;
  for (const auto& [lower, upper] : intervals) {
    text << (text.tellp() == 0 ? "[" : " [");
    if (lower) text << *lower;
    text << ',';
    if (upper) text << *upper;
    text << ']';
  }
  return text.str();
}

/// All that a problem holds, as text to compare.
inline std::string digest(const recone::ProblemFile<double>& file) {
  return std::visit(
      [](const auto& problem) {
        std::string text = (problem.sense() == recone::Sense::maximize ? "max " : "min ") +
                           shown(problem.offset()) + " | " + shown(problem.order().c()) + " | " +
                           shown(problem.constraints().matrix()) +
                           shown(problem.constraints().rows()) +
                           shown(problem.constraints().bounds());
        if constexpr (requires { problem.quadratic_constraints(); }) {
          for (const auto& f : problem.objectives()) text += shown(f.P) + shown(f.d);
          for (const auto& g : problem.quadratic_constraints()) {
            text += shown(g.Q) + shown(g.c) + std::to_string(g.r);
          }
        } else {
          text += shown(problem.objectives());
        }
        if constexpr (requires { problem.lmis(); }) {
          for (const auto& lmi : problem.lmis()) {
            for (const auto& F : lmi.F) text += shown(F) + " | ";
            text += shown(lmi.G);
          }
        }
        return text;
      },
      file.problem);
}

/// The warnings about a file, one to a line.
inline std::string warnings(const recone::ProblemFile<double>& file) {
  std::string text;
  for (const std::string& warning : file.warnings) text += warning + '\n';
  return text;
}

/// One edit of a sample, and what the error must say.
struct Fault {
  std::string from, to, message;
};

inline void check_faults(const std::string& name, const std::vector<Fault>& faults) {
  for (const Fault& fault : faults) {
    INFO(fault.from << " -> " << fault.to);
    CHECK_THROWS_WITH(edited(name, fault.from, fault.to), mentions(name + ": " + fault.message));
  }
}

/// Each pair is an edit that must not change the problem.
inline void check_respellings(const std::string& name,
                              const std::vector<std::pair<std::string, std::string>>& edits) {
  const std::string clean = digest(recone::parse_problem(sample(name), name));
  for (const auto& [from, to] : edits) {
    INFO(from << " -> " << to);
    CHECK(digest(edited(name, from, to)) == clean);
  }
}

}  // namespace files
