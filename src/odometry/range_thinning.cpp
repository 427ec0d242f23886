#include "odometry/range_thinning.hpp"

#include "cloud/grid.hpp"
#include "common/parallel.hpp"

namespace scanfactor {
namespace {

/// The parts do not depend on the number of threads, so neither do the sums.
constexpr std::size_t points_in_a_part = 32768;

struct PointSum {
  Eigen::Vector3d point = Eigen::Vector3d::Zero();
  double time = 0;
  double count = 0;

  void add(const Eigen::Vector3d& points, double times, double counts) {
    point += points, time += times, count += counts;
  }
};

/// Calls `add(i, sum)` with the sum of each place's voxel. A voxel whose count stays 0 is left out.
template <class Add>
std::vector<PointSum> sums_by_voxel(const Eigen::Vector3d* places, std::size_t count, double spacing, const Add& add) {
  const std::size_t expected = std::min<std::size_t>(count, 8000);
  std::vector<PointSum> sums;
  sums.reserve(expected);
  Grid grid(spacing, Eigen::Vector3d::Zero(), expected);
  grid.for_each_run(places, count, [&](std::size_t first, std::size_t length, const std::uint32_t* voxels) {
    sums.resize(grid.size());
    PointSum* const sum_of = sums.data();
    for (std::size_t i = 0; i < length; ++i) {
      if (voxels[i] != Grid::no_cell) add(first + i, sum_of[voxels[i]]);
    }
  });
  sums.erase(std::remove_if(sums.begin(), sums.end(), [](const PointSum& sum) { return sum.count == 0; }), sums.end());
  return sums;
}

}  // namespace

Cloud thinned_between(const Cloud& scan, const SweepTimes& times, double spacing, double min_range, double max_range) {
  const bool timed = times.span > 0;
  std::vector<std::vector<PointSum>> parts(1 + scan.size() / points_in_a_part);
  parallel_for(parts.size(), [&](std::size_t part) {
    const std::size_t begin = scan.size() * part / parts.size(), end = scan.size() * (part + 1) / parts.size();
    const Eigen::Vector3d* const points = scan.points.data() + begin;
    const double* const clock = timed ? scan.times.data() + begin : nullptr;
    // Copies, since the compiler must otherwise read them again after each sum.
    const auto add = [points, clock, times, nearest = min_range * min_range, farthest = max_range * max_range](
                         std::size_t i, PointSum& sum) {
      const double squared = points[i].squaredNorm();
      if (squared > nearest && squared < farthest && (clock == nullptr || times.covers(clock[i])))
        sum.add(points[i], clock == nullptr ? 0 : times.seconds_from_middle(clock[i]), 1);
    };
    parts[part] = sums_by_voxel(points, end - begin, spacing, add);
  });

  std::vector<PointSum> all;
  std::vector<Eigen::Vector3d> means;
  for (const std::vector<PointSum>& part : parts) all.insert(all.end(), part.begin(), part.end());
  means.reserve(all.size());
  for (const PointSum& sum : all) means.emplace_back(sum.point / sum.count);
  Cloud result;
  for (const PointSum& sum : sums_by_voxel(means.data(), means.size(), spacing, [&](std::size_t i, PointSum&whole) {
         whole.add(all[i].point, all[i].time, all[i].count);
       })) {
    result.points.emplace_back(sum.point / sum.count);
    if (timed) result.times.push_back(sum.time / sum.count);
  }
  return result;
}

}  // namespace scanfactor
