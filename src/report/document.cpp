// A Report as the JSON that the page's scripts read, in under 20 MB.

#include <algorithm>
#include <nlohmann/json.hpp>

#include "cloud/scale.hpp"

#include "io/files.hpp"
#include "report/spread.hpp"
#include "scanfactor/report.hpp"
#include "scanfactor/text.hpp"

namespace scanfactor {

/// The files under page/ as one text, with a gap for the data.
std::string_view report_page();

namespace {

using Json = nlohmann::ordered_json;

// With the samples' 12 MB, these keep the page under 20 MB even if every byte of every name is escaped.
constexpr std::size_t most_path_points = 50'000;  // Each of these three is shared among the runs.
constexpr std::size_t most_chart_points = 10'000;
constexpr std::size_t most_findings = 1500;
constexpr std::size_t most_loops = 1000, most_doubts = 100;
constexpr std::size_t longest_name = 150;

std::string clipped(const std::string& name) {
  const std::string shown = printable(name);
  return shown.size() <= longest_name ? shown : "…" + shown.substr(shown.size() - longest_name);
}

Json clipped(const std::vector<std::string>& names) {
  Json list = Json::array();
  for (const std::string& name : names) list.push_back(clipped(name));
  return list;
}

std::string base64_of(std::string_view bytes) {
  constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  // Points are 12 bytes long, so no group is short and nothing is padded.
  for (std::size_t i = 0; i + 3 <= bytes.size(); i += 3) {
    std::uint32_t group = 0;
    for (const char byte : bytes.substr(i, 3)) group = group << 8 | static_cast<unsigned char>(byte);
    for (const int shift : {18, 12, 6, 0}) text += digits[group >> shift & 63];
  }
  return text;
}

/// Floats around a centre in doubles, so that UTM coordinates lose nothing.
Json packed(const Cloud& cloud) {
  const Eigen::Vector3d center = center_of(cloud);
  std::vector<float> offsets;
  for (const Eigen::Vector3d& point : cloud.points) {
    for (int i = 0; i < 3; ++i) offsets.push_back(static_cast<float>(std::clamp(point[i] - center[i], -1e30, 1e30)));
  }
  return {{"center", {center.x(), center.y(), center.z()}},
          {"offsets", base64_of({reinterpret_cast<const char*>(offsets.data()), sizeof(float) * offsets.size()})}};
}

Json as_json(const std::vector<Report::Figure>& figures) {
  Json list = Json::array();
  for (const Report::Figure& figure : figures) {
    list.push_back({{"heading", figure.heading}, {"unit", figure.unit}, {"value", figure.value}});
  }
  return list;
}

}  // namespace

class ReportData {
 public:
  explicit ReportData(const Report& report) : report_(report) {}

  Json whole() const {
    Json scans = Json::array(), runs = Json::array();
    for (const Report::Sample& scan : report_.scans_) {
      scans.push_back({{"name", clipped(scan.name)}, {"points", packed(scan.cloud)}});
    }
    for (const Report::Run& run : report_.runs) runs.push_back(outcome(run));
    const Cloud& map = report_.map_;
    return {{"command", report_.title},
            {"inputs", clipped(report_.inputs)},
            {"scanCount", report_.initial.size()},
            {"scans", scans},
            {"map", map.empty() ? Json() : packed(map)},
            {"initial", placement(report_.initial, report_.initial_figures)},
            {"reference", path(report_.reference)},
            {"loops", report_.loops ? loops(*report_.loops) : Json()},
            {"doubts", doubts()},
            {"runs", runs}};
  }

 private:
  std::size_t share_of(std::size_t limit) const { return limit / report_.runs.size(); }

  Json path(const std::vector<Pose>& poses) const {
    if (poses.empty() || !report_.has_trajectory) return {};
    Cloud positions;
    for (const std::size_t i : spread_over(poses.size(), share_of(most_path_points))) {
      positions.points.emplace_back(poses[i].translation());
    }
    return packed(positions);
  }

  /// Each with the places of its two scans, before and in the first run.
  Json loops(const std::vector<Report::Loop>& all) const {
    Json list = Json::array();
    for (const std::size_t i : spread_over(all.size(), most_loops)) {
      const Report::Loop& loop = all[i];
      list.push_back({{"target", loop.target},
                      {"source", loop.source},
                      {"kept", loop.kept},
                      {"fit", loop.fit},
                      {"inliers", loop.inlier_fraction},
                      {"before", places_of(loop.target, loop.source, report_.initial)},
                      {"after", places_of(loop.target, loop.source, report_.runs[0].poses)}});
    }
    return {{"count", all.size()}, {"listed", list}};
  }

  Json doubts() const {
    Json list = Json::array();
    for (const std::size_t i : spread_over(report_.doubts.size(), most_doubts)) {
      const Report::Doubt& doubt = report_.doubts[i];
      list.push_back({{"text", printable(doubt.text).substr(0, 4 * longest_name)},
                      {"before", places_of(doubt.first, doubt.second, report_.initial)},
                      {"after", places_of(doubt.first, doubt.second, report_.runs[0].poses)}});
    }
    return {{"count", report_.doubts.size()}, {"listed", list}};
  }

  static Json places_of(std::size_t first, std::size_t second, const std::vector<Pose>& poses) {
    Json places = Json::array();
    for (const std::size_t scan : {first, second}) {
      const Eigen::Vector3d place = pose_of(scan, poses).translation();
      places.push_back({place.x(), place.y(), place.z()});
    }
    return places;
  }

  static const Pose& pose_of(std::size_t scan, const std::vector<Pose>& poses) {
    if (scan >= poses.size()) throw std::invalid_argument("the report has no pose for scan " + std::to_string(scan));
    return poses[scan];
  }

  Json placement(const std::vector<Pose>& poses, const std::vector<Report::Figure>& figures) const {
    Json shown = Json::array();
    for (const Report::Sample& scan : report_.scans_) {
      Json& rows = shown.emplace_back(Json::array());
      for (const auto& row : pose_of(scan.index, poses).affine().rowwise())
        rows.push_back({row[0], row[1], row[2], row[3]});
    }
    return {{"poses", shown}, {"path", path(poses)}, {"figures", as_json(figures)}};
  }

  Json outcome(const Report::Run& run) const {
    Json object = placement(run.poses, run.figures);
    object["method"] = run.method;
    object["trusted"] = run.trusted;
    object["statuses"] = statuses(run.findings);
    object["findings"] = doubtful_first(run.findings);
    if (!run.findings.empty() && run.findings.front().scans.size() == 1) {
      object["fits"] = fits(run.findings);
    } else {
      object["costs"] = costs(run.iterations);
    }
    return object;
  }

  Json costs(const std::vector<Iteration>& iterations) const {
    Json chart = Json::array();
    for (const std::size_t i : spread_over(iterations.size(), share_of(most_chart_points))) {
      chart.push_back({i + 1, iterations[i].cost, iterations[i].level});
    }
    return chart;
  }

  Json fits(const std::vector<Report::Finding>& findings) const {
    Json chart = Json::array();
    for (const std::size_t i : spread_over(findings.size(), share_of(most_chart_points))) {
      chart.push_back({i + 1, findings[i].fit, findings[i].inlier_fraction});
    }
    return chart;
  }

  static Json statuses(const std::vector<Report::Finding>& findings) {
    Json tally = Json::object();
    for (const Report::Finding& finding : findings) {
      Json& entry = tally[std::string(to_string(finding.status))];
      if (entry.is_null()) entry = {{"count", 0}, {"meaning", explanation_of(finding.status)}};
      entry["count"] = entry["count"].get<std::size_t>() + 1;
    }
    return tally;
  }

  Json doubtful_first(const std::vector<Report::Finding>& findings) const {
    Json list = Json::array();
    for (const bool trusted : {false, true}) {
      for (const Report::Finding& finding : findings) {
        if ((finding.status == Status::converged) != trusted || list.size() == share_of(most_findings)) continue;
        list.push_back({{"scans", clipped(finding.scans)},
                        {"status", to_string(finding.status)},
                        {"fit", finding.fit},
                        {"inliers", finding.inlier_fraction}});
      }
    }
    return list;
  }

  const Report& report_;
};

void Report::write(const std::filesystem::path& file) const {
  if (runs.empty()) throw std::invalid_argument("the report has no run");
  constexpr std::string_view gap = "{{data}}";
  const std::string_view page = report_page();
  std::string document(page.substr(0, page.find(gap)));
  // With no '<' in the data, no name can end the element that holds it.
  for (const char character : ReportData(*this).whole().dump(-1, ' ', true, Json::error_handler_t::replace)) {
    document += character == '<' ? std::string_view("\\u003c") : std::string_view(&character, 1);
  }
  document.append(page.substr(page.find(gap) + gap.size()));
  io::run_naming(file, [&] { io::write_file(file, document); });
}

}  // namespace scanfactor
