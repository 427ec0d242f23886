#include "visibility/floor_plan.hpp"

#include <fmt/core.h>

#include <stdexcept>

#include "common/median.hpp"
#include "common/se3.hpp"
#include "common/simd/convert.hpp"
#include "visibility/view.hpp"

namespace scanfactor {
namespace {

/// One ray is drawn in each of so many directions. Fewer leave far cells unknown, and take less time.
constexpr int ray_directions = 1440;
/// In cells. Farther returns are wild.
constexpr double longest_ray = 1e4;
constexpr double most_cells = 1e9;
/// The floor lies under all but this share of the returns, in most of so many scans.
constexpr double share_below_floor = 0.05;
constexpr std::size_t scans_that_show_the_floor = 50;

}  // namespace

double FloorPlan::sensor_height(const std::vector<Eigen::Vector3d>& returns, const Eigen::Vector3d& viewpoint) {
  std::vector<double> heights;
  for (std::size_t i = 0; i < returns.size(); i += 1 + returns.size() / 1000) heights.push_back(returns[i].z());
  heights_.push_back(viewpoint.z() - quantile(std::move(heights), share_below_floor));
  if (heights_.size() > scans_that_show_the_floor) heights_.erase(heights_.begin());
  return median(heights_);
}

std::vector<Eigen::Vector3d> FloorPlan::add(const std::vector<Eigen::Vector3d>& returns,
                                            const Eigen::Vector3d& viewpoint) {
  if (returns.empty() || !(viewpoint.norm() < 1e15 * resolution_)) return {};
  // A planar scanner shows no floor, and then the band is just thick enough to hold its returns.
  const double half = std::max(sensor_height(returns, viewpoint) / 2, resolution_);
  const double low = min_height_.value_or(std::min(-half, max_height_.value_or(half) - half));
  const double high = max_height_.value_or(std::max(half, low + half));

  // In each direction, the nearest obstacle ends the ray. Without one, the farthest return from the floor does.
  struct End {
    double rank = 0;  ///< Above 0 for an obstacle, and the larger the nearer.
    const Eigen::Vector3d* point = nullptr;
  };
  std::vector<End> ends(ray_directions + 1);
  std::vector<Eigen::Vector3d> obstacles;
  const Rays rays = rays_to(columns_of(returns, viewpoint), returns.size(), Motion());
  for (std::size_t i = 0; i < returns.size(); ++i) {
    const Eigen::Vector3d offset = returns[i] - viewpoint;
    if (offset.z() > high || !(rays.ranges[i] < longest_ray * resolution_)) continue;
    const bool is_obstacle = offset.z() >= low;
    if (is_obstacle) obstacles.push_back(returns[i]);
    const double rank = (is_obstacle ? 1 : -1) / offset.head<2>().squaredNorm();
    End& end = ends[static_cast<std::size_t>(std::max(rays.azimuths[i] + pi, 0.0) / (2 * pi) * ray_directions)];
    if (end.point == nullptr || rank > end.rank) end = {rank, &returns[i]};
  }
  for (const End& end : ends) {
    if (end.point != nullptr) free_along(viewpoint.head<2>() / resolution_, end.point->head<2>() / resolution_);
  }
  return obstacles;
}

void FloorPlan::free_along(const Eigen::Array2d& from, const Eigen::Array2d& to) {
  const auto steps = static_cast<int>(std::ceil((to - from).abs().maxCoeff()));
  const Eigen::Array2d step = (to - from) / std::max(steps, 1);
  auto tile = free_tiles_.end();
  for (int k = 0; k < steps; ++k) {
    const Index cell = (from + k * step).floor().cast<std::int64_t>();
    const std::pair key(cell.x() >> tile_bits, cell.y() >> tile_bits);
    if (tile == free_tiles_.end() || tile->first != key) tile = free_tiles_.try_emplace(key).first;
    tile->second[(cell.y() & (tile_side - 1)) * tile_side + (cell.x() & (tile_side - 1))] = true;
  }
}

OccupancyGrid FloorPlan::grid(const std::vector<Eigen::Vector3d>& obstacles) const {
  const auto for_each_cell = [&](const auto& visit) {
    for (const auto& [key, is_free] : free_tiles_) {
      for (int i = 0; i < tile_side * tile_side; ++i) {
        if (is_free[i]) visit(Index(key.first * tile_side + i % tile_side, key.second * tile_side + i / tile_side), 0);
      }
    }
    for (const Eigen::Vector3d& point : obstacles)
      visit((point.head<2>() / resolution_).array().floor().cast<std::int64_t>(), 100);
  };
  Index low = Index::Constant(INT64_MAX), high = Index::Constant(INT64_MIN);
  for_each_cell([&](const Index& cell, int /*value*/) { low = low.min(cell), high = high.max(cell); });
  OccupancyGrid grid;
  grid.resolution = resolution_;
  if (low.x() > high.x()) return grid;
  const Index size = high - low + 1;
  if (size.cast<double>().prod() > most_cells) {
    throw std::invalid_argument(fmt::format("a grid of {} by {} cells is too large: give it a resolution above {:g}",
                                            size.x(), size.y(), resolution_));
  }
  grid.origin = low.cast<double>() * resolution_;
  grid.cells.setConstant(size.y(), size.x(), -1);
  for_each_cell([&](const Index& cell, int value) {
    grid.cells(cell.y() - low.y(), cell.x() - low.x()) = static_cast<std::int8_t>(value);
  });
  return grid;
}

}  // namespace scanfactor
