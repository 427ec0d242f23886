// Drift, time and memory of odometry on simulated sequences, and of localization in a very large map.
//
//   odometry [NAME]     runs only the cases whose name starts with NAME
#include "scanfactor/odometry.hpp"

#include <fmt/core.h>
#include <malloc.h>

#include <string_view>

#include "cli/stopwatch.hpp"
#include "common/se3.hpp"
#include "scanfactor/evaluation.hpp"
#include "scanfactor/simulation.hpp"

namespace scanfactor::odometry_benchmark {
namespace {

double heap_megabytes() {
  const struct mallinfo2 heap = mallinfo2();
  return static_cast<double>(heap.uordblks + heap.hblkhd) / 1e6;
}

struct Run {
  std::vector<Pose> found, truth;
  std::vector<double> megabytes;  ///< Held between scans.
  double milliseconds = 0;
  std::size_t trusted = 0;

  double milliseconds_a_scan() const { return milliseconds / static_cast<double>(found.size()); }
  double peak_in_quarter(std::size_t quarter) const {
    const auto length = static_cast<std::ptrdiff_t>(megabytes.size() / 4);
    const auto begin = megabytes.begin() + static_cast<std::ptrdiff_t>(quarter) * length;
    return *std::max_element(begin, begin + length);
  }
};

template <class Follower>
Run follow(Follower& follower, const Simulator& simulator, const Pose& T_world_scene, double megabytes_before) {
  Run run;
  for (std::size_t i = 0; i < simulator.size(); ++i) {
    {
      const Cloud scan = simulator.scan(i);
      const Stopwatch stopwatch;
      const ScanPose pose = follower.track(scan);
      run.milliseconds += stopwatch.milliseconds();
      run.trusted += pose.trusted() ? 1 : 0;
      run.found.push_back(pose.T_world_sensor);
    }
    run.truth.push_back(T_world_scene * simulator.pose(i));
    run.megabytes.push_back(heap_megabytes() - megabytes_before);
  }
  return run;
}

double length_of(const std::vector<Pose>& poses) {
  double length = 0;
  for (std::size_t i = 1; i < poses.size(); ++i) length += gap_between(poses[i - 1], poses[i]).translation;
  return length;
}

std::string segment_drift(const Run& run) {
  const std::optional<PoseGap> drift = kitti_drift(run.found, run.truth);
  return drift ? fmt::format("{:.3f}%", 100 * drift->translation) : "none";
}

void drive(std::string_view name, const SimulationOptions& options) {
  const Simulator simulator(options);
  const double before = heap_megabytes();
  Odometry odometry({}, simulator.pose(0));
  const Run run = follow(odometry, simulator, Pose::Identity(), before);
  fmt::print("{}: {} of {} scans trusted, {:.1f} ms a scan\n", name, run.trusted, run.found.size(),
             run.milliseconds_a_scan());
  fmt::print("  {:.0f} m, ends {:.4f} m off, segment drift {}, ATE {:.4f} m\n", length_of(run.truth),
             gap_between(run.found.back(), run.truth.back()).translation, segment_drift(run),
             absolute_error(aligned_with(run.truth, run.found), run.truth).translation);
  fmt::print("  peak MB in each quarter {:.1f} {:.1f} {:.1f} {:.1f}, last over second {:.2f}\n", run.peak_in_quarter(0),
             run.peak_in_quarter(1), run.peak_in_quarter(2), run.peak_in_quarter(3),
             run.peak_in_quarter(3) / run.peak_in_quarter(1));
}

/// A survey of 200 m of street, and copies of it side by side until there are enough points.
Cloud town(std::size_t points, const Pose& T_world_scene) {
  SimulationOptions options;
  options.scans = 25;
  options.step = 8;
  options.seed = 1;
  const Simulator survey(options);
  Cloud map;
  map.points.reserve(points);
  for (std::size_t i = 0; i < survey.size(); ++i) {
    const Pose T_world_sensor = T_world_scene * survey.pose(i);
    const Cloud scan = survey.scan(i);
    for (const Eigen::Vector3d& point : scan.points) map.points.push_back(T_world_sensor * point);
  }
  const std::size_t street = map.size();
  for (std::size_t i = street; i < points; ++i) {
    map.points.emplace_back(map.points[i - street] + 250 * T_world_scene.linear().col(1));
  }
  return map;
}

void localize(std::size_t points, SimulationOptions options) {
  options.scans = 100;
  const Simulator simulator(options);
  const Pose T_utm_scene = translation_by({539719, 4065740, 120}) * se3_exp(0.4 * Vector6::Unit(2));
  const Pose offset = translation_by({1.6, -1.2, 0}) * se3_exp(20 * degree * Vector6::Unit(2));
  const Cloud map = town(points, T_utm_scene);
  const double before = heap_megabytes();
  const Stopwatch stopwatch;
  Localizer localizer(map, T_utm_scene * simulator.pose(0) * offset);
  const double set_up = stopwatch.milliseconds();
  const Run run = follow(localizer, simulator, T_utm_scene, before);
  fmt::print("localize in {} points: {} of {} scans trusted, {:.1f} ms a scan\n", map.size(), run.trusted,
             run.found.size(), run.milliseconds_a_scan());
  fmt::print("  ATE {:.4f} m, set up in {:.0f} ms, {:.0f} MB held\n", absolute_error(run.found, run.truth).translation,
             set_up, run.peak_in_quarter(3));
}

void run_cases(std::string_view chosen) {
  const auto is_chosen = [&](std::string_view name) { return name.substr(0, chosen.size()) == chosen; };
  SimulationOptions street;
  street.motion_distortion = true;
  street.scans = 520;
  SimulationOptions sparse = street, handheld = street, still = street;
  sparse.rings = 16;
  handheld.scene = Scene::room;
  handheld.handheld = true;
  still.step = 0;
  handheld.scans = still.scans = 300;
  handheld.rings = still.rings = 32;
  for (const auto& [name, options] :
       {std::pair{"drive", street}, {"16-beam drive", sparse}, {"hand-held", handheld}, {"still", still}}) {
    if (is_chosen(name)) drive(name, options);
  }
  if (!is_chosen("localize")) return;
  localize(5'000'000, street);
  localize(50'000'000, street);
}

}  // namespace
}  // namespace scanfactor::odometry_benchmark

int main(int argc, char** argv) {
  scanfactor::odometry_benchmark::run_cases(argc > 1 ? argv[1] : "");
  return 0;
}
