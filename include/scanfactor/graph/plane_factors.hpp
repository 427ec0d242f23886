// LiDAR bundle adjustment (Liu and Zhang 2021, "BALM"): points that many scans have of one plane or edge, as one factor
// on all their poses. The plane is no variable, since the best one follows from the points; and only their moments are
// kept, so a factor's cost does not depend on their number.
//
//     std::map<gtsam::Key, PointMoments> seen;
//     for (...) seen[X(i)].add(point_in_scan_i);
//     graph.emplace_shared<PlaneFactor>(seen);
#pragma once

#include <gtsam/nonlinear/NonlinearFactor.h>

#include <map>
#include <vector>

#include "scanfactor/moments.hpp"

namespace scanfactor {

/// Half the sum of the points' squared distances from the flat of this dimension that fits them best, times a weight.
/// Its variables are gtsam::Pose3, each a `T_world_scan`. The Hessian is Gauss-Newton's, and so never indefinite.
template <int dimension>
class FlatFactor : public gtsam::NonlinearFactor {
 public:
  /// Each key's points are in its scan's frame. `fixed` are points in the world that do not move. `weight` is one over
  /// a point's variance. Throws std::invalid_argument if there is no key, a key has no point, a point is not finite,
  /// or the weight is not above 0.
  explicit FlatFactor(const std::map<gtsam::Key, PointMoments>& points, const PointMoments& fixed = {},
                      double weight = 1);

  using gtsam::NonlinearFactor::error;
  double error(const gtsam::Values& values) const override;
  gtsam::GaussianFactor::shared_ptr linearize(const gtsam::Values& values) const override;
  std::size_t dim() const override { return 6 * size(); }
  gtsam::NonlinearFactor::shared_ptr clone() const override;
  bool equals(const gtsam::NonlinearFactor& other, double tolerance = 1e-9) const override;

 private:
  std::vector<PointMoments> points_;
  PointMoments fixed_;
  double weight_;
};

using PlaneFactor = FlatFactor<2>;
using EdgeFactor = FlatFactor<1>;

extern template class FlatFactor<1>;
extern template class FlatFactor<2>;

}  // namespace scanfactor
