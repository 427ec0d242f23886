// scanfactor info: what a cloud file or a sequence of scans holds.
#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "cli/commands.hpp"
#include "cli/inputs.hpp"
#include "cli/output.hpp"

namespace scanfactor::cli {
namespace {

Json coordinates_json(const Eigen::Vector3d& point) { return {point.x(), point.y(), point.z()}; }

Json describe_cloud(const FileContents& loaded) {
  const Cloud& cloud = loaded.cloud;
  Json facts = {{"points", cloud.size()}, {"dropped", loaded.dropped}, {"mean", nullptr},       {"min", nullptr},
                {"max", nullptr},         {"fields", loaded.fields},   {"time_span_s", nullptr}};
  if (cloud.empty()) return facts;

  Eigen::AlignedBox3d bounds;
  Eigen::Vector3d sum = Eigen::Vector3d::Zero();  // From the first point, so that UTM coordinates lose no digits.
  for (const Eigen::Vector3d& point : cloud.points) {
    bounds.extend(point);
    sum += point - cloud.points[0];
  }
  facts["mean"] = coordinates_json(cloud.points[0] + sum / static_cast<double>(cloud.size()));
  facts["min"] = coordinates_json(bounds.min());
  facts["max"] = coordinates_json(bounds.max());
  if (!cloud.times.empty()) {
    const auto [first, last] = std::minmax_element(cloud.times.begin(), cloud.times.end());
    facts["time_span_s"] = *last - *first;
  }
  return facts;
}

Json describe_scans(const ScanSequence& scans) {
  Json facts = {{"scans", scans.size()}, {"duration_s", nullptr}, {"first_scan", scans.name(0)}};
  const auto first = scans.stamp(0);
  const auto last = scans.stamp(scans.size() - 1);
  if (first && last) facts["duration_s"] = *last - *first;
  return facts;
}

std::string fact_text(const Json& fact) {
  if (fact.is_string()) return printable(fact.get<std::string>());
  if (fact.is_number_float()) return fmt::format("{:.6f}", fact.get<double>());
  if (!fact.is_array()) return fact.is_null() ? "none" : fact.dump();
  std::string text;
  for (const Json& item : fact) text += (text.empty() ? "" : " ") + fact_text(item);
  return text;
}

class InfoCommand : public Command {
 public:
  std::string name() const override { return "info"; }
  std::string summary() const override { return "Describe a cloud file, a folder of scans or a recording"; }

  void declare(Flags& flags) override {
    flags.required("FILE", path_, "A cloud file, a folder of scans or a recording");
    flags.flag("--json", json_, "Print one JSON object");
    inputs_.declare_scan_flags(flags);
  }

  Exit run() override {
    const FileContents contents = inspect(path_, inputs_.read_options());
    Json facts = contents.scans ? describe_scans(*contents.scans) : Json::object();
    facts.update(describe_cloud(contents));
    if (json_) {
      print_json(facts);
    } else {
      for (const auto& fact : facts.items()) fmt::print("{:<12} {}\n", fact.key(), fact_text(fact.value()));
    }
    return Exit::trusted;
  }

 private:
  std::string path_;
  bool json_ = false;
  Inputs inputs_;
};

}  // namespace

std::unique_ptr<Command> make_info_command() { return std::make_unique<InfoCommand>(); }

}  // namespace scanfactor::cli
