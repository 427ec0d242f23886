#include "features/scan_line.hpp"

#include <algorithm>
#include <cmath>

#include "common/se3.hpp"
#include "common/sorting.hpp"

namespace scanfactor {
namespace {

/// Curvature is taken over this many points on each side.
constexpr std::size_t side = 5;

struct LinePoint {
  Eigen::Vector3d point;
  std::uint32_t index;
  double azimuth;
  double curvature = 0;
  bool usable = true;
};
using ScanLine = std::vector<LinePoint>;

/// In order of azimuth, and far enough apart that range noise does not pass for curvature.
ScanLine spaced_line(const std::vector<Eigen::Vector3d>& points, const std::vector<std::uint32_t>& ring, double step) {
  ScanLine all, spaced;
  for (const std::uint32_t i : ring) all.push_back({points[i], i, std::atan2(points[i].y(), points[i].x())});
  sort_by(all, [](const LinePoint& point) { return point.azimuth; });
  for (const LinePoint& next : all) {
    if (spaced.empty() || (next.point - spaced.back().point).norm() >= step) spaced.push_back(next);
  }
  return spaced;
}

void rule_out(ScanLine& line, std::size_t begin, std::size_t end) {
  for (std::size_t i = begin; i < std::min(end, line.size()); ++i) line[i].usable = false;
}

std::size_t side_before(std::size_t i) { return i - std::min(i, side); }

void measure_curvature(ScanLine& line) {
  rule_out(line, 0, side);
  rule_out(line, line.size() - side, line.size());
  for (std::size_t i = side; i + side < line.size(); ++i) {
    Eigen::Vector3d pull = Eigen::Vector3d::Zero();
    // Unit vectors, so that a side whose points are farther apart does not pull harder.
    for (std::size_t k = side / 2; k <= side; ++k) {
      pull += (line[i - k].point - line[i].point).normalized() + (line[i + k].point - line[i].point).normalized();
    }
    constexpr std::size_t terms = 2 * (side - side / 2 + 1);
    line[i].curvature = pull.norm() / terms;
  }
}

/// The edge of a shadow moves with the sensor, and so does any point that the beam only grazes.
void rule_out_occluded_and_grazing(ScanLine& line) {
  const auto runs_along_beam = [&](std::size_t i) {
    return std::abs((line[i + 1].point - line[i].point).normalized().dot(line[i].point.normalized())) >
           std::cos(10 * degree);
  };
  for (std::size_t i = 0; i + 1 < line.size(); ++i) {
    const double range = line[i].point.norm(), next_range = line[i + 1].point.norm();
    if (i > 0 && runs_along_beam(i - 1) && runs_along_beam(i)) line[i].usable = false;
    if (range > 1.1 * next_range) rule_out(line, side_before(i), i + 1);
    if (next_range > 1.1 * range) rule_out(line, i + 1, i + 2 + side);
  }
}

std::vector<std::uint32_t> sharpest(ScanLine& line, const FeatureOptions& options) {
  std::vector<std::size_t> candidates;
  for (std::size_t i = 0; i < line.size(); ++i) {
    if (line[i].usable && line[i].curvature > options.edge_curvature) candidates.push_back(i);
  }
  sort_descending_by(candidates, [&](auto i) { return line[i].curvature; });
  std::vector<int> taken(options.sectors);
  std::vector<std::uint32_t> edges;
  for (const std::size_t i : candidates) {
    int& in_sector = taken[static_cast<int>((line[i].azimuth / pi + 1) / 2 * options.sectors) % options.sectors];
    if (!line[i].usable || in_sector == options.edges_per_sector) continue;
    ++in_sector;
    edges.push_back(line[i].index);
    rule_out(line, side_before(i), i + 1 + side);
  }
  return edges;
}

}  // namespace

PickedFeatures pick_along_ring(const std::vector<Eigen::Vector3d>& points, const std::vector<std::uint32_t>& ring,
                               const FeatureOptions& options) {
  ScanLine line = spaced_line(points, ring, *options.voxel_size / 4);
  if (line.size() <= 2 * side) return {};
  measure_curvature(line);
  rule_out_occluded_and_grazing(line);
  PickedFeatures picked;
  for (const LinePoint& point : line) {
    if (point.usable && point.curvature < options.plane_curvature) picked.planes.push_back(point.index);
  }
  picked.edges = sharpest(line, options);
  return picked;
}

}  // namespace scanfactor
