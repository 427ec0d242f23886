// Two scans in, a pose and a verdict out. It needs no GTSAM.
#include <cstdio>
#include <scanfactor/align.hpp>
#include <scanfactor/simulation.hpp>

int main() try {
  const scanfactor::Simulator street;
  const scanfactor::Alignment result = scanfactor::align(street.scan(0), street.scan(1));

  const scanfactor::Pose truth = street.pose(0).inverse() * street.pose(1);
  const double error = (result.T_target_source.translation() - truth.translation()).norm();
  std::printf("%s, %.4f m off\n", std::string(to_string(result.status)).c_str(), error);
  return result.trusted() && error < 0.02 ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
