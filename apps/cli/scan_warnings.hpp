// Warnings about the scans of a recording, as one line for each cause. A line for each scan would bury the few that
// matter under hundreds.
#pragma once

#include <string>
#include <vector>

#include "scanfactor/odometry.hpp"

namespace scanfactor::cli {

class ScanWarnings {
 public:
  /// Scans must come in order.
  void add(std::size_t scan, const std::string& name, const std::string& cause);
  /// Names the first stretches of scans that had each cause.
  void print() const;

 private:
  struct Stretch {
    std::string first, last;
  };
  struct Group {
    std::string cause;
    std::vector<Stretch> stretches;
    std::size_t scans = 0;
    std::size_t last_scan = 0;
  };

  std::vector<Group> groups_;
};

/// What a warning needs to know of a scan whose points are gone.
enum class ScanState { unused, in_sensor_frame, far_from_origin };
/// For a scan that was used.
ScanState state_of(const Cloud& scan, const ScanPose& pose);

/// Why a scan that was used is not trusted, what became of its pose, and what to try.
std::string cause_of_doubt(ScanState scan, const ScanPose& pose, const OdometryOptions& options);
/// For the first scan of a segment.
std::string cause_of_new_segment(const ScanPose& pose, bool closes_loops);

}  // namespace scanfactor::cli
