#include "odometry/scene_scale.hpp"

#include "cloud/scale.hpp"
#include "cloud/thinning.hpp"
#include "common/median.hpp"

namespace scanfactor {
namespace {

/// Against a map of many scans, voxels this much larger than a pair's lose no precision.
constexpr double natural_voxels = 1.25;
/// A change costs the map, so it waits for a large and lasting one.
constexpr double ratio_at_odds = 2;
constexpr int scans_before_a_change = 8;
/// Farther points are mostly wild, and their long arms would pin the rotation.
constexpr double farthest_spacings = 500;

}  // namespace

void SceneScale::follow(const Cloud& scan) {
  if (options_.voxel_size) return;
  const double wanted = natural_voxels * natural_scale(scan).voxel_size;
  const bool at_odds = wanted > ratio_at_odds * spacing_ || ratio_at_odds * wanted < spacing_;
  scans_at_odds_ = at_odds ? scans_at_odds_ + 1 : 0;
  if (spacing_ > 0 && scans_at_odds_ < scans_before_a_change) return;
  spacing_ = wanted;
  scans_at_odds_ = 0;
}

void SceneScale::follow_reach(const Cloud& thinned) {
  std::vector<double> ranges;
  for (std::size_t i = 0; i < thinned.size(); i += 1 + thinned.size() / 1000)
    ranges.push_back(thinned.points[i].norm());
  reach_ = std::min(std::max(1.2 * quantile(std::move(ranges), 0.99), 0.99 * reach_), range_limit());
}

double SceneScale::range_limit() const { return options_.max_range.value_or(farthest_spacings * spacing()); }

}  // namespace scanfactor
