// What needs GTSAM, and the report, which is built with it.
#include "module.hpp"

namespace scanfactor::python {

template <>
inline constexpr const char* handle_class<Held<Slam>> = "Slam";
template <>
inline constexpr const char* handle_class<Held<Report>> = "Report";

namespace {

void bind_report(const Binder& binder) {
  using Self = const Held<Report>&;
  binder.add("make_report", {"title", "scan_count"},
             [](std::string heading, std::size_t count) { return Held(Report(std::move(heading), count)); });
  binder.add("Report_shows", {"self", "index"}, [](Self self, std::size_t index) { return self->shows(index); });
  binder.add("Report_add_scan", {"self", "index", "name", "cloud"},
             [](Self self, std::size_t index, const std::string& name, const Cloud& cloud) {
               self->add_scan(index, name, cloud);
             });
  binder.add("Report_set_map", {"self", "map"}, [](Self self, const Cloud& map) { self->set_map(map); });
  binder.add("Report_write",
             {"self", "file", "title", "inputs", "initial", "initial_figures", "reference", "has_trajectory", "runs",
              "loops", "doubts"},
             [](Self self, const Path& file, const std::string& title, const std::vector<std::string>& inputs,
                const std::vector<Pose>& initial, const std::vector<Report::Figure>& initial_figures,
                const std::vector<Pose>& reference, bool has_trajectory, const std::vector<Report::Run>& runs,
                const std::optional<std::vector<Report::Loop>>& loops, const std::vector<Report::Doubt>& doubts) {
               const auto page = self.operator->();
               std::tie(page->title, page->inputs, page->initial, page->initial_figures) =
                   std::tie(title, inputs, initial, initial_figures);
               std::tie(page->reference, page->has_trajectory, page->runs, page->loops, page->doubts) =
                   std::tie(reference, has_trajectory, runs, loops, doubts);
               page->write(file);
             });
}

}  // namespace

void bind_graph(const Binder& binder) {
  using Poses = const std::vector<Pose>&;
  bind_following<Slam>(binder);
  bind_report(binder);
  binder.add("make_slam", {"initial", "options"},
             [](const Pose& initial, const OdometryOptions& options) { return Held(Slam(options, initial)); });
  binder.add("Slam_trajectory", {"self"}, [](const Held<Slam>& self) { return self->trajectory(); });
  binder.add_long("Slam_finish", {"self"}, [](const Held<Slam>& self) { return self->finish(); });
  binder.add("write_graph", {"file", "result"}, write_graph);
  binder.add_long("refine_scans", {"scans", "initial", "options"},
                  [](const std::vector<Scan>& scans, Poses initial, const RefineOptions& options) {
                    return refine(scans, initial, options);
                  });
  binder.add_long(
      "refine_read", {"scans", "initial", "options"},
      [](const ReadScan& read, Poses initial, const RefineOptions& options) { return refine(read, initial, options); });
  binder.add_long("refine_globally", {"scans", "options", "upright"}, refine_globally);
  binder.add_long("adjust_scans", {"scans", "poses", "options"}, adjust_scans);
  binder.add_long("georeference", {"refinement", "positions", "options"}, georeference);
  binder.add_long("adjust_bundle", {"problem", "options"}, [](BundleProblem problem, const BundleOptions& options) {
    const BundleSummary summary = adjust_bundle(problem, options);
    return std::pair(summary, std::pair(problem.cameras, problem.landmarks));
  });
}

}  // namespace scanfactor::python
