// A result as one HTML page with a 3D view, figures and verdicts, which needs no network. docs/report.md describes it.
// It is in the CMake target scanfactor::report.
//
//     Report report("my mapper", scans.size());
//     for (std::size_t i = 0; i < scans.size(); ++i) report.add_scan(i, names[i], scans[i]);
//     report.initial = guesses;
//     report.runs.push_back({"gicp", result.trusted(), result.poses});
//     report.write("report.html");
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "scanfactor/align.hpp"

namespace scanfactor {

/// It keeps a bounded sample of the points, however many and large the scans are. All text is shown as text.
class Report {
 public:
  /// One cell of the table, under its column's heading and unit.
  struct Figure {
    std::string heading;
    std::string unit;
    std::string value;
  };

  /// The verdict on one scan or pair. Those on single scans are charted in place of iterations.
  struct Finding {
    std::vector<std::string> scans;
    Status status = Status::no_overlap;
    double fit = 0;
    double inlier_fraction = 0;
  };

  /// What one method made of the scans.
  struct Run {
    std::string method;
    bool trusted = false;
    std::vector<Pose> poses;
    std::vector<Figure> figures = {};
    std::vector<Finding> findings = {};
    std::vector<Iteration> iterations = {};
  };

  /// A place that two scans both saw.
  struct Loop {
    std::size_t target = 0, source = 0;
    bool kept = true;
    double fit = 0;
    double inlier_fraction = 0;
  };

  /// A place at which the map may be wrong. The view marks the two scans.
  struct Doubt {
    std::size_t first = 0, second = 0;
    std::string text;
  };

  Report(std::string page_title, std::size_t scan_count);

  /// Whether add_scan() would keep anything of this scan.
  bool shows(std::size_t index) const;
  /// The cloud is in its own frame.
  void add_scan(std::size_t index, const std::string& name, const Cloud& cloud);
  /// A cloud in the world's frame, drawn behind the scans.
  void set_map(const Cloud& map);

  /// Throws FileError, or std::invalid_argument if there is no run or a scan has no pose.
  void write(const std::filesystem::path& file) const;

  std::string title;
  std::vector<std::string> inputs;  ///< Such as the files' names.
  /// One pose for each scan, as in each run.
  std::vector<Pose> initial;
  std::vector<Figure> initial_figures;
  std::vector<Pose> reference;  ///< Or none.
  /// Two clouds that are aligned have poses, but no trajectory.
  bool has_trajectory = true;
  std::vector<Run> runs;
  /// If set, the page opens on the map from above, with the trajectory both before and after.
  std::optional<std::vector<Loop>> loops;
  std::vector<Doubt> doubts;

 private:
  friend class ReportData;
  struct Sample {
    std::size_t index = 0;  ///< Among all scans.
    std::string name;
    Cloud cloud;
  };

  std::vector<std::size_t> shown_;
  std::vector<Sample> scans_;
  Cloud map_;
};

}  // namespace scanfactor
