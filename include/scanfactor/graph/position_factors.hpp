// Measured positions as factors. GTSAM's own GPSFactor of version 4.2 has no lever arm and no planar form.
#pragma once

#include <gtsam/geometry/Pose2.h>
#include <gtsam/geometry/Pose3.h>

#include <string>

#include "scanfactor/graph/optional_jacobians.hpp"

namespace scanfactor {

/// A measured position, such as a GNSS fix, of a point fixed on a body. The residual is `pose * lever_arm - position`.
/// `BodyPose` is gtsam::Pose2 or gtsam::Pose3.
template <class BodyPose>
class PositionFactor : public gtsam::NoiseModelFactor {
 public:
  using Point = typename BodyPose::Translation;

  /// `position` and `noise` are in the world's frame; `lever_arm` is the antenna's place in the body's.
  PositionFactor(gtsam::Key pose, const Point& position, const gtsam::SharedNoiseModel& noise,
                 const Point& lever_arm = Point::Zero());

  using NoiseModelFactor::unwhitenedError;
  gtsam::Vector unwhitenedError(const gtsam::Values& values, OptionalJacobians H = {}) const override;
  gtsam::NonlinearFactor::shared_ptr clone() const override;
  bool equals(const gtsam::NonlinearFactor& other, double tolerance = 1e-9) const override;
  void print(const std::string& prefix = "",
             const gtsam::KeyFormatter& formatter = gtsam::DefaultKeyFormatter) const override;

 private:
  Point position_;
  Point lever_arm_;
};

extern template class PositionFactor<gtsam::Pose2>;
extern template class PositionFactor<gtsam::Pose3>;

}  // namespace scanfactor
