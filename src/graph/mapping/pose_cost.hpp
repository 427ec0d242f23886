// A measured relative pose as a Cost, so that it can stand in one graph with matching costs.
#pragma once

#include <cmath>
#include <memory>

#include "scanfactor/cost.hpp"

namespace scanfactor {

/// Half the squared Mahalanobis distance from `measured`. Under Geman-McClure's kernel that square stays below `bound`.
std::shared_ptr<const Cost> make_pose_cost(const Pose& measured, const Matrix6& information, double bound = HUGE_VAL);

/// A cost of `T_world_node` that is zero wherever `down` has the same direction in the node's frame as at `level`.
std::shared_ptr<const Cost> make_tilt_cost(const Pose& level, const Eigen::Vector3d& down, double deviation);

/// What `weight` times a cost comes to near the pose where it was linearized. It needs none of the cost's points.
std::shared_ptr<const Cost> frozen(const Linearization& linearization, const Pose& T, double weight);

}  // namespace scanfactor
