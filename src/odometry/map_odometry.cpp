#include "odometry/map_odometry.hpp"

#include <utility>

#include "common/se3.hpp"

namespace scanfactor {
namespace {

/// After this many scans in a row without a place in it, the map is given up for a new one. More ride out a longer
/// blockage, and leave more scans unmatched after a real loss.
constexpr int scans_before_a_new_map = 5;
/// The map extends this many times as far as the scans. More costs memory, and lets a short loop meet its own start.
constexpr double reaches_kept = 2.5;
/// A map of recent scans keeps those of so many reaches of the way. Fewer forget what a bend would bring into view
/// again.
constexpr double reaches_remembered = 4;
/// The map is cropped each time that the sensor has moved by this share of that. Less saves memory and costs time.
constexpr double share_between_crops = 0.2;
/// The voxels of a young map all hold few points, so Tuning::settled_voxel takes so many scans to set in.
constexpr double scans_of_an_old_map = 1000;
/// In metres. It is more than an arm lifts a sensor.
constexpr double least_storey = 2;

}  // namespace

ScanPose MapOdometry::locate(const Cloud& /*cloud*/, DeskewedScan& scan) {
  if (!belief_.is_placed()) return begin_with(scan);
  std::vector<Candidate> candidates = search(scan);
  if (!is_found(candidates[0])) return give_up(candidates[0].match.judgement.verdict, scan);
  if (memory_ == Memory::recent && is_found_anew(candidates[0])) return begin_anew(candidates[0].match, scan);
  if (std::optional<DeskewedScan> first = std::exchange(first_scan_, std::nullopt)) {
    const auto [T_world_first, path] = belief_.smooth_first_scan(candidates[0].explanation);
    first->follow(path);
    start_map(*first, T_world_first);
    scan.follow(belief_.path(0, belief_.pose()));
    expect_roughness(candidates[0].match.roughness);
    candidates = search(scan);
  }
  ScanPose pose = accept(candidates);
  if (has_changed_floors(scan, pose)) {
    start_map(scan, belief_.pose());
  } else if (adds_to_map(scan, pose)) {
    insert(scan, belief_.pose());
    crop_map();
  }
  return pose;
}

ScanPose MapOdometry::begin_with(const DeskewedScan& scan) {
  belief_.anchor();
  start_map(scan, belief_.pose());
  if (scan.times().span > 0) first_scan_ = scan, keyframe_.reset();
  return begin(matcher_for(scan).judged(belief_.pose(), true).judgement.verdict);
}

ScanPose MapOdometry::give_up(const Verdict& verdict, const DeskewedScan& scan) {
  const bool begins_map = scans_lost_ + 1 >= scans_before_a_new_map;
  ScanPose pose = coast(verdict, begins_map);
  if (begins_map) start_map(scan, belief_.pose()), first_scan_.reset();
  return pose;
}

/// One scan cannot tell a place from another that is like it. So its pose is only a guess, for loops to confirm.
ScanPose MapOdometry::begin_anew(const MapMatch& match, const DeskewedScan& scan) {
  belief_.place(match.pose(), std::nullopt);
  start_map(scan, belief_.pose());
  first_scan_.reset();
  return begin(match.judgement.verdict);
}

void MapOdometry::start_map(const DeskewedScan& scan, const Pose& T_world_sensor) {
  map_ = VoxelMap(map_.voxel_size());
  travelled_.clear();
  coarse_half_weight_ = 0;
  insert(scan, T_world_sensor);
  cropped_at_ = T_world_sensor.translation();
}

/// The floor that a lift has left must not be taken for the one at which it stops.
bool MapOdometry::has_changed_floors(const DeskewedScan& scan, const ScanPose& pose) {
  const Eigen::Vector3d position = pose.T_world_sensor.translation();
  if (!pose.inertial || scan.reach() >= tuning_.cabin_reach) {
    enclosed_at_.reset();
    return false;
  }
  if (!enclosed_at_) enclosed_at_ = position;
  if (std::abs(pose.inertial->gravity.normalized().dot(position - *enclosed_at_)) < least_storey) return false;
  enclosed_at_ = position;
  return true;
}

/// A scan from the last keyframe's pose would add little, and smear the map if the standstill is a false one. A weak
/// scan would double the surfaces that it cannot see well, so it waits, unless the sensor is leaving the map behind.
bool MapOdometry::adds_to_map(const DeskewedScan& scan, const ScanPose& pose) {
  weak_scans_ = pose.trusted() ? 0 : weak_scans_ + 1;
  const bool waits =
      weak_scans_ > 0 && weak_scans_ <= tuning_.weak_scans &&
      gap_between(inserted_at_, belief_.pose()).translation < tuning_.guess_translation * map_.voxel_size();
  const double moved = distance_between(inserted_at_, belief_.pose(), scan.radius()) / map_.voxel_size();
  return (moved > tuning_.keyframe_distance && !waits) || pose.inlier_fraction < tuning_.mapped_share;
}

void MapOdometry::insert(const DeskewedScan& scan, const Pose& T_world_sensor) {
  if (memory_ == Memory::recent) {
    const double step = gap_between(inserted_at_, T_world_sensor).translation;
    travelled_.push_back(travelled_.empty() ? 0 : travelled_.back() + step);
  } else {
    coarse_half_weight_ =
        std::min(coarse_half_weight_ + tuning_.settled_voxel / scans_of_an_old_map, tuning_.settled_voxel);
  }
  keyframe_ = {scan.scan(), inserted_at_ = T_world_sensor, scan.radius()};
  map_.insert(keyframe_->scan, T_world_sensor);
}

void MapOdometry::crop_map() {
  const Eigen::Vector3d position = inserted_at_.translation();
  const double reach = scale_.reach();
  if ((position - cropped_at_).norm() <= share_between_crops * (reaches_kept * reach)) return;
  cropped_at_ = position;
  map_.forget_beyond(position, reaches_kept * reach);
  if (memory_ == Memory::nearby) return;
  while (travelled_.back() - travelled_.front() > reaches_remembered * reach) travelled_.pop_front();
  map_.forget_older_than(travelled_.size());
}

void MapOdometry::suit_map_to_scene(const Eigen::Vector3d& /*position*/) {
  if (scale_.voxel_size() != map_.voxel_size()) VoxelLevels::changing(map_).resize(scale_.voxel_size());
}

}  // namespace scanfactor
