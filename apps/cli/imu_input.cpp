#include "cli/imu_input.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "cli/summary.hpp"
#include "scanfactor/se3.hpp"
#include "scanfactor/text.hpp"

namespace scanfactor::cli {
namespace {

/// Seconds past a scan's stamp, which no sweep outlasts.
constexpr double lookahead = 1;

Json list_of(const Eigen::Vector3d& vector) { return {vector.x(), vector.y(), vector.z()}; }

std::string rows_as_text(const Pose& T) {
  std::string text;
  for (const auto& row : T.affine().rowwise())
    text += fmt::format(" {:.5f} {:.5f} {:.5f} {:.5f}", row[0], row[1], row[2], row[3]);
  return text;
}

/// A scan with no stamp may still have absolute times.
std::optional<double> stamp_of(const ScanPose& pose, std::optional<double> stamp) {
  return stamp || pose.point_time == 0 ? stamp : pose.point_time;
}

}  // namespace

void ImuInput::declare(Flags& flags) {
  flags.option("--imu", source_, "An IMU's samples: a table, a KITTI oxts folder, or a topic of the recording");
  flags.option("--imu-extrinsic", extrinsic_file_, "File with T_sensor_imu (default: the identity)");
  flags.option("--imu-clock-offset", clock_offset_, "Seconds to add to the samples' stamps");
}

void ImuInput::open(const std::string& scans_path, const ScanSequence& scans, ReadOptions read_options,
                    ImuOptions& options) {
  if (source_.empty() && (!extrinsic_file_.empty() || clock_offset_ != 0))
    throw std::invalid_argument("--imu-extrinsic and --imu-clock-offset need --imu");
  if (source_.empty()) return;
  require_flag(true, "--imu-clock-offset", clock_offset_, "finite");
  if (!extrinsic_file_.empty()) options.T_sensor_imu = read_pose(extrinsic_file_);
  std::error_code unreadable;
  // Only a recording's scans are named by their topic and a number.
  const bool is_topic = scans.name(0).back() == ']' && !std::filesystem::exists(source_, unreadable);
  read_options.topic = is_topic ? source_ : "";
  samples_ = read_imu(is_topic ? scans_path : source_, read_options);
  for (ImuSample& sample : samples_) sample.stamp += clock_offset_;
}

std::vector<ImuSample> ImuInput::samples_for(const Cloud& scan, std::optional<double> stamp) {
  if (samples_.empty()) return {};
  if (!stamp && !scan.times.empty()) stamp = *std::max_element(scan.times.begin(), scan.times.end());
  const std::size_t first = handed_out_;
  // The first sample goes in whatever its time, so that each result says whether the IMU served it.
  while (handed_out_ < samples_.size() &&
         (handed_out_ == 0 || samples_[handed_out_].stamp <= stamp.value_or(0) + lookahead))
    ++handed_out_;
  return {samples_.data() + first, samples_.data() + handed_out_};
}

void ImuInput::check(const std::vector<ScanPose>& poses, const ScanSequence& scans, const ImuOptions& options) {
  if (samples_.empty()) return;
  std::vector<double> stamps;
  std::vector<Pose> matched;
  for (std::size_t i = 0; i < poses.size(); ++i) {
    const std::optional<double> stamp = stamp_of(poses[i], scans.stamp(i));
    if (!stamp || !poses[i].matched) continue;
    stamps.push_back(*stamp);
    matched.push_back(poses[i].T_world_sensor);
  }
  if (stamps.empty()) {
    if (!scans.stamp(0))
      warn("--imu: the scans have no stamps, so no sample can be placed among them; name the files by their stamps");
    return;
  }
  fit_ = fit_imu(samples_, stamps, matched, options.T_sensor_imu);
  if (!fit_) {
    if (samples_.back().stamp < stamps.front() || samples_.front().stamp > stamps.back()) {
      warn(
          fmt::format("{}: it is on another clock: its stamps run from {:.3f} to {:.3f} s, and the scans' from {:.3f} "
                      "to {:.3f}; --imu-clock-offset moves them",
                      source_, samples_.front().stamp, samples_.back().stamp, stamps.front(), stamps.back()));
    }
    return;
  }
  if (fit_->clock_offset != 0) {
    warn(fmt::format("{}: its clock is off: the gyroscope fits the scans' rotation with --imu-clock-offset {:.3f}",
                     source_, clock_offset_ + fit_->clock_offset));
  }
  const double angle = gap_between(fit_->T_sensor_imu, options.T_sensor_imu).rotation;
  if (angle > degree) {
    warn(
        fmt::format("{}: the extrinsic rotation is off by {:.1f} degrees: the gyroscope fits the scans' rotation with "
                    "this line as the file of --imu-extrinsic:{}",
                    source_, angle / degree, rows_as_text(fit_->T_sensor_imu)));
  }
  // Clipped rates are too small as well, and have had their warning.
  const auto is_clipped = [](const ScanPose& pose) { return pose.imu_status == ImuStatus::saturated; };
  if (fit_->rate_scale != 1 && std::none_of(poses.begin(), poses.end(), is_clipped)) {
    warn(fmt::format("{}: its rates are {:.3g} times the scans' rotation{}", source_, 1 / fit_->rate_scale,
                     std::abs(std::log(fit_->rate_scale / degree)) < 0.5
                         ? ": they are in degrees, which the header must say, as in wx [deg/s]"
                         : ": check their unit"));
  }
  fit_->clock_offset += clock_offset_;
}

void ImuInput::add_to(Json& object) const {
  if (!fit_) return;
  object["imu_fit"] = {{"clock_offset", fit_->clock_offset},
                       {"T_sensor_imu", rows_of(fit_->T_sensor_imu.matrix())},
                       {"rate_scale", fit_->rate_scale},
                       {"unexplained", fit_->unexplained}};
}

std::optional<std::string> cause_of_doubt(ImuStatus status) {
  switch (status) {
    case ImuStatus::saturated:
      return "the IMU is saturated: its clipped samples are hardly believed";
    case ImuStatus::not_covered:
      return "the IMU's samples have a gap, or are on another clock, so these are matched without it";
    case ImuStatus::disagrees:
      return "the IMU disagrees with the scans, so these are matched without it; check its extrinsic, clock and units";
    default:
      return std::nullopt;
  }
}

void add_inertial(const ScanPose& pose, Json& entry) {
  if (pose.imu_status == ImuStatus::absent) return;
  entry["imu_status"] = words_for<ImuStatus>().at(static_cast<std::size_t>(pose.imu_status)).first;
  if (!pose.inertial) return;
  entry["inertial"] = {{"velocity", list_of(pose.inertial->velocity)},
                       {"velocity_covariance", rows_of(pose.inertial->velocity_covariance)},
                       {"gyroscope_bias", list_of(pose.inertial->gyroscope_bias)},
                       {"accelerometer_bias", list_of(pose.inertial->accelerometer_bias)},
                       {"gravity", list_of(pose.inertial->gravity)}};
}

}  // namespace scanfactor::cli
