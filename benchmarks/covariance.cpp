// The error of align() over repeated simulated scans, as a multiple of the standard deviation that it reports.
#include <fmt/core.h>

#include "common/se3.hpp"
#include "cost/lidar/method_table.hpp"
#include "scanfactor/align.hpp"
#include "support/scan_sets.hpp"

namespace scanfactor::covariance {
namespace {

constexpr int repeats = 40;

void measure(Scene scene, bool same_viewpoints, const std::vector<Method>& methods) {
  struct Moments {
    Vector6 errors = Vector6::Zero(), squares = Vector6::Zero(), variances = Vector6::Zero();
  };
  std::vector<Moments> sums(methods.size());
  SimulationOptions sensor;
  sensor.scene = scene;
  sensor.scans = 2;
  std::string name;
  for (sensor.seed = 0; sensor.seed < repeats; ++sensor.seed) {
    sensor.step =
        (scene == Scene::room ? 0.2 : 1) * (same_viewpoints ? 2 : 1 + 4.0 * static_cast<double>(sensor.seed) / repeats);
    const fixtures::ScanSet set = fixtures::simulated_set(sensor);
    const Pose truth = set.T_target_source(0, 1);
    name = set.name;
    for (std::size_t i = 0; i < methods.size(); ++i) {
      AlignOptions options;
      options.cost.method = methods[i];
      const Alignment found = align(set.clouds[0], set.clouds[1], truth, options);
      const Vector6 error = se3_log(found.T_target_source.inverse() * truth);
      sums[i].errors += error / repeats;
      sums[i].squares += error.cwiseAbs2() / repeats;
      sums[i].variances += found.covariance.diagonal() / repeats;
    }
  }
  for (std::size_t i = 0; i < methods.size(); ++i) {
    const Vector6 spread = (sums[i].squares - sums[i].errors.cwiseAbs2()).cwiseQuotient(sums[i].variances).cwiseSqrt();
    const Vector6 whole = sums[i].squares.cwiseQuotient(sums[i].variances).cwiseSqrt();
    fmt::print("{:<8}{:<12}{:<7}{:>8.2f} to {:.2f}{:>10.2f} to {:.2f}\n", name, same_viewpoints ? "the same" : "varied",
               entry_of(methods[i]).name, spread.minCoeff(), spread.maxCoeff(), whole.minCoeff(), whole.maxCoeff());
  }
}

}  // namespace
}  // namespace scanfactor::covariance

int main() {
  using namespace scanfactor;
  fmt::print("{:<8}{:<12}{:<7}{:>16}{:>18}\n", "scene", "viewpoints", "method", "spread", "error with bias");
  for (const Scene scene : {Scene::street, Scene::room}) {
    for (const bool same : {true, false})
      covariance::measure(scene, same, {Method::icp, Method::plane, Method::gicp, Method::vgicp, Method::ndt});
  }
  return 0;
}
