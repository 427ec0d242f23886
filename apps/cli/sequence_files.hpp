// The flags that name the files of `odometry`, `localize` and `slam`, and those files once they are open.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/imu_input.hpp"
#include "cli/inputs.hpp"
#include "cli/reference_poses.hpp"

namespace scanfactor::cli {

class SequenceFiles {
 public:
  void declare(Flags& flags);
  /// Refuses an output that cannot be written, and opens the rest. The IMU's extrinsic goes into `imu_options`.
  void open(ImuOptions& imu_options);

  const std::string& scans_path() const { return scans_path_; }
  const std::string& output() const { return output_; }
  const Inputs& inputs() const { return inputs_; }
  const ScanSequence& scans() const { return *scans_; }
  const ReferencePoses& reference() const { return reference_; }
  ImuInput& imu() { return imu_; }

  /// T_world_sensor for the pose in the file, or for the identity if no file is named.
  Pose read_initial_pose(const std::string& file) const;
  /// Where `--prior` puts the next scan after these. Only its steps count, so it may drift and have a world of its own.
  std::optional<Pose> predicted_after(const std::vector<ScanPose>& poses) const;
  /// What follows for the scan from the gaps in `--reference` and `--prior`.
  std::vector<std::string> gaps_at(std::size_t scan) const;
  /// Those of the first scans, or of all. A world that is `georeferenced` is written as it is.
  void write_poses(const std::vector<ScanPose>& poses, bool georeferenced) const;

 private:
  std::string scans_path_, output_, reference_file_, prior_file_;
  Inputs inputs_;
  ImuInput imu_;
  std::optional<ScanSequence> scans_;
  ReferencePoses reference_;
  std::vector<std::optional<Pose>> prior_;
  /// Scans without stamps are written with these, since other tools pair poses by their stamps.
  std::vector<double> reference_stamps_;
};

}  // namespace scanfactor::cli
