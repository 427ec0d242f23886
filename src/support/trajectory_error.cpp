#include "support/trajectory_error.hpp"

#include <Eigen/SVD>

namespace scanfactor {
namespace {

Eigen::Vector3d mean_position(const std::vector<Pose>& poses) {
  Eigen::Vector3d sum = Eigen::Vector3d::Zero();
  for (const Pose& pose : poses) sum += pose.translation();
  return sum / static_cast<double>(poses.size());
}

std::vector<Pose> steps_of(const std::vector<Pose>& poses) {
  std::vector<Pose> steps;
  for (std::size_t i = 1; i < poses.size(); ++i) steps.push_back(poses[i - 1].inverse() * poses[i]);
  return steps;
}

}  // namespace

std::vector<Pose> laid_on(const std::vector<Pose>& truth, std::vector<Pose> found) {
  const Eigen::Vector3d from = mean_position(found), to = mean_position(truth);
  Eigen::Matrix3d correlation = Eigen::Matrix3d::Zero();
  for (std::size_t i = 0; i < found.size(); ++i) {
    correlation += (truth[i].translation() - to) * (found[i].translation() - from).transpose();
  }
  // Kabsch's solution, with the sign that keeps it from being a reflection.
  const Eigen::JacobiSVD<Eigen::Matrix3d> svd(correlation, Eigen::ComputeFullU | Eigen::ComputeFullV);
  const Eigen::Vector3d signs(1, 1, svd.matrixU().determinant() * svd.matrixV().determinant());
  Pose turn = Pose::Identity();
  turn.linear() = svd.matrixU() * signs.asDiagonal() * svd.matrixV().transpose();
  const Pose motion = translation_by(to) * turn * translation_by(-from);
  for (Pose& pose : found) pose = motion * pose;
  return found;
}

PoseGap absolute_error(const std::vector<Pose>& found, const std::vector<Pose>& truth) {
  PoseGap squares;
  for (std::size_t i = 0; i < found.size(); ++i) {
    const PoseGap gap = gap_between(found[i], truth[i]);
    squares.translation += gap.translation * gap.translation / static_cast<double>(found.size());
    squares.rotation += gap.rotation * gap.rotation / static_cast<double>(found.size());
  }
  return {std::sqrt(squares.translation), std::sqrt(squares.rotation)};
}

PoseGap relative_error(const std::vector<Pose>& found, const std::vector<Pose>& truth) {
  return absolute_error(steps_of(found), steps_of(truth));
}

}  // namespace scanfactor
