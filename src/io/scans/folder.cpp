// A folder with a file for each scan, or a KITTI sequence folder.
#include <algorithm>
#include <cmath>
#include <map>

#include "io/clouds/cloud_file.hpp"
#include "io/files.hpp"
#include "io/poses.hpp"
#include "io/scans/names.hpp"
#include "io/scans/source.hpp"
#include "io/text.hpp"

namespace scanfactor::io {
namespace {

namespace fs = std::filesystem;

/// Text files are scans only where there is nothing better, since poses and notes have the same extensions.
int rank_as_scan(const std::string& extension) {
  if (extension == ".txt" || extension == ".csv") return 1;
  if (extension == ".xyz" || extension == ".pts") return 2;
  const bool binary = extension == ".pcd" || extension == ".ply" || extension == ".bin" || extension == ".las";
  return binary || extension == ".laz" ? 3 : 0;
}

/// The name with its numbers taken out: the scans of one run share it, and a map or a README beside them does not.
std::string name_pattern(const fs::path& file) {
  std::string pattern;
  for (const char character : file.stem().string()) {
    if (!is_digit(character)) {
      pattern += character;
    } else if (pattern.empty() || pattern.back() != '0') {
      pattern += '0';
    }
  }
  return pattern;
}

/// Where most files are numbered, those without a number are something else, such as map.pcd or poses.txt.
void keep_numbered(std::vector<fs::path>& files) {
  const auto unnumbered = [](const fs::path& file) { return name_pattern(file).find('0') == std::string::npos; };
  const auto others = static_cast<std::size_t>(std::count_if(files.begin(), files.end(), unnumbered));
  if (files.size() - others < std::max<std::size_t>(2, others)) return;
  files.erase(std::remove_if(files.begin(), files.end(), unnumbered), files.end());
}

std::vector<fs::path> scan_files_in(const fs::path& folder) {
  std::map<int, std::vector<fs::path>> by_rank;
  for (const fs::path& file : files_in(folder)) by_rank[rank_as_scan(extension_of(file))].push_back(file);
  by_rank.erase(0);
  if (by_rank.empty()) refuse("the folder has no scans (.pcd, .ply, .bin, .las, .xyz, .pts, .csv or .txt)");
  std::vector<fs::path> files = std::move(by_rank.rbegin()->second);
  keep_numbered(files);
  for (std::size_t i = 1; i < files.size(); ++i) {
    if (files[i].stem() != files[i - 1].stem()) continue;
    refuse("{} and {} look like one scan in two formats: keep one format in the folder",
           files[i - 1].filename().string(), files[i].filename().string());
  }
  return files;
}

std::vector<double> parse_times(std::string_view text, std::size_t scans) {
  std::vector<double> times;
  Lines lines(text);
  while (const auto line = lines.next()) {
    const std::string_view word = trimmed(*line);
    if (word.empty() || word[0] == '#') continue;
    const auto time = parse_local_number(word);
    if (!time || !std::isfinite(*time)) refuse("line {}: {} is not a time in seconds", lines.number(), excerpt(word));
    times.push_back(*time);
  }
  if (times.size() != scans) refuse("it has {} times for {} scans", times.size(), scans);
  return times;
}

class ScanFolder : public ScanSource {
 public:
  ScanFolder(const fs::path& folder, ReadOptions options) : options_(std::move(options)) {
    const bool kitti = fs::is_directory(folder / "velodyne");
    files_ = scan_files_in(kitti ? folder / "velodyne" : folder);
    take_stamps_from_names();
    if (kitti) read_kitti_files(folder / "calib.txt", folder / "times.txt");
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
    std::multimap<double, fs::path> by_stamp;
    for (const fs::path& file : files_) {
      const auto stamp = stamp_in_name(file.stem().native());
      if (!stamp) return;
      by_stamp.emplace(*stamp, file);
    }
    files_.clear();
    for (const auto& [stamp, file] : by_stamp) {
      stamps_.push_back(stamp);
      files_.push_back(file);
    }
  }

  void read_kitti_files(const fs::path& calibration, const fs::path& times) {
    if (fs::exists(calibration)) {
      run_naming(calibration, [&] { T_camera_sensor_ = parse_calibration(decode_text(read_file(calibration))); });
    }
    if (fs::exists(times)) {
      run_naming(times, [&] { stamps_ = parse_times(decode_text(read_file(times)), files_.size()); });
    }
  }

  ReadOptions options_;
  std::vector<fs::path> files_;
  std::vector<double> stamps_;
  std::optional<Pose> T_camera_sensor_;
};

}  // namespace

std::shared_ptr<const ScanSource> open_folder(const fs::path& folder, const ReadOptions& options) {
  return std::make_shared<ScanFolder>(folder, options);
}

}  // namespace scanfactor::io
