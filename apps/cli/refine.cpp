#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "cli/commands.hpp"
#include "cli/inputs.hpp"
#include "cli/positions.hpp"
#include "cli/registration_flags.hpp"
#include "cli/report_file.hpp"
#include "cli/scans.hpp"
#include "cli/summary.hpp"
#include "scanfactor/map_builder.hpp"

namespace scanfactor::cli {
namespace {

std::vector<std::string> names_in(const std::vector<std::size_t>& piece, const ScanSequence& scans) {
  std::vector<std::string> names;
  names.reserve(piece.size());
  for (const std::size_t scan : piece) names.push_back(scans.name(scan));
  return names;
}

void warn_of_doubts(const Refinement& result, const ScanSequence& scans) {
  for (const PairVerdict& pair : result.pairs) {
    if (pair.trusted()) continue;
    const bool left_out = pair.status == Status::poor_fit || pair.status == Status::no_overlap;
    warn(fmt::format("{} and {}: {}{}", scans.name(pair.target), scans.name(pair.source), to_string(pair.status),
                     left_out ? ", left out" : ""));
  }
  for (std::size_t i = 1; i < result.pieces.size(); ++i) {
    warn(fmt::format("no trusted overlap ties {} to {}", fmt::join(names_in(result.pieces[i], scans), ", "),
                     scans.name(0)));
  }
}

Json refinement_as_json(const Refinement& result, const ScanSequence& scans, double milliseconds) {
  Json object = {
      {"scans", scans.size()}, {"trusted", result.trusted()}, {"pairs", Json::array()}, {"pieces", Json::array()}};
  for (const PairVerdict& pair : result.pairs) {
    Json entry = {{"target", scans.name(pair.target)}, {"source", scans.name(pair.source)}};
    add_verdict(pair, entry);
    object["pairs"].push_back(std::move(entry));
  }
  for (const std::vector<std::size_t>& piece : result.pieces) object["pieces"].push_back(names_in(piece, scans));
  for (const Pose& motion : result.T_begin_end) object["T_begin_end"].push_back(rows_of(motion.matrix()));
  add_effort(result.counts, result.scale, result.tolerance, milliseconds, object);
  return object;
}

class RefineCommand : public Command {
 public:
  std::string name() const override { return "refine"; }
  std::string summary() const override { return "Improve the poses of many scans in one factor graph"; }

  void declare(Flags& flags) override {
    flags.required("SCANS", scans_, "A folder of scans, a KITTI sequence, a bag or an MCAP");
    flags.option("--initial", initial_, "Rough poses, TUM or KITTI");
    search_.declare(flags, "The scans have no poses and no order: find which overlap, and how");
    flags.required("-o,--output", output_, "Write the poses");
    flags.choices("--lock", locked_, words_for<bool LockedAxes::*>(),
                  "Axes of each pose that keep their initial value, separated by commas");
    flags.option("--map", map_, "Write all scans as one cloud");
    report_.declare(flags);
    flags.flag("--json", json_, "Print one JSON object");
    inputs_.declare_sequence_flags(flags);
    positions_.declare(flags);
    registration_.declare_method(flags);
    declare_graph_flags(flags, options_);
    registration_.declare_tuning(flags);
  }

  Exit run() override {
    registration_.finish();
    registration_.warn_of_ignored_flags({options_.cost.method});
    search_.check(initial_, true);
    for (const auto axis : locked_) options_.lock.*axis = true;
    if (!locked_.empty() && positions_.given())
      throw std::invalid_argument("--positions moves every axis, so it cannot go with --lock");
    check_trajectory_output(output_);
    if (!map_.empty()) check_cloud_output(map_);
    report_.check();
    const ScanSequence scans = inputs_.open_scans(scans_);
    std::vector<Pose> initial;
    if (!search_.wanted) initial = inputs_.read_sensor_poses(initial_, scans);
    positions_.read(scans);
    std::vector<Cloud> clouds = read_all(scans);
    for (std::size_t i = 1; i < clouds.size(); ++i) {
      if (warn_of_intensities(options_.cost.method, clouds[i - 1], clouds[i],
                              scans.name(i - 1) + " and " + scans.name(i)))
        break;
    }

    const Stopwatch stopwatch;
    Refinement result = refine_with_progress(clouds, initial);
    if (search_.wanted) initial = result.poses;
    const bool trusted = positions_.anchor(result, scans) && result.trusted();
    const double milliseconds = stopwatch.milliseconds();

    const bool shows_clouds = !map_.empty() || report_.wanted();
    for (std::size_t i = 1; shows_clouds && i < result.T_begin_end.size(); ++i) {
      clouds[i] = deskewed(std::move(clouds[i]), Pose::Identity(), result.T_begin_end[i]);
    }
    inputs_.write_sensor_poses(output_, scans, result.poses, positions_.given());
    if (!map_.empty()) write_map(clouds, result.poses);
    if (report_.wanted()) report_.write(report_on(clouds, names_of(scans), initial, result, trusted, milliseconds));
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
  Refinement refine_with_progress(const std::vector<Cloud>& clouds, const std::vector<Pose>& initial) {
    const ProgressLine progress;
    RefineOptions options = options_;
    if (!registration_.verbose()) {
      options.solver.on_iteration = [&](const Iteration& iteration) {
        progress.show(fmt::format("iteration {}, level {}", iteration.counts.linearizations, iteration.level));
      };
    }
    if (report_.wanted()) record_iterations(options.solver, iterations_);
    if (search_.wanted) progress.show("finding the scans that overlap");
    return search_.wanted ? refine_globally(clouds, options, search_.upright) : refine(clouds, initial, options);
  }

  Report report_on(const std::vector<Cloud>& clouds, const std::vector<std::string>& names,
                   const std::vector<Pose>& initial, const Refinement& result, bool trusted,
                   double milliseconds) const {
    Report::Run run = run_of(options_.cost.method, result, names);
    run.trusted = trusted;
    run.figures = figures_of(error_from_first_pose(result.poses, initial), "move");
    add_effort(result.counts, milliseconds, run.figures);
    run.iterations = iterations_;

    Report report = report_of(name(), clouds, names);
    report.inputs = {scans_};
    if (!search_.wanted) report.inputs.push_back(initial_);
    // --positions takes the result to another frame, where the initial poses must follow to be seen.
    const Pose T_result_initial = result.poses.front() * initial.front().inverse();
    for (const Pose& pose : initial) report.initial.push_back(T_result_initial * pose);
    report.runs = {run};
    return report;
  }

  void write_map(const std::vector<Cloud>& clouds, const std::vector<Pose>& poses) const {
    MapBuilder map(0);
    for (std::size_t i = 0; i < clouds.size(); ++i) map.add(clouds[i], poses[i]);
    write_cloud(map_, std::move(map).cloud());
  }

  std::string scans_, initial_, output_, map_;
  std::vector<bool LockedAxes::*> locked_;
  bool json_ = false;
  Inputs inputs_;
  SearchFlags search_;
  Positions positions_;
  ReportFile report_;
  std::vector<Iteration> iterations_;
  RefineOptions options_;
  RegistrationFlags registration_{options_};
};

}  // namespace

std::unique_ptr<Command> make_refine_command() { return std::make_unique<RefineCommand>(); }

}  // namespace scanfactor::cli
