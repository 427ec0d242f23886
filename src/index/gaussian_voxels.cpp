#include "index/gaussian_voxels.hpp"

#include "common/linear_algebra.hpp"
#include "common/median.hpp"
#include "common/simd/convert.hpp"

namespace scanfactor {
namespace {

/// Sums over one voxel's points, taken from the first of them so that nothing cancels.
struct GaussianSums {
  Row first;
  Eigen::Array4d offsets = Eigen::Array4d::Zero();  ///< The last counts the points.
  Eigen::Array4d diagonal = Eigen::Array4d::Zero(), off_diagonal = Eigen::Array4d::Zero();
};

Eigen::Array4d to_array(const Row& row) { return Eigen::Array4f::Map(&row.x).cast<double>(); }

/// By the numbers that the points' cells get in `table`, less one.
std::vector<GaussianSums> sum_by_voxel(const Row* points, const SymmetricRows* covariances, std::size_t count,
                                       VoxelTable& table) {
  const std::vector<std::int32_t> numbers = table.insert_cells_of(points, count);
  std::vector<GaussianSums> voxels(table.size());
  for (std::size_t i = count; i-- > 0;) voxels[numbers[i] - 1].first = points[i];
  for (std::size_t i = 0; i < count; ++i) {
    GaussianSums& voxel = voxels[numbers[i] - 1];
    const Eigen::Array4d d = to_array(points[i]) - to_array(voxel.first);
    voxel.offsets += Eigen::Array4d(d.x(), d.y(), d.z(), 1);
    if (covariances != nullptr) {
      voxel.diagonal += to_array(covariances[i].diagonal);
      voxel.off_diagonal += to_array(covariances[i].off_diagonal);
    } else {
      voxel.diagonal += d * d;
      voxel.off_diagonal += Eigen::Array4d(d.x() * d.y(), d.x() * d.z(), d.y() * d.z(), 0);
    }
  }
  return voxels;
}

}  // namespace

GaussianVoxels::GaussianVoxels(double resolution, std::size_t count)
    : table(resolution, std::min<std::size_t>(count / 3, 8192)),
      means(1),
      matrices(1, to_rows(Eigen::Matrix3d::Identity())) {}

GaussianVoxels::GaussianVoxels(const Row* points, const SymmetricRows* covariances, std::size_t count,
                               const Recipe& recipe)
    : GaussianVoxels(recipe.resolution, count) {
  const bool averages = recipe.averages_covariances;
  const std::vector<GaussianSums> voxels = sum_by_voxel(points, averages ? covariances : nullptr, count, table);
  if (!averages) table = VoxelTable(recipe.resolution, voxels.size());  // Some are left out.
  means.reserve(voxels.size() + 1);
  matrices.reserve(voxels.size() + 1);
  const double min_variance = std::pow(min_deviation * recipe.resolution, 2);
  std::vector<double> smallest_variances;
  for (const auto& [first, offsets, on, off] : voxels) {
    const double members = offsets.w();
    if (!averages && members < min_points_for_spread) continue;
    const Eigen::Vector3d offset = offsets.head<3>() / members;
    Eigen::Matrix3d matrix;
    matrix << on.x(), off.x(), off.y(), off.x(), on.y(), off.z(), off.y(), off.z(), on.z();
    matrix *= 1 / members;
    if (!averages) {
      matrix = (matrix - offset * offset.transpose()) * (members / (members - 1));
      table.insert(table.cell_of(first));
    }
    if (recipe.regularization > 0) {
      const Eigensystem<3> axes = principal_axes(matrix);
      const Eigen::Vector3d variances =
          axes.values.cwiseMax(std::max(recipe.regularization * axes.values[2], min_variance));
      matrix = axes.vectors * variances.cwiseInverse().asDiagonal() * axes.vectors.transpose();
      smallest_variances.push_back(variances[0]);
    }
    means.push_back(to_row(to_vector(first) + offset));
    matrices.push_back(to_rows(matrix));
  }
  if (!smallest_variances.empty()) thickness = median(std::move(smallest_variances));
  if (recipe.squared_reach > 0) neighbors.emplace(table, recipe.squared_reach);
}

}  // namespace scanfactor
