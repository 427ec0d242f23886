#include "cloud/scale.hpp"

#include <cmath>

#include "cloud/grid.hpp"
#include "cloud/thinning.hpp"
#include "common/median.hpp"

namespace scanfactor {
namespace {

struct ReturnSample {
  std::vector<Eigen::Vector3d> points;
  double returns_in_cloud = 0;
};

ReturnSample sample_returns(const Cloud& cloud, std::size_t wanted) {
  ReturnSample sample;
  // A cloud that is nearly all non-returns takes a denser look.
  for (std::size_t stride = std::max<std::size_t>(1, cloud.size() / wanted);; stride = (stride + 3) / 4) {
    const auto drawn = [&](std::size_t i) {
      const std::uint64_t jitter = (i + 1) * 0x9e3779b9 & 0xffffffff;  // A fixed stride could follow a single ring.
      return cloud.points.data() + i * stride + (jitter * stride >> 32);
    };
    sample.points.resize(cloud.size() / stride);
    for (std::size_t i = 0, count = sample.points.size(); i < count; ++i) {
      __builtin_prefetch(drawn(std::min(i + 16, count - 1)));
      sample.points[i] = *drawn(i);
    }
    const auto is_none = [](const Eigen::Vector3d& point) { return !is_return(point); };
    sample.points.erase(std::remove_if(sample.points.begin(), sample.points.end(), is_none), sample.points.end());
    sample.returns_in_cloud = static_cast<double>(sample.points.size() * stride);
    if (stride == 1 || sample.points.size() * 2 >= wanted) return sample;
  }
}

double occupied_cells(std::vector<Eigen::Vector3d> points, const Eigen::Vector3d& corner, double size) {
  for (Eigen::Vector3d& point : points) point -= corner;
  Grid grid(size, Eigen::Vector3d::Zero(), 2000);
  grid.for_each(points.data(), points.size(), [](std::size_t, std::uint32_t) {});
  return static_cast<double>(grid.size());
}

double with_two_digits(double value) {
  const double exponent = 1 - std::floor(std::log10(value));
  const double power = std::pow(10.0, std::abs(exponent));
  return exponent > 0 ? std::round(value * power) / power : std::round(value / power) * power;
}

}  // namespace

std::vector<Eigen::Vector3d> sample_of_returns(const Cloud& cloud, std::size_t count) {
  return sample_returns(cloud, count).points;
}

Eigen::Vector3d center_of(const Cloud& cloud) {
  const std::vector<Eigen::Vector3d> points = sample_returns(cloud, 128).points;
  Eigen::Vector3d center = Eigen::Vector3d::Zero();
  std::vector<double> coordinates(points.size());
  for (int axis = 0; axis < 3 && !points.empty(); ++axis) {
    for (std::size_t i = 0; i < points.size(); ++i) coordinates[i] = points[i][axis];
    center[axis] = median(coordinates);
  }
  return center;
}

double radius_of(const Cloud& cloud, const Eigen::Vector3d& center) {
  std::vector<double> distances;
  for (const Eigen::Vector3d& point : sample_returns(cloud, 128).points) {
    if (point != center) distances.push_back((point - center).norm());
  }
  return distances.empty() ? 0 : median(std::move(distances));
}

NaturalScale natural_scale(const Cloud& cloud) {
  // With fewer points in a cell, the count would measure the sampling and not the scene.
  return natural_scale_for(cloud, 30);
}

NaturalScale natural_scale_for(const Cloud& cloud, double points_per_cell) {
  // Find the cell size at which a few hundred cells are occupied. A small sample fills those, however dense the cloud.
  // More voxels across such a cell are more precise and slower: 6 leave several thousand points.
  constexpr double voxels_across_a_cell = 6, most_cells = 400, fewest_cells = 8, coarsest_cells = 200;
  const ReturnSample sample = sample_returns(cloud, 2048);
  const Eigen::Vector3d center = center_of(cloud);
  const double radius = std::min(radius_of(cloud, center), 1e9);
  if (radius < 1e-9) return {};
  const double cells = std::clamp(sample.returns_in_cloud / points_per_cell, fewest_cells, most_cells);
  double size = radius / 3;
  for (int round = 0; round < 4; ++round) {
    const Eigen::Vector3d corner = center - Eigen::Vector3d::Constant(size / 2);
    size *= std::pow(occupied_cells(sample.points, corner, size) / cells, 0.6);
    size = std::clamp(size, radius / 30, radius * 10);
  }
  return {with_two_digits(size / voxels_across_a_cell), size * std::pow(cells / coarsest_cells, 0.6)};
}

}  // namespace scanfactor
