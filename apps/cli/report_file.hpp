// The `--report` flag, and the commands' results as the parts of a Report.
#pragma once

#include <string>
#include <vector>

#include "cli/command_line.hpp"
#include "scanfactor/evaluation.hpp"
#include "scanfactor/graph/refine.hpp"
#include "scanfactor/report.hpp"

namespace scanfactor::cli {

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

Report report_of(const std::string& title, const std::vector<Cloud>& clouds, const std::vector<std::string>& names);
Report::Finding finding_of(std::vector<std::string> scans, const Verdict& verdict);
/// All but its figures and iterations.
Report::Run run_of(Method method, const Refinement& result, const std::vector<std::string>& names);

/// The mean and the largest gap, under headings such as "mean error".
std::vector<Report::Figure> figures_of(const TrajectoryError& gaps, const std::string& noun);
void add_effort(const Counts& counts, double milliseconds, std::vector<Report::Figure>& figures);

}  // namespace scanfactor::cli
