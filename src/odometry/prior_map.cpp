#include "odometry/prior_map.hpp"

#include <stdexcept>

#include "cloud/grid.hpp"
#include "cloud/scale.hpp"
#include "cloud/thinning.hpp"
#include "common/se3.hpp"

namespace scanfactor {
namespace {

/// It makes some thousands of tiles.
constexpr double natural_voxels_across_a_tile = 2;
/// A normal's neighbours lie within this many spacings.
constexpr double margin_spacings = 3;
/// Doubling the voxels leaves a quarter of a filled surface's points, and all of those that lie far apart.
constexpr double most_left_by_doubling = 0.6;

bool holds(const Ball& ball, const Eigen::Vector3d& point, double margin = 0) {
  const double radius = ball.radius + margin;
  return radius > 0 && (point - ball.centre).squaredNorm() <= radius * radius;
}

}  // namespace

PriorMap::PriorMap(const Cloud& cloud) : tile_size_(natural_voxels_across_a_tile * natural_scale(cloud).voxel_size) {
  // Counting first spares the spare room of growing vectors, which would be hundreds of megabytes.
  Grid grid(tile_size_, center_of(cloud), 0);
  std::vector<std::size_t> counts;
  grid.for_each(cloud.points.data(), cloud.size(), [&](std::size_t i, std::uint32_t tile) {
    if (tile == tiles_.size()) {
      tiles_.push_back({cloud.points[i], {}});
      counts.push_back(0);
    }
    ++counts[tile];
  });
  if (tiles_.empty()) throw std::invalid_argument("the map has no usable point");
  for (std::size_t tile = 0; tile < tiles_.size(); ++tile) tiles_[tile].offsets.reserve(counts[tile]);
  grid.for_each(cloud.points.data(), cloud.size(), [&](std::size_t i, std::uint32_t tile) {
    tiles_[tile].offsets.emplace_back((cloud.points[i] - tiles_[tile].anchor).cast<float>());
  });
}

Cloud PriorMap::points_between(const Ball& inside, const std::optional<Ball>& outside) const {
  const double diagonal = std::sqrt(3.0) * tile_size_;
  Cloud cloud;
  for (const Tile& tile : tiles_) {
    if (!holds(inside, tile.anchor, diagonal) || (outside && holds(*outside, tile.anchor, -diagonal))) continue;
    for (const Eigen::Vector3f& offset : tile.offsets) {
      const Eigen::Vector3d point = tile.anchor + offset.cast<double>();
      if (holds(inside, point) && !(outside && holds(*outside, point)))
        cloud.points.emplace_back(point - inside.centre);
    }
  }
  return cloud;
}

void PriorMap::load(const Ball& wanted, const std::optional<Ball>& present, VoxelMap& map) const {
  // Points at the rim have neighbours on one side only, so each load overlaps the last and mends its normals.
  std::optional<Ball> left_out = present;
  if (left_out) left_out->radius -= margin_spacings * map.voxel_size();
  const Cloud points = thinned(points_between(wanted, left_out), map.voxel_size(), {});
  if (points.empty()) return;
  map.insert(ScanData::as_scan(std::make_shared<ScanData>(points, Eigen::Vector3d::Zero(), map.voxel_size(),
                                                          ScanOptions().neighbors)),
             translation_by(wanted.centre));
}

Cloud PriorMap::thinned_to(double spacing) const {
  // Tile by tile, so that the whole is never in doubles. A voxel on a border is left twice.
  Cloud all;
  for (const Tile& tile : tiles_) {
    Cloud own;
    own.points.reserve(tile.offsets.size());
    for (const Eigen::Vector3f& offset : tile.offsets) own.points.emplace_back(tile.anchor + offset.cast<double>());
    const Cloud thin = voxel_filter(own, spacing);
    all.points.insert(all.points.end(), thin.points.begin(), thin.points.end());
  }
  return all;
}

double PriorMap::spacing_within(const Ball& ball, double wanted) const {
  Cloud points = thinned(points_between(ball, std::nullopt), wanted, {});
  double spacing = wanted;
  for (int round = 0; round < 8; ++round, spacing *= std::sqrt(2.0)) {
    const auto count_at = [&](double size) { return static_cast<double>(thinned(points, size, {}).size()); };
    if (count_at(2 * spacing) <= most_left_by_doubling * count_at(spacing)) return spacing;
  }
  return wanted;
}

}  // namespace scanfactor
