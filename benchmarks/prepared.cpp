// align() on scans that are prepared already, as a share of the time of a plain call on their clouds.
#include <fmt/core.h>

#include "cli/stopwatch.hpp"
#include "scanfactor/text.hpp"
#include "support/files.hpp"
#include "support/scan_sets.hpp"

namespace scanfactor::prepared {
namespace {

void measure(const fixtures::ScanSet& set, Method method) {
  AlignOptions options;
  options.cost.method = method;
  options.threads = 1;
  const Pose start = set.T_target_source(0, 1) * fixtures::nudge(0, 0, 1, 0.3, 0, 0);
  options.scan.voxel_size = align(set.clouds[0], set.clouds[1], start, options).scale.voxel_size;
  const Scan target(set.clouds[0], options.scan), source(set.clouds[1], options.scan);
  double plain = HUGE_VAL, again = HUGE_VAL;
  for (int round = 0; round < 30; ++round) {
    const Stopwatch stopwatch;
    align(set.clouds[0], set.clouds[1], start, options);
    const double between = stopwatch.milliseconds();
    align(target, source, start, options);
    plain = std::min(plain, between);
    again = std::min(again, stopwatch.milliseconds() - between);
  }
  fmt::print("{:<20}{:<8}{:>10.2f}{:>14.2f}{:>8.2f}\n", set.name, to_string(method), plain, again, again / plain);
}

}  // namespace
}  // namespace scanfactor::prepared

int main() {
  using namespace scanfactor;
  std::vector<fixtures::ScanSet> sets = {fixtures::simulated_set()};
  if (std::filesystem::exists(fixtures::real_data())) {
    sets.push_back(fixtures::real_pair());
    for (const char* folder : {"multi/campus", "multi/facade", "multi/kitti07", "sequences/kaist03"})
      sets.push_back(fixtures::real_set(folder));
  }
  fmt::print("{:<20}{:<8}{:>10}{:>14}{:>8}\n", "set", "method", "plain, ms", "prepared, ms", "share");
  for (const fixtures::ScanSet& set : sets) {
    for (const Method method : {Method::icp, Method::plane, Method::gicp, Method::vgicp, Method::ndt})
      prepared::measure(set, method);
  }
  return 0;
}
