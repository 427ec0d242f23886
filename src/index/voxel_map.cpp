#include "index/voxel_map.hpp"

#include <Eigen/Eigenvalues>

#include "simd/convert.hpp"
#include "support/median.hpp"

namespace scanfactor {
namespace {

/// Sums over one voxel's points, taken from the first of them so that nothing cancels.
struct VoxelSums {
  Row cell;
  Eigen::Vector3d first;
  Eigen::Vector3d offsets = Eigen::Vector3d::Zero();
  Eigen::Matrix3d matrices = Eigen::Matrix3d::Zero();
  double count = 0;
};

std::vector<VoxelSums> sum_by_voxel(const Row* points, const SymmetricRows* covariances, std::size_t count,
                                    double resolution) {
  VoxelTable table(resolution);
  std::vector<VoxelSums> voxels;
  for (std::size_t i = 0; i < count; ++i) {
    const Row cell = table.cell_of(points[i]);
    const std::size_t number = table.insert(cell);
    if (number > voxels.size()) voxels.push_back({cell, to_vector(points[i])});
    VoxelSums& voxel = voxels[number - 1];
    const Eigen::Vector3d offset = to_vector(points[i]) - voxel.first;
    voxel.offsets += offset;
    voxel.matrices += covariances != nullptr ? to_matrix(covariances[i]) : Eigen::Matrix3d(offset * offset.transpose());
    ++voxel.count;
  }
  return voxels;
}

}  // namespace

VoxelMap::VoxelMap(const Row* points, const SymmetricRows* covariances, std::size_t count, const Recipe& recipe)
    : table(recipe.resolution), means(1), matrices(1, to_rows(Eigen::Matrix3d::Identity())) {
  const bool averages = recipe.averages_covariances;
  const double min_variance = std::pow(min_deviation * recipe.resolution, 2);
  std::vector<double> smallest_variances;
  for (const VoxelSums& voxel : sum_by_voxel(points, averages ? covariances : nullptr, count, recipe.resolution)) {
    if (!averages && voxel.count < min_points_for_spread) continue;
    const Eigen::Vector3d offset = voxel.offsets / voxel.count;
    Eigen::Matrix3d matrix = voxel.matrices / voxel.count;
    if (!averages) matrix = (matrix - offset * offset.transpose()) * voxel.count / (voxel.count - 1);
    if (recipe.regularization > 0) {
      Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> axes;
      axes.computeDirect(matrix);
      const Eigen::Vector3d variances =
          axes.eigenvalues().cwiseMax(std::max(recipe.regularization * axes.eigenvalues()[2], min_variance));
      matrix = axes.eigenvectors() * variances.cwiseInverse().asDiagonal() * axes.eigenvectors().transpose();
      smallest_variances.push_back(variances[0]);
    }
    table.insert(voxel.cell);
    means.push_back(to_row(voxel.first + offset));
    matrices.push_back(to_rows(matrix));
  }
  if (!smallest_variances.empty()) thickness = median(std::move(smallest_variances));
}

}  // namespace scanfactor
