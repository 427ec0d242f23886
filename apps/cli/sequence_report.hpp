// `--report` for the commands that stream scans, and so cannot keep them all.
#pragma once

#include "cli/output.hpp"
#include "cli/reference_poses.hpp"
#include "cli/report_file.hpp"
#include "scanfactor/graph/slam.hpp"

namespace scanfactor::cli {

/// The report of `odometry`, `localize` or `slam`, gathered while the scans stream by. It keeps nothing without
/// `--report`.
class SequenceReport : private ReportFile {
 public:
  explicit SequenceReport(std::string command) : report_(std::move(command), 0) {}

  using ReportFile::check;
  using ReportFile::declare;

  void begin(const std::string& scans_path, std::size_t scan_count);
  void set_map(const std::string& file, const Cloud& map);
  void add_scan(std::size_t index, const std::string& name, const Cloud& scan, const ScanPose& pose);
  /// Shows the loops and the doubts, and odometry's poses as those before.
  void set_loops(const SlamResult& result, std::vector<Report::Doubt> doubts);
  void set_reference(const ReferenceErrors& errors);
  void write(const Pose& initial, const std::vector<ScanPose>& found, bool trusted, double milliseconds);

 private:
  Report report_;
  Report::Run run_;
  std::vector<std::string> names_;
};

}  // namespace scanfactor::cli
