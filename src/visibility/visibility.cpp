#include "scanfactor/visibility.hpp"

#include "cloud/misses.hpp"
#include "cloud/scale.hpp"
#include "cloud/thinning.hpp"
#include "common/require.hpp"
#include "common/se3.hpp"
#include "visibility/view.hpp"

namespace scanfactor {

RangeImage::RangeImage(const Cloud& scan, const Pose& T_world_sensor, std::optional<double> tolerance)
    : T_world_sensor_(made_rigid(T_world_sensor, "T_world_sensor")) {
  if (tolerance) require_within("tolerance", *tolerance, 1e-9, 1e9);
  const std::optional<Cloud> hits = without_misses(scan);
  const Cloud returns = thinned(hits ? *hits : scan, 0, {});
  const Eigen::Vector3d sensor = Eigen::Vector3d::Zero();
  view_ = std::make_shared<View>(Places{columns_of(returns.points, sensor), returns.size()}, sensor,
                                 tolerance ? *tolerance : natural_scale(returns).voxel_size / 2);
}

std::vector<Visibility> RangeImage::classify(const std::vector<Eigen::Vector3d>& places) const {
  const Eigen::Vector3d sensor = T_world_sensor_.translation();
  return view_->classify({columns_of(places, sensor), places.size()},
                         T_world_sensor_.inverse() * translation_by(sensor));
}

}  // namespace scanfactor
