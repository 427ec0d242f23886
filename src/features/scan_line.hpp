// LOAM's choice of features along one scan line (Zhang and Singh 2014, section V-A).
#pragma once

#include <cstdint>
#include <vector>

#include "scanfactor/features.hpp"

namespace scanfactor {

/// Indices into a cloud.
struct PickedFeatures {
  std::vector<std::uint32_t> edges, planes;
};

/// The features among `ring`, the indices of one ring's points in any order. The voxel size must be set.
PickedFeatures pick_along_ring(const std::vector<Eigen::Vector3d>& points, const std::vector<std::uint32_t>& ring,
                               const FeatureOptions& options);

}  // namespace scanfactor
