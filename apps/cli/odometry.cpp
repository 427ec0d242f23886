#include "cli/commands.hpp"
#include "cli/sequence_run.hpp"
#include "scanfactor/map_builder.hpp"

namespace scanfactor::cli {
namespace {

class OdometryCommand : public Command {
 public:
  std::string name() const override { return "odometry"; }
  std::string summary() const override { return "Find the pose of each scan from the scans before it"; }

  void declare(Flags& flags) override {
    run_.declare(flags);
    flags.option("--initial", initial_, "File with the first scan's pose (default: the identity)");
    flags.option("--map", map_, "Write all matched scans as one thinned cloud");
    flags.option("--map-voxel", map_voxel_, "Thin that cloud to this size (default: half of --voxel)");
  }

  Exit run() override {
    if (map_voxel_)
      require_flag(*map_voxel_ >= 1e-9 && *map_voxel_ <= 1e9, "--map-voxel", *map_voxel_, "from 1e-9 to 1e9");
    if (!map_.empty()) check_cloud_output(map_);
    run_.open();
    const Pose initial = run_.initial_pose(initial_);
    Odometry odometry(options_, initial);
    MapBuilder map(map_voxel_);
    run_.follow(find_pose_by(odometry), [&](const Cloud& scan, const ScanPose& pose) {
      if (!map_.empty()) map.add(scan, pose);
    });
    if (!map_.empty()) write_cloud(map_, std::move(map).cloud());
    return run_.report(World::own, initial);
  }

 private:
  std::string initial_, map_;
  std::optional<double> map_voxel_;
  OdometryOptions options_;
  SequenceRun run_{"odometry", options_};
};

}  // namespace

std::unique_ptr<Command> make_odometry_command() { return std::make_unique<OdometryCommand>(); }

}  // namespace scanfactor::cli
