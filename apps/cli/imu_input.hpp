// The flags that bring an IMU to a recording's scans, and what is said when the two do not agree.
#pragma once

#include <string>
#include <vector>

#include "cli/command_line.hpp"
#include "cli/output.hpp"
#include "scanfactor/imu.hpp"
#include "scanfactor/odometry.hpp"

namespace scanfactor::cli {

/// Without `--imu` it does nothing.
class ImuInput {
 public:
  void declare(Flags& flags);
  /// Reads the samples, and the extrinsic into `options`.
  void open(const std::string& scans_path, const ScanSequence& scans, ReadOptions read_options, ImuOptions& options);

  /// The samples that have not been handed out yet, up to well past the end of this scan's sweep.
  std::vector<ImuSample> samples_for(const Cloud& scan, std::optional<double> stamp);
  /// Holds the gyroscope against the scans' rotation, and warns with the values that fit if those are others.
  void check(const std::vector<ScanPose>& poses, const ScanSequence& scans, const ImuOptions& options);
  void add_to(Json& object) const;

 private:
  std::string source_, extrinsic_file_;
  double clock_offset_ = 0;
  std::vector<ImuSample> samples_;
  std::size_t handed_out_ = 0;
  std::optional<ImuFit> fit_;
};

/// Empty if the IMU served the scan, or there is none.
std::optional<std::string> cause_of_doubt(ImuStatus status);
/// Adds what the IMU gave to a scan's entry in `verdicts`.
void add_inertial(const ScanPose& pose, Json& entry);

}  // namespace scanfactor::cli
