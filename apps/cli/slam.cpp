#include "scanfactor/graph/slam.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "cli/commands.hpp"
#include "cli/map_file.hpp"
#include "cli/option_flags.hpp"
#include "cli/pieces.hpp"
#include "cli/positions.hpp"
#include "cli/scans.hpp"
#include "cli/sequence_run.hpp"
#include "cli/summary.hpp"

namespace scanfactor::cli {
namespace {

Json loops_as_json(const std::vector<Loop>& loops, const ScanSequence& scans) {
  Json list = Json::array();
  for (const Loop& loop : loops) {
    list.push_back(pair_as_json(loop, scans));
    list.back()["T_target_source"] = rows_of(loop.T_target_source.matrix());
  }
  return list;
}

/// Odometry's findings, at better poses.
std::vector<ScanPose> moved_to(std::vector<ScanPose> poses, const std::vector<Pose>& better) {
  for (std::size_t i = 0; i < poses.size(); ++i) {
    if (poses[i].inertial) poses[i].inertial->turn(better[i].linear() * poses[i].T_world_sensor.linear().transpose());
    poses[i].T_world_sensor = better[i];
  }
  return poses;
}

class SlamCommand : public Command {
 public:
  std::string name() const override { return "slam"; }
  std::string summary() const override { return "Make one consistent map of a recording, with its loops closed"; }

  void declare(Flags& flags) override {
    run_.declare(flags);
    flags.option("--initial", initial_, "File with the first scan's pose (default: the identity)");
    flags.flag("--bundle-adjust", adjusts_, "End with a bundle adjustment of the planes that the scans share");
    map_.declare(flags);
    flags.option("--graph", graph_, "Write the poses, the steps and the loops in g2o's format");
    positions_.declare(flags);
    OptionFlags::declare(flags, options_);
  }

  Exit run() override {
    map_.check();
    if (!graph_.empty()) check_output(graph_);
    run_.open();
    positions_.read(run_.scans(), options_.lock);
    const Pose initial = run_.files().read_initial_pose(initial_);
    SlamResult result = follow_from(initial);
    if (adjusts_) adjust(result);
    if (initial_.empty() && result.T_upright_world) {
      for (Pose& pose : result.poses) pose = *result.T_upright_world * pose;
    }
    const bool anchored = positions_.anchor(result, run_.scans());
    run_.correct(moved_to(result.odometry, result.poses), positions_.given());
    if (!graph_.empty()) write_graph(graph_, result);
    if (map_.wanted()) write_map(moved_to(result.odometry, result.poses));

    warn_of_pieces(result, run_.scans(), "loop");
    warn_of_doubtful_places(result, run_.scans());
    run_.page().set_loops(result, doubts_for_report(result, run_.scans()));
    return run_.report(
        World::own, initial,
        {{anchored && result.trusted(), [&](Json& object) { add_to(result, object); }, [&] { print(result); }}});
  }

 private:
  /// The submaps are freed on return.
  SlamResult follow_from(const Pose& initial) {
    Slam slam(options_, initial);
    SlamResult result;
    run_.follow(find_pose_by(slam), {}, [&] { result = finish(slam); });
    return result;
  }

  SlamResult finish(Slam& slam) {
    // Each step from here on may fail or be ended, so its poses are written before the next.
    run_.correct(moved_to(run_.poses(), slam.trajectory()), false);
    const ProgressLine progress;
    progress.show("matching the submaps");
    const Stopwatch stopwatch;
    SlamResult result = slam.finish();
    run_.count_milliseconds(stopwatch.milliseconds());
    run_.correct(moved_to(result.odometry, result.poses), false);
    return result;
  }

  void adjust(SlamResult& result) {
    const std::vector<bool> is_tied = in_largest_piece(result);
    const auto read_deskewed = [&](std::size_t i) {
      ScanPose in_place = result.odometry[i];
      in_place.T_world_sensor.setIdentity();
      MapBuilder alone(0, cropped_as(options_));
      if (in_place.matched && is_tied[i]) alone.add(run_.scans().read(i), in_place);
      return std::move(alone).cloud();
    };
    ScanReader reader(read_deskewed, result.poses.size(), options_.threads);
    RefineOptions options;
    options.scan.voxel_size = options_.voxel_size;
    options.lock = options_.lock;
    options.threads = options_.threads;
    const Stopwatch stopwatch;
    result.poses = adjust_scans(reader.for_task("adjusting"), result.poses, options);
    run_.count_milliseconds(stopwatch.milliseconds() - reader.milliseconds());
  }

  void write_map(const std::vector<ScanPose>& poses) const {
    ScanReader reader(read_with_points(run_.scans()), poses.size(), options_.threads);
    const ReadScan read = reader.for_task("drawing");
    MapBuilder map = map_.builder(options_.threads);
    for (std::size_t i = 0; i < poses.size(); ++i) {
      if (poses[i].matched) map.add(read(i), poses[i]);
    }
    map_.write(std::move(map));
  }

  void add_to(const SlamResult& result, Json& object) const {
    object["loops"] = loops_as_json(result.loops, run_.scans());
    object["dropped_loops"] = loops_as_json(result.dropped_loops, run_.scans());
    object["pieces"] = pieces_as_json(result, run_.scans());
    object["doubts"] = doubts_as_json(result, run_.scans());
    positions_.add_to(object);
  }

  void print(const SlamResult& result) const {
    fmt::print("{} loops kept and {} dropped, {} {}\n", result.loops.size(), result.dropped_loops.size(),
               result.pieces.size(), result.pieces.size() == 1 ? "piece" : "pieces");
    positions_.print_summary();
  }

  std::string initial_, graph_;
  bool adjusts_ = false;
  Positions positions_;
  OdometryOptions options_;
  MapFiles map_{options_};
  SequenceRun run_{"slam", options_};
};

}  // namespace

std::unique_ptr<Command> make_slam_command() { return std::make_unique<SlamCommand>(); }

}  // namespace scanfactor::cli
