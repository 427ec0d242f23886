#include "scanfactor/voxel_map.hpp"

#include "cloud/scale.hpp"
#include "common/linear_algebra.hpp"
#include "common/parallel.hpp"
#include "common/require.hpp"
#include "common/se3.hpp"
#include "common/simd/convert.hpp"
#include "map/voxel_levels.hpp"

namespace scanfactor {
namespace {

/// Each voxel's mean, with the direction that its normals share most.
Cloud surfels_of(const VoxelLevels& map) {
  const MapLevel& level = map.level(0);
  Cloud cloud;
  cloud.points.resize(level.table.size());
  cloud.normals.resize(cloud.size());
  parallel_for_blocks(cloud.size(), 1024, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      cloud.points[i] = map.origin() + map.axes() * to_vector(level.means[i + 1]);
      cloud.normals[i] = (map.axes() * principal_axes(to_matrix(level.shapes[i + 1])).vectors.col(2)).cast<float>();
    }
  });
  return cloud;
}

}  // namespace

struct VoxelMap::State {
  VoxelLevels& changed() {
    snapshot = std::make_shared<Lazy<Scan>>();
    return levels;
  }

  VoxelLevels levels;
  std::shared_ptr<const Lazy<Scan>> snapshot = std::make_shared<Lazy<Scan>>();
};

const VoxelLevels& VoxelLevels::of(const VoxelMap& map) { return map.state_->levels; }
VoxelLevels& VoxelLevels::changing(VoxelMap& map) { return map.state_->changed(); }

VoxelMap::VoxelMap(double voxel_size) {
  require_within("voxel_size", voxel_size, 1e-12, largest_voxel_size);
  state_ = std::make_unique<State>(State{VoxelLevels(voxel_size)});
}

VoxelMap::VoxelMap(const VoxelMap& other) : state_(std::make_unique<State>(*other.state_)) {}

VoxelMap& VoxelMap::operator=(const VoxelMap& other) {
  if (this != &other) state_ = std::make_unique<State>(*other.state_);
  return *this;
}

VoxelMap::VoxelMap(VoxelMap&&) noexcept = default;
VoxelMap& VoxelMap::operator=(VoxelMap&&) noexcept = default;
VoxelMap::~VoxelMap() = default;

void VoxelMap::insert(const Scan& scan, const Pose& T_world_scan) {
  made_rigid(T_world_scan, "T_world_scan");
  const ScanData& data = *ScanData::of(scan);
  state_->changed().add(data, T_world_scan * translation_by(data.origin()));
}

void VoxelMap::forget_beyond(const Eigen::Vector3d& center, double radius) {
  require_option(true, "center", center.sum(), "finite");
  require_not_negative("radius", radius);
  state_->changed().keep_around(center, radius);
}

void VoxelMap::forget_older_than(std::size_t insertions) { state_->changed().keep_latest(insertions); }

Scan VoxelMap::scan() const {
  return state_->snapshot->get([&] {
    const Cloud surfels = surfels_of(state_->levels);
    return ScanData::as_scan(
        std::make_shared<ScanData>(surfels, center_of(surfels), voxel_size(), ScanOptions().neighbors));
  });
}

std::size_t VoxelMap::size() const { return state_->levels.level(0).table.size(); }
double VoxelMap::voxel_size() const { return state_->levels.spacing(); }
std::size_t VoxelMap::memory_bytes() const { return state_->levels.memory_bytes(); }

}  // namespace scanfactor
