#include "cloud/thinning.hpp"

#include <optional>
#include <stdexcept>
#include <type_traits>
#include <utility>

#include "cloud/fields.hpp"
#include "cloud/grid.hpp"
#include "cloud/scale.hpp"
#include "cloud/voxel_sums.hpp"
#include "common/heap.hpp"
#include "common/parallel.hpp"
#include "common/require.hpp"

namespace scanfactor {
namespace {

template <class Visit>
void for_each_kept_field(const KeptFields& kept, const Visit& visit) {
  if (kept.appearance) visit(&Cloud::intensities), visit(&Cloud::colors);
  if (kept.times) visit(&Cloud::times);
  if (kept.rings) visit(&Cloud::rings);
  if (kept.surface) visit(&Cloud::normals), visit(&Cloud::covariances);
}

struct VoxelMembers {
  std::vector<std::uint32_t> voxel_of_point;
  std::size_t voxels = 0;

  /// `align` may turn a value to suit the mean.
  template <class T, class Align>
  std::vector<T> means(const std::vector<T>& values, const Align& align) const {
    if (values.empty()) return {};
    std::vector<T> mean(voxels);
    std::vector<float> count(voxels);
    for (std::size_t i = 0; i < values.size(); ++i) {
      const std::uint32_t voxel = voxel_of_point[i];
      if (voxel == Grid::no_cell) continue;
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

Cloud filtered(const Cloud& cloud, double size, KeptFields kept, Grid::Origin origin, const Crop* crop = nullptr) {
  require_within("voxel_size", size, 1e-12, largest_voxel_size);
  keep_freed_memory();
  const bool sums_times = std::exchange(kept.times, false) && !cloud.times.empty();
  bool has_fields = false;
  for_each_kept_field(kept, [&](auto field) { has_fields = has_fields || !(cloud.*field).empty(); });
  VoxelMembers members;
  if (has_fields) members.voxel_of_point.resize(cloud.size());

  // The parts do not depend on the number of threads, so neither do the sums.
  constexpr std::size_t points_in_a_part = 32768;
  std::vector<std::optional<VoxelSums>> parts(crop != nullptr ? 1 + cloud.size() / points_in_a_part : 1);
  // Growing costs as much as the points so far, and room to spare costs only its zeros.
  const std::size_t expected = std::min<std::size_t>(
      cloud.size(), parts.size() > 1 ? 8000 : std::clamp<std::size_t>(cloud.size() / 4, 16000, 32000));
  const Eigen::Vector3d center = center_of(cloud);
  const auto sum_part = [&](std::size_t i) {
    parts[i].emplace(cloud, Grid(size, center, expected, origin), sums_times);
    parts[i]->add(cloud.size() * i / parts.size(), cloud.size() * (i + 1) / parts.size(), crop,
                  has_fields ? members.voxel_of_point.data() : nullptr);
  };
  // One part is no step of long work, and so reports no progress.
  parts.size() == 1 ? sum_part(0) : parallel_for(parts.size(), sum_part);
  for (std::size_t i = 1; i < parts.size(); ++i) parts[0]->add(*parts[i]);
  Cloud result = parts[0]->means();
  members.voxels = result.size();
  average_fields(cloud, members, kept, result);
  return result;
}

void check_for_thinning(const Cloud& cloud) {
  check_field_sizes(cloud);
  if (cloud.size() >= Grid::no_cell) throw std::invalid_argument("a cloud can hold 4.2 billion points at most");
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

Cloud cropped_and_thinned(const Cloud& cloud, const Crop& crop, double size, bool keeps_times) {
  check_for_thinning(cloud);
  return filtered(cloud, size, {false, keeps_times}, Grid::Origin::non_return, &crop);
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
