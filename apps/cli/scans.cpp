#include "cli/scans.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "scanfactor/text.hpp"

namespace scanfactor::cli {

void require_points(const Cloud& cloud, const std::string& name) {
  const auto is_return = [](const Eigen::Vector3d& point) { return !point.isZero(0); };  // A file's are all finite.
  if (std::none_of(cloud.points.begin(), cloud.points.end(), is_return)) {
    throw FileError(name + (cloud.empty() ? ": it has no finite points" : ": all its points are at (0, 0, 0)"));
  }
}

ReadScan read_with_points(const ScanSequence& scans) {
  return [scans](std::size_t i) {
    Cloud scan = scans.read(i);
    require_points(scan, scans.name(i));
    return scan;
  };
}

ReadScan ScanReader::for_task(std::string task) {
  return [this, task = std::move(task)](std::size_t i) {
    progress_.show(fmt::format("{} scan {} of {}", task, i + 1, count_));
    const Stopwatch stopwatch;
    Cloud scan = read_(i);
    milliseconds_ += stopwatch.milliseconds();
    return scan;
  };
}

std::vector<Cloud> read_all(const ScanSequence& scans) {
  ScanReader reader(read_with_points(scans), scans.size(), 1);
  const ReadScan read = reader.for_task("reading");
  std::vector<Cloud> clouds(scans.size());
  for (std::size_t i = 0; i < scans.size(); ++i) clouds[i] = read(i);
  return clouds;
}

std::vector<std::string> names_of(const ScanSequence& scans) {
  std::vector<std::string> names(scans.size());
  for (std::size_t i = 0; i < scans.size(); ++i) names[i] = scans.name(i);
  return names;
}

bool warn_of_intensities(Method method, const Cloud& target, const Cloud& source, const std::string& names) {
  if (family_of(method) != MethodFamily::color) return false;
  const std::optional<std::string> mismatch = describe_intensity_mismatch(target, source);
  if (mismatch) warn(names + ": " + *mismatch);
  return mismatch.has_value();
}

}  // namespace scanfactor::cli
