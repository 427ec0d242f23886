// ICP's terms one point at a time and in doubles, for the expression factors, whose points follow any model.
#pragma once

#include <memory>
#include <vector>

#include "scanfactor/methods.hpp"

namespace scanfactor {

/// Point to point or point to plane for single points, wherever they come from. Points are in the target's frame.
class PointCost {
 public:
  /// As the kernel's: the gradient by the point is -b, and the Hessian W.
  struct Term {
    Eigen::Matrix3d W = Eigen::Matrix3d::Zero();
    Eigen::Vector3d b = Eigen::Vector3d::Zero();
    double cost = 0;
  };

  PointCost(const Scan& target, const CostOptions& options);

  std::vector<std::int32_t> match(const std::vector<Eigen::Vector3d>& points) const;
  Term term(const Eigen::Vector3d& point, std::int32_t match) const;

 private:
  std::shared_ptr<const ScanData> target_;
  CostOptions options_;
};

}  // namespace scanfactor
