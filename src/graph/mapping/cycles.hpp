// Poses from relative ones of which a few may be plainly wrong. A wrong one shows in the cycles that it lies on, which
// then do not close (Zach, Klopschitz and Pollefeys 2010).
#pragma once

#include <functional>
#include <vector>

#include "scanfactor/geometry.hpp"

namespace scanfactor {

struct FoundPair {
  std::size_t target, source;
  Pose T_target_source;
  double strength;  ///< Of two that contradict each other, with no cycle to decide, the stronger stays.
};

struct Placement {
  std::vector<Pose> poses;  ///< The first of each piece has the identity.
  std::vector<std::vector<std::size_t>> pieces;
  std::vector<std::size_t> dropped;  ///< The pairs that disagree with the poses, or lie between two pieces.
};

/// Two pieces, as a pair would lay them together.
struct Union {
  const std::vector<Pose>& poses;
  const FoundPair& pair;
  std::vector<std::size_t> targets, sources;
  bool closes_a_triangle;
};

/// Pieces are joined only where `is_borne_out`, if that is given. A cycle closes if it moves points at `radius` from a
/// scan's origin by less than `tolerance`, times the root of its length.
Placement place_by_pairs(std::size_t scans, const std::vector<FoundPair>& pairs, double radius, double tolerance,
                         const std::function<bool(const Union&)>& is_borne_out = {});

}  // namespace scanfactor
