#include "cli/report_file.hpp"

#include <fmt/core.h>

#include "cli/output.hpp"
#include "scanfactor/io.hpp"

namespace scanfactor::cli {

void ReportFile::declare(Flags& flags) {
  flags.option("--report", file_, "Write an .html page with a 3D view, the figures and the verdicts");
}

void ReportFile::check() const {
  if (!wanted()) return;
  std::string extension = std::filesystem::path(file_).extension();
  for (char& letter : extension) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  if (extension != ".html") throw FileError(file_ + ": the name of a --report must end in .html");
  check_output(file_);
}

void ReportFile::write(const Report& report) const { report.write(file_); }

void record_iterations(SolverOptions& solver, std::vector<Iteration>& iterations) {
  solver.on_iteration = [&iterations, also = solver.on_iteration](const Iteration& iteration) {
    iterations.push_back(iteration);
    if (also) also(iteration);
  };
}

Report report_of(const std::string& title, const std::vector<Cloud>& clouds, const std::vector<std::string>& names) {
  Report report(title, clouds.size());
  for (std::size_t i = 0; i < clouds.size(); ++i) report.add_scan(i, names[i], clouds[i]);
  return report;
}

Report::Finding finding_of(std::vector<std::string> scans, const Verdict& verdict) {
  return {std::move(scans), verdict.status, verdict.fit, verdict.inlier_fraction};
}

Report::Run run_of(Method method, const Refinement& result, const std::vector<std::string>& names) {
  Report::Run run;
  run.method = to_string(method);
  run.trusted = result.trusted();
  run.poses = result.poses;
  for (const PairVerdict& pair : result.pairs) {
    run.findings.push_back(finding_of({names[pair.target], names[pair.source]}, pair));
  }
  return run;
}

std::vector<Report::Figure> figures_of(const TrajectoryError& gaps, const std::string& noun) {
  return {{"mean " + noun, "m", fmt::format("{:.4f}", gaps.mean.translation)},
          {"max " + noun, "m", fmt::format("{:.4f}", gaps.max.translation)},
          {"mean " + noun, "deg", fmt::format("{:.3f}", gaps.mean.rotation / degree)},
          {"max " + noun, "deg", fmt::format("{:.3f}", gaps.max.rotation / degree)}};
}

void add_effort(const Counts& counts, double milliseconds, std::vector<Report::Figure>& figures) {
  figures.push_back({"iterations", "", std::to_string(counts.linearizations)});
  figures.push_back({"time", "ms", fmt::format("{:.1f}", milliseconds)});
}

}  // namespace scanfactor::cli
