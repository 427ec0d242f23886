// The result of `odometry`, `localize` or `slam` as JSON and as text.
#pragma once

#include "cli/imu_input.hpp"
#include "cli/output.hpp"
#include "cli/reference_poses.hpp"
#include "scanfactor/io.hpp"

namespace scanfactor::cli {

struct SequenceSummary {
  const ScanSequence& scans;
  const std::vector<ScanPose>& poses;  ///< Fewer than the scans after an interrupt, but at least one.
  std::optional<ReferenceErrors> errors;
  const ImuInput& imu;
  double milliseconds;

  std::size_t trusted_scans() const;
  Json as_json() const;
  void print() const;
};

}  // namespace scanfactor::cli
