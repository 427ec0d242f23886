// Clouds, poses and sequences of scans on disk. docs/formats.md describes the formats.
#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "scanfactor/cloud.hpp"

namespace scanfactor {

/// A file that cannot be read or written. The message names the file and the cause.
class FileError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct ReadOptions {
  /// Floats in each point of a .bin file: 3 (x, y, z), 4 (and intensity, as in KITTI) or 5 (and ring, as in nuScenes).
  /// Default 4, and nuScenes' .pcd.bin files are known by their name.
  int floats_per_point = 4;
  /// The topic of a recording. Default empty: its only one of PointCloud2, else of Livox's CustomMsg, else of
  /// LaserScan.
  std::string topic;
  /// The size, in MiB, above which a cloud file, an unpacked block or a message is refused. A recording as a whole
  /// has no limit. Default 4096.
  int max_megabytes = 4096;
  /// Told what was passed over, such as the end of a recording that was cut off. Default none.
  std::function<void(const std::string&)> on_warning = {};
};

/// Reads the format that the extension names. Points that are not finite, or that the file marks as invalid or
/// withheld, are left out. The stations of an E57 or PTX file are placed by their poses, and joined.
Cloud read_cloud(const std::filesystem::path& file, const ReadOptions& options = {});
/// The points of a sensor_msgs/PointCloud2 as ROS 2 serializes it, read as those of a recording are.
Cloud read_cloud_message(std::string_view message);
/// Writes the format that the extension names, whole or not at all. No format stores covariances.
void write_cloud(const std::filesystem::path& file, const Cloud& cloud);
/// Why other programs may misread the file that `write_cloud` makes of this cloud, if they may.
std::optional<std::string> describe_output_risk(const std::filesystem::path& file, const Cloud& cloud);

/// Where `write_moved_cloud` puts the points, as an Alignment gives it.
struct CloudMove {
  Pose T_target_source = Pose::Identity();
  /// The pose at the last instant of a sweep that is to be deskewed. Default none: the cloud moves rigidly.
  std::optional<Pose> T_target_end = {};
  /// The target's file. If it is LAS or LAZ and names a coordinate system, a LAS or LAZ output takes that one.
  std::filesystem::path target = {};
};

/// Writes the cloud file `source` again with new coordinates and normals, and all else that it holds: the fields that
/// a Cloud lacks, classes, faces, pictures. `options.on_warning` is told of whatever the new format cannot hold.
void write_moved_cloud(const std::filesystem::path& file, const std::filesystem::path& source, const CloudMove& move,
                       const ReadOptions& options = {});

/// Poses in order. `stamps` is in seconds, and empty where the format has none.
struct Trajectory {
  std::vector<Pose> poses;
  std::vector<double> stamps;
};

/// Reads a 4x4 or 3x4 matrix, or a trajectory of one row.
Pose read_pose(const std::filesystem::path& file);
/// Reads TUM or KITTI rows, told apart by their length, or the poses of an E57 or PTX file's stations.
Trajectory read_trajectory(const std::filesystem::path& file);
/// Writes TUM rows to a .tum file (numbered from 0 if there are no stamps) and KITTI rows to a .kitti or .txt file.
void write_trajectory(const std::filesystem::path& file, const Trajectory& trajectory);

// Each throws the FileError that writing would, and changes nothing, so that long work need not come first.
void check_cloud_output(const std::filesystem::path& file);
void check_trajectory_output(const std::filesystem::path& file);
/// For a file of any format.
void check_output(const std::filesystem::path& file);

struct FileContents;
namespace io {
class ScanSource;
}

/// The scans of a folder, a KITTI sequence folder, a recording or an E57 or PTX file, each read when it is asked for.
/// Copies share the open source, and any number of threads may read at once.
class ScanSequence {
 public:
  /// Throws FileError if there is no scan.
  explicit ScanSequence(const std::filesystem::path& path, const ReadOptions& options = {});

  std::size_t size() const;
  /// What to call the scan in a message.
  std::string name(std::size_t index) const;
  /// Seconds. Either every scan has a stamp or none has.
  std::optional<double> stamp(std::size_t index) const;
  /// The frame_id in a recorded message's header; empty for a file. It tells apart two sensors that share a topic.
  std::string frame(std::size_t index) const;
  /// In the sensor's frame.
  Cloud read(std::size_t index) const;
  /// T_world_sensor, as an E57 or PTX file gives it. Either every scan has one or none has.
  std::optional<Pose> pose(std::size_t index) const;
  /// The `Tr` row of a KITTI sequence's calib.txt.
  std::optional<Pose> T_camera_sensor() const;

 private:
  friend FileContents inspect(const std::filesystem::path& path, const ReadOptions& options);
  friend void write_stations(const std::filesystem::path& file, const ScanSequence& scans,
                             const std::vector<Pose>& poses);
  std::shared_ptr<const io::ScanSource> source_;
};

/// Writes an E57 file with a station for each scan, at its T_world_sensor. Of scans that come from one E57 file, all
/// but the poses stays as it is, and pictures move with their stations.
void write_stations(const std::filesystem::path& file, const ScanSequence& scans, const std::vector<Pose>& poses);

struct FileContents {
  Cloud cloud;                        ///< The file's, or the first scan.
  std::size_t dropped = 0;            ///< Its points that are not finite, or marked as invalid or withheld.
  std::vector<std::string> fields;    ///< As the file names them, used or not.
  std::optional<ScanSequence> scans;  ///< For a folder, a recording or a file of several stations.
};

/// What a cloud file, a folder or a recording holds. Only one cloud is read.
FileContents inspect(const std::filesystem::path& path, const ReadOptions& options = {});

/// One pose for each scan: interpolated where both sides have stamps, and row by row otherwise. Throws
/// std::invalid_argument if the counts differ, or with the name of a scan outside the trajectory's span.
std::vector<Pose> poses_of_scans(const Trajectory& trajectory, const ScanSequence& scans);

/// The same for a trajectory that may start late, end early or have gaps. A scan gets no pose if it lies outside the
/// span, or between two rows that are over five times as far apart as is usual in the trajectory.
std::vector<std::optional<Pose>> poses_where_covered(const Trajectory& trajectory, const ScanSequence& scans);

}  // namespace scanfactor
