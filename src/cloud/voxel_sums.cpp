#include "cloud/voxel_sums.hpp"

#include <cstring>

namespace scanfactor {
namespace {

void leave_out(Crop crop, const Eigen::Vector3d* points, const double* times, std::size_t count,
               std::uint32_t* voxels) {
  const double nearest = crop.min_range * crop.min_range, farthest = crop.max_range * crop.max_range;
  for (std::size_t i = 0; i < count; ++i) {
    const double squared = points[i].squaredNorm();
    const bool is_in_time = times == nullptr || (times[i] >= crop.earliest && times[i] <= crop.latest);
    if (!(squared > nearest && squared < farthest && is_in_time)) voxels[i] = Grid::no_cell;
  }
}

void add_times(const double* times, double epoch, const std::uint32_t* voxels, std::size_t count, double* sums) {
#pragma GCC unroll 4
  for (std::size_t i = 0; i < count; ++i) sums[voxels[i] + 1] += times[i] - epoch;
}

void set_to_mean(Eigen::Vector3d& mean, const PlaceSum& sum) {
  // A reciprocal's rounding would move points that lie on a face of their voxel out of it.
  mean.x() = sum.x / sum.count, mean.y() = sum.y / sum.count, mean.z() = sum.z / sum.count;
}

}  // namespace

VoxelSums::VoxelSums(const Cloud& cloud, Grid grid, bool sums_times)
    : cloud_(cloud), grid_(std::move(grid)), sums_times_(sums_times) {
  places_.reserve(grid_.capacity());
  if (!sums_times) return;
  // The median of three is no stray.
  const auto time_at = [&](std::size_t quarter) { return cloud.times[cloud.size() * quarter / 4]; };
  const double low = std::fmin(time_at(1), time_at(2)), high = std::fmax(time_at(1), time_at(2));
  const double median = std::fmax(low, std::fmin(high, time_at(3)));
  epoch_ = std::isfinite(median) ? median : 0;
}

void VoxelSums::make_room() {
  const std::size_t before = places_.size();
  places_.resize(1 + grid_.size());
  std::memset(places_.data() + before, 0, (places_.size() - before) * sizeof(PlaceSum));
  if (sums_times_) times_.resize(places_.size());
}

void VoxelSums::add(std::size_t begin, std::size_t end, const Crop* crop, std::uint32_t* voxel_of_point) {
  const auto add_run = [&](std::size_t offset, std::size_t count, std::uint32_t* voxels) {
    const Eigen::Vector3d* const points = cloud_.points.data() + begin + offset;
    const double* const times = sums_times_ ? cloud_.times.data() + begin + offset : nullptr;
    if (crop != nullptr) leave_out(*crop, points, times, count, voxels);
    make_room();
    add_points(points, voxels, count, places_.data());
    if (times != nullptr) add_times(times, epoch_, voxels, count, times_.data());
    if (voxel_of_point != nullptr) std::copy_n(voxels, count, voxel_of_point + begin + offset);
  };
  grid_.for_each_run(cloud_.points.data() + begin, end - begin, add_run);
}

void VoxelSums::add(const VoxelSums& part) {
  // A voxel with no point has no finite mean, and so gets no cell.
  std::vector<Eigen::Vector3d> means(part.grid_.size());
  for (std::size_t i = 0; i < means.size(); ++i) set_to_mean(means[i], part.places_[i + 1]);
  grid_.for_each(means.data(), means.size(), [&](std::size_t i, std::uint32_t voxel) {
    if (voxel + 1 >= places_.size()) make_room();
    PlaceSum& sum = places_[voxel + 1];
    const PlaceSum& more = part.places_[i + 1];
    sum.x += more.x, sum.y += more.y, sum.z += more.z, sum.count += more.count;
    if (sums_times_) times_[voxel + 1] += part.times_[i + 1];
  });
}

Cloud VoxelSums::means() const {
  Cloud cloud;
  cloud.points.resize(places_.size());
  cloud.times.resize(times_.size());
  std::size_t count = 0;
  for (std::size_t i = 1; i < places_.size(); ++i) {
    const double members = places_[i].count;
    if (members == 0) continue;
    if (sums_times_) cloud.times[count] = epoch_ + times_[i] / members;
    set_to_mean(cloud.points[count++], places_[i]);
  }
  cloud.points.resize(count);
  if (sums_times_) cloud.times.resize(count);
  return cloud;
}

}  // namespace scanfactor
