#include "cli/commands.hpp"
#include "cli/option_flags.hpp"
#include "cli/scans.hpp"
#include "cli/sequence_run.hpp"

namespace scanfactor::cli {
namespace {

class LocalizeCommand : public Command {
 public:
  std::string name() const override { return "localize"; }
  std::string summary() const override { return "Find the pose of each scan in a map that was made before"; }

  void declare(Flags& flags) override {
    flags.required("MAP", map_, "The map, as one cloud");
    run_.declare(flags);
    flags.option("--initial", initial_, "File with a rough pose for the first scan");
    OptionFlags::declare(flags, options_);
  }

  Exit run() override {
    const double radius = options_.search_radius, angle = options_.search_angle;
    require_flag(radius >= 0 && radius <= 1e9, "--search-radius", radius, "from 0 to 1e9");
    require_flag(angle >= 0 && angle <= 180 * degree, "--search-angle", angle, "from 0 to pi");
    if (initial_.empty() && !options_.anywhere)
      throw std::invalid_argument("--initial is required, or --global to search the whole map");
    run_.open();
    const Pose initial = run_.files().read_initial_pose(initial_);
    Localizer localizer = localizer_from(initial);
    run_.follow(find_pose_by(localizer));
    return run_.report(World::given, initial);
  }

 private:
  /// The cloud as it was read is freed on return.
  Localizer localizer_from(const Pose& initial) {
    const ProgressLine progress;
    progress.show("reading the map");
    const Cloud map = run_.files().inputs().read_cloud(map_);
    require_points(map, map_);
    run_.page().set_map(map_, map);
    const Stopwatch stopwatch;
    Localizer localizer(map, initial, options_);
    run_.count_milliseconds(stopwatch.milliseconds());
    return localizer;
  }

  std::string map_, initial_;
  LocalizerOptions options_;
  SequenceRun run_{"localize", options_};
};

}  // namespace

std::unique_ptr<Command> make_localize_command() { return std::make_unique<LocalizeCommand>(); }

}  // namespace scanfactor::cli
