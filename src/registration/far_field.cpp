#include "registration/far_field.hpp"

#include "cloud/scale.hpp"
#include "cloud/thinning.hpp"

namespace scanfactor {
namespace {

/// In spacings. A pose that is farther from its start has not been held there by what is carried along.
constexpr double longest_standstill = 0.5;
/// In median ranges. Nearer would take in the far end of a lorry, and farther would leave too little of the scene.
constexpr double far_field_begins = 1.5;
/// With fewer there is no far field, as in a room or round an object, and nothing to outvote.
constexpr std::size_t fewest_far_points = 300;

Cloud beyond(double range, const Cloud& cloud) {
  std::vector<std::uint32_t> far;
  for (std::uint32_t i = 0; i < cloud.size(); ++i) {
    if (cloud.points[i].norm() > range) far.push_back(i);
  }
  return selected(cloud, far);
}

}  // namespace

std::optional<std::pair<Cloud, Cloud>> far_field_of_standstill(const ScanData& target, const ScanData& source,
                                                               const Pose& T_target_source) {
  if (T_target_source.translation().norm() > longest_standstill * source.spacing()) return std::nullopt;
  const Cloud whole = source.cloud();
  const double range = radius_of(whole, Eigen::Vector3d::Zero());
  if (source.origin().norm() > range / 2) return std::nullopt;  // A sensor is amid its points.
  std::pair far = {beyond(far_field_begins * range, target.cloud()), beyond(far_field_begins * range, whole)};
  if (std::min(far.first.size(), far.second.size()) < fewest_far_points) return std::nullopt;
  return far;
}

}  // namespace scanfactor
