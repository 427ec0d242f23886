#include "scan/lazy_voxels.hpp"

#include <numeric>

#include "common/parallel.hpp"
#include "scan/scan_data.hpp"

namespace scanfactor {
namespace {

auto lanes_of(const Row& row) { return Eigen::Array4f::MapAligned(&row.x); }
auto lanes_of(Row& row) { return Eigen::Array4f::MapAligned(&row.x); }

}  // namespace

LazyVoxels::LazyVoxels(const ScanData& scan, double resolution)
    : scan_(scan), map_(resolution, scan.size()), averaged_(list_points()) {
  map_.means.resize(first_.size());
  map_.matrices.resize(first_.size());
  averaged_.mark_made(VoxelTable::none);
}

std::size_t LazyVoxels::list_points() {
  next_ = map_.table.insert_cells_of(scan_.tree().points().data(), scan_.size());
  first_.assign(map_.table.size() + 1, -1);
  for (auto i = static_cast<std::int32_t>(next_.size()); i-- > 0;) next_[i] = std::exchange(first_[next_[i]], i);
  return first_.size();
}

void LazyVoxels::fit_normals_in(const std::int32_t* voxels, std::size_t count) const {
  const LazyNormals& normals = scan_.lazy_normals();
  std::int32_t points[run_size];
  std::size_t found = 0;
  for (std::size_t i = 0; i < count; ++i) {
    for (std::int32_t point = first_[voxels[i]]; point >= 0; point = next_[point]) {
      points[found++] = point;
      if (found == run_size) normals.fit(points, std::exchange(found, 0));
    }
  }
  normals.fit(points, found);
}

void LazyVoxels::average_missing(const std::int32_t* voxels, std::size_t count) const {
  const Row* const points = scan_.tree().points().data();
  const SymmetricRows* const own = scan_.has_own_covariances() ? scan_.covariances().data() : nullptr;
  const Row* const normals = own == nullptr ? scan_.lazy_normals().rows() : nullptr;
  const auto fit_normals = [&](const std::int32_t* missing, std::size_t found) {
    if (own == nullptr) fit_normals_in(missing, found);
  };
  averaged_.make_missing(voxels, count, fit_normals, [&](std::size_t /*place*/, std::int32_t voxel) {
    // Offsets from the first point, so that nothing cancels.
    const Eigen::Array4f first = lanes_of(points[first_[voxel]]);
    Eigen::Array4f offsets = Eigen::Array4f::Zero(), diagonal = offsets, off_diagonal = offsets;
    float members = 0;
    for (std::int32_t point = first_[voxel]; point >= 0; point = next_[point], ++members) {
      const SymmetricRows covariance = own != nullptr ? own[point] : disc_across(normals[point]);
      const auto lanes = [](const Row& row) { return Eigen::Array4f(row.x, row.y, row.z, 0); };
      offsets += lanes_of(points[point]) - first;
      diagonal += lanes(covariance.diagonal), off_diagonal += lanes(covariance.off_diagonal);
    }
    lanes_of(map_.means[voxel]) = first + offsets / members;
    lanes_of(map_.matrices[voxel].diagonal) = diagonal / members;
    lanes_of(map_.matrices[voxel].off_diagonal) = off_diagonal / members;
  });
}

void LazyVoxels::average_all() const {
  if (averaged_.is_complete()) return;
  parallel_for_blocks(first_.size(), run_size, [&](std::size_t begin, std::size_t end) {
    std::int32_t voxels[run_size];
    std::iota(voxels, voxels + run_size, static_cast<std::int32_t>(begin));
    average(voxels, end - begin);
  });
  averaged_.mark_complete();
}

}  // namespace scanfactor
