#pragma once

#include "app/output.hpp"
#include "app/report/report.hpp"
#include "scanfactor/odometry.hpp"

namespace scanfactor::app {

/// The report of `odometry` or `localize`, gathered while the scans stream by. It keeps nothing without `--report`.
class SequenceReport : private ReportFile {
 public:
  explicit SequenceReport(std::string command) { report_.command = std::move(command); }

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
  MethodRun run_;
};

}  // namespace scanfactor::app
