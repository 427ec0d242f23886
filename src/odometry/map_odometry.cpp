#include "odometry/map_odometry.hpp"

#include "common/se3.hpp"
#include "map/resampling.hpp"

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
/// A scan goes into the map if its points have moved this far since the last that did, or if the map has less than this
/// share of them. Longer leaves the map sparse; a larger share lets a still scene that changes a little smear it.
constexpr double keyframe_spacings = 0.5, mapped_share = 0.7;

}  // namespace

ScanPose MapOdometry::track(const Cloud& cloud, std::optional<double> stamp) {
  keyframe_.reset();
  if (const std::optional<ScanPose> again = front_end_.repeated(cloud, stamp)) return *again;
  if (!front_end_.receive(cloud, stamp)) return front_end_.skip();
  const bool is_first = map_.size() == 0;
  std::optional<DeskewedScan> scan = front_end_.prepare(cloud, front_end_.scale().spacing());
  if (!scan) return front_end_.skip();
  if (is_first) return begin_with(std::move(*scan));
  suit_map_to(scan->surface().spacing());

  MapMatch match = front_end_.find(*scan, map_);
  if (!match.is_believed) return give_up(match, *scan);
  if (first_scan_) match = with_first_scans_deskewed(match, *scan);
  ScanPose pose = front_end_.accept(match);
  const Pose& T_world_scan = front_end_.motion().last();
  if (const auto& turn = front_end_.map_turn()) VoxelLevels::changing(map_).turn(T_world_scan.translation(), *turn);
  if (!adds_to_map(*scan, match)) return pose;
  insert(*scan, T_world_scan);
  crop_map();
  return pose;
}

ScanPose MapOdometry::begin_with(DeskewedScan scan) {
  const Pose initial = front_end_.first_pose();
  start_map(scan, initial);
  const MapMatch against_itself =
      MapMatcher(map_, scan, front_end_.setting(front_end_.predicted())).judged(initial, true);
  if (scan.times().span > 0) {
    first_scan_ = std::move(scan);
    keyframe_.reset();
  }
  return front_end_.accept(against_itself);
}

MapMatch MapOdometry::with_first_scans_deskewed(const MapMatch& match, DeskewedScan& second) {
  front_end_.restart(*first_scan_, second, match.T_world_sensor);
  start_map(*first_scan_, front_end_.motion().last());
  suit_map_to(second.surface().spacing());
  first_scan_.reset();
  return front_end_.find(second, map_);
}

ScanPose MapOdometry::give_up(const MapMatch& match, const DeskewedScan& scan) {
  ScanPose pose = front_end_.reject(match);
  if (front_end_.scans_lost() < scans_before_a_new_map) return pose;
  front_end_.begin_segment(pose);
  start_map(scan, front_end_.motion().last());
  first_scan_.reset();
  return pose;
}

void MapOdometry::start_map(const DeskewedScan& scan, const Pose& T_world_sensor) {
  map_ = VoxelMap(scan.surface().spacing());
  travelled_.clear();
  insert(scan, T_world_sensor);
  cropped_at_ = T_world_sensor.translation();
}

/// A scan from the last keyframe's pose would add little, and smear the map if the standstill is a false one.
bool MapOdometry::adds_to_map(const DeskewedScan& scan, const MapMatch& match) const {
  return distance_between(inserted_at_, match.T_world_sensor, scan.radius()) > keyframe_spacings * map_.voxel_size() ||
         match.judgement.verdict.inlier_fraction < mapped_share;
}

void MapOdometry::insert(const DeskewedScan& scan, const Pose& T_world_sensor) {
  if (memory_ == Memory::recent) {
    const double step = gap_between(inserted_at_, T_world_sensor).translation;
    travelled_.push_back(travelled_.empty() ? 0 : travelled_.back() + step);
  }
  keyframe_ = {scan.scan(), inserted_at_ = T_world_sensor, scan.radius()};
  map_.insert(keyframe_->scan, T_world_sensor);
}

void MapOdometry::crop_map() {
  const Eigen::Vector3d position = inserted_at_.translation();
  const double reach = front_end_.scale().reach();
  if ((position - cropped_at_).norm() <= share_between_crops * (reaches_kept * reach)) return;
  cropped_at_ = position;
  map_.forget_beyond(position, reaches_kept * reach);
  if (memory_ == Memory::nearby) return;
  while (travelled_.back() - travelled_.front() > reaches_remembered * reach) travelled_.pop_front();
  map_.forget_older_than(travelled_.size());
}

void MapOdometry::suit_map_to(double spacing) {
  if (spacing == map_.voxel_size()) return;
  map_ = resampled(map_, spacing);
}

}  // namespace scanfactor
