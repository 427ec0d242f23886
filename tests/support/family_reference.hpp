// The LOAM, colour and continuous-time costs in doubles and by exhaustive search, straight from docs/mathematics.md.
// It shares the scans' points, normals, covariances and gradients with the kernel, and nothing else.
#pragma once

#include <vector>

#include "scan/scan_data.hpp"
#include "scanfactor/sweep.hpp"

namespace scanfactor::fixtures {

/// A cost with its matches fixed where it was made. For a cost of one pose, only the begin pose counts.
class FamilyReference {
 public:
  FamilyReference(const Scan& target, const Scan& source, const CostOptions& options, const Pose& begin,
                  const Pose& end);

  double cost(const Pose& begin, const Pose& end) const;
  /// Each point's Jacobian is taken numerically.
  SweepLinearization linearize(const Pose& begin, const Pose& end) const;

 private:
  /// `weight rho(|A q + c|^2) / 2`, for the point landing at q. A is scaled so that the residual is a length.
  struct Term {
    Eigen::Vector3d point;
    double share_of_sweep = 0;
    double weight = 1;
    bool matched = false;
    Eigen::Matrix3d A = Eigen::Matrix3d::Zero();
    Eigen::Vector3d c = Eigen::Vector3d::Zero();
  };

  void add_features(const ScanData& target, const ScanData& source, std::size_t corners, const Pose& T);
  void add_points(const ScanData& target, const ScanData& source, const Pose& begin, const Pose& end);
  /// rho and its slope.
  std::pair<double, double> loss(const Term& term, const Eigen::Vector3d& q) const;

  CostOptions options_;
  std::vector<Term> terms_;
};

}  // namespace scanfactor::fixtures
