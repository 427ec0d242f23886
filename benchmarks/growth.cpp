// How time and memory grow with the number of points and of streets in a map, and shrink with threads.
#include <fmt/core.h>

#include <functional>

#include "cli/stopwatch.hpp"
#include "common/se3.hpp"
#include "peak_memory.hpp"
#include "scanfactor/global.hpp"
#include "scanfactor/graph/refine.hpp"
#include "scanfactor/map_builder.hpp"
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

Usage refining(const fixtures::ScanSet& set, int threads, int repeats) {
  RefineOptions options;
  options.window = 3;
  options.threads = threads;
  const std::vector<Pose> initial = disturbed(set.poses, 0.05, 0);
  return usage_of([&] { return refine(set.clouds, initial, options).trusted(); }, repeats);
}

void with_fewer_threads() {
  SimulationOptions sensor;
  sensor.scans = 20;
  const fixtures::ScanSet few = fixtures::simulated_set(sensor);
  print_growth("refine, lm, 20 scans, 2 threads to 1", refining(few, 2, 5), refining(few, 1, 5));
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
  const auto searching = [&](const fixtures::ScanSet& set) {
    return usage_of([&] { return align_globally(set.clouds[0], set.clouds[1]).trusted(); }, 3);
  };
  print_growth("align_globally, the same points", searching(sparse), searching(dense));
}

/// One street in pieces of a kilometre, laid side by side. Ten of them fill a square kilometre.
void with_map() {
  SimulationOptions sensor;
  sensor.scans = 1000;
  sensor.rings = 32;
  sensor.columns = 450;
  sensor.step = 10;
  const Simulator survey(sensor);
  const auto T_map_street = [&](std::size_t piece) {
    return translation_by({0, 100.0 * static_cast<double>(piece), 0}) *
           translation_by(-survey.pose(100 * piece).translation());
  };
  const auto map_of = [&](std::size_t pieces) {
    MapBuilder map(0.25);
    for (std::size_t i = 0; i < 100 * pieces; ++i) map.add(survey.scan(i), T_map_street(i / 100) * survey.pose(i));
    return std::move(map).cloud();
  };
  sensor.step = 3.3;
  sensor.seed = 1;
  const Simulator drive(sensor);
  const auto waking_in = [&](const Cloud& map) {
    LocalizerOptions options;
    options.anywhere = true;
    return usage_of(
        [&] {
          const ScanPose found = Localizer(map, Pose::Identity(), options).track(drive.scan(140));
          return found.trusted() &&
                 gap_between(found.T_world_sensor, T_map_street(0) * drive.pose(140)).translation < 0.1;
        },
        1);
  };
  const Cloud small = map_of(1), large = map_of(10);
  print_growth(fmt::format("anywhere, {} to {} points", small.size(), large.size()), waking_in(small),
               waking_in(large));
}

}  // namespace
}  // namespace scanfactor::growth

int main() {
  scanfactor::growth::with_points();
  scanfactor::growth::with_map();
  scanfactor::growth::with_fewer_threads();
  return 0;
}
