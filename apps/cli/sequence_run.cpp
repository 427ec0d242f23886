#include "cli/sequence_run.hpp"

#include <fmt/core.h>

#include <csignal>
#include <nlohmann/json.hpp>

#include "cli/scans.hpp"
#include "cli/summary.hpp"
#include "scanfactor/evaluation.hpp"

namespace scanfactor::cli {
namespace {

volatile std::sig_atomic_t interrupted = 0;

/// While it lives, SIGINT and SIGTERM only ask for a stop. A second one ends the program.
class InterruptGuard {
 public:
  InterruptGuard() : on_interrupt_(std::signal(SIGINT, note)), on_termination_(std::signal(SIGTERM, note)) {}
  InterruptGuard(const InterruptGuard&) = delete;
  InterruptGuard& operator=(const InterruptGuard&) = delete;
  ~InterruptGuard() {
    std::signal(SIGINT, on_interrupt_);
    std::signal(SIGTERM, on_termination_);
  }

 private:
  static void note(int signal) {
    interrupted = 1;
    std::signal(signal, SIG_DFL);
  }

  void (*on_interrupt_)(int);
  void (*on_termination_)(int);
};

std::string describe_progress(std::size_t done, std::size_t total, double seconds) {
  const double rate = static_cast<double>(done) / seconds;
  const long left = std::lround(static_cast<double>(total - done) / rate);
  return fmt::format("scan {} of {}, {:.1f} scans/s, {}:{:02} left", done, total, rate, left / 60, left % 60);
}

std::string describe_doubt(const ScanPose& pose) {
  const char* outcome = !pose.matched ? "; not matched, so its pose carries the last motion on"
                        : pose.status == Status::degenerate
                            ? "; along the weak directions the last motion is carried on"
                            : "";
  return fmt::format("{}{}", to_string(pose.status), outcome);
}

}  // namespace

void SequenceRun::declare(Flags& flags) {
  flags.required("SCANS", scans_path_, "A folder of scans, a KITTI sequence, a bag or an MCAP");
  flags.required("-o,--output", output_, "Write the poses");
  flags.option("--reference", reference_file_, "True poses, TUM or KITTI: print ATE and RPE");
  page_.declare(flags);
  flags.flag("--json", json_, "Print one JSON object, with each scan's verdict and covariance");
  inputs_.declare_sequence_flags(flags);
  flags.option("--voxel,--voxel-size", options_.voxel_size, "Thin to this size, above 0 (default: from the data)");
  flags.option("--min-range", options_.min_range, "Leave out points nearer to the sensor");
  flags.option("--max-range", options_.max_range, "Leave out points farther from it (default: from the data)");
  flags.flag("--no-deskew", no_deskew_, "Ignore the points' times, as for scans that are deskewed already");
  flags.option("--threads", options_.threads, "0 uses every core; the result is the same");
}

void SequenceRun::open() {
  options_.deskew = !no_deskew_;
  options_.validate();
  check_trajectory_output(output_);
  page_.check();
  scans_ = inputs_.open_scans(scans_path_);
  page_.begin(scans_path_, scans_->size());
  if (reference_file_.empty()) return;
  reference_ = inputs_.read_sensor_poses(reference_file_, *scans_);
  if (!scans_->stamp(0)) reference_stamps_ = read_trajectory(reference_file_).stamps;
}

Pose SequenceRun::initial_pose(const std::string& file) const {
  return inputs_.to_sensor_pose(file.empty() ? Pose::Identity() : read_pose(file), *scans_);
}

void SequenceRun::follow(const FindPose& find_pose, const OnScan& on_scan) {
  const InterruptGuard guard;
  try {
    follow_all(find_pose, on_scan);
  } catch (const std::bad_alloc&) {
    write_poses();
    throw;
  }
  write_poses();
  if (poses_.size() < scans_->size()) {
    warn(fmt::format("interrupted: {} has the first {} of {} poses", output_, poses_.size(), scans_->size()));
  }
}

void SequenceRun::follow_all(const FindPose& find_pose, const OnScan& on_scan) {
  const ProgressLine progress;
  const Stopwatch since_start;
  std::size_t unread = 0;
  for (std::size_t i = 0; i < scans_->size() && (i == 0 || interrupted == 0); ++i) {
    Cloud scan;
    std::string trouble;
    try {
      scan = scans_->read(i);
      require_points(scan, scans_->name(i));
    } catch (const FileError& error) {
      trouble = fmt::format("{}; its pose carries the last motion on", error.what());
      ++unread;
    }
    const Stopwatch stopwatch;
    const ScanPose& pose = poses_.emplace_back(find_pose(scan, scans_->stamp(i)));
    milliseconds_ += stopwatch.milliseconds();
    if (on_scan) on_scan(scan, pose);
    page_.add_scan(scans_->name(i), scan, pose);

    if (trouble.empty() && !pose.trusted()) trouble = scans_->name(i) + ": " + describe_doubt(pose);
    if (!trouble.empty()) {
      progress.show("");  // A warning starts on a clean line.
      warn(trouble);
    }
    progress.show(describe_progress(i + 1, scans_->size(), since_start.milliseconds() / 1000));
  }
  if (unread == scans_->size()) throw FileError(scans_path_ + ": none of its scans could be read");
}

std::vector<Pose> SequenceRun::sensor_poses() const {
  std::vector<Pose> poses;
  poses.reserve(poses_.size());
  for (const ScanPose& pose : poses_) poses.push_back(pose.T_world_sensor);
  return poses;
}

void SequenceRun::write_poses() const {
  Trajectory trajectory;
  for (std::size_t i = 0; i < poses_.size(); ++i) {
    trajectory.poses.push_back(inputs_.to_file_pose(poses_[i].T_world_sensor, *scans_));
    if (const auto stamp = scans_->stamp(i)) trajectory.stamps.push_back(*stamp);
    if (!reference_stamps_.empty()) trajectory.stamps.push_back(reference_stamps_[i]);
  }
  if (!poses_.empty()) write_trajectory(output_, trajectory);
}

std::size_t SequenceRun::trusted_scans() const {
  return std::count_if(poses_.begin(), poses_.end(), [](const Verdict& verdict) { return verdict.trusted(); });
}

Json SequenceRun::errors(World world) const {
  if (reference_.empty()) return Json::object();
  // In the files' frame, so that other tools find the same in them.
  std::vector<Pose> found, truth;
  for (std::size_t i = 0; i < poses_.size(); ++i) {
    found.push_back(inputs_.to_file_pose(poses_[i].T_world_sensor, *scans_));
    truth.push_back(inputs_.to_file_pose(reference_[i], *scans_));
  }
  const PoseGap relative = relative_error(found, truth);
  return {{"ate_m", absolute_error(world == World::own ? aligned_with(truth, found) : found, truth).translation},
          {"rpe_m", relative.translation},
          {"rpe_deg", relative.rotation / degree}};
}

Json SequenceRun::as_json(const Json& errors) const {
  Json object = {{"scans", poses_.size()},
                 {"trusted_scans", trusted_scans()},
                 {"interrupted", poses_.size() < scans_->size()},
                 {"milliseconds", milliseconds_}};
  object.update(errors);
  Json& verdicts = object["verdicts"] = Json::array();
  for (std::size_t i = 0; i < poses_.size(); ++i) {
    const ScanPose& pose = poses_[i];
    Json entry = {{"scan", scans_->name(i)},
                  {"matched", pose.matched},
                  {"point_time", pose.point_time ? Json(*pose.point_time) : Json()},
                  {"voxel_size", pose.voxel_size}};
    add_verdict(pose, entry);
    verdicts.push_back(std::move(entry));
  }
  return object;
}

void SequenceRun::print_text(const Json& errors) const {
  fmt::print("{} scans, {} trusted, voxel {:g}, {:.1f} ms a scan\n", poses_.size(), trusted_scans(),
             poses_.back().voxel_size, milliseconds_ / static_cast<double>(poses_.size()));
  const auto deskewed = std::find_if(poses_.begin(), poses_.end(), [](const auto& pose) { return pose.point_time; });
  if (deskewed == poses_.end()) {
    fmt::print("not deskewed: each pose is for its scan as a whole\n");
  } else {
    const bool at_stamp = deskewed->point_time == scans_->stamp(deskewed - poses_.begin());
    const char* instant = deskewed->point_time == 0 ? "time 0 of its scan's points"
                          : at_stamp                ? "its scan's stamp"
                                                    : "its scan's first point";
    fmt::print("deskewed: each pose is for {}\n", instant);
  }
  if (errors.empty()) return;
  fmt::print("ATE {:.4f} m, RPE {:.4f} m and {:.4f} deg a step\n", errors["ate_m"].get<double>(),
             errors["rpe_m"].get<double>(), errors["rpe_deg"].get<double>());
}

Exit SequenceRun::report(World world, const Pose& initial) {
  const bool trusted = trusted_scans() == scans_->size();
  if (!reference_.empty()) {
    std::vector<Pose> reference = reference_;
    reference.resize(poses_.size());
    page_.set_reference(world == World::own ? aligned_with(sensor_poses(), reference) : reference, errors(world));
  }
  page_.write(initial, trusted, milliseconds_);
  if (json_) {
    print_json(as_json(errors(world)));
  } else {
    print_text(errors(world));
  }
  return trusted ? Exit::trusted : Exit::untrusted;
}

}  // namespace scanfactor::cli
