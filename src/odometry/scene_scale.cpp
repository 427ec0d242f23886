#include "odometry/scene_scale.hpp"

#include "cloud/misses.hpp"
#include "cloud/scale.hpp"
#include "common/median.hpp"

namespace scanfactor {
namespace {

/// Against a map of many scans, voxels this much larger than a pair's lose little precision. They save time only where
/// they merge many points, so a scan with no more than `sparse_points` keeps a pair's.
constexpr double most_natural_voxels = 1.25, sparse_points = 16000;
/// A map fills its voxels however sparse each scan is, so their size should follow the scene and not the sampling.
constexpr double points_per_cell = 3;
/// Farther points are mostly wild, and their long arms would pin the rotation.
constexpr double farthest_spacings = 500;

/// The spacing changes when the median of so many scans is off by these ratios. A small change must last long, while a
/// large one, as at a door, is followed soon. Merging the map's voxels loses little, but splitting them blurs it.
struct Trend {
  std::size_t scans;
  double larger, smaller;
};
constexpr Trend lasting = {100, 2, 3}, sudden = {11, 3, 4.5};

std::vector<double> latest(const std::vector<double>& values, std::size_t count) {
  return {values.end() - static_cast<std::ptrdiff_t>(std::min(values.size(), count)), values.end()};
}

}  // namespace

double spacing_for_maps(const Cloud& scan) {
  const std::optional<Cloud> hits = without_misses(scan);
  const Cloud& cloud = hits ? *hits : scan;
  const double voxels =
      std::clamp(std::sqrt(static_cast<double>(cloud.size()) / sparse_points), 1.0, most_natural_voxels);
  return voxels * natural_scale_for(cloud, points_per_cell).voxel_size;
}

void SceneScale::follow(const Cloud& scan) {
  if (options_.voxel_size) return;
  wanted_.push_back(spacing_for_maps(scan));
  const auto shows = [&](const Trend& trend) {
    const double size = median(latest(wanted_, trend.scans));
    return size > trend.larger * spacing_ || trend.smaller * size < spacing_;
  };
  wanted_ = latest(wanted_, shows(sudden) ? sudden.scans : lasting.scans);
  if (wanted_.size() == 1 || shows(lasting)) spacing_ = median(wanted_);
}

void SceneScale::follow_reach(const Cloud& thinned) {
  std::vector<double> ranges;
  for (std::size_t i = 0; i < thinned.size(); i += 1 + thinned.size() / 1000)
    ranges.push_back(thinned.points[i].norm());
  reach_ = std::min(std::max(1.2 * quantile(std::move(ranges), 0.99), 0.99 * reach_), range_limit());
}

double SceneScale::range_limit() const { return options_.max_range.value_or(farthest_spacings * spacing()); }

}  // namespace scanfactor
