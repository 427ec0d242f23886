#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "cli/commands.hpp"
#include "cli/inputs.hpp"
#include "cli/registration_flags.hpp"
#include "cli/report_file.hpp"
#include "cli/scans.hpp"
#include "cli/summary.hpp"
#include "scanfactor/evaluation.hpp"
#include "scanfactor/simulation.hpp"

namespace scanfactor::cli {
namespace {

struct Contest {
  std::vector<Cloud> clouds;
  std::vector<std::string> names;
  std::vector<Pose> reference;
  std::vector<Pose> initial;
};

struct ComparedMethod {
  Method method;
  std::string name;
  TrajectoryError error;
  Refinement result;
  double milliseconds;
  std::vector<Iteration> iterations;
};

Json errors_as_json(const TrajectoryError& error) {
  return {{"mean_translation_m", error.mean.translation},
          {"mean_rotation_deg", error.mean.rotation / degree},
          {"max_translation_m", error.max.translation},
          {"max_rotation_deg", error.max.rotation / degree}};
}

void print_comparison_json(const Contest& contest, const std::vector<ComparedMethod>& rows) {
  Json methods = Json::array();
  for (const ComparedMethod& row : rows) {
    Json object = {{"method", row.name}, {"trusted", row.result.trusted()}};
    object.update(errors_as_json(row.error));
    add_effort(row.result.counts, row.result.scale, row.result.tolerance, row.milliseconds, object);
    methods.push_back(std::move(object));
  }
  print_json({{"scans", contest.clouds.size()},
              {"initial", errors_as_json(error_from_first_pose(contest.initial, contest.reference))},
              {"methods", methods}});
}

void print_comparison_table(const Contest& contest, const std::vector<ComparedMethod>& rows) {
  const auto print_errors = [](const std::string& name, const TrajectoryError& error) {
    fmt::print("{:<11}{:9.4f}{:9.4f}{:9.3f}{:9.3f}", name, error.mean.translation, error.max.translation,
               error.mean.rotation / degree, error.max.rotation / degree);
  };
  fmt::print("{} scans, voxel {:g}\n\n", contest.clouds.size(), rows.front().result.scale.voxel_size);
  fmt::print("{:<11}{:>18}{:>18}\n", "", "translation (m)", "rotation (deg)");
  fmt::print("{:<11}{:>9}{:>9}{:>9}{:>9}{:>12}{:>11}  {}\n", "method", "mean", "max", "mean", "max", "iterations",
             "time (ms)", "trusted");
  print_errors("(start)", error_from_first_pose(contest.initial, contest.reference));
  for (const ComparedMethod& row : rows) {
    fmt::print("\n");
    print_errors(row.name, row.error);
    fmt::print("{:12}{:11.1f}  {}", row.result.counts.linearizations, row.milliseconds,
               row.result.trusted() ? "yes" : "no");
  }
  fmt::print("\n");
}

Report report_on_contest(const Contest& contest, const std::vector<ComparedMethod>& rows) {
  Report report = report_of("compare", contest.clouds, contest.names);
  report.initial = contest.initial;
  report.initial_figures = figures_of(error_from_first_pose(contest.initial, contest.reference), "error");
  // The errors are relative to the first pose, so the reference is drawn from there too.
  const Pose T_world_reference = contest.initial.front() * contest.reference.front().inverse();
  for (const Pose& pose : contest.reference) report.reference.push_back(T_world_reference * pose);
  for (const ComparedMethod& row : rows) {
    Report::Run& run = report.runs.emplace_back(run_of(row.method, row.result, contest.names));
    run.figures = figures_of(row.error, "error");
    add_effort(row.result.counts, row.milliseconds, run.figures);
    run.iterations = row.iterations;
  }
  return report;
}

class CompareCommand : public Command {
 public:
  std::string name() const override { return "compare"; }
  std::string summary() const override {
    return "Refine with each method from the same start, and print errors and times";
  }

  void declare(Flags& flags) override {
    flags.option("SCANS", scans_,
                 "A folder of scans, a KITTI sequence, a bag or an MCAP (default: a simulated street)");
    flags.option("--reference", reference_, "The true poses of SCANS");
    flags.option("--initial", initial_, "Start from these poses, not from noise");
    flags.option("--noise", noise_,
                 "Disturb each coordinate of each pose by up to this, in radians and metres (default: 0.1)");
    flags.option("--seed", seed_, "Chooses the noise");
    flags.choices("--methods", words_for<Method>(),
                  "Separated by commas (default: all that the scans and the device allow)",
                  [this](Method method) { methods_.push_back(method); });
    report_.declare(flags);
    flags.flag("--json", json_, "Print one JSON object");
    inputs_.declare_sequence_flags(flags);
    registration_.declare(flags, options_, {"method", "lock"});
  }

  Exit run() override {
    registration_.finish();
    report_.check();
    if (scans_.empty() != reference_.empty()) throw std::invalid_argument("SCANS and --reference go together");
    if (!initial_.empty() && noise_) throw std::invalid_argument("give --initial or --noise, not both");
    if (noise_) require_flag(*noise_ >= 0, "--noise", *noise_, "0 or more");
    const bool chosen = !methods_.empty();
    choose_methods();
    registration_.warn_of_ignored_flags(methods_);
    Contest contest = scans_.empty() ? built_in_contest() : read_contest();
    if (initial_.empty()) contest.initial = disturbed(contest.reference, noise_.value_or(0.1), seed_);

    std::vector<ComparedMethod> rows;
    for (const Method method : methods_) {
      try {
        rows.push_back(run_method(contest, method));
      } catch (const MissingField& lack) {
        if (chosen) throw;
        warn(fmt::format("{} is left out: {}", to_string(method), lack.what()));
      }
    }
    json_ ? print_comparison_json(contest, rows) : print_comparison_table(contest, rows);
    if (report_.wanted()) write_report(contest, rows);
    const bool trusted = std::any_of(rows.begin(), rows.end(), [](const auto& row) { return row.result.trusted(); });
    return trusted ? Exit::trusted : Exit::untrusted;
  }

 private:
  /// Refuses a method that the device cannot run before any other has taken time.
  void choose_methods() {
    RegistrationOptions options = options_;
    for (const Method method : methods_) {
      options.cost.method = method;
      options.validate();
    }
    if (!methods_.empty()) return;
    for (const auto& [word, method] : words_for<Method>()) {
      if (!options.cost.device || runs_on_device(method)) methods_.push_back(method);
    }
  }

  Contest built_in_contest() const {
    const Simulator simulator;
    Contest contest;
    for (std::size_t i = 0; i < simulator.size(); ++i) {
      contest.clouds.push_back(simulator.scan(i));
      contest.names.push_back(fmt::format("scan {}", i + 1));
      contest.reference.push_back(simulator.pose(i));
    }
    if (!initial_.empty()) contest.initial = read_trajectory(initial_).poses;
    return contest;
  }

  Contest read_contest() const {
    const ScanSequence scans = inputs_.open_scans(scans_);
    if (scans.size() < 2) throw FileError(scans_ + ": it takes two scans or more to compare methods");
    Contest contest;
    contest.reference = inputs_.read_sensor_poses(reference_, scans);
    if (!initial_.empty()) contest.initial = inputs_.read_sensor_poses(initial_, scans);
    contest.clouds = read_all(scans);
    contest.names = names_of(scans);
    return contest;
  }

  ComparedMethod run_method(const Contest& contest, Method method) const {
    const std::string name(to_string(method));
    const ProgressLine progress;
    if (!registration_.verbose()) progress.show("running " + name);
    RefineOptions options = options_;
    options.cost.method = method;
    std::vector<Iteration> iterations;
    if (report_.wanted()) record_iterations(options.solver, iterations);
    const Stopwatch stopwatch;
    Refinement result = refine(contest.clouds, contest.initial, options);
    const double milliseconds = stopwatch.milliseconds();
    return {method,       name,      error_from_first_pose(result.poses, contest.reference), std::move(result),
            milliseconds, iterations};
  }

  void write_report(const Contest& contest, const std::vector<ComparedMethod>& rows) const {
    Report report = report_on_contest(contest, rows);
    report.inputs = scans_.empty() ? std::vector<std::string>{"the built-in street"} : std::vector{scans_, reference_};
    report_.write(report);
  }

  std::string scans_, reference_, initial_;
  std::optional<double> noise_;
  int seed_ = 0;
  std::vector<Method> methods_;
  bool json_ = false;
  Inputs inputs_;
  ReportFile report_;
  RefineOptions options_;
  RegistrationFlags registration_;
};

}  // namespace

std::unique_ptr<Command> make_compare_command() { return std::make_unique<CompareCommand>(); }

}  // namespace scanfactor::cli
