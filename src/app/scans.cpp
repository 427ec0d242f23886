#include "app/scans.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "app/output.hpp"
#include "cloud/fields.hpp"
#include "cloud/thinning.hpp"

namespace scanfactor::app {

void require_points(const Cloud& cloud, const std::string& name) {
  if (std::none_of(cloud.points.begin(), cloud.points.end(), is_return)) {
    throw FileError(name + (cloud.empty() ? ": it has no finite points" : ": all its points are at (0, 0, 0)"));
  }
}

std::vector<Cloud> read_all(const ScanSequence& scans) {
  const ProgressLine progress;
  std::vector<Cloud> clouds;
  for (std::size_t i = 0; i < scans.size(); ++i) {
    progress.show(fmt::format("reading scan {} of {}", i + 1, scans.size()));
    clouds.push_back(scans.read(i));
    require_points(clouds.back(), scans.name(i));
  }
  return clouds;
}

std::vector<std::string> names_of(const ScanSequence& scans) {
  std::vector<std::string> names;
  for (std::size_t i = 0; i < scans.size(); ++i) names.push_back(scans.name(i));
  return names;
}

void append(const Cloud& cloud, Cloud& map) {
  if (cloud.empty()) return;
  const std::size_t size = map.size() + cloud.size();
  for_each_field([&](const char*, auto field) {
    auto& values = map.*field;
    values.insert(values.end(), (cloud.*field).begin(), (cloud.*field).end());
    if (values.size() != size) values.clear();
  });
}

}  // namespace scanfactor::app
