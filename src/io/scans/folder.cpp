// A folder with a file for each scan, a KITTI sequence folder, or the velodyne_points of a raw KITTI recording.
#include <algorithm>
#include <map>

#include "io/clouds/cloud_file.hpp"
#include "io/files.hpp"
#include "io/imu/parsers.hpp"
#include "io/poses.hpp"
#include "io/recordings/recording.hpp"
#include "io/scans/names.hpp"
#include "io/scans/source.hpp"
#include "io/stations/stations.hpp"
#include "io/text.hpp"

namespace scanfactor::io {
namespace {

namespace fs = std::filesystem;

/// Only the files of the best kind in a folder are its scans. Poses and notes are text too, so text comes last.
enum class FileKind { other, any_text, stations, recording, text_cloud, cloud };

FileKind kind_of(const fs::path& file) {
  const std::string extension = extension_of(file);
  if (extension == ".txt" || extension == ".csv") return FileKind::any_text;
  if (extension == ".xyz" || extension == ".pts") return FileKind::text_cloud;
  if (is_recording(file)) return FileKind::recording;
  if (holds_stations(file)) return FileKind::stations;
  return is_cloud_extension(extension) ? FileKind::cloud : FileKind::other;
}

/// Where most files are numbered, those without a number are something else, such as map.pcd or poses.txt.
void keep_numbered(std::vector<fs::path>& files) {
  const auto unnumbered = [](const fs::path& file) {
    return file.stem().native().find_first_of("0123456789") == std::string::npos;
  };
  const auto others = static_cast<std::size_t>(std::count_if(files.begin(), files.end(), unnumbered));
  if (files.size() - others < std::max<std::size_t>(2, others)) return;
  files.erase(std::remove_if(files.begin(), files.end(), unnumbered), files.end());
}

std::vector<fs::path> scan_files_in(const fs::path& folder) {
  std::map<FileKind, std::vector<fs::path>> by_kind;
  for (const fs::path& file : files_in(folder)) by_kind[kind_of(file)].push_back(file);
  by_kind.erase(FileKind::other);
  if (by_kind.empty())
    refuse("the folder has no scans (.pcd, .ply, .las, .laz, .e57, .ptx, .bin, .xyz, .pts, .csv, .txt or a recording)");
  std::vector<fs::path> files = std::move(by_kind.rbegin()->second);
  if (by_kind.rbegin()->first == FileKind::recording) files = recording_parts(files);
  keep_numbered(files);
  for (std::size_t i = 1; i < files.size(); ++i) {
    if (files[i].stem() != files[i - 1].stem()) continue;
    refuse("{} and {} look like one scan in two formats: keep one format in the folder",
           files[i - 1].filename().string(), files[i].filename().string());
  }
  return files;
}

class ScanFolder : public ScanSource {
 public:
  ScanFolder(std::vector<fs::path> files, ReadOptions options)
      : options_(std::move(options)), files_(std::move(files)) {
    take_stamps_from_names();
  }

  void read_kitti_files(const fs::path& calibration, const fs::path& times) {
    if (fs::exists(calibration)) {
      run_naming(calibration, [&] { T_camera_sensor_ = parse_calibration(decode_text(read_file(calibration))); });
    }
    if (fs::exists(times)) {
      run_naming(times, [&] { stamps_ = parse_times(decode_text(read_file(times)), files_.size()); });
    }
  }

  void read_raw_kitti_dates(const fs::path& dates) {
    stamps_ = naming(dates, [&] { return parse_dates(decode_text(read_file(dates))); });
    if (stamps_.size() != files_.size())
      refuse("timestamps.txt has {} times for {} scans", stamps_.size(), files_.size());
  }

  std::size_t size() const override { return files_.size(); }
  std::string name(std::size_t index) const override { return files_[index].filename(); }
  std::optional<double> stamp(std::size_t index) const override {
    return stamps_.empty() ? std::nullopt : std::optional(stamps_[index]);
  }
  LoadedCloud load(std::size_t index) const override { return load_cloud(files_[index], options_); }
  std::optional<Pose> T_camera_sensor() const override { return T_camera_sensor_; }

 private:
  /// Stamps set the order too: as names, 1.5 comes before 1.25.
  void take_stamps_from_names() {
    std::vector<std::string> stems;
    stems.reserve(files_.size());
    for (const fs::path& file : files_)
      stems.push_back((cloud_extension_of(file) == ".pcd.bin" ? file.stem() : file).stem());
    const std::vector<double> stamps = stamps_in_names(stems);
    if (stamps.empty()) return;
    std::multimap<double, fs::path> by_stamp;
    for (std::size_t i = 0; i < stamps.size(); ++i) by_stamp.emplace(stamps[i], files_[i]);
    files_.clear();
    for (const auto& [stamp, file] : by_stamp) {
      stamps_.push_back(stamp);
      files_.push_back(file);
    }
  }

  ReadOptions options_;
  std::vector<fs::path> files_;
  std::vector<double> stamps_;
  std::optional<Pose> T_camera_sensor_;
};

}  // namespace

std::shared_ptr<const ScanSource> open_folder(const fs::path& folder, const ReadOptions& options) {
  const bool kitti = fs::is_directory(folder / "velodyne");
  const bool raw_kitti = fs::is_directory(folder / "data") && fs::exists(folder / "timestamps.txt");
  std::vector<fs::path> files = scan_files_in(kitti ? folder / "velodyne" : raw_kitti ? folder / "data" : folder);
  if (kind_of(files[0]) == FileKind::recording) return open_topic(files, options);
  if (kind_of(files[0]) == FileKind::stations) return open_station_files(files, options);
  auto scans = std::make_shared<ScanFolder>(std::move(files), options);
  if (kitti) scans->read_kitti_files(folder / "calib.txt", folder / "times.txt");
  if (raw_kitti && !kitti) scans->read_raw_kitti_dates(folder / "timestamps.txt");
  return scans;
}

}  // namespace scanfactor::io
