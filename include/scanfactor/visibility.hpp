// What a scan says about places at which it has no point. Each ray shows that the space along it is empty, and hides
// what lies behind its end. docs/visibility.md is the manual.
//
//     const RangeImage image(scan, T_world_sensor);
//     const std::vector<Visibility> seen = image.classify(map.points);
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "scanfactor/cloud.hpp"

namespace scanfactor {

enum class Visibility : std::uint8_t {
  unseen,    ///< It is hidden, out of view, or too near to some surface to tell.
  empty,     ///< Rays passed it on all sides, and ended beyond it.
  occupied,  ///< A ray ended there.
};

class View;

/// A scan's ranges by direction. It suits any pattern of rays, a planar scanner's too. A ray that did not return shows
/// nothing. Copies share the image, and any thread may use one.
class RangeImage {
 public:
  /// The scan is in the sensor's frame. A place within `tolerance` of a return is never empty; by default that is half
  /// of the scan's own voxel size. Throws std::invalid_argument for a pose that is not rigid or a tolerance out of
  /// range.
  explicit RangeImage(const Cloud& scan, const Pose& T_world_sensor = Pose::Identity(),
                      std::optional<double> tolerance = {});

  /// One for each place, which is in the world's frame.
  std::vector<Visibility> classify(const std::vector<Eigen::Vector3d>& places) const;

 private:
  std::shared_ptr<const View> view_;
  Pose T_world_sensor_;
};

}  // namespace scanfactor
