#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "cli/commands.hpp"
#include "cli/inputs.hpp"
#include "cli/map_file.hpp"
#include "cli/pieces.hpp"
#include "cli/positions.hpp"
#include "cli/registration_flags.hpp"
#include "cli/report_file.hpp"
#include "cli/scans.hpp"
#include "cli/summary.hpp"

namespace scanfactor::cli {
namespace {

void warn_of_doubts(const Refinement& result, const ScanSequence& scans) {
  std::size_t doubtful = 0;
  for (const PairVerdict& pair : result.pairs) {
    if (pair.trusted() || ++doubtful > most_warnings_of_a_kind) continue;
    warn(fmt::format("{} and {}: {}{}", scans.name(pair.target), scans.name(pair.source), to_string(pair.status),
                     is_wrong(pair) ? ", left out" : ""));
  }
  if (doubtful > most_warnings_of_a_kind)
    warn(fmt::format("{} more pairs are not trusted", doubtful - most_warnings_of_a_kind));
  warn_of_pieces(result, scans, "trusted overlap");
  warn_of_doubtful_places(result, scans);
}

Json refinement_as_json(const Refinement& result, const ScanSequence& scans, double milliseconds) {
  Json object = {{"scans", scans.size()},
                 {"trusted", result.trusted()},
                 {"pairs", Json::array()},
                 {"pieces", pieces_as_json(result, scans)},
                 {"doubts", doubts_as_json(result, scans)}};
  for (const PairVerdict& pair : result.pairs) object["pairs"].push_back(pair_as_json(pair, scans));
  for (const Pose& motion : result.T_begin_end) object["T_begin_end"].push_back(rows_of(motion.matrix()));
  add_effort(result.counts, result.scale, result.tolerance, milliseconds, object);
  return object;
}

class RefineCommand : public Command {
 public:
  std::string name() const override { return "refine"; }
  std::string summary() const override { return "Improve the poses of many scans in one factor graph"; }

  void declare(Flags& flags) override {
    flags.required("SCANS", scans_, "A folder of scans, a KITTI sequence, a recording, or an E57 or PTX file");
    flags.option("--initial", initial_, "Rough poses, TUM or KITTI (default: those of an E57 or PTX file)");
    search_.declare(flags, "The scans have no poses and no order: find which overlap, and how");
    flags.required("-o,--output", output_, "Write the poses; to an .e57 file, the scans with them");
    flags.flag("--bundle-adjust", adjusts_, "End with a bundle adjustment of the planes that the scans share");
    map_.declare(flags);
    report_.declare(flags);
    flags.flag("--json", json_, "Print one JSON object");
    inputs_.declare_sequence_flags(flags);
    positions_.declare(flags);
    registration_.declare(flags, options_);
  }

  Exit run() override {
    registration_.finish();
    registration_.warn_of_ignored_flags({options_.cost.method});
    search_.check(initial_);
    writes_stations() ? check_cloud_output(output_) : check_trajectory_output(output_);
    map_.check();
    report_.check();
    const ScanSequence scans = inputs_.open_scans(scans_);
    std::vector<Pose> initial = initial_poses(scans);
    positions_.read(scans, options_.lock);

    ScanReader reader(read_with_points(scans), scans.size(), options_.threads);
    const Stopwatch stopwatch;
    Refinement result = refine_with_progress(scans, reader, initial);
    if (search_.wanted) initial = result.poses;
    if (adjusts_) adjust(straightened(reader.for_task("adjusting"), result), result);
    const bool trusted = positions_.anchor(result, scans) && result.trusted();
    const double milliseconds = stopwatch.milliseconds() - reader.milliseconds();

    writes_stations() ? write_stations(output_, scans, result.poses)
                      : inputs_.write_sensor_poses(output_, scans, result.poses, positions_.given());
    const ReadScan read = straightened(reader.for_task("drawing"), result);
    if (map_.wanted()) write_map(read, result.poses);
    if (report_.wanted()) report_.write(report_on(read, scans, initial, result, trusted, milliseconds));
    ProgressLine().show("");
    warn_of_doubts(result, scans);
    if (json_) {
      Json object = refinement_as_json(result, scans, milliseconds);
      object["trusted"] = trusted;
      positions_.add_to(object);
      print_json(object);
    } else {
      const auto good_pairs =
          std::count_if(result.pairs.begin(), result.pairs.end(), [](const Verdict& pair) { return pair.trusted(); });
      fmt::print("{} scans, {} of {} pairs trusted, {}\n", scans.size(), good_pairs, result.pairs.size(),
                 describe_effort(result.counts, result.scale, milliseconds));
      positions_.print_summary();
    }
    return trusted ? Exit::trusted : Exit::untrusted;
  }

 private:
  bool writes_stations() const {
    const std::filesystem::path extension = std::filesystem::path(output_).extension();
    return extension == ".e57" || extension == ".E57";
  }

  /// None for a search.
  std::vector<Pose> initial_poses(const ScanSequence& scans) const {
    if (!initial_.empty()) return inputs_.read_sensor_poses(initial_, scans);
    if (!search_.wanted && !scans.pose(0)) throw std::invalid_argument("--initial is required, or --global to search");
    std::vector<Pose> poses;
    for (std::size_t i = 0; i < scans.size() && !search_.wanted; ++i)
      poses.push_back(scans.pose(i).value_or(Pose::Identity()));
    return poses;
  }

  void adjust(const ReadScan& read, Refinement& result) const {
    const std::vector<bool> is_tied = in_largest_piece(result);
    result.poses = adjust_scans([&](std::size_t i) { return is_tied[i] ? read(i) : Cloud(); }, result.poses, options_);
  }

  /// It refers to the result.
  static ReadScan straightened(ReadScan read, const Refinement& result) {
    if (result.T_begin_end.empty()) return read;
    return [read = std::move(read), &result](std::size_t i) {
      return i == 0 ? read(i) : deskewed(read(i), Pose::Identity(), result.T_begin_end[i]);
    };
  }

  /// It warns once of intensities that differ in scale from one scan to the next.
  ReadScan watching_intensities(ReadScan read, const ScanSequence& scans) const {
    return [this, read = std::move(read), &scans, before = Cloud(), has_warned = false](std::size_t i) mutable {
      Cloud scan = read(i);
      if (has_warned || family_of(options_.cost.method) != MethodFamily::color) return scan;
      has_warned =
          i > 0 && warn_of_intensities(options_.cost.method, before, scan, scans.name(i - 1) + " and " + scans.name(i));
      return before = scan;
    };
  }

  Refinement refine_with_progress(const ScanSequence& scans, ScanReader& reader, const std::vector<Pose>& initial) {
    const ReadScan read = watching_intensities(reader.for_task("reading"), scans);
    std::size_t scans_read = 0;
    const ProgressLine progress;
    RefineOptions options = options_;
    if (!registration_.verbose()) {
      options.solver.on_iteration = [&](const Iteration& iteration) {
        progress.show(fmt::format("{} of {} scans, iteration {}, level {}", scans_read, scans.size(),
                                  iteration.counts.linearizations, iteration.level));
      };
    }
    if (report_.wanted()) record_iterations(options.solver, iterations_);
    const ReadScan counting = [&](std::size_t i) { return scans_read = i + 1, read(i); };
    if (!search_.wanted) return refine(counting, initial, options);
    std::vector<Cloud> clouds(scans.size());
    for (std::size_t i = 0; i < clouds.size(); ++i) clouds[i] = counting(i);
    progress.show("finding the scans that overlap");
    return refine_globally(clouds, options, search_.upright);
  }

  Report report_on(const ReadScan& read, const ScanSequence& scans, const std::vector<Pose>& initial,
                   const Refinement& result, bool trusted, double milliseconds) const {
    const std::vector<std::string> names = names_of(scans);
    Report::Run run = run_of(options_.cost.method, result, names);
    run.trusted = trusted;
    run.figures = figures_of(error_from_first_pose(result.poses, initial), "move");
    add_effort(result.counts, milliseconds, run.figures);
    run.iterations = iterations_;

    Report report(name(), names.size());
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (report.shows(i)) report.add_scan(i, names[i], read(i));
    }
    report.inputs = {scans_};
    if (!initial_.empty()) report.inputs.push_back(initial_);
    // --positions takes the result to another frame, where the initial poses must follow to be seen.
    const Pose T_result_initial = result.poses.front() * initial.front().inverse();
    for (const Pose& pose : initial) report.initial.push_back(T_result_initial * pose);
    report.runs = {run};
    report.doubts = doubts_for_report(result, scans);
    return report;
  }

  void write_map(const ReadScan& read, const std::vector<Pose>& poses) const {
    MapBuilder map = map_.builder(options_.threads);
    for (std::size_t i = 0; i < poses.size(); ++i) map.add(read(i), poses[i]);
    map_.write(std::move(map));
  }

  std::string scans_, initial_, output_;
  MapFiles map_;
  bool json_ = false, adjusts_ = false;
  Inputs inputs_;
  SearchFlags search_;
  Positions positions_;
  ReportFile report_;
  std::vector<Iteration> iterations_;
  RefineOptions options_;
  RegistrationFlags registration_;
};

}  // namespace

std::unique_ptr<Command> make_refine_command() { return std::make_unique<RefineCommand>(); }

}  // namespace scanfactor::cli
