#include "odometry/scene_scale.hpp"

#include "cloud/misses.hpp"
#include "cloud/scale.hpp"
#include "common/median.hpp"
#include "common/se3.hpp"

namespace scanfactor {
namespace {

/// Against a map of many scans, voxels this much larger than a pair's lose little precision. They save time only where
/// they merge many points, so a scan with no more than `sparse_points` keeps a pair's.
constexpr double most_natural_voxels = 1.25, sparse_points = 16000;
/// Farther points are mostly wild, and their long arms would pin the rotation.
constexpr double farthest_voxels = 500;
/// Larger voxels lose little of the map. Smaller ones leave gaps in it, so they wait until nearly all of many scans
/// call for them. A narrow passage is crossed with finer scans alone.
constexpr std::size_t scans_to_grow = 11, scans_to_shrink = 100;

}  // namespace

double spacing_for_maps(const Cloud& scan, const Tuning& tuning) {
  const std::optional<Cloud> hits = without_misses(scan);
  const Cloud& cloud = hits ? *hits : scan;
  const double voxels =
      std::clamp(std::sqrt(static_cast<double>(cloud.size()) / sparse_points), 1.0, most_natural_voxels);
  return voxels * natural_scale_for(cloud, tuning.points_per_cell).voxel_size;
}

void SceneScale::follow(const Cloud& scan) {
  if (options_.voxel_size) return;
  // A narrow view fills few cells, but its map is as large as any. The bound is for scans that lie far from their
  // origin.
  const double size = spacing_for_maps(scan, *tuning_), range = radius_of(scan, Eigen::Vector3d::Zero());
  wanted_.push_back(std::clamp(tuning_->least_voxel_angle * degree * range, size, 2 * size));
  if (wanted_.size() > scans_to_shrink) wanted_.erase(wanted_.begin());
  const auto recent = static_cast<std::ptrdiff_t>(std::min(wanted_.size(), scans_to_grow));
  const double lately = median(std::vector<double>(wanted_.end() - recent, wanted_.end())),
               at_most = quantile(wanted_, 0.9);
  if (wanted_.size() == 1 || lately > tuning_->scale_slack * voxel_size_) {
    voxel_size_ = lately, wanted_.erase(wanted_.begin(), wanted_.end() - recent);
  } else if (tuning_->scale_slack * at_most < voxel_size_) {
    voxel_size_ /= tuning_->scale_slack;
  }
}

double SceneScale::scan_voxel_size(double map_voxel_size) const {
  if (wanted_.empty()) return map_voxel_size;
  // As a ratio, since a given map that is sparse has larger voxels than the scene calls for.
  return map_voxel_size *
         std::clamp(tuning_->thinning_slack * wanted_.back() / voxel_size_, 1 / tuning_->scale_slack, 1.0);
}

void SceneScale::follow_reach(double reach) { reach_ = std::min(std::max(1.2 * reach, 0.99 * reach_), range_limit()); }

double SceneScale::range_limit() const { return options_.max_range.value_or(farthest_voxels * voxel_size()); }

}  // namespace scanfactor
