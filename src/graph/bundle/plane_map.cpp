#include "graph/bundle/plane_map.hpp"

#include "common/linear_algebra.hpp"
#include "common/parallel.hpp"

namespace scanfactor {
namespace {

/// The voxels' sides, in spacings. Larger planes hold more scans together, and are less truly flat.
constexpr std::array<double, 2> sides = {4, 2};
/// Any few points lie in a plane.
constexpr double fewest_points = 12;
/// A plane's least variance is under this share of its next. More takes in bushes and corners, at a low weight.
constexpr double flatness = 0.3;
/// In spacings: no surface is believed to be thinner.
constexpr double least_thickness = 0.05;

std::vector<Eigen::Vector3d> moved(std::vector<Eigen::Vector3d> points, const Pose& T, const Eigen::Vector3d& corner) {
  for (Eigen::Vector3d& point : points) point = T * point - corner;
  return points;
}

}  // namespace

PlaneMap::PlaneMap(double spacing, const Eigen::Vector3d& corner) : spacing_(spacing), corner_(corner) {
  for (const double side : sides)
    levels_.push_back({Grid(side * spacing, Eigen::Vector3d::Zero(), 1 << 16, Grid::Origin::point), {}, {}});
}

void PlaneMap::add(const std::vector<Eigen::Vector3d>& points, const Pose& T_world_scan) {
  const std::vector<Eigen::Vector3d> placed = moved(points, T_world_scan, corner_);
  parallel_for(levels_.size(), [&](std::size_t number) {
    Level& level = levels_[number];
    level.grid.for_each(placed.data(), placed.size(), [&](std::size_t i, std::uint32_t voxel) {
      if (voxel == level.voxels.size()) level.voxels.emplace_back();
      level.voxels[voxel].add(placed[i] + corner_);
    });
  });
}

void PlaneMap::find_planes() {
  for (Level& level : levels_) {
    level.weights.resize(level.voxels.size());
    parallel_for_blocks(level.voxels.size(), 4096, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        const PointMoments& points = level.voxels[i];
        if (points.count < fewest_points) continue;
        const Eigen::Vector3d variances = principal_variances(points.scatter / points.count);
        const double thickness = std::max(variances[0], 0.0) + std::pow(least_thickness * spacing_, 2);
        if (thickness < flatness * variances[1]) level.weights[i] = static_cast<float>(1 / thickness);
      }
    });
  }
}

std::map<PlaneMap::Plane, PointMoments> PlaneMap::planes_of(const std::vector<Eigen::Vector3d>& points,
                                                            const Pose& T_world_scan) {
  const std::vector<Eigen::Vector3d> placed = moved(points, T_world_scan, corner_);
  std::map<Plane, PointMoments> planes;
  std::vector<bool> is_taken(points.size());
  for (std::size_t number = 0; number < levels_.size(); ++number) {
    Level& level = levels_[number];
    level.grid.for_each(placed.data(), placed.size(), [&](std::size_t i, std::uint32_t voxel) {
      if (is_taken[i] || voxel >= level.weights.size() || level.weights[voxel] == 0) return;
      is_taken[i] = true;
      planes[{number, voxel}].add(points[i]);
    });
  }
  return planes;
}

}  // namespace scanfactor
