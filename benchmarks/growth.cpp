// How time and memory grow with the number of scans and of points, and shrink with threads.
#include <fmt/core.h>

#include <functional>

#include "cli/stopwatch.hpp"
#include "peak_memory.hpp"
#include "scanfactor/graph/refine.hpp"
#include "scanfactor/simulation.hpp"
#include "support/scan_sets.hpp"

namespace scanfactor::growth {
namespace {

struct Usage {
  double milliseconds = HUGE_VAL;
  double megabytes = 0;  ///< The peak beyond the input.
};

Usage usage_of(const std::function<bool()>& is_trusted, int repeats) {
  Usage usage;
  for (int i = 0; i < repeats; ++i) {
    const PeakMemory memory;
    const Stopwatch stopwatch;
    if (!is_trusted()) fmt::print("(not trusted) ");
    usage = {std::min(usage.milliseconds, stopwatch.milliseconds()), std::max(usage.megabytes, memory.megabytes())};
  }
  return usage;
}

void print_growth(const std::string& what, const Usage& from, const Usage& to) {
  fmt::print("{:<44}{:>8.1f} to {:>7.1f} ms ({:5.2f} times){:>8.1f} to {:>6.1f} MB ({:5.2f} times)\n", what,
             from.milliseconds, to.milliseconds, to.milliseconds / from.milliseconds, from.megabytes, to.megabytes,
             to.megabytes / from.megabytes);
}

Usage refining(const fixtures::ScanSet& set, Optimizer optimizer, int threads, int repeats) {
  RefineOptions options;
  options.window = 3;
  options.optimizer = optimizer;
  options.threads = threads;
  const std::vector<Pose> initial = disturbed(set.poses, 0.05, 0);
  return usage_of([&] { return refine(set.clouds, initial, options).trusted(); }, repeats);
}

void with_scans_and_threads() {
  SimulationOptions sensor;
  sensor.scans = 200;
  const fixtures::ScanSet many = fixtures::simulated_set(sensor);
  const fixtures::ScanSet few = {
      "", {many.clouds.begin(), many.clouds.begin() + 20}, {many.poses.begin(), many.poses.begin() + 20}};
  print_growth("refine, lm, 20 to 200 scans", refining(few, Optimizer::lm, 0, 3), refining(many, Optimizer::lm, 0, 1));
  print_growth("refine, isam2, 20 to 200 scans", refining(few, Optimizer::isam2, 0, 3),
               refining(many, Optimizer::isam2, 0, 1));
  print_growth("refine, lm, 20 scans, 2 threads to 1", refining(few, Optimizer::lm, 2, 5),
               refining(few, Optimizer::lm, 1, 5));
}

void with_points() {
  const auto pair_with = [](int rings, int columns) {
    SimulationOptions sensor;
    sensor.scans = 2;
    sensor.rings = rings;
    sensor.columns = columns;
    return fixtures::simulated_set(sensor);
  };
  const fixtures::ScanSet sparse = pair_with(64, 900), dense = pair_with(192, 3000);
  for (const std::optional<double> voxel_size : {std::optional<double>(), std::optional(0.0)}) {
    AlignOptions options;
    options.scan.voxel_size = voxel_size;
    const auto aligning = [&](const fixtures::ScanSet& set) {
      return usage_of([&] { return align(set.clouds[0], set.clouds[1], Pose::Identity(), options).trusted(); }, 3);
    };
    print_growth(fmt::format("align, {}, {} to {} points", voxel_size ? "voxel 0" : "thinned", sparse.clouds[0].size(),
                             dense.clouds[0].size()),
                 aligning(sparse), aligning(dense));
  }
}

}  // namespace
}  // namespace scanfactor::growth

int main() {
  scanfactor::growth::with_points();
  scanfactor::growth::with_scans_and_threads();
  return 0;
}
