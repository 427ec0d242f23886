#include "cli/sequence_report.hpp"

#include <fmt/core.h>

namespace scanfactor::cli {

void SequenceReport::begin(const std::string& scans_path, std::size_t scan_count) {
  report_ = Report(report_.title, scan_count);
  report_.inputs = {scans_path};
}

void SequenceReport::set_map(const std::string& file, const Cloud& map) {
  if (!wanted()) return;
  report_.inputs.insert(report_.inputs.begin(), file);
  report_.set_map(map);
}

void SequenceReport::add_scan(std::size_t index, const std::string& name, const Cloud& scan, const ScanPose& pose) {
  if (!wanted()) return;
  if (report_.shows(index)) {
    // Deskewed, and back in the sensor's frame.
    report_.add_scan(index, name, transformed(placed_in_world(scan, pose), pose.T_world_sensor.inverse()));
  }
  names_.push_back(name);
}

void SequenceReport::set_loops(const SlamResult& result, std::vector<Report::Doubt> doubts) {
  if (!wanted()) return;
  report_.doubts = std::move(doubts);
  // Positions take the result to another frame, where odometry's poses must follow to be seen.
  const Pose T_world_odometry = result.poses.front() * result.odometry.front().T_world_sensor.inverse();
  for (const ScanPose& pose : result.odometry) report_.initial.push_back(T_world_odometry * pose.T_world_sensor);
  report_.loops.emplace();
  for (const bool kept : {false, true}) {
    for (const Loop& loop : kept ? result.loops : result.dropped_loops)
      report_.loops->push_back({loop.target, loop.source, kept, loop.fit, loop.inlier_fraction});
  }
}

void SequenceReport::set_reference(const ReferenceErrors& errors) {
  const auto shown = [](double value) { return fmt::format("{:.4f}", value); };
  report_.reference = errors.reference;
  run_.figures = {{"ATE", "m", shown(errors.ate)},
                  {"RPE", "m", shown(errors.rpe.translation)},
                  {"RPE", "deg", shown(errors.rpe.rotation / degree)}};
}

void SequenceReport::write(const Pose& initial, const std::vector<ScanPose>& found, bool trusted, double milliseconds) {
  if (!wanted()) return;
  for (std::size_t i = 0; i < found.size(); ++i) {
    run_.poses.push_back(found[i].T_world_sensor);
    run_.findings.push_back(finding_of({names_[i]}, found[i]));
  }
  const std::vector<Pose>& poses = run_.poses;
  double length = 0;
  for (std::size_t i = 1; i < poses.size(); ++i) length += (poses[i].translation() - poses[i - 1].translation()).norm();
  run_.method = report_.title;
  run_.trusted = trusted;
  run_.figures.push_back({"scans", "", std::to_string(poses.size())});
  run_.figures.push_back({"path", "m", fmt::format("{:.1f}", length)});
  run_.figures.push_back({"a scan", "ms", fmt::format("{:.1f}", milliseconds / static_cast<double>(poses.size()))});
  report_.initial.resize(poses.size(), initial);
  report_.runs = {run_};
  ReportFile::write(report_);
}

}  // namespace scanfactor::cli
