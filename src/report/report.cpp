#include "scanfactor/report.hpp"

#include <algorithm>
#include <cmath>

#include "cloud/scale.hpp"
#include "cloud/thinning.hpp"
#include "report/spread.hpp"

namespace scanfactor {
namespace {

// A point takes 16 bytes in the page, so these come to 12 MB.
constexpr std::size_t most_scan_points = 500'000;
constexpr std::size_t most_map_points = 250'000;
constexpr std::size_t most_scans = 200;

Cloud every_so_many(const Cloud& cloud, std::size_t limit) {
  Cloud kept;
  for (const std::size_t i : spread_over(cloud.size(), limit)) {
    if (is_return(cloud.points[i])) kept.points.push_back(cloud.points[i]);
  }
  return kept;
}

/// Thins by voxels first, which spares the sparse points far from the sensor.
Cloud sample_of(const Cloud& cloud, std::size_t limit) {
  Cloud sample = every_so_many(cloud, 2 * limit + 100'000);
  const double radius = radius_of(sample, center_of(sample));
  double voxel_size = radius / std::sqrt(static_cast<double>(limit));
  while (sample.size() > limit && voxel_size < radius) {
    sample = thinned(sample, voxel_size, {});
    voxel_size *= std::max(1.3, std::sqrt(static_cast<double>(sample.size()) / static_cast<double>(limit)));
  }
  return every_so_many(sample, limit);
}

}  // namespace

Report::Report(std::string page_title, std::size_t scan_count)
    : title(std::move(page_title)), shown_(spread_over(scan_count, most_scans)) {}

bool Report::shows(std::size_t index) const { return std::binary_search(shown_.begin(), shown_.end(), index); }

void Report::add_scan(std::size_t index, const std::string& name, const Cloud& cloud) {
  if (shows(index)) scans_.push_back({index, name, sample_of(cloud, most_scan_points / shown_.size())});
}

void Report::set_map(const Cloud& map) { map_ = sample_of(map, most_map_points); }

}  // namespace scanfactor
