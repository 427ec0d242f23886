#include "contest.hpp"
#include "cost/lidar/method_table.hpp"
#include "scanfactor/align.hpp"

int main(int argc, char** argv) try {
  const scanfactor::peers::Contest contest({argv, argv + argc});
  scanfactor::Cloud target, source;
  target.points = contest.target;
  source.points = contest.source;
  scanfactor::AlignOptions options;
  options.scan.voxel_size = contest.voxel;
  options.threads = contest.threads;
  for (const scanfactor::MethodEntry& entry : scanfactor::method_table()) {
    if (entry.name == contest.method) options.cost.method = entry.method;
  }
  contest.run([&] {
    return Eigen::Matrix4d(
        scanfactor::align(target, source, scanfactor::Pose::Identity(), options).T_target_source.matrix());
  });
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
