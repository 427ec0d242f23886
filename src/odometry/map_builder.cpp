#include "scanfactor/map_builder.hpp"

#include "cloud/fields.hpp"
#include "cloud/misses.hpp"
#include "cloud/scale.hpp"
#include "cloud/thinning.hpp"
#include "common/require.hpp"
#include "common/se3.hpp"

namespace scanfactor {
namespace {

constexpr KeptFields fields_of_a_map = {true, false, false};

/// A field that only one of the two has is dropped.
void append(const Cloud& cloud, Cloud& map) {
  if (cloud.empty()) return;
  const std::size_t size = map.size() + cloud.size();
  for_each_field([&](const char*, auto field) {
    auto& values = map.*field;
    values.insert(values.end(), (cloud.*field).begin(), (cloud.*field).end());
    if (values.size() != size) values.clear();
  });
}

}  // namespace

MapBuilder::MapBuilder(std::optional<double> voxel_size) : voxel_size_(voxel_size) {
  if (voxel_size) require_within("voxel_size", *voxel_size, 0, largest_voxel_size);
}

void MapBuilder::add(const Cloud& scan, const Pose& T_world_scan) {
  made_rigid(T_world_scan, "T_world_scan");
  ScanPose pose;
  pose.T_world_sensor = T_world_scan;
  place(scan, pose);
}

void MapBuilder::add(const Cloud& scan, const ScanPose& pose) {
  if (!pose.matched) return;
  if (first_) {
    first_->second.velocity = pose.velocity;
    first_->second.inertial.reset();
    place(first_->first, first_->second);
    first_.reset();
  } else if (map_.empty()) {
    first_.emplace(scan, pose);
    return;
  }
  place(scan, pose);
}

void MapBuilder::place(const Cloud& scan, const ScanPose& pose) {
  // Non-returns can be told only while they are still at (0, 0, 0).
  Cloud returns = thinned(scan, 0, {true, true, voxel_size_ == 0, true});
  if (returns.empty()) return;
  if (auto hits = without_misses(returns)) returns = std::move(*hits);
  if (!voxel_size_) voxel_size_ = (pose.voxel_size > 0 ? pose.voxel_size : natural_scale(scan).voxel_size) / 2;
  const Cloud placed = placed_in_world(std::move(returns), pose);
  if (voxel_size_ == 0) return append(placed, map_);
  append(thinned(placed, *voxel_size_, fields_of_a_map), map_);
  // Thinning at each doubling keeps the whole work linear.
  if (map_.size() < 2 * size_when_thinned_) return;
  map_ = thinned(map_, *voxel_size_, fields_of_a_map);
  size_when_thinned_ = map_.size();
}

Cloud MapBuilder::cloud() const& { return MapBuilder(*this).cloud(); }

Cloud MapBuilder::cloud() && {
  if (first_) place(first_->first, first_->second);
  return map_.empty() || voxel_size_ == 0 ? std::move(map_) : thinned(map_, *voxel_size_, fields_of_a_map);
}

}  // namespace scanfactor
