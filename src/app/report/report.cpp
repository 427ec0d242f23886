#include "app/report/report.hpp"

#include <fmt/core.h>

#include "app/report/document.hpp"
#include "cost/method_table.hpp"
#include "io/files.hpp"

namespace scanfactor::app {

void ReportFile::declare(Flags& flags) {
  flags.option("--report", file_, "Write an .html page with a 3D view, the figures and the verdicts");
}

void ReportFile::check() const {
  if (!wanted()) return;
  io::run_naming(file_, [&] {
    if (io::extension_of(file_) != ".html") io::refuse("the name of a --report must end in .html");
    io::check_writable(file_);
  });
}

void ReportFile::write(const Report& report) const {
  io::run_naming(file_, [&] { io::write_file(file_, document_of(report)); });
}

void record_iterations(SolverOptions& solver, std::vector<Iteration>& iterations) {
  solver.on_iteration = [&iterations, also = solver.on_iteration](const Iteration& iteration) {
    iterations.push_back(iteration);
    if (also) also(iteration);
  };
}

Samples samples_of(const std::vector<Cloud>& clouds, const std::vector<std::string>& names) {
  Samples samples(clouds.size());
  for (std::size_t i = 0; i < clouds.size(); ++i) samples.add_scan(i, names[i], clouds[i]);
  return samples;
}

Finding finding_of(std::vector<std::string> scans, const Verdict& verdict) {
  return {std::move(scans), verdict.status, verdict.fit, verdict.inlier_fraction};
}

MethodRun run_of(Method method, const Refinement& result, const std::vector<std::string>& names) {
  MethodRun run;
  run.method = entry_of(method).name;
  run.trusted = result.trusted();
  run.poses = result.poses;
  for (const PairVerdict& pair : result.pairs) {
    run.findings.push_back(finding_of({names[pair.target], names[pair.source]}, pair));
  }
  return run;
}

std::vector<Figure> figures_of(const TrajectoryError& gaps, const std::string& noun) {
  return {{"mean " + noun, "m", fmt::format("{:.4f}", gaps.mean.translation)},
          {"max " + noun, "m", fmt::format("{:.4f}", gaps.max.translation)},
          {"mean " + noun, "deg", fmt::format("{:.3f}", gaps.mean.rotation / degree)},
          {"max " + noun, "deg", fmt::format("{:.3f}", gaps.max.rotation / degree)}};
}

void add_effort(const Counts& counts, double milliseconds, std::vector<Figure>& figures) {
  figures.push_back({"iterations", "", std::to_string(counts.linearizations)});
  figures.push_back({"time", "ms", fmt::format("{:.1f}", milliseconds)});
}

}  // namespace scanfactor::app
