#include "cloud/thinning.hpp"

#include <stdexcept>
#include <type_traits>

#include "cloud/fields.hpp"
#include "cloud/grid.hpp"
#include "cloud/scale.hpp"
#include "common/require.hpp"

namespace scanfactor {
namespace {

template <class Visit>
void for_each_kept_field(const KeptFields& kept, const Visit& visit) {
  if (kept.appearance) visit(&Cloud::intensities), visit(&Cloud::colors);
  if (kept.timing) visit(&Cloud::times), visit(&Cloud::rings);
  if (kept.surface) visit(&Cloud::normals), visit(&Cloud::covariances);
}

constexpr std::uint32_t no_voxel = 0xffffffff;

struct PositionSum {
  double x = 0, y = 0, z = 0, count = 0;
};

struct VoxelMembers {
  std::vector<std::uint32_t> voxel_of_point;
  std::size_t voxels = 0;

  /// A running mean: unlike a sum, it keeps the digits of absolute times. `align` may turn a value to suit the mean.
  template <class T, class Align>
  std::vector<T> means(const std::vector<T>& values, const Align& align) const {
    if (values.empty()) return {};
    std::vector<T> mean(voxels);
    std::vector<float> count(voxels);
    for (std::size_t i = 0; i < values.size(); ++i) {
      const std::uint32_t voxel = voxel_of_point[i];
      if (voxel == no_voxel) continue;
      if (++count[voxel] == 1) {
        mean[voxel] = values[i];
      } else if constexpr (!std::is_integral_v<T>) {
        mean[voxel] += (align(values[i], mean[voxel]) - mean[voxel]) / count[voxel];
      }
    }
    return mean;
  }
};

void average_fields(const Cloud& cloud, const VoxelMembers& members, const KeptFields& kept, Cloud& result) {
  for_each_kept_field(kept, [&](auto field) {
    const bool has_any_sign = static_cast<const void*>(&(cloud.*field)) == &cloud.normals;
    result.*field = members.means(cloud.*field, [has_any_sign](const auto& value, const auto& mean) {
      using Value = std::decay_t<decltype(value)>;
      if constexpr (std::is_same_v<Value, Eigen::Vector3f>) {
        if (has_any_sign && value.dot(mean) < 0) return Value(-value);
      }
      return value;
    });
  });
  for (Eigen::Vector3f& normal : result.normals) normal.normalize();
}

Cloud filtered(const Cloud& cloud, double size, const KeptFields& kept, Grid::Origin origin) {
  require_within("voxel_size", size, 1e-12, largest_voxel_size);
  bool has_fields = false;
  for_each_kept_field(kept, [&](auto field) { has_fields = has_fields || !(cloud.*field).empty(); });
  VoxelMembers members;
  if (has_fields) members.voxel_of_point.assign(cloud.size(), no_voxel);

  const std::size_t expected = std::min<std::size_t>(cloud.size(), 8000);
  Grid grid(size, center_of(cloud), expected, origin);
  std::vector<PositionSum> sums(expected);
  const Eigen::Vector3d* points = cloud.points.data();
  grid.for_each(points, cloud.size(), [&](std::size_t i, std::uint32_t voxel) {
    if (voxel == sums.size()) sums.resize(2 * sums.size());
    PositionSum& sum = sums[voxel];
    sum = {sum.x + points[i].x(), sum.y + points[i].y(), sum.z + points[i].z(), sum.count + 1};
    if (has_fields) members.voxel_of_point[i] = voxel;
  });
  sums.resize(members.voxels = grid.size());

  Cloud result;
  result.points.resize(sums.size());
  for (std::size_t voxel = 0; voxel < sums.size(); ++voxel) {
    result.points[voxel] = Eigen::Vector3d(sums[voxel].x, sums[voxel].y, sums[voxel].z) / sums[voxel].count;
  }
  average_fields(cloud, members, kept, result);
  return result;
}

void check_for_thinning(const Cloud& cloud) {
  check_field_sizes(cloud);
  if (cloud.size() >= no_voxel) throw std::invalid_argument("a cloud can hold 4.2 billion points at most");
}

}  // namespace

Cloud voxel_filter(const Cloud& cloud, double size) {
  check_for_thinning(cloud);
  return filtered(cloud, size, all_fields, Grid::Origin::point);
}

Cloud thinned(const Cloud& cloud, double size, const KeptFields& kept) {
  check_for_thinning(cloud);
  if (size != 0) return filtered(cloud, size, kept, Grid::Origin::non_return);
  std::vector<std::uint32_t> returns;
  returns.reserve(cloud.size());
  for (std::uint32_t i = 0; i < cloud.size(); ++i) {
    if (is_return(cloud.points[i])) returns.push_back(i);
  }
  return selected(cloud, returns, kept);
}

void require_returns(const Cloud& cloud, const std::string& name) {
  if (std::any_of(cloud.points.begin(), cloud.points.end(), is_return)) return;
  throw std::invalid_argument(name +
                              (cloud.empty() ? " has no points" : " has only points at (0, 0, 0) or not finite"));
}

Cloud selected(const Cloud& cloud, const std::vector<std::uint32_t>& indices, const KeptFields& kept) {
  Cloud result;
  const auto select = [&](auto field) {
    if ((cloud.*field).empty()) return;
    (result.*field).reserve(indices.size());
    for (const std::uint32_t index : indices) (result.*field).push_back((cloud.*field)[index]);
  };
  select(&Cloud::points);
  for_each_kept_field(kept, select);
  return result;
}

}  // namespace scanfactor
