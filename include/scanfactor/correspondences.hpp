// A scan cost point by point, for drawing its matches, finding what moved, or seeing why a pose fits badly.
//
//     for (const Correspondence& each : correspondences_of(*cost, T_target_source)) {
//       if (!each.inlier) draw(each.source);
//     }
#pragma once

#include <optional>
#include <vector>

#include "scanfactor/cost.hpp"

namespace scanfactor {

struct Correspondence {
  Eigen::Vector3d source = Eigen::Vector3d::Zero();  ///< The point, in the source's frame.
  /// Its match, in the target's frame: a point, a voxel's mean, or the nearest of LOAM's two or three. Empty for none.
  std::optional<Eigen::Vector3d> target = {};
  /// From where the point lands to its match, in the target's frame; zero without a match.
  Eigen::Vector3d residual = Eigen::Vector3d::Zero();
  double cost = 0;  ///< What it adds to Linearization::cost.
  bool inlier = false;
};

/// In the order of the source's Scan::points(); for LOAM, its edges and then its planes. Throws std::invalid_argument
/// unless make_cost() made the cost.
std::vector<Correspondence> correspondences_of(const Cost& cost, const Pose& T_target_source);

}  // namespace scanfactor
