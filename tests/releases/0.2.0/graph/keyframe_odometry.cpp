// Keyframe odometry from public blocks: each scan is aligned with a voxel map, and iSAM2 smooths the keyframes.
#include <gtsam/nonlinear/ISAM2.h>

#include <cstdio>
#include <scanfactor/align.hpp>
#include <scanfactor/graph/matching_factor.hpp>
#include <scanfactor/graph/pose3.hpp>
#include <scanfactor/se3.hpp>
#include <scanfactor/simulation.hpp>
#include <scanfactor/voxel_map.hpp>

int main() try {
  using namespace scanfactor;
  const Simulator street({Scene::street, 30, 32});
  gtsam::ISAM2 isam(gtsam::ISAM2Params(gtsam::ISAM2GaussNewtonParams(), 1e-3, 1));
  VoxelMap map(0.5);
  std::vector<Scan> keyframes;
  Pose pose = street.pose(0), step = Pose::Identity();
  const auto pose_of = [&](std::size_t key) { return from_gtsam(isam.calculateEstimate<gtsam::Pose3>(key)); };

  for (std::size_t i = 0; i < street.size(); ++i) {
    const Scan scan(street.scan(i), {map.voxel_size()});
    const std::size_t key = keyframes.size();
    if (key > 0) {
      const Alignment found = align(map.scan(), scan, pose * step);
      if (found.trusted()) step = pose.inverse() * found.T_target_source;
      pose = made_rigid(pose * step);
      if (!found.trusted() || gap_between(pose, pose_of(key - 1)).translation < 5) continue;
    }

    gtsam::NonlinearFactorGraph factors;
    if (key == 0) factors.addPrior(key, to_gtsam(pose), gtsam::noiseModel::Isotropic::Sigma(6, 1e-6));
    for (std::size_t other = 0; other < key; ++other) {
      if (other + 1 < key && overlap(keyframes[other], scan, pose_of(other).inverse() * pose) < 0.5) continue;
      factors.emplace_shared<MatchingFactor>(other, key, make_cost(keyframes[other], scan));
    }
    gtsam::Values guess;
    guess.insert(key, to_gtsam(pose));
    isam.update(factors, guess);
    isam.update();

    keyframes.push_back(scan);
    pose = pose_of(key);
    map.insert(scan, pose);
    map.forget_beyond(pose.translation(), 80);
  }

  const double error = gap_between(pose, street.pose(street.size() - 1)).translation;
  std::printf("%zu keyframes, %.3f m off at the end\n", keyframes.size(), error);
  return keyframes.size() > 5 && error < 0.1 ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
