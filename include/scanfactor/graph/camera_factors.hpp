// Factors between a body's pose in the world (gtsam::Pose3) and a landmark (gtsam::Point3).
//
// Their error has a ceiling: that of a residual of two focal lengths in every coordinate. A landmark that is further
// off, or behind a camera, pays the ceiling and has zero Jacobians. So nothing is thrown, and no step gains by
// pushing a landmark out of sight.
#pragma once

#include <string>

#include "scanfactor/camera.hpp"
#include "scanfactor/graph/optional_jacobians.hpp"

namespace scanfactor {

/// The residual is the landmark's projection minus `pixel`. `noise` has 2 dimensions, and may be robust.
class ReprojectionFactor : public gtsam::NoiseModelFactor {
 public:
  ReprojectionFactor(gtsam::Key pose, gtsam::Key landmark, const Pixel& pixel, const Pinhole& camera,
                     const gtsam::SharedNoiseModel& noise);

  using NoiseModelFactor::unwhitenedError;
  gtsam::Vector unwhitenedError(const gtsam::Values& values, OptionalJacobians H = {}) const override;
  gtsam::NonlinearFactor::shared_ptr clone() const override;
  bool equals(const gtsam::NonlinearFactor& other, double tolerance = 1e-9) const override;
  void print(const std::string& prefix = "",
             const gtsam::KeyFormatter& formatter = gtsam::DefaultKeyFormatter) const override;

 private:
  Pixel pixel_;
  Pinhole camera_;
};

/// The residual stacks the left camera's and the right one's. `noise` has 4 dimensions, and may be robust.
class StereoReprojectionFactor : public gtsam::NoiseModelFactor {
 public:
  StereoReprojectionFactor(gtsam::Key pose, gtsam::Key landmark, const Pixel& left, const Pixel& right,
                           const StereoPair& cameras, const gtsam::SharedNoiseModel& noise);

  using NoiseModelFactor::unwhitenedError;
  gtsam::Vector unwhitenedError(const gtsam::Values& values, OptionalJacobians H = {}) const override;
  gtsam::NonlinearFactor::shared_ptr clone() const override;
  bool equals(const gtsam::NonlinearFactor& other, double tolerance = 1e-9) const override;
  void print(const std::string& prefix = "",
             const gtsam::KeyFormatter& formatter = gtsam::DefaultKeyFormatter) const override;

 private:
  Pixel left_;
  Pixel right_;
  StereoPair cameras_;
};

}  // namespace scanfactor
