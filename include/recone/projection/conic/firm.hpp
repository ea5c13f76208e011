// Whether a solver's vector shows that a conic system has an exact solution.
//
// A vector that nearly solves linear equations and inequalities is near an exact solution. On a
// curved boundary that fails: (−20, 1, 0) is within 2e-9 of the exponential cone, yet no (x, 1, 0)
// lies in it. So a vector of K or K* is *firm* if each curved block is clearly inside its cone, or
// on a polyhedral face that zero entries mark out.
//
// All of this is for equilibrated equations with data of size 1, solved to a solver's tolerance.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "recone/core/tolerances.hpp"
#include "recone/projection/conic/blocks.hpp"

namespace recone::detail {

/// The block's part of v, with zeros for what a solver cannot tell from them.
template <Floating Scalar>
Vector<Scalar> denoised_part(const ConeBlock& block, const Vector<Scalar>& v) {
  Vector<Scalar> part = v.segment(block.start, block.size);
  for (Scalar& entry : part) entry = std::abs(entry) <= common_tolerance::settled ? 0 : entry;
  return part;
}

template <Floating Scalar>
bool is_on_flat_face(const ConeBlock& block, ConicSide side, Vector<Scalar> part) {
  if (block.kind == BlockKind::nonsymmetric) {
    const auto [a, b, c] = as_primal(block.cone, side, part.data());
    return block.cone.kind == ConeType::Kind::power ? c == 0 && a >= 0 && b >= 0
                                                    : b == 0 && a <= 0 && c >= 0;
  }
  if (block.kind == BlockKind::semidefinite) {
    for (Index i = 0; i < block.order; ++i) {
      Scalar& entry = part[svec_index(block.order, i, i)];
      entry = std::min<Scalar>(entry, 0);
    }
    return max_norm(part) == 0;
  }
  const Vector<Scalar> rest = part.tail(block.size - 1);
  return (rest.array() != 0).count() <= 1 && max_norm(rest) <= part[0] + common_tolerance::settled;
}

/// The blocks that keep v from being firm.
template <Floating Scalar>
std::vector<ConeBlock> loose_blocks(const ConeShape& cones, ConicSide side, const Vector<Scalar>& v,
                                    Checkpoint checkpoint,
                                    Scalar margin = common_tolerance::accepted) {
  const Vector<Scalar> inner = v - (margin * identity_of<Scalar>(cones));
  std::vector<ConeBlock> blocks = blocks_of(cones);
  std::erase_if(blocks, [&](const ConeBlock& block) {
    return block.kind == BlockKind::scalar || is_interior(block, side, inner, checkpoint) ||
           is_on_flat_face(block, side, denoised_part(block, v));
  });
  return blocks;
}

template <Floating Scalar>
bool is_firm(const ConeShape& cones, ConicSide side, const Vector<Scalar>& v,
             Checkpoint checkpoint) {
  return loose_blocks(cones, side, v, checkpoint).empty();
}

/// Whether the slack s, from the relative interior of a system's solutions, shows that *every* near
/// solution is near an exact one. That takes more than firmness: with x = 1e-8 for 0,
/// x^¼ y^¾ ≥ |z| allows any z. Only an exponential cone leaves its flat face at a finite slope.
template <Floating Scalar>
bool is_regular(const ConeShape& cones, const Vector<Scalar>& s, Checkpoint checkpoint) {
  const Vector<Scalar> inner =
      s - (Scalar(common_tolerance::accepted) * identity_of<Scalar>(cones));
  return std::ranges::all_of(blocks_of(cones), [&](const ConeBlock& block) {
    if (block.kind == BlockKind::scalar || is_interior(block, ConicSide::primal, inner, checkpoint))
      return true;
    const Vector<Scalar> part = denoised_part(block, s);
    return max_norm(part) == 0 || (block.cone.kind == ConeType::Kind::exponential &&
                                   is_on_flat_face(block, ConicSide::primal, part));
  });
}

/// The rows where a multiplier near z has to vanish to lie on a flat face of these blocks of K*.
template <Floating Scalar>
std::vector<Index> rows_off_flat_faces(const std::vector<ConeBlock>& blocks,
                                       const Vector<Scalar>& z) {
  std::vector<Index> rows;
  for (const ConeBlock& block : blocks) {
    std::vector<bool> stays(block.size);
    if (block.kind == BlockKind::nonsymmetric) {
      stays.flip();
      stays[block.cone.kind == ConeType::Kind::power ? 2 : 0] = false;
    } else if (block.kind == BlockKind::semidefinite) {
      for (Index i = 0; i < block.order; ++i) stays[svec_index(block.order, i, i)] = true;
    } else {
      Index largest = 0;
      z.segment(block.start + 1, block.size - 1).cwiseAbs().maxCoeff(&largest);
      stays[0] = stays[1 + largest] = true;
    }
    for (Index i = 0; i < block.size; ++i) {
      if (!stays[i]) rows.push_back(block.start + i);
    }
  }
  return rows;
}

}  // namespace recone::detail
