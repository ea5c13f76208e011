// From an interior-point iterate to an exposing vector.
//
// A vector of K in L or L⊥ exposes a face that holds all of K on the other side. A solver finds it
// only to a root of its tolerance. So its rank is guessed, and Newton's method restores it.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include "recone/projection/conic/subspace.hpp"

namespace recone::detail {

/// Likely ranks of `v` in each block, from the gaps between its eigenvalues. Of the clear gaps, the
/// smaller rank comes first: it can cost another step, but it assumes less.
template <Floating Scalar>
std::vector<std::vector<Index>> likely_ranks(const ConeShape& cones, ConicSide side,
                                             const Vector<Scalar>& v, Checkpoint checkpoint) {
  constexpr Scalar clear_gap = 30;
  constexpr Scalar least_gap = 1.5;
  constexpr std::size_t most_guesses = 10;
  const std::vector<ConeBlock> blocks = blocks_of(cones);
  std::vector<std::pair<Scalar, std::size_t>> values;
  for (std::size_t b = 0; b < blocks.size(); ++b) {
    for (const Scalar value : spectrum_of(blocks[b], side, v, checkpoint).values)
      values.emplace_back(value, b);
  }
  std::ranges::sort(values, std::greater());
  std::vector<std::pair<Scalar, std::vector<Index>>> guesses;
  std::vector<Index> ranks(blocks.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!(values[i].first > convex_tolerance::least_exposure * values[0].first)) break;
    ++ranks[values[i].second];
    const Scalar next = i + 1 < values.size() ? values[i + 1].first : 0;
    const Scalar gap = values[i].first / std::max(next, values[i].first / clear_gap / 2);
    if (gap >= least_gap) guesses.emplace_back(-std::min(gap, clear_gap), ranks);
  }
  std::ranges::sort(guesses);  // each list of ranks is larger than the one before
  std::vector<std::vector<Index>> result;
  for (auto& guess : guesses) {
    if (result.size() < most_guesses) result.push_back(std::move(guess.second));
  }
  return result;
}

/// Levenberg–Marquardt damping: well above the residual, and well below its square root, which is
/// the slope along a direction that the equations fix only to second order.
template <Floating Scalar>
Scalar damping_for(Scalar residual) {
  return std::pow(residual, Scalar(0.75));
}

/// Newton's method on the vectors of the given ranks, for one near `v` on the given side of L.
/// Their tangent space is that with nothing in the face that they expose.
template <Floating Scalar>
std::optional<Vector<Scalar>> with_ranks(const ConicSubspace<Scalar>& L, ConicSide side,
                                         Vector<Scalar> v, const std::vector<Index>& ranks,
                                         Checkpoint checkpoint) {
  const FaceChain<Scalar> whole(L.cones(), opposite(side), checkpoint);
  const RowList all = whole.layers(0, 0);
  Vector<Scalar> best;
  Scalar least = std::numeric_limits<Scalar>::infinity();
  for (int stalls = 0; stalls < 3;) {
    checkpoint();
    const FaceChain<Scalar> face = whole.extended(v, ranks);
    Matrix<Scalar> B = face.to_frame(Matrix<Scalar>(L.basis));
    v = face.to_frame(v);
    for (const Index i : face.layers(1, 2)) v[i] = 0;
    v /= v.norm();
    const Vector<Scalar> along = B.transpose() * v;
    const Vector<Scalar> projected = B * along;
    const Scalar residual = side == ConicSide::primal ? (v - projected).norm() : along.norm();
    if (!(residual < Scalar(0.8) * least)) ++stalls;
    if (residual < least) {
      least = residual;
      best = face.from_frame(v, all);
    }
    if (!(residual > common_tolerance::rounding)) break;
    if (side == ConicSide::primal) {
      const Matrix<Scalar> kept = rows_of(B, face.unreachable());
      v = projected -
          B * least_squares<Scalar>(kept, kept * along, damping_for(residual), checkpoint);
    } else {
      for (const Index i : face.unreachable()) B.row(i).setZero();
      v -= B * least_squares(B, v, damping_for(residual), checkpoint);
    }
    v = face.from_frame(v, all);
  }
  if (!(least <= convex_tolerance::near_kernel.front())) return std::nullopt;
  return best;
}

}  // namespace recone::detail
