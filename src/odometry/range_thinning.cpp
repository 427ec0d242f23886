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
};

/// The sums of `item(i)` over the places in each voxel. A voxel whose items all count 0 is left out.
template <class Item>
std::vector<PointSum> sums_by_voxel(const Eigen::Vector3d* places, std::size_t count, double spacing,
                                    const Item& item) {
  const std::size_t expected = std::min<std::size_t>(count, 8000);
  std::vector<PointSum> sums;
  sums.reserve(expected);
  Grid(spacing, Eigen::Vector3d::Zero(), expected).for_each(places, count, [&](std::size_t i, std::uint32_t voxel) {
    if (voxel == sums.size()) sums.emplace_back();
    const PointSum more = item(i), sum = sums[voxel];
    sums[voxel] = {sum.point + more.point, sum.time + more.time, sum.count + more.count};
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
    parts[part] = sums_by_voxel(scan.points.data() + begin, end - begin, spacing, [&](std::size_t i) {
      const Eigen::Vector3d& point = scan.points[begin + i];
      const double squared = point.squaredNorm();
      if (!(squared > min_range * min_range && squared < max_range * max_range)) return PointSum();
      if (!timed) return PointSum{point, 0, 1};
      const double time = scan.times[begin + i];
      return times.covers(time) ? PointSum{point, times.seconds_from_middle(time), 1} : PointSum();
    });
  });

  std::vector<PointSum> all;
  std::vector<Eigen::Vector3d> means;
  for (const std::vector<PointSum>& part : parts) all.insert(all.end(), part.begin(), part.end());
  means.reserve(all.size());
  for (const PointSum& sum : all) means.emplace_back(sum.point / sum.count);
  Cloud result;
  for (const PointSum& sum :
       sums_by_voxel(means.data(), means.size(), spacing, [&](std::size_t i) { return all[i]; })) {
    result.points.emplace_back(sum.point / sum.count);
    if (timed) result.times.push_back(sum.time / sum.count);
  }
  return result;
}

}  // namespace scanfactor
