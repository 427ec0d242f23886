#include "map/voxel_levels.hpp"

#include "common/parallel.hpp"
#include "common/simd/convert.hpp"

namespace scanfactor {
namespace {

/// A surface voxel stops changing at this weight, or the map would creep along with the errors of a still sensor.
/// Less would keep the noise of the first few points, which are mostly seen from afar.
constexpr float settled_weight = 100;
/// What a point weighs if its normal cannot be believed at all. One that can weighs 1 more.
constexpr float least_weight = 0.1F;

using Four = Eigen::Array4f;
inline Eigen::Map<Four, Eigen::Aligned16> four(Row& row) { return Four::MapAligned(&row.x); }
inline Four four(const Row& row) { return Four::MapAligned(&row.x); }

/// `w` is 1 for a point, and 0 for a direction.
inline Four applied(const Eigen::Matrix4f& T, const Row& v, float w) {
  return T.col(0) * v.x + T.col(1) * v.y + T.col(2) * v.z + T.col(3) * w;
}

/// shape = keep shape + take v v', where `v.w` is 0.
inline void blend(SymmetricRows& shape, float keep, const Four& v, float take) {
  const Four taken = take * v;
  four(shape.diagonal) = keep * four(shape.diagonal) + taken * v;
  Row& off = shape.off_diagonal;
  off.x = keep * off.x + taken[0] * v[1], off.y = keep * off.y + taken[0] * v[2],
  off.z = keep * off.z + taken[1] * v[2];
}

/// Moves the mean toward a point of this weight, and gives the offset and the share of it that was taken.
inline std::pair<Four, float> pull(Row& mean, const Row& point, float weight) {
  const float share = weight / (mean.w + weight);
  const Four offset = (four(point) - four(mean)) * Four(1, 1, 1, 0);
  four(mean) += share * offset + weight * Four(0, 0, 0, 1);
  return {offset, share};
}

/// Each point's voxel, which is opened if need be.
std::vector<std::int32_t> voxels_for(const std::vector<Row>& points, VoxelBricks& table) {
  std::vector<std::int32_t> voxels = table.find_cells_of(points);
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (voxels[i] == VoxelTable::none) voxels[i] = table.insert(table.cell_of(points[i]));
  }
  return voxels;
}

/// Calls `add(i, mean, shape)` with each of the voxels.
template <class Add>
__attribute__((flatten)) void for_each_voxel(const std::vector<std::int32_t>& voxels, std::uint32_t insertion,
                                             MapLevel& level, const Add& add) {
  constexpr std::size_t ahead = 12;  // A large map is in no cache.
  level.means.resize(level.table.size() + 1);
  level.shapes.resize(level.means.size());
  level.last_insertions.resize(level.means.size());
  for (std::size_t i = 0; i < voxels.size(); ++i) {
    const std::int32_t voxel = voxels[i], later = voxels[std::min(i + ahead, voxels.size() - 1)];
    __builtin_prefetch(&level.means[later]), __builtin_prefetch(&level.shapes[later]);
    level.last_insertions[voxel] = insertion;
    add(i, level.means[voxel], level.shapes[voxel]);
  }
}

/// Each level's voxels hold four times as many points as the last one's, and need no more than some. But a point that
/// opens one of the `finest`, whose numbers were up to `known`, may be the only one there.
std::vector<Row> points_for_level(std::size_t level, const std::vector<Row>& points,
                                  const std::vector<std::int32_t>& finest, std::int32_t known) {
  const std::size_t stride = (std::size_t{1} << level) - 1;
  std::vector<Row> chosen(points.size());
  std::size_t count = 0;
  for (std::size_t i = 0, next = 0; i < points.size(); ++i) {
    chosen[count] = points[i];
    count += static_cast<std::size_t>(i == next) | static_cast<std::size_t>(finest[i] > known);
    next += i == next ? stride : 0;
    known = std::max(known, finest[i]);
  }
  chosen.resize(count);
  return chosen;
}

/// Leaves the voxels that `keeps(number)`, less `shift`, which is a whole number of bricks.
template <class Keeps>
void filter(MapLevel& level, const Keeps& keeps, const Eigen::Vector3d& shift) {
  std::vector<std::int32_t> new_numbers(level.means.size());
  std::int32_t kept = 0;
  for (std::size_t voxel = 1; voxel < level.means.size(); ++voxel) {
    if (keeps(voxel)) new_numbers[voxel] = ++kept;
  }
  if (static_cast<std::size_t>(kept) == level.table.size() && shift.isZero(0)) return;
  level.table =
      level.table.renumbered(new_numbers, to_row((shift / (VoxelBricks::step * level.resolution)).array().round()));
  for (std::size_t voxel = 1; voxel < new_numbers.size(); ++voxel) {
    const std::int32_t number = new_numbers[voxel];
    if (number == VoxelTable::none) continue;
    level.means[number] = to_row(to_vector(level.means[voxel]) - shift, level.means[voxel].w);
    level.shapes[number] = level.shapes[voxel];
    level.last_insertions[number] = level.last_insertions[voxel];
  }
  const auto shrink = [&](auto& values) {
    values.resize(kept + 1);
    if (values.capacity() > 3 * values.size()) values.shrink_to_fit();
  };
  shrink(level.means), shrink(level.shapes), shrink(level.last_insertions);
}

/// The voxels keep their weights, so that what was seen often is not overwritten by the next scan.
MapLevel regridded(const MapLevel& old, double resolution, bool holds_spreads) {
  MapLevel level(resolution);
  const std::vector<Row> means(old.means.begin() + 1, old.means.end());
  const std::vector<std::int32_t> voxels = voxels_for(means, level.table);
  for_each_voxel(voxels, 0, level, [&](std::size_t i, Row& mean, SymmetricRows& shape) {
    const auto [offset, share] = pull(mean, means[i], means[i].w);
    blend(shape, 1 - share, offset, holds_spreads ? (1 - share) * share : 0);
    four(shape.diagonal) += share * four(old.shapes[i + 1].diagonal);
    four(shape.off_diagonal) += share * four(old.shapes[i + 1].off_diagonal);
  });
  for (std::size_t i = 0; i < voxels.size(); ++i)
    level.last_insertions[voxels[i]] = std::max(level.last_insertions[voxels[i]], old.last_insertions[i + 1]);
  return level;
}

}  // namespace

VoxelLevels::VoxelLevels(double spacing) {
  for (int level = 0; level < levels; ++level) levels_.emplace_back(std::ldexp(spacing, level));
}

void VoxelLevels::add(const ScanData& scan, const Pose& T_world_scan) {
  if (is_empty()) origin_ = T_world_scan.translation();
  ++insertions_;
  Eigen::Matrix4f T = relative(T_world_scan).matrix().cast<float>();
  T.row(3).setZero();
  std::vector<Row> points(scan.size());
  for (std::size_t i = 0; i < points.size(); ++i) four(points[i]) = applied(T, scan.tree().points()[i], 1);
  const auto known = static_cast<std::int32_t>(levels_[0].table.size());
  const std::vector<std::int32_t> finest = voxels_for(points, levels_[0].table);
  const std::vector<Row>& normals = scan.normals();

  parallel_for(levels, [&](std::size_t number) {
    MapLevel& level = levels_[number];
    if (number == 0) {
      return for_each_voxel(finest, insertions_, level, [&](std::size_t i, Row& mean, SymmetricRows& shape) {
        if (mean.w >= settled_weight) return;
        const float share = pull(mean, points[i], least_weight + normals[i].w).second;
        blend(shape, 1 - share, applied(T, normals[i], 0), share);
      });
    }
    const std::vector<Row> chosen = points_for_level(number, points, finest, known);
    for_each_voxel(voxels_for(chosen, level.table), insertions_, level,
                   [&](std::size_t i, Row& mean, SymmetricRows& shape) {
                     const auto [offset, share] = pull(mean, chosen[i], 1);  // Welford's update.
                     blend(shape, 1 - share, offset, (1 - share) * share);
                   });
  });
}

void VoxelLevels::keep_around(const Eigen::Vector3d& centre, double radius) {
  const double largest = VoxelBricks::step * levels_.back().resolution;
  const Eigen::Vector3d middle = axes_.transpose() * (centre - origin_);
  const Eigen::Vector3d shift = (middle / largest).array().round() * largest;
  parallel_for(levels, [&](std::size_t number) {
    MapLevel& level = levels_[number];
    const auto is_near = [&](std::size_t voxel) {
      return (to_vector(level.means[voxel]) - middle).norm() <= radius + 2 * level.resolution;
    };
    filter(level, is_near, shift);
  });
  origin_ += axes_ * shift;
}

void VoxelLevels::resize(double spacing) {
  const int coarser = static_cast<int>(std::floor(std::log2(spacing / this->spacing())));
  std::vector<MapLevel> resized = {regridded(levels_[0], spacing, false)};
  for (int level = 1; level < levels; ++level)
    resized.push_back(regridded(levels_[std::clamp(level + coarser, 1, levels - 1)], std::ldexp(spacing, level), true));
  levels_ = std::move(resized);
}

void VoxelLevels::move(const Pose& T_new_old) {
  origin_ = T_new_old * origin_;
  axes_ = T_new_old.linear() * axes_;
}

void VoxelLevels::keep_latest(std::size_t insertions) {
  parallel_for(levels, [&](std::size_t number) {
    MapLevel& level = levels_[number];
    const auto is_recent = [&](std::size_t voxel) { return insertions_ - level.last_insertions[voxel] < insertions; };
    filter(level, is_recent, Eigen::Vector3d::Zero());
  });
}

Pose VoxelLevels::relative(const Pose& T_world_x) const {
  Pose T = T_world_x;
  T.translation() = axes_.transpose() * (T.translation() - origin_);
  T.linear() = axes_.transpose() * T.linear();
  return T;
}

std::size_t VoxelLevels::memory_bytes() const {
  std::size_t bytes = 0;
  for (const MapLevel& level : levels_)
    bytes += level.table.memory_bytes() + bytes_in(level.means, level.shapes, level.last_insertions);
  return bytes;
}

}  // namespace scanfactor
