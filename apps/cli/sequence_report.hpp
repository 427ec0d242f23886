// `--report` for the commands that stream scans, and so cannot keep them all.
#pragma once

#include "cli/output.hpp"
#include "cli/report_file.hpp"
#include "scanfactor/odometry.hpp"

namespace scanfactor::cli {

/// The report of `odometry` or `localize`, gathered while the scans stream by. It keeps nothing without `--report`.
class SequenceReport : private ReportFile {
 public:
  explicit SequenceReport(std::string command) : report_(std::move(command), 0) {}

  using ReportFile::check;
  using ReportFile::declare;

  void begin(const std::string& scans_path, std::size_t scan_count);
  void set_map(const std::string& file, const Cloud& map);
  void add_scan(const std::string& name, const Cloud& scan, const ScanPose& pose);
  /// `errors` is as `--json` prints it.
  void set_reference(std::vector<Pose> reference, const Json& errors);
  void write(const Pose& initial, bool trusted, double milliseconds);

 private:
  Report report_;
  Report::Run run_;
};

}  // namespace scanfactor::cli
