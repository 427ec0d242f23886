#include "cli/scan_warnings.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cli/output.hpp"

namespace scanfactor::cli {
namespace {

/// The rest are in the verdicts of --json.
constexpr std::size_t most_named_stretches = 6;

/// A sensor is inside its own scan, or at least no farther from it than the scan is wide.
bool lies_far_from_origin(const Cloud& scan) {
  Eigen::AlignedBox3d bounds;
  for (const Eigen::Vector3d& point : scan.points) {
    if (!point.isZero(0)) bounds.extend(point);
  }
  return !bounds.isEmpty() && bounds.exteriorDistance(Eigen::Vector3d::Zero()) > bounds.diagonal().norm();
}

std::string cause_of_no_match(ScanState scan, const ScanPose& pose, const OdometryOptions& options) {
  if (scan == ScanState::far_from_origin) {
    return "the points lie far from their origin, as in a world frame; scans must be in the sensor's own frame";
  }
  if (pose.status == Status::ambiguous) return "ambiguous: it fits more than one place in the map";
  if (pose.inlier_fraction > 0) return fmt::format("{}: found nowhere in the map", to_string(pose.status));
  const bool is_cropped = options.min_range > 0 || options.max_range;
  return fmt::format("no_overlap: too few points meet the map{}",
                     is_cropped ? " between --min-range and --max-range" : "");
}

}  // namespace

void ScanWarnings::add(std::size_t scan, const std::string& name, const std::string& cause) {
  auto group = std::find_if(groups_.begin(), groups_.end(), [&](const Group& other) { return other.cause == cause; });
  if (group == groups_.end()) group = groups_.insert(group, Group{cause, {}});
  if (group->scans == 0 || group->last_scan + 1 < scan) group->stretches.push_back({name, name});
  group->stretches.back().last = name;
  group->last_scan = scan;
  ++group->scans;
}

void ScanWarnings::print() const {
  for (const Group& group : groups_) {
    std::string where;
    for (std::size_t i = 0; i < std::min(group.stretches.size(), most_named_stretches); ++i) {
      const auto& [first, last] = group.stretches[i];
      where += (i == 0 ? "" : ", ") + (first == last ? first : fmt::format("{} to {}", first, last));
    }
    if (group.stretches.size() > most_named_stretches) {
      where += fmt::format(" and {} more stretches", group.stretches.size() - most_named_stretches);
    }
    warn(fmt::format("{} ({} {}: {})", group.cause, group.scans, group.scans == 1 ? "scan" : "scans", where));
  }
}

ScanState state_of(const Cloud& scan, const ScanPose& pose) {
  return !pose.matched && lies_far_from_origin(scan) ? ScanState::far_from_origin : ScanState::in_sensor_frame;
}

std::string cause_of_new_segment(const ScanPose& pose, bool closes_loops) {
  if (pose.matched && !closes_loops) return "a new segment begins: the sensor was found again elsewhere in the map";
  return fmt::format("a new segment begins: the map was lost, and only the prediction ties it to the poses before{}",
                     closes_loops ? " unless a loop does" : "");
}

std::string cause_of_doubt(ScanState scan, const ScanPose& pose, const OdometryOptions& options) {
  if (!pose.matched) return cause_of_no_match(scan, pose, options) + "; the pose follows the prediction";
  switch (pose.status) {
    case Status::degenerate:
      return "degenerate: the map leaves a direction open, where the pose leans on the prediction; --prior or --lock "
             "can settle it";
    case Status::poor_fit:
      return "poor_fit: the pose is kept, but few surfaces agree with the map; --min-range leaves out what is carried "
             "along";
    default:
      return fmt::format("{}: {}", to_string(pose.status), explanation_of(pose.status));
  }
}

}  // namespace scanfactor::cli
