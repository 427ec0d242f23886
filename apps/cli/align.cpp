#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "cli/commands.hpp"
#include "cli/inputs.hpp"
#include "cli/registration_flags.hpp"
#include "cli/report_file.hpp"
#include "cli/scans.hpp"
#include "cli/summary.hpp"
#include "scanfactor/global.hpp"
#include "scanfactor/se3.hpp"

namespace scanfactor::cli {
namespace {

std::string advice_on(const Alignment& result, const CostOptions& cost, bool source_is_map) {
  // A surface fills a cell with the square of this many points, and NDT asks for 5.
  const bool cells_are_small = cost.method == Method::ndt && result.scale.resolution < 2.5 * result.scale.voxel_size;
  if (cells_are_small)
    return fmt::format("raise --resolution: at a voxel size of {:g}, few cells hold enough points",
                       result.scale.voxel_size);
  if (source_is_map && is_wrong(result))
    return "the source is much larger than the target: give the map as the target, or try a better --initial";
  switch (result.status) {
    case Status::degenerate:
      return "--lock the axes that are known";
    case Status::no_overlap:
      return "check --initial and that they share a unit of length";
    case Status::iteration_limit:
      return "raise --max-iterations";
    default:
      return "try a better --initial";
  }
}

std::string advice_on_search(const Alignment& result) {
  if (result.status == Status::ambiguous) return "both are printed; give the right one as --initial";
  if (result.status == Status::iteration_limit) return "raise --max-iterations";
  return "the clouds may share too little; check that they have one unit of length, or give --initial";
}

void print_pose(const Pose& T, const char* prefix) {
  for (const auto& row : T.matrix().rowwise()) {
    fmt::print("{}{:18.15f} {:18.15f} {:18.15f} {:14.9f}\n", prefix, row[0], row[1], row[2], row[3]);
  }
}

class AlignCommand : public Command {
 public:
  std::string name() const override { return "align"; }
  std::string summary() const override { return "Find the pose that lays one cloud on another"; }

  void declare(Flags& flags) override {
    flags.required("TARGET", target_, "The cloud that stays");
    flags.required("SOURCE", source_, "The cloud that moves");
    flags.option("--initial", initial_, "A file with a guess of T_target_source (default: the identity)");
    search_.declare(flags, "Search for the pose, however the clouds lie");
    flags.option("-o,--output", output_,
                 "Write the source with all that it holds, moved (and deskewed, by the ct methods)");
    report_.declare(flags);
    flags.flag("--json", json_, "Print one JSON object");
    inputs_.declare_cloud_flags(flags);
    registration_.declare(flags, options_);
  }

  Exit run() override {
    registration_.finish();
    registration_.warn_of_ignored_flags({options_.cost.method});
    search_.check(initial_);
    options_.upright = search_.upright;
    if (!output_.empty()) check_cloud_output(output_);
    report_.check();
    if (report_.wanted()) record_iterations(options_.solver, iterations_);
    const Pose initial = initial_.empty() ? Pose::Identity() : read_pose(initial_);
    const Cloud target = read(target_);
    Cloud source = read(source_);
    warn_of_intensities(options_.cost.method, target, source, target_ + " and " + source_);

    const Stopwatch stopwatch;
    const GlobalAlignment result = search_.wanted ? align_globally(target, source, options_)
                                                  : GlobalAlignment{align(target, source, initial, options_)};
    const double milliseconds = stopwatch.milliseconds();

    if (result.T_target_end && sweep_duration(source) == 0) {
      warn(source_ + ": its times are all equal, so it is aligned rigidly");
    }
    if (result.T_target_end && (!output_.empty() || report_.wanted())) {
      source = deskewed(std::move(source), Pose::Identity(), result.T_target_source.inverse() * *result.T_target_end);
    }
    if (!output_.empty()) write_output(source, result);
    if (report_.wanted()) report_.write(report_on(target, source, initial, result, milliseconds));
    if (json_) {
      print_as_json(result, milliseconds);
    } else {
      print_as_text(result, milliseconds, source);
    }
    if (!result.trusted())
      warn(fmt::format("{}: {}; {}", to_string(result.status), explanation_of(result.status),
                       search_.wanted ? advice_on_search(result)
                                      : advice_on(result, options_.cost, source.size() > 4 * target.size())));
    return result.trusted() ? Exit::trusted : Exit::untrusted;
  }

 private:
  Cloud read(const std::string& file) const {
    Cloud cloud = inputs_.read_cloud(file);
    require_points(cloud, file);
    return cloud;
  }

  /// The files are read again for all that a Cloud lacks. A pipe cannot be.
  void write_output(const Cloud& deskewed_source, const Alignment& result) const {
    using std::filesystem::is_regular_file;
    if (!is_regular_file(source_)) return write_cloud(output_, transformed(deskewed_source, result.T_target_source));
    const CloudMove move = {result.T_target_source, result.T_target_end, is_regular_file(target_) ? target_ : ""};
    write_moved_cloud(output_, source_, move, inputs_.read_options());
  }

  Report report_on(const Cloud& target, const Cloud& source, const Pose& initial, const Alignment& result,
                   double milliseconds) const {
    const PoseGap move = gap_between(initial, result.T_target_source);
    const Vector6 variances = result.covariance.diagonal();
    Report::Run run;
    run.method = to_string(options_.cost.method);
    run.trusted = result.trusted();
    run.poses = {Pose::Identity(), result.T_target_source};
    run.figures = {{"moved", "m", fmt::format("{:.4f}", move.translation)},
                   {"turned", "deg", fmt::format("{:.3f}", move.rotation / degree)},
                   {"std. error", "m", fmt::format("{:.4f}", std::sqrt(variances.tail<3>().sum()))},
                   {"std. error", "deg", fmt::format("{:.3f}", std::sqrt(variances.head<3>().sum()) / degree)}};
    add_effort(result.counts, milliseconds, run.figures);
    run.findings = {finding_of({target_, source_}, result)};
    run.iterations = iterations_;

    Report report(name(), 2);
    report.inputs = {target_, source_};
    report.add_scan(0, target_, target);
    report.add_scan(1, source_, source);
    report.initial = {Pose::Identity(), initial};
    report.has_trajectory = false;
    report.runs = {run};
    return report;
  }

  void print_as_json(const GlobalAlignment& result, double milliseconds) const {
    Json object = {{"T_target_source", rows_of(result.T_target_source.matrix())}};
    if (result.T_target_end) object["T_target_end"] = rows_of(result.T_target_end->matrix());
    if (result.T_alternative) object["T_alternative"] = rows_of(result.T_alternative->matrix());
    if (search_.wanted) object["support"] = result.support;
    add_verdict(result, object);
    add_effort(result.counts, result.scale, result.tolerance, milliseconds, object);
    print_json(object);
  }

  /// All but the matrix is a comment, so that the text can be saved and given as --initial.
  static void print_as_text(const GlobalAlignment& result, double milliseconds, const Cloud& source) {
    fmt::print("# T_target_source\n");
    print_pose(result.T_target_source, "");
    if (result.T_alternative) {
      fmt::print("# this fits about as well:\n");
      print_pose(*result.T_alternative, "# ");
    }
    fmt::print("# {}: fit {:.2f}, inliers {:.0f}%\n", to_string(result.status), result.fit,
               100 * result.inlier_fraction);
    if (result.T_target_end) {
      const PoseGap motion = gap_between(result.T_target_source, *result.T_target_end);
      fmt::print("# during the sweep it moved by {:.4g} and turned by {:.2f} degrees\n", motion.translation,
                 motion.rotation / degree);
    }
    for (const Vector6& step : result.weak_directions) fmt::print("# weak: {}\n", describe_direction(step, source));
    fmt::print("# {}\n", describe_effort(result.counts, result.scale, milliseconds));
  }

  std::string target_, source_, initial_, output_;
  bool json_ = false;
  Inputs inputs_;
  ReportFile report_;
  std::vector<Iteration> iterations_;
  SearchFlags search_;
  GlobalOptions options_;
  RegistrationFlags registration_;
};

}  // namespace

std::unique_ptr<Command> make_align_command() { return std::make_unique<AlignCommand>(); }

}  // namespace scanfactor::cli
