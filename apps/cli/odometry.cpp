#include "cli/commands.hpp"
#include "cli/map_file.hpp"
#include "cli/option_flags.hpp"
#include "cli/sequence_run.hpp"

namespace scanfactor::cli {
namespace {

class OdometryCommand : public Command {
 public:
  std::string name() const override { return "odometry"; }
  std::string summary() const override { return "Find the pose of each scan from the scans before it"; }

  void declare(Flags& flags) override {
    run_.declare(flags);
    flags.option("--initial", initial_, "File with the first scan's pose (default: the identity)");
    map_.declare(flags);
    OptionFlags::declare(flags, options_);
  }

  Exit run() override {
    map_.check();
    run_.open();
    const Pose initial = run_.files().read_initial_pose(initial_);
    Odometry odometry(options_, initial);
    MapBuilder map = map_.builder(options_.threads);
    run_.follow(find_pose_by(odometry), [&](const Cloud& scan, const ScanPose& pose) {
      if (map_.wanted()) map.add(scan, pose);
    });
    map_.write(std::move(map));
    return run_.report(World::own, initial);
  }

 private:
  std::string initial_;
  OdometryOptions options_;
  MapFiles map_{options_};
  SequenceRun run_{"odometry", options_};
};

}  // namespace

std::unique_ptr<Command> make_odometry_command() { return std::make_unique<OdometryCommand>(); }

}  // namespace scanfactor::cli
