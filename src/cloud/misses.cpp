#include "cloud/misses.hpp"

#include <algorithm>

#include "cloud/scale.hpp"
#include "cloud/thinning.hpp"
#include "common/linear_algebra.hpp"
#include "scanfactor/moments.hpp"

namespace scanfactor {
namespace {

/// As a share of the range. It takes in coordinates that were rounded to centimetres at 30 m.
constexpr double shell_thickness = 1e-3;
/// That is a shell of a per cent or two of the points. Fewer sway no pose, and may be the corners of a real thing.
constexpr std::size_t sample_size = 1024, fewest_on_shell = 16;

Eigen::Matrix3d spread_of(const std::vector<Eigen::Vector3d>& points) {
  PointMoments moments;
  for (const Eigen::Vector3d& point : points) moments.add(point);
  return moments.scatter / moments.count;
}

/// A ring on level ground is at one range too, and so is a patch of a cloud that lies far from its origin.
bool fills_a_solid_angle(const std::vector<Eigen::Vector3d>& shell, const std::vector<Eigen::Vector3d>& all,
                         double range) {
  const Eigensystem<3> axes = principal_axes(spread_of(shell));
  const Eigen::Vector3d thinnest = axes.vectors.col(0);
  const double flat = 1e-12 * range * range;
  return axes.values[2] > 1e-3 * range * range &&
         axes.values[0] + flat > 1e-2 * thinnest.dot(spread_of(all) * thinnest);
}

}  // namespace

std::optional<double> range_of_misses(const Cloud& cloud) {
  const std::vector<Eigen::Vector3d> sample = sample_of_returns(cloud, sample_size);
  double farthest = 0;
  for (const Eigen::Vector3d& point : sample) farthest = std::max(farthest, point.norm());
  const double inner = (1 - shell_thickness) * farthest;
  std::vector<Eigen::Vector3d> shell;
  std::size_t just_inside = 0;
  for (const Eigen::Vector3d& point : sample) {
    if (point.norm() > inner) {
      shell.push_back(point);
    } else if (point.norm() > (1 - 10 * shell_thickness) * farthest) {
      ++just_inside;
    }
  }
  // A real surface thins out toward its farthest point, and a scanned ball is nothing but shell.
  const bool stands_out =
      shell.size() >= fewest_on_shell && shell.size() > 2 * just_inside && 20 * shell.size() < 19 * sample.size();
  return stands_out && fills_a_solid_angle(shell, sample, farthest) ? std::optional(inner) : std::nullopt;
}

std::optional<Cloud> without_misses(const Cloud& cloud) {
  const std::optional<double> range = range_of_misses(cloud);
  if (!range) return std::nullopt;
  std::vector<std::uint32_t> kept;
  for (std::uint32_t i = 0; i < cloud.size(); ++i) {
    if (cloud.points[i].norm() < *range) kept.push_back(i);
  }
  return selected(cloud, kept);
}

}  // namespace scanfactor
