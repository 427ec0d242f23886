// A grid of streets that tempts a mapper into false loops: they all have one of a few rows of buildings, and only the
// cars, trees and poles tell them apart.
#include <algorithm>
#include <cmath>
#include <string_view>

#include "simulation/lot.hpp"

namespace scanfactor::simulation {
namespace {

constexpr double block = 100, clear_of_crossing = 14;
constexpr std::uint64_t designs = 3;
/// A letter for each block of a closed tour of 5 km. It crosses itself, and drives three streets again the other way.
constexpr std::string_view tour = "EEEEEENNNWWWWWWNNNEEESSSSSSWWNNNNNEEEESSESSWWWWWWS";

Eigen::Vector3d direction_of(char letter) {
  const auto towards = [&](char one, char other) { return letter == one ? 1.0 : letter == other ? -1.0 : 0.0; };
  return {towards('E', 'W'), towards('N', 'S'), 0};
}

/// The tour with square corners. It starts in the middle of its first block.
Eigen::Vector3d on_the_grid(double travelled) {
  const double lap = block * tour.size();
  double left = travelled + block / 2 - lap * std::floor((travelled + block / 2) / lap);
  Eigen::Vector3d position = Eigen::Vector3d::Zero();
  for (std::size_t i = 0; i < tour.size() && left > 0; ++i, left -= block)
    position += std::min(left, block) * direction_of(tour[i]);
  return position;
}

/// The mean of the square tour over this far each way rounds its corners.
constexpr double rounding = 8;

Waypoint town_path(double travelled) {
  const Eigen::Vector3d behind = on_the_grid(travelled - rounding), ahead = on_the_grid(travelled + rounding);
  const double to_corner = block * std::round((travelled + block / 2) / block) - block / 2 - travelled;
  const double share_behind = std::clamp(0.5 + to_corner / (2 * rounding), 0.0, 1.0);
  const Eigen::Vector3d corner = on_the_grid(travelled + (2 * share_behind - 1) * rounding);
  const Eigen::Vector3d middle = (share_behind * behind + corner + (1 - share_behind) * ahead) / 2;
  const double yaw = std::atan2(ahead.y() - behind.y(), ahead.x() - behind.x());
  const Eigen::Vector3d in_lane(0, -1.2 + 0.4 * std::sin(travelled / 9), 1.8 + 0.04 * std::sin(travelled / 4.3));
  return {middle + so3_exp({0, 0, yaw}) * in_lane, yaw};
}

/// The street that leaves crossing (x, y) to the east or to the north.
void build_street(std::int64_t x, std::int64_t y, bool is_eastward, std::vector<Solid>& solids) {
  const Eigen::Vector3d crossing(block * static_cast<double>(x), block * static_cast<double>(y), 0);
  const auto centre_line = [&](double along) {
    return Waypoint{crossing + along * direction_of(is_eastward ? 'E' : 'N'), is_eastward ? 0 : pi / 2};
  };
  const auto number = static_cast<std::uint64_t>(2 * (1000 * x + y) + (is_eastward ? 1 : 0));
  for (const int side : {-1, 1}) {
    build_lot({centre_line, clear_of_crossing, block - 2 * clear_of_crossing, side},
              Random(number % designs, side > 0 ? 1 : 2), Random(number, side > 0 ? 3 : 4), solids);
  }
}

std::vector<Solid> town_solids(double travelled) {
  const Eigen::Vector3d here = on_the_grid(travelled);
  std::vector<Solid> solids = {ground_around(here)};
  const std::int64_t x = std::lround(here.x() / block), y = std::lround(here.y() / block);
  for (std::int64_t along = -2; along <= 1; ++along) {
    for (std::int64_t across = -1; across <= 1; ++across) {
      build_street(x + along, y + across, true, solids);
      build_street(x + across, y + along, false, solids);
    }
  }
  return solids;
}

}  // namespace

World town_world() { return {2, town_path, town_solids}; }

}  // namespace scanfactor::simulation
