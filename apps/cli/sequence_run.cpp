#include "cli/sequence_run.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "cli/interrupt_guard.hpp"
#include "cli/scan_feed.hpp"
#include "cli/sequence_summary.hpp"

namespace scanfactor::cli {
namespace {

std::string describe_progress(std::size_t done, std::size_t total, double seconds) {
  const double rate = static_cast<double>(done) / seconds;
  const long left = std::lround(static_cast<double>(total - done) / rate);
  return fmt::format("scan {} of {}, {:.1f} scans/s, {}:{:02} left", done, total, rate, left / 60, left % 60);
}

}  // namespace

void SequenceRun::declare(Flags& flags) {
  files_.declare(flags);
  page_.declare(flags);
  flags.flag("--json", json_, "Print one JSON object, with each scan's verdict and covariance");
}

void SequenceRun::open() {
  options_.validate();
  page_.check();
  files_.open(options_.imu);
  page_.begin(files_.scans_path(), scans().size());
}

void SequenceRun::follow(const FindPose& find_pose, const OnScan& on_scan, const std::function<void()>& close_loops) {
  try {
    const InterruptGuard guard;
    follow_all(find_pose, on_scan);
    files_.write_poses(poses_, false);
  } catch (const std::bad_alloc&) {
    files_.write_poses(poses_, false);
    throw;
  }
  if (poses_.size() < scans().size())
    warn(fmt::format("interrupted: {} has the first {} of {} poses", files_.output(), poses_.size(), scans().size()));
  files_.imu().check(poses_, scans(), options_.imu);
  try {
    if (close_loops) close_loops();
  } catch (...) {
    warn_of_doubts(false);
    throw;
  }
  warn_of_doubts(static_cast<bool>(close_loops));
}

void SequenceRun::correct(std::vector<ScanPose> poses, bool georeferenced) {
  poses_ = std::move(poses);
  files_.write_poses(poses_, georeferenced);
}

void SequenceRun::follow_all(const FindPose& find_pose, const OnScan& on_scan) {
  const ProgressLine progress;
  const Stopwatch since_start;
  ScanFeed feed(scans(), warnings_, options_.threads);
  for (std::size_t i = 0; i < scans().size() && (i == 0 || !InterruptGuard::is_stop_wanted()); ++i) {
    const std::optional<double> stamp = scans().stamp(i);
    const std::optional<Cloud> read = feed.next();
    const Cloud lost;
    const Cloud& scan = read ? *read : lost;
    const Stopwatch stopwatch;
    const ScanPose& pose = poses_.emplace_back(
        find_pose(scan, stamp, files_.predicted_after(poses_), files_.imu().samples_for(scan, stamp)));
    milliseconds_ += stopwatch.milliseconds();
    if (on_scan) on_scan(scan, pose);
    page_.add_scan(i, scans().name(i), scan, pose);
    states_.push_back(read ? state_of(scan, pose) : ScanState::unused);
    progress.show(describe_progress(i + 1, scans().size(), since_start.milliseconds() / 1000));
  }
  if (feed.unreadable() == scans().size()) throw FileError(files_.scans_path() + ": none of its scans could be read");
}

void SequenceRun::warn_of_doubts(bool closes_loops) {
  for (std::size_t i = 0; i < poses_.size(); ++i) {
    const ScanPose& pose = poses_[i];
    const auto add = [&](const std::string& cause) { warnings_.add(i, scans().name(i), cause); };
    if (states_[i] != ScanState::unused && !pose.trusted()) add(cause_of_doubt(states_[i], pose, options_));
    if (const auto cause = cause_of_doubt(pose.imu_status)) add(*cause);
    if (i > 0 && pose.segment > poses_[i - 1].segment) add(cause_of_new_segment(pose, closes_loops));
    for (const std::string& gap : files_.gaps_at(i)) add(gap);
  }
  warnings_.print();
  if (!poses_.empty() && poses_.back().seems_deskewed)
    warn("the scans fit each other better as they are than deskewed; if the driver deskews them, give --no-deskew");
}

Exit SequenceRun::report(World world, const Pose& initial, const std::optional<Addendum>& addendum) {
  const SequenceSummary summary = {scans(), poses_, files_.reference().errors_of(poses_, world), files_.imu(),
                                   milliseconds_};
  const bool has_all =
      poses_.size() == scans().size() && std::count(states_.begin(), states_.end(), ScanState::unused) == 0;
  const bool trusted = addendum ? has_all && addendum->trusted : summary.trusted_scans() == scans().size();
  if (summary.errors) page_.set_reference(*summary.errors);
  page_.write(initial, poses_, trusted, milliseconds_);
  if (json_) {
    Json object = summary.as_json();
    if (addendum) addendum->add_to(object);
    print_json(object);
  } else {
    summary.print();
    if (addendum) addendum->print();
  }
  return trusted ? Exit::trusted : Exit::untrusted;
}

}  // namespace scanfactor::cli
