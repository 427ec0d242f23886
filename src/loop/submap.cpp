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
/// More see round more corners, and take more memory.
constexpr std::size_t views_of_a_submap = 4;

}  // namespace

double overlap_of(const Submap& target, const Submap& source, const Pose& T_target_source) {
  return share_within(target.outline->spacing(), *target.outline, *source.outline, T_target_source);
}

void SubmapBuilder::add(std::size_t scan, const std::vector<Eigen::Vector3d>& points, const Pose& T_world_scan,
                        double spacing, double radius, bool is_from_sensor) {
  has_viewpoints_ = has_viewpoints_ && is_from_sensor;
  keyframes_.push_back({scan, T_world_scan.translation(), cloud_.size(), points.size()});
  spacings_.push_back(spacing);
  radii_.push_back(radius);
  for (const Eigen::Vector3d& point : points) cloud_.points.emplace_back(T_world_scan * point);
}

bool SubmapBuilder::is_full() const {
  if (keyframes_.size() < fewest_keyframes) return false;
  return keyframes_.size() >= most_keyframes ||
         (keyframes_.back().position - keyframes_.front().position).norm() >= median(radii_);
}

void SubmapBuilder::add_views(Submap& submap) const {
  const std::size_t count = std::min(views_of_a_submap, keyframes_.size());
  for (std::size_t k = 0; k < count; ++k) {
    const Keyframe& keyframe = keyframes_[(2 * k + 1) * keyframes_.size() / (2 * count)];
    const auto first = cloud_.points.begin() + static_cast<std::ptrdiff_t>(keyframe.first_point);
    const std::vector<Eigen::Vector3d> points(first, first + static_cast<std::ptrdiff_t>(keyframe.points));
    View view({columns_of(points, Eigen::Vector3d::Zero()), points.size()}, keyframe.position - submap.origin,
              submap.spacing);
    if (view.is_one_scan()) submap.views.push_back(std::move(view));
  }
  if (submap.views.empty()) return;
  for (const Keyframe& keyframe : keyframes_) submap.viewpoints.emplace_back(keyframe.position - submap.origin);
}

Submap SubmapBuilder::close() {
  const Keyframe middle = keyframes_[keyframes_.size() / 2];
  Submap submap = {middle.scan, middle.position, median(spacings_), median(radii_), {}, {}, {}, {}};
  for (Eigen::Vector3d& point : cloud_.points) point -= submap.origin;
  if (has_viewpoints_) add_views(submap);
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
