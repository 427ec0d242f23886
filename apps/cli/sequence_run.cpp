#include "cli/sequence_run.hpp"

#include <fmt/core.h>

#include <csignal>
#include <nlohmann/json.hpp>

#include "cli/scan_feed.hpp"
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

/// A map keeps geometry alone.
Words<Method> geometric_methods() {
  Words<Method> words;
  for (const Method method : {Method::icp, Method::plane, Method::gicp, Method::vgicp, Method::ndt})
    words.emplace_back(to_string(method), method);
  return words;
}

std::string describe_progress(std::size_t done, std::size_t total, double seconds) {
  const double rate = static_cast<double>(done) / seconds;
  const long left = std::lround(static_cast<double>(total - done) / rate);
  return fmt::format("scan {} of {}, {:.1f} scans/s, {}:{:02} left", done, total, rate, left / 60, left % 60);
}

}  // namespace

void SequenceRun::declare(Flags& flags) {
  flags.required("SCANS", scans_path_, "A folder of scans, a KITTI sequence, a bag or an MCAP");
  flags.required("-o,--output", output_, "Write the poses");
  flags.option("--reference", reference_file_, "True poses, TUM or KITTI: print ATE and RPE");
  flags.option("--prior", prior_file_, "Poses from another source, such as wheels, whose steps predict each scan");
  page_.declare(flags);
  flags.flag("--json", json_, "Print one JSON object, with each scan's verdict and covariance");
  inputs_.declare_sequence_flags(flags);
  flags.choice("--method", options_.method, geometric_methods(), "The matching cost");
  flags.choices("--lock", locked_, words_for<bool LockedAxes::*>(),
                "Axes of the sensor's pose that keep their initial value, separated by commas");
  flags.option("--voxel,--voxel-size", options_.voxel_size, "Thin to this size, above 0 (default: from the data)");
  flags.option("--min-range", options_.min_range, "Leave out points nearer to the sensor");
  flags.option("--max-range", options_.max_range, "Leave out points farther from it (default: from the data)");
  flags.flag("--no-deskew", no_deskew_, "Ignore the points' times, as for scans that are deskewed already");
  flags.option("--threads", options_.threads, "0 uses every core; the result is the same");
  imu_.declare(flags, options_.imu);
}

void SequenceRun::open() {
  options_.deskew = !no_deskew_;
  for (const auto axis : locked_) options_.lock.*axis = true;
  options_.validate();
  check_trajectory_output(output_);
  page_.check();
  scans_ = inputs_.open_scans(scans_path_);
  imu_.open(scans_path_, *scans_, inputs_.read_options(), options_.imu);
  page_.begin(scans_path_, scans_->size());
  if (!prior_file_.empty()) prior_ = inputs_.read_sensor_poses_with_gaps(prior_file_, *scans_);
  if (reference_file_.empty()) return;
  reference_ = inputs_.read_sensor_poses_with_gaps(reference_file_, *scans_);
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
  warnings_.print();
  imu_.check(poses_, *scans_, options_.imu);
  if (poses_.size() < scans_->size()) {
    warn(fmt::format("interrupted: {} has the first {} of {} poses", output_, poses_.size(), scans_->size()));
  }
}

void SequenceRun::correct(std::vector<ScanPose> poses, bool georeferenced) {
  poses_ = std::move(poses);
  georeferenced_ = georeferenced;
  write_poses();
}

void SequenceRun::follow_all(const FindPose& find_pose, const OnScan& on_scan) {
  const ProgressLine progress;
  const Stopwatch since_start;
  ScanFeed feed(*scans_, warnings_, options_.threads != 1);
  for (std::size_t i = 0; i < scans_->size() && (i == 0 || interrupted == 0); ++i) {
    const std::string name = scans_->name(i);
    const std::optional<double> stamp = scans_->stamp(i);
    const std::optional<Cloud> read = feed.next();
    const Cloud lost;
    const Cloud& scan = read ? *read : lost;
    const Stopwatch stopwatch;
    const ScanPose& pose =
        poses_.emplace_back(find_pose(scan, stamp, predicted_by_prior(i), imu_.samples_for(scan, stamp)));
    milliseconds_ += stopwatch.milliseconds();
    if (on_scan) on_scan(scan, pose);
    page_.add_scan(i, name, scan, pose);
    if (read && !pose.trusted()) warnings_.add(i, name, cause_of_doubt(scan, pose, options_));
    if (const auto cause = cause_of_doubt(pose.imu_status)) warnings_.add(i, name, *cause);
    if (i > 0 && pose.segment > poses_[i - 1].segment) {
      warnings_.add(
          i, name,
          pose.matched ? "a new segment begins: the sensor was found again elsewhere in the map"
                       : "a new segment begins: the map was lost, and only the prediction ties it to the poses before" +
                             std::string(closes_loops_ ? " unless a loop does" : ""));
    }
    if (!reference_.empty() && !reference_[i])
      warnings_.add(i, name, reference_file_ + " has no pose, so ATE and RPE leave these out");
    if (!prior_.empty() && !prior_[i])
      warnings_.add(i, name, prior_file_ + " has no pose, so the motion so far predicts these");
    progress.show(describe_progress(i + 1, scans_->size(), since_start.milliseconds() / 1000));
  }
  if (feed.unreadable() == scans_->size()) throw FileError(scans_path_ + ": none of its scans could be read");
}

/// Only its steps count, so the prior may drift and have a world of its own.
std::optional<Pose> SequenceRun::predicted_by_prior(std::size_t index) const {
  if (prior_.empty() || index == 0 || !prior_[index - 1] || !prior_[index]) return std::nullopt;
  return poses_[index - 1].T_world_sensor * prior_[index - 1]->inverse() * *prior_[index];
}

std::pair<std::vector<Pose>, std::vector<Pose>> SequenceRun::compared_poses() const {
  std::vector<Pose> found, truth;
  for (std::size_t i = 0; i < std::min(poses_.size(), reference_.size()); ++i) {
    if (!reference_[i]) continue;
    found.push_back(poses_[i].T_world_sensor);
    truth.push_back(*reference_[i]);
  }
  return {found, truth};
}

void SequenceRun::write_poses() const {
  Trajectory trajectory;
  for (std::size_t i = 0; i < poses_.size(); ++i) {
    trajectory.poses.push_back(inputs_.to_file_pose(poses_[i].T_world_sensor, *scans_, georeferenced_));
    if (const auto stamp = scans_->stamp(i)) trajectory.stamps.push_back(*stamp);
    if (!reference_stamps_.empty()) trajectory.stamps.push_back(reference_stamps_[i]);
  }
  if (!poses_.empty()) write_trajectory(output_, trajectory);
}

std::size_t SequenceRun::trusted_scans() const {
  return std::count_if(poses_.begin(), poses_.end(), [](const Verdict& verdict) { return verdict.trusted(); });
}

Json SequenceRun::errors(World world) const {
  // In the files' frame, so that other tools find the same in them.
  const auto in_file = [&](const Pose& pose) { return inputs_.to_file_pose(pose, *scans_); };
  auto [found, truth] = compared_poses();
  if (found.empty()) return Json::object();
  std::transform(found.begin(), found.end(), found.begin(), in_file);
  std::transform(truth.begin(), truth.end(), truth.begin(), in_file);
  std::vector<Pose> steps, true_steps;  // None leads across a gap.
  for (std::size_t i = 1; i < poses_.size(); ++i) {
    if (!reference_[i - 1] || !reference_[i]) continue;
    steps.push_back(in_file(poses_[i - 1].T_world_sensor).inverse() * in_file(poses_[i].T_world_sensor));
    true_steps.push_back(in_file(*reference_[i - 1]).inverse() * in_file(*reference_[i]));
  }
  const PoseGap relative = absolute_error(steps, true_steps);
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
  imu_.add_to(object);
  Json& verdicts = object["verdicts"] = Json::array();
  for (std::size_t i = 0; i < poses_.size(); ++i) {
    const ScanPose& pose = poses_[i];
    Json entry = {{"scan", scans_->name(i)},
                  {"matched", pose.matched},
                  {"point_time", pose.point_time ? Json(*pose.point_time) : Json()},
                  {"voxel_size", pose.voxel_size},
                  {"segment", pose.segment}};
    add_verdict(pose, entry);
    entry["step_covariance"] = rows_of(pose.step_covariance);
    add_inertial(pose, entry);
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

Exit SequenceRun::report(World world, const Pose& initial, const std::optional<Addendum>& addendum) {
  const bool trusted = trusted_scans() == scans_->size() && (!addendum || addendum->trusted);
  if (const auto [found, truth] = compared_poses(); !truth.empty()) {
    page_.set_reference(world == World::own ? aligned_with(found, truth) : truth, errors(world));
  }
  page_.write(initial, poses_, trusted, milliseconds_);
  if (json_) {
    Json object = as_json(errors(world));
    if (addendum) addendum->add_to(object);
    print_json(object);
  } else {
    print_text(errors(world));
    if (addendum) addendum->print();
  }
  return trusted ? Exit::trusted : Exit::untrusted;
}

}  // namespace scanfactor::cli
