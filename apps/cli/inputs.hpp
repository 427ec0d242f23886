// The files that commands read and write, and the flags that say how.
#pragma once

#include <string>
#include <vector>

#include "cli/command_line.hpp"
#include "scanfactor/io.hpp"

namespace scanfactor::cli {

/// Poses are of the sensor in memory. In files they are of the body if --extrinsic is given, and otherwise of the
/// camera if the scans are a KITTI sequence with a calib.txt.
class Inputs {
 public:
  Inputs();
  void declare_cloud_flags(Flags& flags);
  /// The cloud flags and --topic.
  void declare_scan_flags(Flags& flags);
  /// The scan flags and --extrinsic.
  void declare_sequence_flags(Flags& flags);

  const ReadOptions& read_options() const { return options_; }

  Cloud read_cloud(const std::string& file) const;
  ScanSequence open_scans(const std::string& path) const;
  /// T_world_sensor for each scan.
  std::vector<Pose> read_sensor_poses(const std::string& file, const ScanSequence& scans) const;
  /// The same for the scans that the file covers, of which there must be one.
  std::vector<std::optional<Pose>> read_sensor_poses_with_gaps(const std::string& file,
                                                               const ScanSequence& scans) const;
  /// T_world_sensor for one pose as a file gives it, and back.
  Pose to_sensor_pose(const Pose& in_file, const ScanSequence& scans) const;
  /// A world that is `georeferenced` is not changed to KITTI's.
  Pose to_file_pose(const Pose& T_world_sensor, const ScanSequence& scans, bool georeferenced = false) const;
  /// `poses` are those of the first scans, or of all.
  void write_sensor_poses(const std::string& file, const ScanSequence& scans, const std::vector<Pose>& poses,
                          bool georeferenced = false) const;

 private:
  /// T_world_sensor = left * (the pose in the file) * right.
  struct FrameChange {
    Pose left = Pose::Identity();
    Pose right = Pose::Identity();
  };
  FrameChange frame_change(const ScanSequence& scans) const;
  Pose T_body_sensor() const;

  ReadOptions options_;
  std::string extrinsic_file_;
  /// Read once, so that a run's result cannot be lost to a file that has gone by its end.
  mutable std::optional<Pose> T_body_sensor_;
};

}  // namespace scanfactor::cli
