#include <fmt/core.h>

#include <filesystem>

#include "cli/commands.hpp"
#include "cli/option_flags.hpp"
#include "cli/output.hpp"
#include "scanfactor/imu.hpp"
#include "scanfactor/simulation.hpp"
#include "scanfactor/text.hpp"

namespace scanfactor::cli {
namespace {

/// Files that are already there may be real data, and left-over scans would pass for part of the new sequence.
void require_unused(const std::filesystem::path& path) {
  std::error_code ignored;
  if (!std::filesystem::exists(path, ignored) || std::filesystem::is_empty(path, ignored)) return;
  throw FileError(fmt::format("{}: it already exists: remove it, or choose another folder", path.string()));
}

class SimulateCommand : public Command {
 public:
  std::string name() const override { return "simulate"; }
  std::string summary() const override { return "Write simulated scans with their exact poses and rough ones"; }

  void declare(Flags& flags) override {
    flags.required("DIR", folder_, "Gets scans/*.pcd, reference.tum and initial.tum");
    flags.flag("--imu", with_imu_, "Write imu.csv too, and name the scans by their stamps");
    OptionFlags::declare(flags, options_);
    flags.option("--noise", pose_noise_, "How far initial.tum is off on each axis, at most, in radians and metres");
    flags.option("--seed", seed_, "Chooses the noise of ranges and of initial.tum");
  }

  Exit run() override {
    options_.seed = static_cast<std::uint64_t>(seed_);
    const Simulator simulator(options_);
    Trajectory reference;
    for (std::size_t i = 0; i < simulator.size(); ++i) {
      reference.poses.push_back(simulator.pose(i));
      reference.stamps.push_back(simulator.stamp(i));
    }
    const Trajectory initial{disturbed(reference.poses, pose_noise_, options_.seed), reference.stamps};

    const std::filesystem::path folder = folder_;
    for (const char* entry : {"scans", "reference.tum", "initial.tum"}) require_unused(folder / entry);
    if (with_imu_) require_unused(folder / "imu.csv");
    write_scans(simulator, folder / "scans");
    if (with_imu_) write_imu(folder / "imu.csv", simulator.imu_samples());
    write_trajectory(folder / "reference.tum", reference);
    write_trajectory(folder / "initial.tum", initial);
    fmt::print("Wrote {} scans, reference.tum and initial.tum to {}\n", simulator.size(), printable(folder_));
    return Exit::trusted;
  }

 private:
  void write_scans(const Simulator& simulator, const std::filesystem::path& folder) const {
    std::error_code error;
    std::filesystem::create_directories(folder, error);
    if (error) throw FileError(fmt::format("{}: cannot create the folder: {}", folder.string(), error.message()));
    const ProgressLine progress;
    for (std::size_t i = 0; i < simulator.size(); ++i) {
      progress.show(fmt::format("scan {} of {}", i + 1, simulator.size()));
      write_cloud(folder / (with_imu_ ? fmt::format("{:013.6f}.pcd", simulator.stamp(i)) : fmt::format("{:06}.pcd", i)),
                  simulator.scan(i));
    }
  }

  std::string folder_;
  SimulationOptions options_;
  double pose_noise_ = 0.1;
  int seed_ = 0;
  bool with_imu_ = false;
};

}  // namespace

std::unique_ptr<Command> make_simulate_command() { return std::make_unique<SimulateCommand>(); }

}  // namespace scanfactor::cli
