#include <algorithm>

#include "common/median.hpp"
#include "common/se3.hpp"
#include "io/clouds/cloud_file.hpp"
#include "io/files.hpp"
#include "io/recordings/recording.hpp"
#include "io/scans/source.hpp"
#include "io/stamps.hpp"
#include "io/stations/e57.hpp"

namespace scanfactor::io {

bool holds_scans(const std::filesystem::path& path) {
  std::error_code unreadable;
  return std::filesystem::is_directory(path, unreadable) || is_recording(path);
}

std::shared_ptr<const ScanSource> open_scans(const std::filesystem::path& path, const ReadOptions& options) {
  check_options(options);
  return naming(path, [&] {
    if (!std::filesystem::exists(path)) refuse("there is no such file or folder");
    if (!holds_scans(path) && holds_stations(path)) return open_station_files({path}, options);
    if (!holds_scans(path))
      refuse("scans come as a folder, as a .bag, .mcap or .db3 recording, or as an .e57 or .ptx file");
    return std::filesystem::is_directory(path) ? open_folder(path, options) : open_topic({path}, options);
  });
}

}  // namespace scanfactor::io

namespace scanfactor {
namespace {

std::size_t checked_index(std::size_t index, std::size_t size) {
  if (index >= size) throw std::out_of_range(fmt::format("there is no scan {} among {}", index, size));
  return index;
}

/// Files without real stamps have their rows' numbers in that column.
bool are_row_numbers(const std::vector<double>& stamps) {
  for (std::size_t i = 0; i < stamps.size(); ++i) {
    if (stamps[i] != stamps[0] + static_cast<double>(i)) return false;
  }
  return stamps[0] == 0 || stamps[0] == 1;
}

/// Along a straight line, turning at a constant rate. Outside the span it gives the nearer end.
Pose pose_at(const Trajectory& trajectory, double stamp) {
  const std::vector<double>& stamps = trajectory.stamps;
  const std::size_t next = std::lower_bound(stamps.begin(), stamps.end(), stamp) - stamps.begin();
  if (next == stamps.size()) return trajectory.poses.back();
  if (next == 0 || stamps[next] == stamp) return trajectory.poses[next];
  const Pose& before = trajectory.poses[next - 1];
  const Pose& after = trajectory.poses[next];
  const double share = (stamp - stamps[next - 1]) / (stamps[next] - stamps[next - 1]);
  Pose T = Pose::Identity();
  T.linear() = Eigen::Quaterniond(before.linear()).slerp(share, Eigen::Quaterniond(after.linear())).toRotationMatrix();
  T.translation() = before.translation() + share * (after.translation() - before.translation());
  return T;
}

/// Whether the rows go with the scans by their stamps, and not one by one. Throws if they do neither.
bool pairs_by_stamps(const Trajectory& trajectory, const ScanSequence& scans) {
  const std::vector<double>& stamps = trajectory.stamps;
  const std::size_t rows = trajectory.poses.size();
  if (!stamps.empty() && stamps.size() != rows) {
    throw std::invalid_argument(fmt::format("the trajectory has {} poses but {} stamps", rows, stamps.size()));
  }
  const bool both_stamped = !stamps.empty() && scans.stamp(0).has_value();
  if (rows == scans.size() && (!both_stamped || are_row_numbers(stamps))) return false;
  if (!both_stamped) {
    throw std::invalid_argument(
        fmt::format("there are {} poses for {} scans, and the {} have no stamps to match them by", rows, scans.size(),
                    stamps.empty() ? "poses" : "scans"));
  }
  if (const auto back = std::is_sorted_until(stamps.begin(), stamps.end()); back != stamps.end()) {
    throw std::invalid_argument(fmt::format("the stamps go back in time, from {} to {}", *(back - 1), *back));
  }
  return true;
}

/// Whether the stamp is that of a row, or between two that are at most `longest_gap` apart.
bool is_covered(double stamp, const std::vector<double>& stamps, double longest_gap) {
  const auto next = std::lower_bound(stamps.begin(), stamps.end(), stamp - io::stamp_rounding);
  if (next == stamps.end()) return false;
  return *next <= stamp + io::stamp_rounding || (next != stamps.begin() && *next - *(next - 1) <= longest_gap);
}

}  // namespace

ScanSequence::ScanSequence(const std::filesystem::path& path, const ReadOptions& options)
    : source_(io::open_scans(path, options)) {}

std::size_t ScanSequence::size() const { return source_->size(); }
std::string ScanSequence::name(std::size_t index) const { return source_->name(checked_index(index, size())); }
std::optional<double> ScanSequence::stamp(std::size_t index) const {
  return source_->stamp(checked_index(index, size()));
}
std::string ScanSequence::frame(std::size_t index) const { return source_->frame(checked_index(index, size())); }

Cloud ScanSequence::read(std::size_t index) const { return source_->load(checked_index(index, size())).cloud; }
std::optional<Pose> ScanSequence::pose(std::size_t index) const { return source_->pose(checked_index(index, size())); }
std::optional<Pose> ScanSequence::T_camera_sensor() const { return source_->T_camera_sensor(); }

FileContents inspect(const std::filesystem::path& path, const ReadOptions& options) {
  std::optional<ScanSequence> scans;
  if (io::holds_scans(path)) scans.emplace(path, options);
  io::LoadedCloud loaded = scans ? scans->source_->load(0) : io::load_cloud(path, options);
  if (!scans && io::holds_stations(path) && scans.emplace(path, options).size() == 1) scans.reset();
  return {std::move(loaded.cloud), loaded.dropped_rows.size(), std::move(loaded.fields), std::move(scans)};
}

void write_stations(const std::filesystem::path& file, const ScanSequence& scans, const std::vector<Pose>& poses) {
  if (poses.size() != scans.size())
    throw std::invalid_argument(fmt::format("there are {} poses for {} scans", poses.size(), scans.size()));
  std::vector<Pose> rigid(poses.size());
  for (std::size_t i = 0; i < poses.size(); ++i) rigid[i] = made_rigid(poses[i], fmt::format("pose {}", i));
  io::run_naming(file, [&] {
    if (io::extension_of(file) != ".e57") io::refuse("stations are written as .e57");
    if (scans.source_->copy_with_poses(file, rigid)) return;
    io::write_e57(file, scans.size(), [&](std::size_t i, const io::AddStation& add) {
      add({scans.name(i), rigid[i]}, scans.read(i), {});
    });
  });
}

std::vector<Pose> poses_of_scans(const Trajectory& trajectory, const ScanSequence& scans) {
  if (!pairs_by_stamps(trajectory, scans)) return trajectory.poses;
  const std::vector<double>& stamps = trajectory.stamps;
  std::vector<Pose> poses;
  for (std::size_t i = 0; i < scans.size(); ++i) {
    const double stamp = scans.stamp(i).value_or(0);
    if (!is_covered(stamp, stamps, HUGE_VAL)) {
      throw std::invalid_argument(fmt::format("scan {} at {:.6f} s is outside the poses' span, {:.6f} to {:.6f} s",
                                              scans.name(i), stamp, stamps.front(), stamps.back()));
    }
    poses.push_back(pose_at(trajectory, stamp));
  }
  return poses;
}

std::vector<std::optional<Pose>> poses_where_covered(const Trajectory& trajectory, const ScanSequence& scans) {
  // Fewer would take the uneven rows of a keyframe trajectory for gaps; more would draw straight lines across real
  // ones.
  constexpr double intervals_in_a_gap = 5;
  if (!pairs_by_stamps(trajectory, scans)) return {trajectory.poses.begin(), trajectory.poses.end()};
  const std::vector<double>& stamps = trajectory.stamps;
  std::vector<double> intervals;
  for (std::size_t i = 1; i < stamps.size(); ++i) {
    if (stamps[i] > stamps[i - 1]) intervals.push_back(stamps[i] - stamps[i - 1]);
  }
  const double longest_gap = intervals.empty() ? 0 : intervals_in_a_gap * median(intervals);
  std::vector<std::optional<Pose>> poses(scans.size());
  for (std::size_t i = 0; i < scans.size(); ++i) {
    const double stamp = scans.stamp(i).value_or(0);
    if (is_covered(stamp, stamps, longest_gap)) poses[i] = pose_at(trajectory, stamp);
  }
  return poses;
}

}  // namespace scanfactor
