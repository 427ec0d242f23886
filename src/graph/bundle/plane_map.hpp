// The planes of a whole map, by adaptive voxels as in BALM: a voxel whose points are not flat is split. It holds
// moments and no points, so its size follows the ground covered.
#pragma once

#include <deque>
#include <map>
#include <vector>

#include "cloud/grid.hpp"
#include "scanfactor/moments.hpp"

namespace scanfactor {

class PlaneMap {
 public:
  using Plane = std::pair<int, std::uint32_t>;  ///< Its level, and its voxel there.

  /// Voxels have a corner at `corner`.
  PlaneMap(double spacing, const Eigen::Vector3d& corner);

  void add(const std::vector<Eigen::Vector3d>& points, const Pose& T_world_scan);
  /// Call it once, after the last add().
  void find_planes();

  /// What a scan has of each plane, in its own frame. Points and pose must be those that were added.
  std::map<Plane, PointMoments> planes_of(const std::vector<Eigen::Vector3d>& points, const Pose& T_world_scan);
  /// All scans' points of it, in the world's frame.
  PointMoments& points_of(const Plane& plane) { return levels_[plane.first].voxels[plane.second]; }
  /// One over the variance of its points' distances.
  double weight_of(const Plane& plane) const { return levels_[plane.first].weights[plane.second]; }

 private:
  struct Level {
    Grid grid;
    std::deque<PointMoments> voxels;
    std::vector<float> weights;  ///< 0 where there is no plane.
  };

  double spacing_;
  Eigen::Vector3d corner_;
  std::vector<Level> levels_;  ///< The coarsest first.
};

}  // namespace scanfactor
