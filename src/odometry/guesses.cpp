#include "odometry/guesses.hpp"

#include "common/se3.hpp"

namespace scanfactor {
namespace {

/// What one descent converges from. Guesses that lie closer together cost time, and farther apart leave gaps.
constexpr double angle_bridged = 15 * degree, spacings_bridged = 4;
/// It bounds the time of a search, at the price of gaps in a very wide one.
constexpr int most_rings_of_guesses = 3;

Pose turned_by(const Pose& T, const Eigen::Vector3d& turn) {
  return T * se3_exp((Vector6() << turn, 0, 0, 0).finished());
}

std::vector<Pose> headings_around(const Pose& centre, double angle) {
  std::vector<Pose> guesses = {centre};
  for (int step = 1; (step - 0.5) * angle_bridged < angle; ++step) {
    for (const int side : {-1, 1}) guesses.push_back(turned_by(centre, {0, 0, side * step * angle_bridged}));
  }
  return guesses;
}

}  // namespace

std::vector<Pose> turned_guesses(const Pose& centre, double angle) {
  std::vector<Pose> guesses = headings_around(centre, angle);
  const double tilt = std::min(angle, angle_bridged);
  for (const int side : {-1, 1}) {
    guesses.push_back(turned_by(centre, {side * tilt, 0, 0}));
    guesses.push_back(turned_by(centre, {0, side * tilt, 0}));
  }
  return guesses;
}

std::vector<Pose> scattered_guesses(const Pose& centre, const Uncertainty& uncertainty, double spacing) {
  std::vector<Pose> guesses = turned_guesses(centre, uncertainty.angle);
  for (const int side : {-1, 1}) guesses.push_back(centre * translation_by({0, 0, side * 0.7 * uncertainty.radius}));
  const double bridges = std::round(uncertainty.radius / (2 * spacings_bridged * spacing) + 0.25);
  const int rings = static_cast<int>(std::min<double>(bridges, most_rings_of_guesses));
  for (int ring = 1; ring <= rings; ++ring) {
    const double distance = uncertainty.radius * ring / (rings + 0.3);
    for (int k = 0; k < 6 * ring; ++k) {
      const double bearing = pi * k / (3 * ring);
      const Pose place = centre * translation_by({distance * std::cos(bearing), distance * std::sin(bearing), 0});
      for (const Pose& guess : headings_around(place, uncertainty.angle)) guesses.push_back(guess);
    }
  }
  return guesses;
}

}  // namespace scanfactor
