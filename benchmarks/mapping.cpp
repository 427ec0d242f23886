// slam in the simulated town, and how slam, refine and a map without moving things grow from 1,000 scans to 10,000.
// Casting the scans is not timed.
//
//     mapping [town | slam | refine | moving]
#include <fmt/core.h>

#include "cli/stopwatch.hpp"
#include "common/se3.hpp"
#include "peak_memory.hpp"
#include "scanfactor/evaluation.hpp"
#include "scanfactor/graph/slam.hpp"
#include "scanfactor/map_builder.hpp"
#include "scanfactor/simulation.hpp"

namespace scanfactor::mapping {
namespace {

Simulator drive_of(int scans, int rings, int columns) {
  SimulationOptions options;
  options.scene = Scene::town;
  options.scans = scans;
  options.rings = rings;
  options.columns = columns;
  options.range_noise = 0.02;
  return Simulator(options);
}

std::vector<Pose> poses_along(const Simulator& drive) {
  std::vector<Pose> poses(drive.size());
  for (std::size_t i = 0; i < poses.size(); ++i) poses[i] = drive.pose(i);
  return poses;
}

void in_the_town() {
  const Simulator drive = drive_of(2550, 32, 450);
  const std::vector<Pose> truth = poses_along(drive);
  Odometry odometry;
  Slam slam;
  std::vector<Pose> drifting;
  for (std::size_t i = 0; i < drive.size(); ++i) {
    const Cloud scan = drive.scan(i);
    drifting.push_back(odometry.track(scan, drive.stamp(i)).T_world_sensor);
    slam.track(scan, drive.stamp(i));
  }
  const SlamResult result = slam.finish();
  const auto ate = [&](const std::vector<Pose>& poses) {
    return absolute_error(aligned_with(truth, poses), truth).translation;
  };
  const auto false_among = [&](const std::vector<Loop>& loops) {
    return std::count_if(loops.begin(), loops.end(), [&](const Loop& loop) {
      return gap_between(loop.T_target_source, truth[loop.target].inverse() * truth[loop.source]).translation > 1;
    });
  };
  fmt::print("town: ATE {:.3f} m, odometry's {:.3f}; {} loops kept, {} of them false; {} dropped, {} of them false\n",
             ate(result.poses), ate(drifting), result.loops.size(), false_among(result.loops),
             result.dropped_loops.size(), false_among(result.dropped_loops));
}

/// Seconds and megabytes.
std::pair<double, double> usage_on(const Simulator& drive, std::string_view work) {
  const PeakMemory memory;
  double casting = 0;
  const ReadScan read = [&](std::size_t i) {
    const Stopwatch stopwatch;
    Cloud scan = drive.scan(i);
    casting += stopwatch.milliseconds();
    return scan;
  };
  const Stopwatch stopwatch;
  if (work == "moving") {
    MapOptions options;
    options.remove_moving = true;
    MapBuilder map({}, options);
    for (std::size_t i = 0; i < drive.size(); ++i) map.add(read(i), drive.pose(i));
    fmt::print("({} points) ", std::move(map).cloud().size());
  } else {
    Slam slam;
    for (std::size_t i = 0; work == "slam" && i < drive.size(); ++i) slam.track(read(i), drive.stamp(i));
    const Refinement map = work == "slam" ? slam.finish() : refine(read, disturbed(poses_along(drive), 0.003));
    if (!map.trusted()) fmt::print("({} pieces, {} doubts) ", map.pieces.size(), map.doubts.size());
  }
  return {(stopwatch.milliseconds() - casting) / 1000, memory.megabytes()};
}

void with_more_scans(std::string_view work) {
  const auto [short_time, short_memory] = usage_on(drive_of(1000, 16, 300), work);
  const auto [long_time, long_memory] = usage_on(drive_of(10000, 16, 300), work);
  fmt::print("{}: {:.1f} to {:.1f} s ({:.1f} times), {:.0f} to {:.0f} MB\n", work, short_time, long_time,
             long_time / short_time, short_memory, long_memory);
  std::fflush(stdout);
}

}  // namespace
}  // namespace scanfactor::mapping

int main(int argc, char** argv) {
  using namespace scanfactor;
  const std::string_view part = argc > 1 ? argv[1] : "";
  const auto runs = [&](std::string_view name) { return part.empty() || part == name; };
  if (runs("town")) mapping::in_the_town();
  for (const char* work : {"slam", "refine", "moving"}) {
    if (runs(work)) mapping::with_more_scans(work);
  }
  return 0;
}
