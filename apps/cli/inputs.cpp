#include "cli/inputs.hpp"

#include "cli/option_flags.hpp"
#include "cli/output.hpp"

namespace scanfactor::cli {
namespace {

template <class Poses>
Poses paired(Poses (&pair)(const Trajectory&, const ScanSequence&), const std::string& file,
             const ScanSequence& scans) {
  try {
    return pair(read_trajectory(file), scans);
  } catch (const std::invalid_argument& mismatch) {
    throw FileError(file + ": " + mismatch.what());
  }
}

}  // namespace

Inputs::Inputs() { options_.on_warning = warn; }

void Inputs::declare_cloud_flags(Flags& flags) { OptionFlags::declare(flags, options_, {"topic"}); }
void Inputs::declare_scan_flags(Flags& flags) { OptionFlags::declare(flags, options_); }

void Inputs::declare_sequence_flags(Flags& flags) {
  declare_scan_flags(flags);
  flags.option("--extrinsic", extrinsic_file_, "File with T_body_sensor; pose files are then of the body");
}

Cloud Inputs::read_cloud(const std::string& file) const { return scanfactor::read_cloud(file, options_); }

ScanSequence Inputs::open_scans(const std::string& path) const {
  T_body_sensor();  // A bad file is refused now, not when the poses are written.
  return ScanSequence(path, options_);
}

std::vector<Pose> Inputs::read_sensor_poses(const std::string& file, const ScanSequence& scans) const {
  std::vector<Pose> poses = paired(poses_of_scans, file, scans);
  for (Pose& pose : poses) pose = to_sensor_pose(pose, scans);
  return poses;
}

std::vector<std::optional<Pose>> Inputs::read_sensor_poses_with_gaps(const std::string& file,
                                                                     const ScanSequence& scans) const {
  std::vector<std::optional<Pose>> poses = paired(poses_where_covered, file, scans);
  bool covers_some = false;
  for (std::optional<Pose>& pose : poses) {
    if (pose) pose = to_sensor_pose(*pose, scans), covers_some = true;
  }
  if (!covers_some) throw FileError(file + ": its stamps cover none of the scans; check that both are on one clock");
  return poses;
}

Pose Inputs::to_sensor_pose(const Pose& in_file, const ScanSequence& scans) const {
  const FrameChange change = frame_change(scans);
  return change.left * in_file * change.right;
}

Pose Inputs::to_file_pose(const Pose& T_world_sensor, const ScanSequence& scans, bool georeferenced) const {
  const FrameChange change = frame_change(scans);
  return (georeferenced ? Pose::Identity() : change.left.inverse()) * T_world_sensor * change.right.inverse();
}

void Inputs::write_sensor_poses(const std::string& file, const ScanSequence& scans, const std::vector<Pose>& poses,
                                bool georeferenced) const {
  Trajectory trajectory;
  for (std::size_t i = 0; i < poses.size(); ++i) {
    trajectory.poses.push_back(to_file_pose(poses[i], scans, georeferenced));
    if (const auto stamp = scans.stamp(i)) trajectory.stamps.push_back(*stamp);
  }
  write_trajectory(file, trajectory);
}

Inputs::FrameChange Inputs::frame_change(const ScanSequence& scans) const {
  const auto T_camera_sensor = scans.T_camera_sensor();
  if (!extrinsic_file_.empty() || !T_camera_sensor) return {Pose::Identity(), T_body_sensor()};
  // KITTI's world is the first camera frame. Ours is the first sensor frame, so both start at the identity.
  return {T_camera_sensor->inverse(), *T_camera_sensor};
}

Pose Inputs::T_body_sensor() const {
  if (!T_body_sensor_) T_body_sensor_ = extrinsic_file_.empty() ? Pose::Identity() : read_pose(extrinsic_file_);
  return *T_body_sensor_;
}

}  // namespace scanfactor::cli
