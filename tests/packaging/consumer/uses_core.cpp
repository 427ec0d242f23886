#include <Eigen/Eigenvalues>
#include <cstdio>
#include <scanfactor/align.hpp>
#include <scanfactor/io.hpp>
#include <scanfactor/simulation.hpp>

int main() {
  const scanfactor::Simulator street;
  const scanfactor::Alignment result = scanfactor::align(street.scan(0), street.scan(1));
  const scanfactor::Pose truth = street.pose(0).inverse() * street.pose(1);
  std::printf("%s %f\n", scanfactor::to_string(result.status).data(),
              (result.T_target_source.translation() - truth.translation()).norm());

  // With AVX, Eigen aligns and allocates in another way. The library uses this solver too, and must keep its own.
  const Eigen::MatrixXd covariance = result.covariance;
  if (Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd>(covariance).eigenvalues()[0] <= 0) return 1;

  try {
    scanfactor::read_cloud("absent.pcd");
  } catch (const scanfactor::FileError&) {
    return 0;
  }
  return 1;
}
