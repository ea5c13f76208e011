// GLPK's simplex method behind the `LpSolver` concept.
#pragma once

#include <glpk.h>

#include <algorithm>
#include <csetjmp>
#include <functional>
#include <memory>
#include <thread>
#include <utility>
#include <vector>

#include "recone/core/tolerances.hpp"
#include "recone/solvers/lp/lp_solver.hpp"

namespace recone {

namespace detail {

/// One linear program in GLPK's terms. Variables are the rows, then the columns; arrays that GLPK
/// reads start at index 1.
struct GlpkProgram {
  struct Bounds {
    int type;
    double lower, upper;
  };
  int rows = 0, columns = 0;
  std::vector<Bounds> bounds{};
  std::vector<int> entry_rows{0}, entry_columns{0};
  std::vector<double> entry_values{0};
  bool has_empty_interval = false;
};

/// One call of GLPK. It runs on a thread of its own, because GLPK's state belongs to a thread:
/// there the library may silence it, catch its fatal errors and free it, without touching the
/// host's.
class GlpkCall {
 public:
  GlpkCall(const GlpkProgram& program, std::vector<double> cost, std::vector<int> statuses,
           const std::function<bool()>& interrupted)
      : program_(&program),
        interrupted_(&interrupted),
        cost_(std::move(cost)),
        statuses_(std::move(statuses)),
        x_(program.columns) {
    statuses_.resize(program.bounds.size());
    std::thread([this] { run_guarded(); }).join();
  }

  [[nodiscard]] Outcome outcome() const { return outcome_; }
  [[nodiscard]] const std::vector<int>& statuses() const { return statuses_; }
  [[nodiscard]] const std::vector<double>& x() const { return x_; }

 private:
  static constexpr int slice_milliseconds = 500;
  static constexpr int iterations_per_variable = 200;

  // NOLINTBEGIN(cert-err52-cpp): longjmp is the only way out of GLPK's error hook.
  void run_guarded() {
    if (glp_init_env() != 0) return;  // out of memory, or built without thread-local state
    glp_term_hook([](void*, const char*) { return 1; }, nullptr);
    glp_error_hook([](void* self) { std::longjmp(static_cast<GlpkCall*>(self)->escape_, 1); },
                   this);
    if (setjmp(escape_) == 0) run();
    glp_free_env();
  }
  // NOLINTEND(cert-err52-cpp)

  void run() {
    glp_prob* const lp = load();
    const Outcome outcome = optimize(lp);
    for (int i = 0; i < program_->rows; ++i) statuses_[i] = glp_get_row_stat(lp, i + 1);
    for (int j = 0; j < program_->columns; ++j) {
      statuses_[program_->rows + j] = glp_get_col_stat(lp, j + 1);
      x_[j] = glp_get_col_prim(lp, j + 1);
    }
    outcome_ = outcome;
  }

  [[nodiscard]] glp_prob* load() const {
    const GlpkProgram& program = *program_;
    glp_prob* const lp = glp_create_prob();
    if (program.rows > 0) glp_add_rows(lp, program.rows);
    if (program.columns > 0) glp_add_cols(lp, program.columns);
    for (int k = 0; k < program.rows + program.columns; ++k) {
      const auto [type, lower, upper] = program.bounds[k];
      const bool row = k < program.rows;
      const int number = row ? k + 1 : k + 1 - program.rows;
      (row ? glp_set_row_bnds : glp_set_col_bnds)(lp, number, type, lower, upper);
      if (statuses_[k] != 0) (row ? glp_set_row_stat : glp_set_col_stat)(lp, number, statuses_[k]);
      if (!row) glp_set_obj_coef(lp, number, cost_[number - 1]);
    }
    glp_load_matrix(lp, static_cast<int>(program.entry_values.size()) - 1,
                    program.entry_rows.data(), program.entry_columns.data(),
                    program.entry_values.data());
    return lp;
  }

  Outcome optimize(glp_prob* lp) const {
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.msg_lev = GLP_MSG_OFF;
    settings.tol_bnd = settings.tol_dj = lp_tolerance::infeasibility;
    settings.tm_lim = slice_milliseconds;
    const long most = iterations_per_variable * (1L + program_->rows + program_->columns);
    int code = glp_simplex(lp, &settings);
    if (code == GLP_EBADB || code == GLP_ESING || code == GLP_ECOND) {
      glp_std_basis(lp);
      code = glp_simplex(lp, &settings);
    }
    while (code == GLP_ETMLIM && glp_get_it_cnt(lp) < most) {
      if (*interrupted_ && (*interrupted_)()) return Outcome::stopped;
      code = glp_simplex(lp, &settings);
    }
    const int status = code == 0 ? glp_get_status(lp) : GLP_UNDEF;
    if (status == GLP_OPT) return Outcome::optimal;
    if (status == GLP_UNBND) return Outcome::unbounded;
    return status == GLP_NOFEAS ? Outcome::infeasible : Outcome::failed;
  }

  const GlpkProgram* program_;
  const std::function<bool()>* interrupted_;
  std::vector<double> cost_;
  std::vector<int> statuses_;  // 0 where there is none yet
  std::vector<double> x_;
  Outcome outcome_ = Outcome::failed;
  std::jmp_buf escape_{};
};

}  // namespace detail

/// Solves every linear program with GLPK, in double precision, from the previous basis.
template <Number Scalar>
class Glpk {
 public:
  explicit Glpk(const LinearImage<Scalar>& image)
      : program_(std::make_shared<const detail::GlpkProgram>(translate(image))), map_(image.map) {}

  Outcome minimize(const Vector<Scalar>& w, const std::function<bool()>& interrupted = {}) {
    detail::require_size("w", "entries", w.size(), map_.rows());
    detail::require_finite("w", w);
    if (program_->has_empty_interval) return Outcome::infeasible;
    std::vector<double> cost(map_.cols());
    detail::for_each_entry(map_, [&](Index i, Index j, const Scalar& value) {
      cost[j] += detail::to_double(w[i]) * detail::to_double(value);
    });
    const detail::GlpkCall call(*program_, std::move(cost), statuses_, interrupted);
    statuses_ = call.statuses();
    x_.resize(map_.cols());
    std::copy(call.x().begin(), call.x().end(), x_.data());
    return call.outcome();
  }

  [[nodiscard]] const Vector<Scalar>& point() const { return x_; }

  /// The basis that the last call ended with.
  [[nodiscard]] detail::Basis basis() const {
    detail::Basis basis;
    for (int k = 0; k < std::ssize(statuses_); ++k) {
      const bool row = k < program_->rows;
      const int variable = row ? program_->columns + k : k - program_->rows;
      if (statuses_[k] == GLP_BS) basis.basic.push_back(variable);
      if (statuses_[k] == (row ? GLP_NL : GLP_NU)) basis.at_upper.push_back(variable);
    }
    std::sort(basis.at_upper.begin(), basis.at_upper.end());
    return basis;
  }

 private:
  static detail::GlpkProgram translate(const LinearImage<Scalar>& image) {
    detail::validate(image);
    const LinearConstraints<Scalar>& set = image.constraints;
    detail::GlpkProgram program{static_cast<int>(set.row_count()),
                                static_cast<int>(set.variable_count())};
    for (const auto* intervals : {&set.rows(), &set.bounds()}) {
      for (const Interval<Scalar>& interval : *intervals) {
        program.bounds.push_back(translate(interval));
        program.has_empty_interval = program.has_empty_interval || detail::is_empty(interval);
      }
    }
    detail::for_each_entry(set.matrix(), [&](Index i, Index j, const Scalar& value) {
      program.entry_rows.push_back(static_cast<int>(i) + 1);
      program.entry_columns.push_back(static_cast<int>(j) + 1);
      program.entry_values.push_back(detail::to_double(value));
    });
    return program;
  }

  static detail::GlpkProgram::Bounds translate(const Interval<Scalar>& interval) {
    const double lower = interval.lower ? detail::to_double(*interval.lower) : 0;
    const double upper = interval.upper ? detail::to_double(*interval.upper) : 0;
    if (!interval.lower) return {interval.upper ? GLP_UP : GLP_FR, lower, upper};
    if (!interval.upper) return {GLP_LO, lower, upper};
    return {lower == upper ? GLP_FX : GLP_DB, lower, upper};
  }

  std::shared_ptr<const detail::GlpkProgram> program_;
  SparseMatrix<Scalar> map_;
  std::vector<int> statuses_;
  Vector<Scalar> x_;
};

}  // namespace recone
