#include "scanfactor/cloud.hpp"

#include <fmt/core.h>

#include <stdexcept>

#include "cloud/fields.hpp"

namespace scanfactor {

void check_field_sizes(const Cloud& cloud) {
  for_each_field([&](const char* name, auto field) {
    const std::size_t size = (cloud.*field).size();
    if (size != 0 && size != cloud.size()) {
      throw std::invalid_argument(fmt::format("the cloud has {} points but {} {}", cloud.size(), size, name));
    }
  });
}

Cloud transformed(Cloud cloud, const Pose& T_new_old) {
  const Eigen::Matrix3f R = T_new_old.linear().cast<float>();
  for (auto& point : cloud.points) point = T_new_old * point;
  for (auto& normal : cloud.normals) normal = R * normal;
  for (auto& covariance : cloud.covariances) covariance = R * covariance * R.transpose();
  return cloud;
}

}  // namespace scanfactor
