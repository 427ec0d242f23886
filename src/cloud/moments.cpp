#include "scanfactor/moments.hpp"

namespace scanfactor {

void PointMoments::add(const Eigen::Vector3d& point) {
  const Eigen::Vector3d offset = point - mean;
  const double share = 1 / ++count;
  mean += share * offset;
  scatter.noalias() += ((1 - share) * offset) * offset.transpose();
}

/// Chan, Golub and LeVeque's update.
void PointMoments::add(const PointMoments& other, double sign) {
  const double total = count + sign * other.count;
  if (total <= 0) {
    *this = {};
    return;
  }
  const Eigen::Vector3d offset = other.mean - mean;
  const double share = sign * other.count / total;
  scatter += sign * other.scatter + count * share * offset * offset.transpose();
  mean += share * offset;
  count = total;
}

PointMoments PointMoments::transformed(const Pose& T_new_old) const {
  return {count, T_new_old * mean, T_new_old.linear() * scatter * T_new_old.linear().transpose()};
}

}  // namespace scanfactor
