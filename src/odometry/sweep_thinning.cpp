#include "odometry/sweep_thinning.hpp"

#include "cloud/grid.hpp"
#include "support/parallel.hpp"

namespace scanfactor {
namespace {

/// The parts do not depend on the number of threads, so neither do the sums.
constexpr std::size_t points_in_a_part = 32768;

struct PointSum {
  Eigen::Vector3d point;
  double time = 0;
  double count = 0;
};

class SumsByVoxel {
 public:
  SumsByVoxel(double spacing, std::size_t expected) : grid_(spacing, Eigen::Vector3d::Zero(), expected) {
    sums_.reserve(expected);
  }

  void add(const Eigen::Vector3d& place, const PointSum& more) {
    const std::size_t voxel = grid_.number_of(place);
    if (voxel == sums_.size()) return sums_.push_back(more);
    PointSum& sum = sums_[voxel];
    sum = {sum.point + more.point, sum.time + more.time, sum.count + more.count};
  }

  std::vector<PointSum> take() { return std::move(sums_); }

 private:
  Grid grid_;
  std::vector<PointSum> sums_;
};

}  // namespace

Cloud thinned_between(const Cloud& scan, const SweepTimes& times, double spacing, double min_range, double max_range) {
  const bool timed = times.span > 0;
  std::vector<std::vector<PointSum>> parts(1 + scan.size() / points_in_a_part);
  parallel_for(parts.size(), [&](std::size_t part) {
    SumsByVoxel sums(spacing, points_in_a_part / 8);
    const std::size_t end = scan.size() * (part + 1) / parts.size();
    for (std::size_t i = scan.size() * part / parts.size(); i < end; ++i) {
      const Eigen::Vector3d& point = scan.points[i];
      // This leaves out non-returns and points that are not finite, too.
      const double squared = point.squaredNorm();
      if (!(squared > min_range * min_range && squared < max_range * max_range)) continue;
      sums.add(point, {point, timed ? scan.times[i] - times.middle : 0, 1});
    }
    parts[part] = sums.take();
  });

  SumsByVoxel all(spacing, points_in_a_part / 2);
  for (const std::vector<PointSum>& part : parts) {
    for (const PointSum& sum : part) all.add(sum.point / sum.count, sum);
  }
  Cloud result;
  for (const PointSum& sum : all.take()) {
    result.points.emplace_back(sum.point / sum.count);
    if (timed) result.times.push_back(times.middle + sum.time / sum.count);
  }
  return result;
}

}  // namespace scanfactor
