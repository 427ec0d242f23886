#include <pcl/filters/voxel_grid.h>
#include <pcl/registration/gicp.h>
#include <pcl/registration/ndt.h>

#include "contest.hpp"

namespace {

using Points = pcl::PointCloud<pcl::PointXYZ>;

Points::Ptr converted(const std::vector<Eigen::Vector3d>& points) {
  auto cloud = pcl::make_shared<Points>();
  for (const Eigen::Vector3d& point : points) cloud->emplace_back().getVector3fMap() = point.cast<float>();
  return cloud;
}

Points::Ptr thinned(const Points::Ptr& cloud, float voxel) {
  pcl::VoxelGrid<pcl::PointXYZ> grid;
  grid.setLeafSize(voxel, voxel, voxel);
  grid.setInputCloud(cloud);
  auto result = pcl::make_shared<Points>();
  grid.filter(*result);
  return result;
}

}  // namespace

int main(int argc, char** argv) try {
  const scanfactor::peers::Contest contest({argv, argv + argc});
  const Points::Ptr target = converted(contest.target), source = converted(contest.source);
  const auto voxel = static_cast<float>(contest.voxel);
  const auto align_by = [&](pcl::Registration<pcl::PointXYZ, pcl::PointXYZ>& method) {
    method.setInputTarget(thinned(target, voxel));
    method.setInputSource(thinned(source, voxel));
    Points moved;
    method.align(moved);
    return Eigen::Matrix4d(method.getFinalTransformation().cast<double>());
  };
  contest.run([&] {
    if (contest.method == "gicp") {
      pcl::GeneralizedIterativeClosestPoint<pcl::PointXYZ, pcl::PointXYZ> gicp;
      gicp.setMaxCorrespondenceDistance(4 * voxel);
      return align_by(gicp);
    }
    pcl::NormalDistributionsTransform<pcl::PointXYZ, pcl::PointXYZ> ndt;
    ndt.setResolution(4 * voxel);
    ndt.setTransformationEpsilon(1e-6);  // It stops at a step of 1 mm, as small_gicp does.
    return align_by(ndt);
  });
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
