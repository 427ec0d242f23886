// Scan matching one point at a time, for models that the fast factors do not cover: an unknown extrinsic, a time
// offset, a spline. They are far slower for each point.
#pragma once

#include <gtsam/geometry/Pose3.h>
#include <gtsam/nonlinear/Expression.h>
#include <gtsam/nonlinear/NonlinearFactor.h>

#include <memory>
#include <vector>

#include "scanfactor/methods.hpp"

namespace scanfactor {

using PoseExpression = gtsam::Expression<gtsam::Pose3>;
using PointExpression = gtsam::Expression<gtsam::Point3>;

/// Where a source point lands in the target's frame, for ICP.
PointExpression landing(const PoseExpression& T_world_target, const PoseExpression& T_world_source,
                        const gtsam::Point3& point);
/// The same for continuous-time ICP, with the point measured at share `t` of the sweep, from 0 to 1.
PointExpression landing(const PoseExpression& T_world_target, const PoseExpression& T_world_begin,
                        const PoseExpression& T_world_end, double t, const gtsam::Point3& point);

/// Draws points, given as expressions in the target's frame, to the target. The method must be icp or plane.
/// It matches on first use and at each linearization. Threads may share one.
class ExpressionMatchingFactor : public gtsam::NonlinearFactor {
 public:
  ExpressionMatchingFactor(const Scan& target, const PointExpression& point, const CostOptions& options,
                           double weight = 1);
  /// Folds many points into one Hessian, which spares the optimizer a factor for each.
  ExpressionMatchingFactor(const Scan& target, std::vector<PointExpression> points, const CostOptions& options,
                           double weight = 1);

  using gtsam::NonlinearFactor::error;
  double error(const gtsam::Values& values) const override;
  gtsam::GaussianFactor::shared_ptr linearize(const gtsam::Values& values) const override;
  std::size_t dim() const override;
  /// The expressions keep their keys, so a clone cannot be given others.
  gtsam::NonlinearFactor::shared_ptr clone() const override;
  void print(const std::string& title = "",
             const gtsam::KeyFormatter& formatter = gtsam::DefaultKeyFormatter) const override;
  /// True for a clone.
  bool equals(const gtsam::NonlinearFactor& other, double tolerance = 1e-9) const override;

 private:
  class Model;
  explicit ExpressionMatchingFactor(std::shared_ptr<const Model> model);

  std::shared_ptr<const Model> model_;
  mutable std::shared_ptr<const std::vector<std::int32_t>> matches_;  ///< Read and replaced atomically.
};

}  // namespace scanfactor
