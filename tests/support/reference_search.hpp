// Plain searches for the reference costs.
#pragma once

#include <Eigen/Eigenvalues>
#include <array>
#include <nanoflann.hpp>
#include <unordered_map>
#include <vector>

#include "common/simd/convert.hpp"
#include "scan/scan_data.hpp"

namespace scanfactor::fixtures {

inline std::vector<Eigen::Vector3d> points_of(const ScanData& scan) {
  std::vector<Eigen::Vector3d> points;
  points.reserve(scan.size());
  for (std::size_t i = 0; i < scan.size(); ++i) points.emplace_back(scan.origin() + to_vector(scan.tree().points()[i]));
  return points;
}

inline std::vector<Eigen::Matrix3d> covariances_of(const ScanData& scan) {
  std::vector<Eigen::Matrix3d> covariances;
  covariances.reserve(scan.size());
  for (std::size_t i = 0; i < scan.size(); ++i) covariances.push_back(to_matrix(scan.covariances()[i]));
  return covariances;
}

class ReferenceTree {
 public:
  explicit ReferenceTree(std::vector<Eigen::Vector3d> all) : points(std::move(all)), tree_(3, *this) {}

  template <std::size_t count>
  std::array<std::size_t, count> nearest(const Eigen::Vector3d& query) const {
    std::array<std::size_t, count> indices{};
    std::array<double, count> squared_distances{};
    tree_.knnSearch(query.data(), count, indices.data(), squared_distances.data());
    return indices;
  }

  std::size_t kdtree_get_point_count() const { return points.size(); }
  double kdtree_get_pt(std::size_t point, std::size_t axis) const { return points[point].data()[axis]; }
  template <class Box>
  bool kdtree_get_bbox(Box& /*box*/) const {
    return false;
  }

  const std::vector<Eigen::Vector3d> points;

 private:
  using Metric = nanoflann::L2_Simple_Adaptor<double, ReferenceTree, double, std::size_t>;
  nanoflann::KDTreeSingleIndexAdaptor<Metric, ReferenceTree, 3, std::size_t> tree_;
};

class ReferenceVoxels {
 public:
  struct Voxel {
    std::vector<std::size_t> members;
    Eigen::Vector3d mean = Eigen::Vector3d::Zero();
    Eigen::Matrix3d covariance = Eigen::Matrix3d::Zero();
    Eigen::Matrix3d inverse;
    double smallest_variance = 0;
  };

  ReferenceVoxels(const ScanData& scan, double resolution, bool averaged, double regularization)
      : origin_(scan.origin()), resolution_(resolution) {
    const std::vector<Eigen::Vector3d> points = points_of(scan);
    const std::vector<Eigen::Matrix3d> own = covariances_of(scan);
    Map all;
    for (std::size_t i = 0; i < points.size(); ++i) all[cell_of(points[i])].members.push_back(i);
    for (auto& [cell, voxel] : all) {
      const auto count = static_cast<double>(voxel.members.size());
      if (!averaged && count < 5) continue;
      for (const std::size_t i : voxel.members) voxel.mean += points[i] / count;
      for (const std::size_t i : voxel.members) {
        const Eigen::Vector3d offset = points[i] - voxel.mean;
        voxel.covariance += averaged ? Eigen::Matrix3d(own[i] / count) : offset * offset.transpose() / (count - 1);
      }
      const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> axes(voxel.covariance);
      const Eigen::Vector3d variances =
          axes.eigenvalues().cwiseMax(regularization * axes.eigenvalues()[2]).cwiseMax(1e-6 * resolution * resolution);
      voxel.inverse = axes.eigenvectors() * variances.cwiseInverse().asDiagonal() * axes.eigenvectors().transpose();
      voxel.smallest_variance = variances[0];
      voxels[cell] = voxel;
    }
  }

  Eigen::Vector3i cell_of(const Eigen::Vector3d& point) const {
    return ((point - origin_) / resolution_).array().round().cast<int>();
  }

  const Voxel* find(const Eigen::Vector3i& cell) const {
    const auto found = voxels.find(cell);
    return found == voxels.end() ? nullptr : &found->second;
  }

  struct Hash {
    std::size_t operator()(const Eigen::Vector3i& cell) const {
      return cell.x() * std::size_t{73856093} ^ cell.y() * std::size_t{19349669} ^ cell.z() * std::size_t{83492791};
    }
  };
  using Map = std::unordered_map<Eigen::Vector3i, Voxel, Hash>;
  Map voxels;

 private:
  Eigen::Vector3d origin_;
  double resolution_;
};

}  // namespace scanfactor::fixtures
