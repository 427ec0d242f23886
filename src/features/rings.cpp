#include "features/rings.hpp"

#include <cmath>

#include "common/se3.hpp"

namespace scanfactor {
namespace {

/// The range of real sensors. Bands outside it are more likely the scene's.
constexpr std::size_t fewest_rings = 4, most_rings = 256;
/// Lower accepts sensors whose lasers are offset from the axis, but also clouds that have no rings.
constexpr double least_share_explained = 0.9;

/// Each laser keeps its elevation, so the points crowd into narrow bands with wider gaps between.
std::vector<std::uint16_t> rings_by_elevation(const std::vector<Eigen::Vector3d>& points) {
  constexpr int bins = 4000;  // Of the elevation's sine: 0.03 degrees each near the horizon.
  const auto bin_of = [](const Eigen::Vector3d& p) {
    return static_cast<int>(std::fmin(std::fmax((p.z() / p.norm() + 1) / 2, 0), 1) * bins);
  };
  std::vector<std::size_t> counts(bins + 1);
  for (const Eigen::Vector3d& point : points) ++counts[bin_of(point)];

  const std::size_t crowd = 3 + points.size() / 2000;
  std::vector<int> band_starts, band_ends;
  std::size_t explained = 0;
  int crowded_bins = 0;
  for (int bin = 0; bin <= bins; ++bin) {
    if (counts[bin] < crowd) continue;
    explained += counts[bin];
    ++crowded_bins;
    if (band_ends.empty() || bin > band_ends.back() + 2) band_starts.push_back(bin), band_ends.push_back(bin);
    band_ends.back() = bin;
  }
  if (band_starts.size() < fewest_rings || band_starts.size() > most_rings ||
      2 * crowded_bins > band_ends.back() - band_starts.front() ||
      static_cast<double>(explained) < least_share_explained * static_cast<double>(points.size())) {
    return {};
  }

  std::vector<std::uint16_t> ring_of_bin(bins + 1), rings;
  for (std::uint16_t bin = 0, ring = 0; bin <= bins; ++bin) {
    if (ring + 1U < band_starts.size() && 2 * bin > band_ends[ring] + band_starts[ring + 1]) ++ring;
    ring_of_bin[bin] = ring;
  }
  rings.reserve(points.size());
  for (const Eigen::Vector3d& point : points) rings.push_back(ring_of_bin[bin_of(point)]);
  return rings;
}

/// KITTI's lasers do not share an origin, so their bands blur; but its files hold one whole turn after another.
std::vector<std::uint16_t> rings_by_order(const std::vector<Eigen::Vector3d>& points) {
  std::vector<double> turns(points.size());
  double small_steps = 0;
  for (std::size_t i = 1; i < points.size(); ++i) {
    const Eigen::Vector3d &a = points[i - 1], &b = points[i];
    const double step = std::atan2(a.x() * b.y() - a.y() * b.x(), a.x() * b.x() + a.y() * b.y());
    turns[i] = turns[i - 1] + step / (2 * pi);
    small_steps += std::abs(step) < 2 * degree ? 1 : 0;
  }
  const double total = points.empty() ? 0 : std::abs(turns.back());
  if (!(total >= fewest_rings && total <= most_rings) ||
      small_steps < least_share_explained * static_cast<double>(points.size()))
    return {};
  std::vector<std::uint16_t> rings;
  rings.reserve(points.size());
  for (const double turned : turns) rings.push_back(static_cast<std::uint16_t>(std::abs(turned)));
  return rings;
}

}  // namespace

std::vector<std::uint16_t> infer_rings(const std::vector<Eigen::Vector3d>& points) {
  std::vector<std::uint16_t> rings = rings_by_elevation(points);
  return rings.empty() ? rings_by_order(points) : rings;
}

}  // namespace scanfactor
