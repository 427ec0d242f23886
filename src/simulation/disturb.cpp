#include "scanfactor/simulation.hpp"

#include "common/require.hpp"
#include "common/se3.hpp"
#include "simulation/random.hpp"

namespace scanfactor {

std::vector<Pose> disturbed(std::vector<Pose> poses, double noise, std::uint64_t seed) {
  require_not_negative("noise", noise);
  simulation::Random random(seed);
  for (std::size_t i = 1; i < poses.size(); ++i) {
    Vector6 step;
    for (double& coordinate : step) coordinate = random.uniform(-noise, noise);
    poses[i] = poses[i] * se3_exp(step);
  }
  return poses;
}

}  // namespace scanfactor
