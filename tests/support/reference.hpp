// Each cost in doubles, one point at a time, straight from docs/mathematics.md. It shares the scans' points, normals
// and covariances with the kernel, and nothing else.
#pragma once

#include <memory>
#include <vector>

#include "scanfactor/methods.hpp"

namespace scanfactor::fixtures {

/// rho(s) and its derivative, for a scale c2 that is already squared.
std::pair<double, double> robustified(RobustKernel kernel, double s, double c2);

class ReferenceCost {
 public:
  /// A source point, its match, and the matrix M of its squared residual r' M r.
  struct Match {
    Eigen::Vector3d point;
    Eigen::Vector3d mean;
    Eigen::Matrix3d M;
  };

  /// A point's cost and its first two derivatives by s = r' M r.
  struct Score {
    double cost = 0;
    double slope = 0;
    double curvature = 0;
    bool inlier = false;
  };

  ReferenceCost(const Scan& target, const Scan& source, const CostOptions& options);
  ~ReferenceCost();

  std::vector<Match> match(const Pose& T_target_source) const;
  Score score(double squared_residual) const;
  double cost(const std::vector<Match>& matches, const Pose& T_target_source) const;
  Linearization linearize(const Pose& T_target_source) const;

 private:
  struct Target;
  double outlier_cost() const;

  CostOptions options_;
  std::unique_ptr<const Target> target_;
  std::vector<Eigen::Vector3d> points_;
  std::vector<Eigen::Matrix3d> covariances_;
  double scale_ = 0, bound_ = 0;  ///< Of the robust kernel, as values of s.
  double d1_ = 0, d2_ = 0;
};

}  // namespace scanfactor::fixtures
