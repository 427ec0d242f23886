#include "odometry/range_thinning.hpp"

#include "cloud/grid.hpp"
#include "common/parallel.hpp"

namespace scanfactor {
namespace {

/// The parts do not depend on the number of threads, so neither do the sums.
constexpr std::size_t points_in_a_part = 32768;

struct PointSum {
  Eigen::Vector4d place_and_time = Eigen::Vector4d::Zero();
  double count = 0;
};

std::vector<Eigen::Vector3d> means_of(const std::vector<PointSum>& sums) {
  std::vector<Eigen::Vector3d> means(sums.size());
  for (std::size_t i = 0; i < sums.size(); ++i) means[i] = sums[i].place_and_time.head<3>() / sums[i].count;
  return means;
}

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
    const Add add_here = add;  // Or the compiler must read what it holds again after each sum.
#pragma GCC unroll 2
    for (std::size_t i = 0; i < length; ++i) {
      if (voxels[i] != Grid::no_cell) add_here(first + i, sum_of[voxels[i]]);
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
    const auto add = [points, clock, times, nearest = min_range * min_range, farthest = max_range * max_range](
                         std::size_t i, PointSum& sum) {
      const Eigen::Vector3d point = points[i];
      const double squared = point.squaredNorm();
      if (!(squared > nearest && squared < farthest && (clock == nullptr || times.covers(clock[i])))) return;
      sum.place_and_time.head<2>() += point.head<2>();
      sum.place_and_time.tail<2>() +=
          Eigen::Vector2d(point.z(), clock == nullptr ? 0 : times.seconds_from_middle(clock[i]));
      ++sum.count;
    };
    parts[part] = sums_by_voxel(points, end - begin, spacing, add);
  });

  std::vector<PointSum> sums = std::move(parts[0]);
  for (std::size_t part = 1; part < parts.size(); ++part)
    sums.insert(sums.end(), parts[part].begin(), parts[part].end());
  if (parts.size() > 1) {
    sums = sums_by_voxel(means_of(sums).data(), sums.size(), spacing, [&](std::size_t i, PointSum& whole) {
      whole.place_and_time += sums[i].place_and_time;
      whole.count += sums[i].count;
    });
  }
  Cloud result;
  result.points = means_of(sums);
  result.times.resize(timed ? sums.size() : 0);
  for (std::size_t i = 0; i < result.times.size(); ++i) result.times[i] = sums[i].place_and_time.w() / sums[i].count;
  return result;
}

}  // namespace scanfactor
