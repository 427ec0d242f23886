#include "cli/scans.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cli/output.hpp"
#include "scanfactor/text.hpp"

namespace scanfactor::cli {

void require_points(const Cloud& cloud, const std::string& name) {
  const auto is_return = [](const Eigen::Vector3d& point) { return !point.isZero(0); };  // A file's are all finite.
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

bool warn_of_intensities(Method method, const Cloud& target, const Cloud& source, const std::string& names) {
  if (method != Method::color && method != Method::color_icp && method != Method::color_gicp) return false;
  const std::optional<std::string> mismatch = describe_intensity_mismatch(target, source);
  if (mismatch) warn(names + ": " + *mismatch);
  return mismatch.has_value();
}

}  // namespace scanfactor::cli
