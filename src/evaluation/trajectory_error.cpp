#include "scanfactor/evaluation.hpp"

#include <algorithm>

#include "common/linear_algebra.hpp"
#include "common/require.hpp"
#include "common/se3.hpp"

namespace scanfactor {
namespace {

void require_same_count(const std::vector<Pose>& poses, const std::vector<Pose>& reference) {
  if (poses.size() == reference.size()) return;
  throw std::invalid_argument(
      fmt::format("there are {} poses but {} in the reference", poses.size(), reference.size()));
}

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

std::vector<Pose> aligned_with(const std::vector<Pose>& reference, std::vector<Pose> poses) {
  require_same_count(poses, reference);
  if (poses.empty()) return poses;
  const Eigen::Vector3d from = mean_position(poses), to = mean_position(reference);
  Eigen::Matrix3d correlation = Eigen::Matrix3d::Zero();
  for (std::size_t i = 0; i < poses.size(); ++i) {
    correlation += (reference[i].translation() - to) * (poses[i].translation() - from).transpose();
  }
  Pose turn = Pose::Identity();
  turn.linear() = nearest_rotation(correlation);
  const Pose motion = translation_by(to) * turn * translation_by(-from);
  for (Pose& pose : poses) pose = motion * pose;
  return poses;
}

PoseGap absolute_error(const std::vector<Pose>& poses, const std::vector<Pose>& reference) {
  require_same_count(poses, reference);
  PoseGap squares;
  for (std::size_t i = 0; i < poses.size(); ++i) {
    const PoseGap gap = gap_between(poses[i], reference[i]);
    squares.translation += gap.translation * gap.translation / static_cast<double>(poses.size());
    squares.rotation += gap.rotation * gap.rotation / static_cast<double>(poses.size());
  }
  return {std::sqrt(squares.translation), std::sqrt(squares.rotation)};
}

PoseGap relative_error(const std::vector<Pose>& poses, const std::vector<Pose>& reference) {
  require_same_count(poses, reference);
  return absolute_error(steps_of(poses), steps_of(reference));
}

std::optional<PoseGap> kitti_drift(const std::vector<Pose>& poses, const std::vector<Pose>& reference,
                                   const std::vector<double>& lengths) {
  require_same_count(poses, reference);
  for (const double length : lengths) require_positive("a stretch's length", length);
  std::vector<double> travelled = {0};
  for (const Pose& step : steps_of(reference)) travelled.push_back(travelled.back() + step.translation().norm());
  PoseGap sum;
  double stretches = 0;
  for (std::size_t first = 0; first < poses.size(); first += 10) {
    for (const double length : lengths) {
      const std::size_t last =
          std::upper_bound(travelled.begin(), travelled.end(), travelled[first] + length) - travelled.begin();
      if (last == poses.size()) continue;
      const PoseGap gap =
          gap_between(poses[first].inverse() * poses[last], reference[first].inverse() * reference[last]);
      sum = {sum.translation + gap.translation / length, sum.rotation + gap.rotation / length};
      ++stretches;
    }
  }
  if (stretches == 0) return std::nullopt;
  return PoseGap{sum.translation / stretches, sum.rotation / stretches};
}

TrajectoryError error_from_first_pose(const std::vector<Pose>& poses, const std::vector<Pose>& reference) {
  require_same_count(poses, reference);
  TrajectoryError error;
  const auto count = static_cast<double>(poses.size() - 1);
  for (std::size_t i = 1; i < poses.size(); ++i) {
    const PoseGap gap = gap_between(poses[0].inverse() * poses[i], reference[0].inverse() * reference[i]);
    error.mean = {error.mean.translation + gap.translation / count, error.mean.rotation + gap.rotation / count};
    error.max = {std::max(error.max.translation, gap.translation), std::max(error.max.rotation, gap.rotation)};
  }
  return error;
}

}  // namespace scanfactor
