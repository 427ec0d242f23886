#include "cli/sequence_files.hpp"

namespace scanfactor::cli {

void SequenceFiles::declare(Flags& flags) {
  flags.required("SCANS", scans_path_, "A folder of scans, a KITTI sequence, a bag or an MCAP");
  flags.required("-o,--output", output_, "Write the poses");
  flags.option("--reference", reference_file_, "True poses, TUM or KITTI: print ATE and RPE");
  flags.option("--prior", prior_file_, "Poses from another source, such as wheels, whose steps predict each scan");
  inputs_.declare_sequence_flags(flags);
  imu_.declare(flags);
}

void SequenceFiles::open(ImuOptions& imu_options) {
  check_trajectory_output(output_);
  scans_ = inputs_.open_scans(scans_path_);
  imu_.open(scans_path_, *scans_, inputs_.read_options(), imu_options);
  if (!prior_file_.empty()) prior_ = inputs_.read_sensor_poses_with_gaps(prior_file_, *scans_);
  if (reference_file_.empty()) return;
  reference_ = ReferencePoses(inputs_.read_sensor_poses_with_gaps(reference_file_, *scans_),
                              [this](const Pose& pose) { return inputs_.to_file_pose(pose, *scans_); });
  if (!scans_->stamp(0)) reference_stamps_ = read_trajectory(reference_file_).stamps;
}

Pose SequenceFiles::read_initial_pose(const std::string& file) const {
  return inputs_.to_sensor_pose(file.empty() ? Pose::Identity() : read_pose(file), *scans_);
}

std::optional<Pose> SequenceFiles::predicted_after(const std::vector<ScanPose>& poses) const {
  const std::size_t next = poses.size();
  if (prior_.empty() || next == 0 || !prior_[next - 1] || !prior_[next]) return std::nullopt;
  return poses.back().T_world_sensor * prior_[next - 1]->inverse() * *prior_[next];
}

std::vector<std::string> SequenceFiles::gaps_at(std::size_t scan) const {
  std::vector<std::string> gaps;
  if (reference_.has_gap_at(scan)) gaps.push_back(reference_file_ + " has no pose, so ATE and RPE leave these out");
  if (!prior_.empty() && !prior_[scan])
    gaps.push_back(prior_file_ + " has no pose, so the motion so far predicts these");
  return gaps;
}

void SequenceFiles::write_poses(const std::vector<ScanPose>& poses, bool georeferenced) const {
  Trajectory trajectory;
  for (std::size_t i = 0; i < poses.size(); ++i) {
    trajectory.poses.push_back(inputs_.to_file_pose(poses[i].T_world_sensor, *scans_, georeferenced));
    if (const auto stamp = scans_->stamp(i)) trajectory.stamps.push_back(*stamp);
    if (!reference_stamps_.empty()) trajectory.stamps.push_back(reference_stamps_[i]);
  }
  if (!poses.empty()) write_trajectory(output_, trajectory);
}

}  // namespace scanfactor::cli
