#include "app/map_builder.hpp"

#include "app/scans.hpp"
#include "cloud/thinning.hpp"

namespace scanfactor::app {
namespace {

constexpr KeptFields fields_of_a_map = {true, false, false};

}  // namespace

void MapBuilder::add(const Cloud& scan, const ScanPose& pose) {
  if (!pose.matched) return;
  if (first_) {
    first_->second.velocity = pose.velocity;
    place(first_->first, first_->second);
    first_.reset();
  } else if (map_.empty()) {
    first_.emplace(scan, pose);
    return;
  }
  place(scan, pose);
}

void MapBuilder::place(const Cloud& scan, const ScanPose& pose) {
  if (!voxel_size_) voxel_size_ = pose.voxel_size / 2;
  // Non-returns can be told only while they are still at (0, 0, 0).
  const Cloud returns = thinned(scan, 0, {true, true, false});
  append(thinned(placed_in_world(returns, pose), *voxel_size_, fields_of_a_map), map_);
  if (map_.size() < 2 * size_when_thinned_) return;
  map_ = thinned(map_, *voxel_size_, fields_of_a_map);
  size_when_thinned_ = map_.size();
}

Cloud MapBuilder::finish() {
  if (first_) place(first_->first, first_->second);
  first_.reset();
  return map_.empty() ? Cloud() : thinned(map_, *voxel_size_, fields_of_a_map);
}

}  // namespace scanfactor::app
