// Groups of matches that are consistent in pairs. A rigid motion keeps distances, so the right matches form a clique in
// the graph that joins two matches if their points lie equally far apart in both clouds (Yang, Shi and Carlone 2020).
// Seeds are ranked by the triangles that they lie on, as in SC2-PCR (Chen et al. 2022), and grown greedily.
#pragma once

#include <vector>

#include "common/simd/rows.hpp"

namespace scanfactor {

/// Match i joins point i of each. The columns are padded beyond `count`, and their unit is the tolerance within which
/// distances must agree. With `upright`, heights must agree too.
std::vector<std::vector<std::uint32_t>> consistent_cliques(const Columns& target, const Columns& source,
                                                           std::size_t count, bool upright);

}  // namespace scanfactor
