// Turns a chain of faces until it is right to rounding, and checks the steps that lead to it.
//
// What the faces imply depends on the ranks that L has in runs of their layers: in the first layers
// on the primal side, and in the last on the dual side. An inexact face makes those ranks too high.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include "recone/geometry/vectors.hpp"
#include "recone/projection/conic/exposing.hpp"

namespace recone::detail {

/// `exposing[j]` lies in face j of the chain and is orthogonal to the next. Within face j it is
/// also orthogonal to the side being reduced, which therefore lies in the next face.
template <Floating Scalar>
struct ReductionSteps {
  FaceChain<Scalar> faces;
  VectorList<Scalar> exposing{};
  /// Of the angles of the last face.
  Scalar error = 0;

  [[nodiscard]] bool is_certain() const { return error <= convex_tolerance::face_error; }

  /// `v` is in the coordinates of the last face.
  [[nodiscard]] ReductionSteps extended(const Vector<Scalar>& v,
                                        const std::vector<Index>& ranks) const {
    ReductionSteps next{faces.extended(v, ranks), exposing, error};
    next.exposing.push_back(faces.from_frame(v, faces.kept()));
    return next;
  }
};

template <Floating Scalar>
class FaceAlignment {
 public:
  /// `side` is the one being reduced.
  FaceAlignment(const ConicSubspace<Scalar>& L, ConicSide side, Checkpoint checkpoint)
      : basis_(L.basis), side_(side), checkpoint_(checkpoint) {}

  /// The steps, if they are right without turning, as those along coordinate axes often are.
  [[nodiscard]] std::optional<ReductionSteps<Scalar>> as_they_are(
      ReductionSteps<Scalar> steps) const {
    return confirmed(std::move(steps), common_tolerance::rounding);
  }

  /// Valid steps near `guess`, with the lowest ranks that can be reached.
  [[nodiscard]] std::optional<ReductionSteps<Scalar>> aligned(
      const ReductionSteps<Scalar>& guess) const {
    if (std::ssize(guess.faces.angles()) * basis_.rows() > most_entries) return std::nullopt;
    if (guess.faces.angles().empty()) return confirmed(guess, common_tolerance::degenerate);
    for (const double threshold : convex_tolerance::near_kernel) {
      const Linearization end = align(guess.faces, threshold);
      if (!(end.defect <= common_tolerance::degenerate)) continue;
      const Scalar error =
          std::max(end.defect, least_defect) * sensitivity(end.faces, end.jacobian);
      if (auto steps = confirmed({end.faces, guess.exposing, error}, common_tolerance::degenerate))
        return steps;
    }
    return std::nullopt;
  }

 private:
  /// Of one block of a Jacobian.
  static constexpr Index most_entries = 8'000'000;
  static constexpr Scalar least_defect = common_tolerance::rounding / 10;

  /// The equations that the near-zero singular values of each run vanish, linearized in the angles.
  struct Linearization {
    FaceChain<Scalar> faces;
    Matrix<Scalar> jacobian;
    Vector<Scalar> value{};
    Scalar defect = 0;
  };

  /// The run of layers that ends before `layer` on the primal side, or starts there on the dual.
  [[nodiscard]] RowList run(const FaceChain<Scalar>& faces, Index layer) const {
    return side_ == ConicSide::primal ? faces.layers(0, layer - 1)
                                      : faces.layers(layer, 2 * faces.depth());
  }

  /// Gauss–Newton on the angles, until the singular values below `threshold` vanish. Where the
  /// equations are singular, a step leaves their curved valley. A heavily damped one leads back.
  [[nodiscard]] Linearization align(const FaceChain<Scalar>& faces, double threshold) const {
    const auto step = [&](const Linearization& from, Scalar damping) {
      FaceChain<Scalar> turned = from.faces;
      turned.turn(least_squares<Scalar>(from.jacobian, -from.value, damping, checkpoint_));
      return linearize(turned, threshold);
    };
    const auto back_to_valley = [&](const Linearization& from) {
      return step(from, std::sqrt(from.defect));
    };
    Linearization best = linearize(faces, threshold);
    while (best.defect > least_defect) {
      checkpoint_();
      const Scalar enough = Scalar(0.7) * best.defect;
      Linearization next = step(best, damping_for(best.defect));
      for (int k = 0; k < 3 && !(next.defect < enough); ++k)
        next = back_to_valley(k < 2 ? next : best);
      if (!(next.defect < enough)) break;
      best = std::move(next);
    }
    return best;
  }

  [[nodiscard]] Linearization linearize(const FaceChain<Scalar>& faces, double threshold) const {
    const Index angles = std::ssize(faces.angles());
    const Matrix<Scalar> B = faces.to_frame(basis_);
    Linearization system{faces, Matrix<Scalar>(0, angles)};
    for (Index layer = 1; layer <= 2 * faces.depth(); ++layer) {
      const RowList rows = run(faces, layer);
      const Orthogonalization<Scalar> split =
          orthogonalize(rows_of(B, rows), threshold, checkpoint_);
      system.defect = std::max(system.defect, split.neglected);
      const Matrix<Scalar> vanishing =
          dense_product(B, mixed(split.kernel, most_entries / (angles * B.rows())), checkpoint_);
      const Index count = std::ssize(rows) * vanishing.cols();
      if (count == 0) continue;
      const Index first = system.value.size();
      system.jacobian.conservativeResize(first + count, angles);
      system.value.conservativeResize(first + count);
      const auto store = [&](const Matrix<Scalar>& columns, Scalar* target) {
        const Matrix<Scalar> part = without(split.range, rows_of(columns, rows));
        std::copy_n(part.data(), count, target);
      };
      store(vanishing, &system.value[first]);
      for (Index k = 0; k < angles; ++k) {
        store(faces.turning_rate(faces.angles()[k], vanishing), &system.jacobian(first, k));
      }
    }
    return system;
  }

  /// The parts of `columns` that are orthogonal to the orthonormal `range`.
  [[nodiscard]] Matrix<Scalar> without(const Matrix<Scalar>& range,
                                       const Matrix<Scalar>& columns) const {
    const Matrix<Scalar> shares = dense_product<Scalar>(range.transpose(), columns, checkpoint_);
    return columns - dense_product(range, shares, checkpoint_);
  }

  /// The columns, or `most` generic combinations of them.
  [[nodiscard]] Matrix<Scalar> mixed(const Matrix<Scalar>& columns, Index most) const {
    if (columns.cols() <= most) return columns;
    Matrix<Scalar> shares(columns.cols(), most);
    for (Index k = 0; k < shares.size(); ++k)
      shares(k) = std::sin(static_cast<Scalar>((k + 1) * (k + 1)));
    return dense_product(columns, orthogonalize(std::move(shares), 0, checkpoint_).range,
                         checkpoint_);
  }

  /// How far the last face can turn for a unit residual, when the earlier faces turn freely.
  [[nodiscard]] Scalar sensitivity(const FaceChain<Scalar>& faces,
                                   const Matrix<Scalar>& jacobian) const {
    RowList inner;
    RowList outer;
    for (Index k = 0; k < jacobian.cols(); ++k)
      (faces.angles()[k].moves_last_face ? outer : inner).push_back(k);
    const Matrix<Scalar> rates = jacobian.transpose();
    const Matrix<Scalar> absorbed = orthogonalize<Scalar>(rows_of(rates, inner).transpose(),
                                                          convex_tolerance::noise_row, checkpoint_)
                                        .range;
    const Orthogonalization<Scalar> split =
        orthogonalize(without(absorbed, rows_of(rates, outer).transpose()), 0, checkpoint_);
    return split.kernel.cols() > 0 ? std::numeric_limits<Scalar>::infinity()
                                   : split.preimage.norm();
  }

  /// The steps, if each rank is beyond doubt, and each exposing vector, once it is put back on its
  /// side, still exposes all that it should.
  [[nodiscard]] std::optional<ReductionSteps<Scalar>> confirmed(ReductionSteps<Scalar> steps,
                                                                double allowed_defect) const {
    const FaceChain<Scalar>& faces = steps.faces;
    const double threshold = convex_tolerance::near_kernel.back();
    // On the dual side, what is neglected may be a cost along which the sum falls without end.
    if (side_ == ConicSide::dual) allowed_defect = std::min(allowed_defect, common_tolerance::rank);
    const Matrix<Scalar> B = faces.to_frame(basis_);
    std::vector<Matrix<Scalar>> kernels;
    Scalar defect = 0;
    for (Index layer = 0; layer <= 2 * faces.depth(); ++layer) {
      Orthogonalization<Scalar> split =
          orthogonalize(rows_of(B, run(faces, layer)), threshold, checkpoint_);
      defect = std::max(defect, split.neglected);
      if (!(defect <= allowed_defect)) return std::nullopt;
      kernels.push_back(std::move(split.kernel));
    }
    const bool is_firm = steps.is_certain() && faces.depth() == 1;
    const Scalar floor = std::max<Scalar>(
        defect / convex_tolerance::least_exposure,
        is_firm ? convex_tolerance::least_exposure : convex_tolerance::uncertain_exposure);
    for (Index step = 0; step < faces.depth(); ++step) {
      const RowList rows = faces.layers(2 * step, 2 * step);
      const Matrix<Scalar>& kernel = kernels[(2 * step) + (side_ == ConicSide::primal ? 0 : 1)];
      const Matrix<Scalar> part_of_L =
          orthogonalize(dense_product(rows_of(B, rows), kernel, checkpoint_), threshold,
                        checkpoint_)
              .range;
      Vector<Scalar>& v = steps.exposing[step];
      const Vector<Scalar> old = unit_length<Scalar>(rows_of(faces.to_frame(v), rows));
      Vector<Scalar> entries = part_of_L * Vector<Scalar>(part_of_L.transpose() * old);
      if (side_ == ConicSide::primal) entries = old - entries;
      v = faces.from_frame(entries, rows);
      if (!(faces.least_eigenvalue(v, step) > floor)) return std::nullopt;
    }
    return steps;
  }

  Matrix<Scalar> basis_;
  ConicSide side_;
  Checkpoint checkpoint_;
};

}  // namespace recone::detail
