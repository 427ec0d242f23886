#include "odometry/deskew_check.hpp"

#include "cost/lidar/map_cost.hpp"
#include "registration/local/solver.hpp"

namespace scanfactor {
namespace {

constexpr int scans_apart = 4, pairs_compared = 5;
/// In voxels. A smaller skew is lost in the noise, and does no harm.
constexpr double least_telling_skew = 0.5;

/// The negated cost of a point, at the nearest minimum.
double fit_of(const DeskewedScan& target, const DeskewedScan& source, const Pose& T_target_source) {
  const double voxel_size = target.surface().spacing();
  VoxelLevels map(voxel_size);
  map.add(target.surface(), Pose::Identity());
  const auto cost = make_map_cost(map, 0, source.sample(0), {0, {}, 0.1});
  const Solution solution = solve(*cost, T_target_source, with_usual_matches({}, voxel_size), FreeAxes());
  return -solution.linearization.cost / static_cast<double>(cost->size());
}

}  // namespace

void DeskewCheck::add(const DeskewedScan& scan, const Pose& T_world_sensor) {
  if (pairs_ == pairs_compared || (earlier_ && ++scans_since_ < scans_apart)) return;
  if (scan.skew() < least_telling_skew) return earlier_.reset();
  if (earlier_) {
    const Pose T = T_world_earlier_.inverse() * T_world_sensor;
    better_as_given_ += fit_of(earlier_->as_given(), scan.as_given(), T) > fit_of(*earlier_, scan, T) ? 1 : 0;
    ++pairs_;
  }
  earlier_ = scan, T_world_earlier_ = T_world_sensor, scans_since_ = 0;
}

bool DeskewCheck::seems_deskewed() const { return better_as_given_ >= pairs_compared - 1; }

}  // namespace scanfactor
