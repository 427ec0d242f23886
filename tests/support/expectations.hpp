#pragma once

#include <gmock/gmock.h>

#include <algorithm>
#include <stdexcept>

#include "common/se3.hpp"
#include "cost/lidar/method_table.hpp"

namespace scanfactor {

inline void PrintTo(Method method, std::ostream* out) { *out << entry_of(method).name; }

namespace fixtures {

inline const std::vector<Method> geometric_methods = {Method::icp, Method::plane, Method::gicp, Method::vgicp,
                                                      Method::ndt};

inline std::string name_of_method(const testing::TestParamInfo<Method>& info) {
  std::string name(entry_of(info.param).name);
  std::replace(name.begin(), name.end(), '-', '_');
  return name;
}

inline testing::AssertionResult is_near(const Pose& found, const Pose& truth, double length, double degrees) {
  const PoseGap gap = gap_between(found, truth);
  if (gap.translation <= length && gap.rotation <= degrees * degree) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "off by " << gap.translation << " and " << gap.rotation / degree << " degrees";
}

/// The size of the difference, as a share of the expected value's.
inline double relative_error(const Eigen::MatrixXd& found, const Eigen::MatrixXd& expected) {
  return (found - expected).norm() / expected.norm();
}

/// The largest relative error among the 3x3 blocks, whose units differ.
inline double block_error(const Eigen::MatrixXd& found, const Eigen::MatrixXd& expected) {
  const Eigen::VectorXd sizes =
      expected.diagonal().cwiseAbs().reshaped(3, expected.rows() / 3).colwise().sum().cwiseSqrt();
  double worst = 0;
  for (Eigen::Index i = 0; i < sizes.size(); ++i) {
    for (Eigen::Index j = 0; j < sizes.size(); ++j) {
      const double error = (found - expected).block<3, 3>(3 * i, 3 * j).norm() / (sizes[i] * sizes[j]);
      if (!(error <= worst)) worst = error;
      if (std::isnan(worst)) return worst;
    }
  }
  return worst;
}

inline auto is_refused_for(const std::string& cause) {
  return testing::ThrowsMessage<std::invalid_argument>(testing::HasSubstr(cause));
}

}  // namespace fixtures
}  // namespace scanfactor
