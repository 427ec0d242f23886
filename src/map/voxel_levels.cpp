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

Row applied(const Motion& T, const Row& v, float shift) {
  const auto along = [&](const Row& row) { return row.x * v.x + row.y * v.y + row.z * v.z + row.w * shift; };
  return {along(T.x), along(T.y), along(T.z), v.w};
}

Row between(const Row& from, const Row& to) { return {to.x - from.x, to.y - from.y, to.z - from.z}; }

/// a = keep a + take b
inline void blend(Row& a, float keep, const Row& b, float take) {
  a = {keep * a.x + take * b.x, keep * a.y + take * b.y, keep * a.z + take * b.z, a.w};
}

/// shape = keep shape + take v v'
inline void blend(SymmetricRows& shape, float keep, const Row& v, float take) {
  blend(shape.diagonal, keep, {v.x * v.x, v.y * v.y, v.z * v.z}, take);
  blend(shape.off_diagonal, keep, {v.x * v.y, v.x * v.z, v.y * v.z}, take);
}

std::size_t voxel_for(const Row& point, std::uint32_t insertion, MapLevel& level) {
  const std::size_t voxel = level.table.insert(level.table.cell_of(point));
  if (voxel == level.means.size()) {
    level.means.push_back({point.x, point.y, point.z, 0});
    level.shapes.emplace_back();
    level.last_insertions.emplace_back();
  }
  level.last_insertions[voxel] = insertion;
  return voxel;
}

void add_surface_point(const Row& point, const Row& normal, std::uint32_t insertion, MapLevel& level) {
  const std::size_t voxel = voxel_for(point, insertion, level);
  Row& mean = level.means[voxel];
  if (mean.w >= settled_weight) return;
  const float weight = least_weight + normal.w;
  const float share = weight / (mean.w += weight);
  blend(mean, 1, between(mean, point), share);
  blend(level.shapes[voxel], 1 - share, normal, share);
}

/// Welford's update.
void add_spread_point(const Row& point, std::uint32_t insertion, MapLevel& level) {
  const std::size_t voxel = voxel_for(point, insertion, level);
  Row& mean = level.means[voxel];
  const float share = 1 / ++mean.w;
  const Row offset = between(mean, point);
  blend(mean, 1, offset, share);
  blend(level.shapes[voxel], 1 - share, offset, (1 - share) * share);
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

}  // namespace

VoxelLevels::VoxelLevels(double spacing) {
  for (int level = 0; level < levels; ++level) levels_.emplace_back(std::ldexp(spacing, level));
}

void VoxelLevels::add(const ScanData& scan, const Pose& T_world_scan) {
  if (is_empty()) origin_ = T_world_scan.translation();
  ++insertions_;
  const Motion T = to_motion(relative(T_world_scan));
  const std::vector<Row>& normals = scan.normals();
  std::vector<Row> points(scan.size());
  for (std::size_t i = 0; i < points.size(); ++i) points[i] = applied(T, scan.tree().points()[i], 1);
  std::vector<bool> opens_a_voxel(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    const std::size_t voxels = levels_[0].table.size();
    add_surface_point(points[i], applied(T, normals[i], 0), insertions_, levels_[0]);
    opens_a_voxel[i] = levels_[0].table.size() > voxels;
  }
  parallel_for(levels - 1, [&](std::size_t below) {
    // Each level's voxels hold four times as many points as the last one's, and need no more than some. But a point
    // in a new place may be the only one there.
    const std::size_t stride = (std::size_t{2} << below) - 1;
    for (std::size_t i = 0, next = 0; i < points.size(); ++i) {
      if (i == next || opens_a_voxel[i]) add_spread_point(points[i], insertions_, levels_[below + 1]);
      if (i == next) next += stride;
    }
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

void VoxelLevels::turn(const Eigen::Vector3d& centre, const Eigen::Matrix3d& R) {
  origin_ = centre + R * (origin_ - centre);
  axes_ = R * axes_;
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
