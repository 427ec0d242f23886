// A bare corridor hides how far the sensor went along it. Its paint does not.
#include <cstdio>
#include <scanfactor/align.hpp>
#include <scanfactor/simulation.hpp>

int main() try {
  scanfactor::SimulationOptions sensor;
  sensor.scene = scanfactor::Scene::corridor;
  sensor.step = 0.2;
  const scanfactor::Simulator corridor(sensor);
  const scanfactor::Cloud target = corridor.scan(0), source = corridor.scan(1);

  scanfactor::AlignOptions options;
  options.cost.method = scanfactor::Method::color_gicp;
  options.cost.photometric_weight = 0.5;  // Here the paint has all the work to do.
  const scanfactor::Alignment by_shape = scanfactor::align(target, source);
  const scanfactor::Alignment by_color = scanfactor::align(target, source, scanfactor::Pose::Identity(), options);

  const scanfactor::Pose truth = corridor.pose(0).inverse() * corridor.pose(1);
  const double error = (by_color.T_target_source.translation() - truth.translation()).norm();
  std::printf("gicp: %s\ncolor-gicp: %s, %.4f m off\n", std::string(to_string(by_shape.status)).c_str(),
              std::string(to_string(by_color.status)).c_str(), error);
  return !by_shape.trusted() && by_color.trusted() && error < 0.02 ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
