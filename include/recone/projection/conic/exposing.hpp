// From an interior-point iterate to a face that is right to rounding.
//
// A vector of K in L or L⊥ exposes a face that holds all of K on the other side. A solver finds it
// only to a root of its tolerance, and an error of that size hides what the face implies. So its
// rank is guessed, Newton's method restores the equations, and the guess stands only if they hold.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include "recone/core/monitor.hpp"
#include "recone/projection/conic/subspace.hpp"

namespace recone::detail {

/// `exposing` lies in K and on the opposite side, and is orthogonal to `face`.
template <Floating Scalar>
struct ReductionStep {
  Vector<Scalar> exposing;
  ConeFace<Scalar> face;
};

/// Likely ranks of `v` in each block, from the gaps between its eigenvalues. Of the clear gaps, the
/// smaller rank comes first: it can cost another step, but it assumes less.
template <Floating Scalar>
std::vector<std::vector<Index>> likely_ranks(const ConeShape& cones, const Vector<Scalar>& v) {
  constexpr Scalar clear_gap = 30;
  constexpr Scalar least_gap = 1.5;
  constexpr std::size_t most_guesses = 10;
  const std::vector<ConeBlock> blocks = blocks_of(cones);
  std::vector<std::pair<Scalar, std::size_t>> values;
  for (std::size_t b = 0; b < blocks.size(); ++b) {
    for (const Scalar value : spectrum_of(blocks[b], v).values) values.emplace_back(value, b);
  }
  std::ranges::sort(values, std::greater());
  std::vector<std::pair<Scalar, std::vector<Index>>> guesses;
  std::vector<Index> ranks(blocks.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!(values[i].first > convex_tolerance::least_exposure * values[0].first)) break;
    ++ranks[values[i].second];
    const Scalar next = i + 1 < values.size() ? values[i + 1].first : 0;
    const Scalar gap = values[i].first / std::max(next, values[i].first / clear_gap / 2);
    if (gap >= least_gap) guesses.emplace_back(std::min(gap, clear_gap), ranks);
  }
  std::ranges::stable_sort(guesses, [](const auto& a, const auto& b) { return a.first > b.first; });
  std::vector<std::vector<Index>> result;
  for (auto& guess : guesses) {
    if (result.size() < most_guesses) result.push_back(std::move(guess.second));
  }
  return result;
}

/// Looks for an exposing vector of given ranks on one side of a subspace.
template <Floating Scalar>
class ExposingSearch {
 public:
  ExposingSearch(const ConicSubspace<Scalar>& subspace, ConicSide side, std::vector<Index> ranks,
                 const Monitor& monitor)
      : cones_(subspace.cones()),
        basis_(subspace.basis),
        side_(side),
        ranks_(std::move(ranks)),
        monitor_(monitor) {}

  [[nodiscard]] std::optional<ReductionStep<Scalar>> near(const Vector<Scalar>& guess) const {
    const auto [exposing, residual] = refined(guess);
    if (!(residual <= convex_tolerance::near_kernel.front())) return std::nullopt;
    for (const double threshold : convex_tolerance::near_kernel) {
      const ConeFace<Scalar> face = aligned({cones_, exposing, ranks_}, threshold);
      if (auto step = confirmed(face, exposing)) return step;
    }
    return std::nullopt;
  }

 private:
  /// Levenberg–Marquardt damping: well above the residual, and well below its square root, which is
  /// the slope along a direction that the equations fix only to second order.
  static Scalar damping(Scalar residual) { return std::pow(residual, Scalar(0.75)); }

  /// The exposed rows of `v`, of length 1, in the frame.
  static Vector<Scalar> exposed_part(const ConeFace<Scalar>& face, const Vector<Scalar>& v) {
    const Vector<Scalar> rotated = face.to_frame(v);
    Vector<Scalar> part = Vector<Scalar>::Zero(v.size());
    for (const Index i : face.exposed()) part[i] = rotated[i];
    return part / part.norm();
  }

  /// Newton's method on the vectors of these ranks, whose tangent space is that with no kept rows.
  /// Returns the best one and its distance from its side.
  [[nodiscard]] std::pair<Vector<Scalar>, Scalar> refined(Vector<Scalar> v) const {
    std::pair<Vector<Scalar>, Scalar> best{v, std::numeric_limits<Scalar>::infinity()};
    for (int stalls = 0; stalls < 3 && !monitor_.interrupted();) {
      const ConeFace<Scalar> face(cones_, v, ranks_);
      Matrix<Scalar> B = face.to_frame(basis_);
      v = exposed_part(face, v);
      const Vector<Scalar> along = B.transpose() * v;
      const Vector<Scalar> projected = B * along;
      const Scalar residual = side_ == ConicSide::primal ? (v - projected).norm() : along.norm();
      if (!(residual < Scalar(0.8) * best.second)) ++stalls;
      if (residual < best.second) best = {face.from_frame(v), residual};
      if (!(residual > convex_tolerance::rounding)) break;
      if (side_ == ConicSide::primal) {
        const Matrix<Scalar> kept = rows_of(B, face.kept());
        v = projected - B * least_squares<Scalar>(kept, kept * along, damping(residual));
      } else {
        for (const Index i : face.kept()) B.row(i).setZero();
        v -= B * least_squares(B, v, damping(residual));
      }
      v = face.from_frame(v);
    }
    return best;
  }

  /// The two sets of rows whose ranks in L decide what a face implies: the diagonal part in which
  /// the vectors of L ∩ K vanish, without and with the cross rows.
  [[nodiscard]] std::array<RowList, 2> deciding_rows(const ConeFace<Scalar>& face) const {
    const RowList& diagonal = side_ == ConicSide::primal ? face.kept() : face.exposed();
    RowList both = diagonal;
    both.insert(both.end(), face.cross().begin(), face.cross().end());
    return {diagonal, both};
  }

  /// An exposing vector can fix its face only to the square root of rounding. This turns the face
  /// until the singular values of the deciding rows that are below `threshold` vanish.
  [[nodiscard]] ConeFace<Scalar> aligned(ConeFace<Scalar> face, double threshold) const {
    ConeFace<Scalar> best = face;
    Scalar least = std::numeric_limits<Scalar>::infinity();
    while (!face.cross().empty() && !monitor_.interrupted()) {
      const Matrix<Scalar> B = face.to_frame(basis_);
      Matrix<Scalar> system(0, std::ssize(face.cross()) + 1);
      Scalar defect = 0;
      for (const RowList& rows : deciding_rows(face)) {
        const Orthogonalization<Scalar> split = orthogonalize(rows_of(B, rows), threshold);
        defect = std::max(defect, split.neglected);
        append_linearization(system, face, rows, split.range, B * split.kernel);
      }
      if (!(defect < least / 2)) break;
      best = face;
      least = defect;
      if (defect <= convex_tolerance::rounding) break;
      const Index angles = system.cols() - 1;
      face = face.turned(
          least_squares<Scalar>(system.leftCols(angles), -system.col(angles), damping(defect)));
    }
    return best;
  }

  /// Appends (Jacobian, value) of the equations that `rows` of the `vanishing` vectors lie in
  /// `range`, for as many of them as fit in memory.
  static void append_linearization(Matrix<Scalar>& system, const ConeFace<Scalar>& face,
                                   const RowList& rows, const Matrix<Scalar>& range,
                                   Matrix<Scalar> vanishing) {
    constexpr Index most_entries = 4'000'000;
    const Index fitting = most_entries / (system.cols() * std::max<Index>(1, std::ssize(rows)));
    vanishing.conservativeResize(Eigen::NoChange, std::min(vanishing.cols(), fitting));
    const Index count = std::ssize(rows) * vanishing.cols();
    if (count == 0) return;
    system.conservativeResize(system.rows() + count, Eigen::NoChange);
    for (Index k = 0; k < system.cols(); ++k) {
      const bool is_angle = k + 1 < system.cols();
      Matrix<Scalar> part = rows_of(is_angle ? face.turning_rate(k, vanishing) : vanishing, rows);
      const Matrix<Scalar> inside = range.transpose() * part;
      part -= Matrix<Scalar>(range * inside);
      std::copy_n(part.data(), count, &system(system.rows() - count, k));
    }
  }

  /// The step, if both ranks are beyond doubt and a vector near `exposing` exposes all it should.
  [[nodiscard]] std::optional<ReductionStep<Scalar>> confirmed(
      const ConeFace<Scalar>& face, const Vector<Scalar>& exposing) const {
    const Matrix<Scalar> B = face.to_frame(basis_);
    const auto [diagonal, both] = deciding_rows(face);
    const double threshold = convex_tolerance::near_kernel.back();
    const Orthogonalization<Scalar> narrow = orthogonalize(rows_of(B, diagonal), threshold);
    const Orthogonalization<Scalar> wide = orthogonalize(rows_of(B, both), threshold);
    const Scalar defect = std::max(narrow.neglected, wide.neglected);
    if (!(defect <= convex_tolerance::degenerate)) return std::nullopt;

    Vector<Scalar> v = exposed_part(face, exposing);
    if (side_ == ConicSide::primal) {
      const Matrix<Scalar> candidates = B * wide.kernel;
      v = candidates * Vector<Scalar>(candidates.transpose() * v);
    } else {
      const Vector<Scalar> part = rows_of<Scalar>(v, diagonal);
      const Vector<Scalar> error = narrow.range * Vector<Scalar>(narrow.range.transpose() * part);
      for (Index i = 0; i < error.size(); ++i) v[diagonal[i]] -= error[i];
    }
    v = face.from_frame(v);
    const Scalar floor = std::max<Scalar>(convex_tolerance::least_exposure,
                                          defect / convex_tolerance::least_exposure);
    const std::vector<ConeBlock> blocks = blocks_of(cones_);
    for (std::size_t b = 0; b < blocks.size(); ++b) {
      if (ranks_[b] == 0) continue;
      if (!(spectrum_of(blocks[b], v).values[ranks_[b] - 1] > floor)) return std::nullopt;
    }
    return ReductionStep<Scalar>{std::move(v), face};
  }

  ConeShape cones_;
  Matrix<Scalar> basis_;
  ConicSide side_;
  std::vector<Index> ranks_;
  const Monitor& monitor_;
};

}  // namespace recone::detail
