// LOAM from its parts: features, a cost, and the solver. A MatchingFactor takes the same cost.
#include <cstdio>
#include <scanfactor/features.hpp>
#include <scanfactor/methods.hpp>
#include <scanfactor/simulation.hpp>
#include <scanfactor/solver.hpp>

int main() try {
  const scanfactor::Simulator street;
  const scanfactor::Features features = scanfactor::extract_features(street.scan(0));
  const scanfactor::Scan target(features), source(scanfactor::extract_features(street.scan(1)));
  scanfactor::CostOptions options;
  options.method = scanfactor::Method::loam;
  options.validate_scan_lines = true;

  const scanfactor::Pose truth = street.pose(0).inverse() * street.pose(1);
  const scanfactor::Pose guess = truth * Eigen::Translation3d(0.2, -0.1, 0.05);
  const scanfactor::Solution found = scanfactor::minimize(*scanfactor::make_cost(target, source, options), guess);

  const double error = (found.T_target_source.translation() - truth.translation()).norm();
  std::printf("%zu edges and %zu planes: %.4f m off\n", features.edges.size(), features.planes.size(), error);
  return error < 0.03 ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
