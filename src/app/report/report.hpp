// What `--report` shows. docs/report.md describes the page.
#pragma once

#include <string>
#include <vector>

#include "app/command_line.hpp"
#include "app/report/samples.hpp"
#include "scanfactor/graph/refine.hpp"
#include "support/trajectory_error.hpp"

namespace scanfactor::app {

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
struct MethodRun {
  std::string method;
  bool trusted = false;
  std::vector<Pose> poses;
  std::vector<Figure> figures;
  std::vector<Finding> findings;
  std::vector<Iteration> iterations;
};

struct Report {
  std::string command;
  std::vector<std::string> inputs;
  Samples samples;
  /// One pose for each scan. Two clouds that are aligned have poses, but no trajectory.
  std::vector<Pose> initial;
  std::vector<Pose> reference;  ///< Or none.
  bool has_trajectory = true;
  std::vector<Figure> initial_figures;
  std::vector<MethodRun> runs;
};

/// The `--report` flag.
class ReportFile {
 public:
  void declare(Flags& flags);
  bool wanted() const { return !file_.empty(); }
  /// Refuses another extension or a path that cannot be written. Call it before long work.
  void check() const;
  void write(const Report& report) const;

 private:
  std::string file_;
};

/// Adds to what `solver` does after each iteration. `iterations` must outlive the solving.
void record_iterations(SolverOptions& solver, std::vector<Iteration>& iterations);

Samples samples_of(const std::vector<Cloud>& clouds, const std::vector<std::string>& names);
Finding finding_of(std::vector<std::string> scans, const Verdict& verdict);
/// All but its figures and iterations.
MethodRun run_of(Method method, const Refinement& result, const std::vector<std::string>& names);

/// The mean and the largest gap, under headings such as "mean error".
std::vector<Figure> figures_of(const TrajectoryError& gaps, const std::string& noun);
void add_effort(const Counts& counts, double milliseconds, std::vector<Figure>& figures);

}  // namespace scanfactor::app
