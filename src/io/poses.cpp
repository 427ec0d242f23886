#include "io/poses.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "common/se3.hpp"
#include "io/cells.hpp"
#include "io/files.hpp"
#include "io/stamps.hpp"
#include "io/stations/stations.hpp"
#include "io/table.hpp"
#include "io/text.hpp"

namespace scanfactor::io {
namespace {

/// `values` holds 12 or 16 numbers, row after row.
Pose pose_from_matrix(const double* values, std::size_t count, const std::string& name) {
  if (count == 16 && !Eigen::Map<const Eigen::Vector4d>(values + 12).isApprox(Eigen::Vector4d::UnitW(), 1e-6)) {
    refuse("{} is not a rigid pose: its last row is not 0 0 0 1 (is it transposed?)", name);
  }
  Pose T = Pose::Identity();
  T.affine() = Eigen::Map<const Eigen::Matrix<double, 3, 4, Eigen::RowMajor>>(values);
  return rigid_or_refused(T, name);
}

/// The columns of x, y, z, qx, qy, qz and qw.
using PoseColumns = std::array<std::size_t, 7>;

Pose pose_from_quaternion(const double* row, const PoseColumns& at, const std::string& name) {
  const Eigen::Quaterniond turn(row[at[6]], row[at[3]], row[at[4]], row[at[5]]);
  if (!(std::abs(turn.norm() - 1) < 0.02)) {
    refuse("{} is not a rigid pose: its quaternion has length {:.4g} (a row is: stamp x y z qx qy qz qw)", name,
           turn.norm());
  }
  Pose T = translation_by({row[at[0]], row[at[1]], row[at[2]]});
  T.linear() = turn.normalized().toRotationMatrix();
  return rigid_or_refused(T, name);
}

std::optional<std::size_t> column_named(const std::vector<std::string>& names,
                                        const std::vector<std::string>& spellings) {
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (std::count(spellings.begin(), spellings.end(), plain_name(names[i])) > 0) return i;
  }
  return std::nullopt;
}

/// Follows a header in the words of TUM, EuRoC or ROS, which may put w first or add other columns.
std::optional<PoseColumns> named_pose_columns(const Table& table) {
  PoseColumns columns{};
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const std::string axis(1, "xyzxyzw"[i]);
    const std::vector<std::string> position = {axis, "t" + axis, "p" + axis, "prsr" + axis, "position" + axis};
    const std::vector<std::string> rotation = {"q" + axis, "qrs" + axis, "quat" + axis, "orientation" + axis};
    const auto column = column_named(table.names, i < 3 ? position : rotation);
    if (!column) return std::nullopt;
    columns[i] = *column;
  }
  return columns;
}

struct RowLayout {
  std::optional<std::size_t> stamp;
  std::optional<PoseColumns> quaternion;  ///< Without it, the rest of the row is a matrix.
};

RowLayout row_layout_of(const Table& table) {
  const std::vector<std::string> stamp_names = {"timestamp", "stamp", "time", "t", "sec", "secs", "seconds"};
  if (const auto text = column_named(table.text_names, stamp_names)) {
    refuse("its column {} does not hold plain numbers", excerpt(table.text_names[*text]));
  }
  if (const auto columns = named_pose_columns(table)) {
    auto stamp = column_named(table.names, stamp_names);
    if (!stamp && table.width == 8 && std::count(columns->begin(), columns->end(), 0) == 0) stamp = 0;
    return {stamp, columns};
  }
  if (table.width == 7) return {std::nullopt, PoseColumns{0, 1, 2, 3, 4, 5, 6}};
  if (table.width == 8) return {0, PoseColumns{1, 2, 3, 4, 5, 6, 7}};
  if (table.width == 12 || table.width == 16) return {};
  if (table.width == 13 || table.width == 17) return {0, std::nullopt};
  refuse("line {} has {} numbers, but a TUM row has 8 (stamp x y z qx qy qz qw) and a KITTI row has 12", table.lines[0],
         table.width);
}

Trajectory trajectory_in(const Table& table) {
  const RowLayout layout = row_layout_of(table);
  const std::size_t first = layout.stamp ? 1 : 0;
  Trajectory trajectory;
  for (std::size_t i = 0; i < table.rows(); ++i) {
    const double* row = table.row(i);
    const std::string name = fmt::format("line {}", table.lines[i]);
    trajectory.poses.push_back(layout.quaternion ? pose_from_quaternion(row, *layout.quaternion, name)
                                                 : pose_from_matrix(row + first, table.width - first, name));
    if (!layout.stamp) continue;
    const double stamp = row[*layout.stamp];
    if (!std::isfinite(stamp)) refuse("{} has no finite stamp", name);
    trajectory.stamps.push_back(stamp / ticks_per_second(stamp));
  }
  return trajectory;
}

/// Turns the lines of a g2o graph that are not poses into comments, which keeps the line numbers.
std::string without_edges(std::string_view text) {
  std::string kept;
  Lines lines(text);
  while (const auto line = lines.next()) {
    if (starts_with(*line, "EDGE_") || starts_with(*line, "FIX ") || starts_with(*line, "PARAMS_")) kept += '#';
    kept.append(*line) += '\n';
  }
  return kept;
}

/// Blanks out what Python, JSON and MATLAB put around a matrix.
std::string without_brackets(std::string_view text) {
  std::string bare(text);
  std::replace_if(
      bare.begin(), bare.end(), [](char c) { return c == '[' || c == ']'; }, ' ');
  return bare;
}

bool is_tum_output(const std::filesystem::path& file) {
  const std::string extension = extension_of(file);
  if (extension != ".tum" && extension != ".kitti" && extension != ".txt") {
    refuse("poses are written as .tum (TUM rows), or as .kitti or .txt (KITTI rows)");
  }
  return extension == ".tum";
}

// "{}" prints the fewest digits that read back as the same double.
std::string tum_row(double stamp, const Pose& T) {
  const Eigen::Quaterniond q(Eigen::Matrix3d(T.linear()));
  return fmt::format("{} {} {} {} {} {} {} {}\n", stamp, T(0, 3), T(1, 3), T(2, 3), q.x(), q.y(), q.z(), q.w());
}

std::string kitti_row(const Pose& T) {
  std::string row;
  for (int i = 0; i < 12; ++i) row += fmt::format("{}{}", T(i / 4, i % 4), i < 11 ? ' ' : '\n');
  return row;
}

}  // namespace

Pose rigid_or_refused(const Pose& T, const std::string& name) {
  try {
    return made_rigid(T, name);
  } catch (const std::invalid_argument& error) {
    throw Refusal(error.what());
  }
}

Trajectory parse_trajectory(std::string_view text) {
  return trajectory_in(with_stamps_joined(parse_table(without_edges(text)), 9));
}

Pose parse_pose(std::string_view text) {
  const Table table = parse_table(without_brackets(text));
  if (table.width == 4 && (table.rows() == 3 || table.rows() == 4)) {
    return pose_from_matrix(table.values.data(), table.values.size(), "the matrix");
  }
  if (table.rows() != 1) {
    refuse("it has {} rows of {} numbers, but one pose is a 4x4 or 3x4 matrix or one TUM row", table.rows(),
           table.width);
  }
  return trajectory_in(with_stamps_joined(table, 9)).poses[0];
}

std::optional<Pose> parse_calibration(std::string_view text) {
  Lines lines(text);
  while (auto line = lines.next()) {
    const std::string label = lower_case(take_word(*line));
    if (label != "tr:" && label != "tr") continue;
    const Table table = parse_table(*line);
    if (table.width != 12) refuse("line {}: Tr has {} numbers, not 12", lines.number(), table.width);
    return pose_from_matrix(table.row(0), table.width, "Tr");
  }
  return std::nullopt;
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

}  // namespace scanfactor::io

namespace scanfactor {

Pose read_pose(const std::filesystem::path& file) {
  return io::naming(file, [&] { return io::parse_pose(io::decode_text(io::read_file(file))); });
}

Trajectory read_trajectory(const std::filesystem::path& file) {
  return io::naming(file, [&] {
    if (!io::holds_stations(file)) return io::parse_trajectory(io::decode_text(io::read_file(file)));
    const auto opened = io::open_stations(file, {});
    Trajectory trajectory;
    for (const io::Station& station : opened->stations) trajectory.poses.push_back(station.T_world_sensor);
    return trajectory;
  });
}

void write_trajectory(const std::filesystem::path& file, const Trajectory& trajectory) {
  const std::vector<Pose>& poses = trajectory.poses;
  const std::vector<double>& stamps = trajectory.stamps;
  if (!stamps.empty() && stamps.size() != poses.size()) {
    throw std::invalid_argument(fmt::format("the trajectory has {} poses but {} stamps", poses.size(), stamps.size()));
  }
  io::run_naming(file, [&] {
    const bool tum = io::is_tum_output(file);
    std::string text;
    for (std::size_t i = 0; i < poses.size(); ++i) {
      const double stamp = stamps.empty() ? static_cast<double>(i) : stamps[i];
      if (!poses[i].affine().allFinite() || !std::isfinite(stamp)) io::refuse("pose {} is not finite", i);
      text += tum ? io::tum_row(stamp, poses[i]) : io::kitti_row(poses[i]);
    }
    io::write_file(file, text);
  });
}

void check_trajectory_output(const std::filesystem::path& file) {
  io::run_naming(file, [&] { io::is_tum_output(file); });
  check_output(file);
}

}  // namespace scanfactor
