#include "loop/submap.hpp"

#include "cloud/thinning.hpp"
#include "common/median.hpp"
#include "registration/quality/overlap.hpp"

namespace scanfactor {
namespace {

/// A submap ends once the sensor has moved by the scans' median range. Longer ones hold drift that no graph can take
/// out; shorter ones are sparse, and cost more pairs. The bounds are for a fast sensor and for one that stays in place.
constexpr std::size_t fewest_keyframes = 8, most_keyframes = 40;
/// Coarser would call any two streets in range of each other an overlap.
constexpr double outline_spacings = 8;

}  // namespace

double overlap_of(const Submap& target, const Submap& source, const Pose& T_target_source) {
  return share_within(target.outline->spacing(), *target.outline, *source.outline, T_target_source);
}

void SubmapBuilder::add(std::size_t scan, const std::vector<Eigen::Vector3d>& points, const Pose& T_world_scan,
                        double spacing, double radius) {
  keyframes_.push_back({scan, T_world_scan.translation()});
  spacings_.push_back(spacing);
  radii_.push_back(radius);
  for (const Eigen::Vector3d& point : points) cloud_.points.emplace_back(T_world_scan * point);
}

bool SubmapBuilder::is_full() const {
  if (keyframes_.size() < fewest_keyframes) return false;
  return keyframes_.size() >= most_keyframes ||
         (keyframes_.back().position - keyframes_.front().position).norm() >= median(radii_);
}

Submap SubmapBuilder::close() {
  const Keyframe middle = keyframes_[keyframes_.size() / 2];
  Submap submap = {middle.scan, middle.position, median(spacings_), median(radii_), {}, {}};
  for (Eigen::Vector3d& point : cloud_.points) point -= submap.origin;
  const Cloud thin = voxel_filter(cloud_, submap.spacing);
  submap.points.reserve(thin.size());
  for (const Eigen::Vector3d& point : thin.points) submap.points.emplace_back(point.cast<float>());
  const double coarse = outline_spacings * submap.spacing;
  submap.outline =
      std::make_shared<ScanData>(voxel_filter(thin, coarse), Eigen::Vector3d::Zero(), coarse, ScanOptions().neighbors);
  *this = {};
  return submap;
}

}  // namespace scanfactor
