// NDT's three Hessians in refine() on the real sets, from small and large initial errors.
#include <fmt/core.h>

#include "cli/stopwatch.hpp"
#include "scanfactor/evaluation.hpp"
#include "scanfactor/graph/refine.hpp"
#include "scanfactor/simulation.hpp"
#include "support/scan_sets.hpp"

namespace scanfactor::hessians {
namespace {

constexpr int starts = 8;

struct Mode {
  const char* name;
  NdtHessian hessian;
  int converged = 0;
  double iterations = 0, milliseconds = 0, error = 0;
};

void compare_modes(const std::vector<fixtures::ScanSet>& sets, double noise) {
  std::array<Mode, 3> modes = {{{"gauss-newton", NdtHessian::gauss_newton},
                                {"weighted-newton", NdtHessian::weighted_newton},
                                {"full-newton", NdtHessian::full_newton}}};
  RefineOptions options;
  options.cost.method = Method::ndt;
  options.threads = 1;
  for (const fixtures::ScanSet& set : sets) {
    for (int seed = 0; seed < starts; ++seed) {
      for (Mode& mode : modes) {
        options.cost.ndt.hessian = mode.hessian;
        const Stopwatch stopwatch;
        const Refinement found = refine(set.clouds, disturbed(set.poses, noise, seed), options);
        const TrajectoryError error = error_from_first_pose(found.poses, set.poses);
        if (error.max.translation > 0.15 || error.max.rotation > 0.015) continue;
        ++mode.converged;
        mode.milliseconds += stopwatch.milliseconds();
        mode.iterations += found.counts.linearizations;
        mode.error += error.mean.translation;
      }
    }
  }
  for (const Mode& mode : modes) {
    const double count = mode.converged;
    fmt::print("{:<7}{:<17}{:>5} of {}{:>12.1f}{:>11.1f}{:>12.1f}\n", noise, mode.name, mode.converged,
               starts * sets.size(), mode.iterations / count, mode.milliseconds / count, 1000 * mode.error / count);
  }
}

}  // namespace
}  // namespace scanfactor::hessians

int main() try {
  using scanfactor::fixtures::real_set;
  const std::vector sets = {real_set("multi/kitti07"), real_set("multi/facade"), real_set("multi/campus")};
  fmt::print("{:<7}{:<17}{:>11}{:>12}{:>11}{:>12}\n", "noise", "hessian", "converged", "iterations", "time (ms)",
             "error (mm)");
  for (const double noise : {0.02, 0.3}) scanfactor::hessians::compare_modes(sets, noise);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
