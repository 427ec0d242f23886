#include "cost/camera/landmark_elimination.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "common/parallel.hpp"
#include "common/sorting.hpp"
#include "cost/camera/bundle_projection.hpp"

namespace scanfactor {
namespace {

/// Fewer balance the threads better, and cost more to hand out.
constexpr std::size_t landmarks_per_task = 512;

}  // namespace

LandmarkElimination::LandmarkElimination(const BundleProblem& problem)
    : observations_(problem.observations),
      landmark_starts_(problem.landmarks.size() + 1, 0),
      seen_by_(problem.cameras.size()),
      partners_(problem.cameras.size()),
      terms_(observations_.size()) {
  sort_by(observations_, [](const auto& observation) { return observation.camera; });
  sort_by(observations_, [](const auto& observation) { return observation.landmark; });
  for (std::size_t i = 0; i < observations_.size(); ++i) {
    ++landmark_starts_[observations_[i].landmark + 1];
    seen_by_[observations_[i].camera].push_back(i);
  }
  std::partial_sum(landmark_starts_.begin(), landmark_starts_.end(), landmark_starts_.begin());

  std::vector<std::size_t> last_listed_by(partners_.size(), partners_.size());
  for (std::size_t camera = 0; camera < partners_.size(); ++camera) {
    partners_[camera].push_back(camera);
    last_listed_by[camera] = camera;
    for (const std::size_t own : seen_by_[camera]) {
      for (std::size_t i = own; i < landmark_starts_[observations_[own].landmark + 1]; ++i) {
        const std::size_t other = observations_[i].camera;
        if (std::exchange(last_listed_by[other], camera) != camera) partners_[camera].push_back(other);
      }
    }
  }
}

double LandmarkElimination::settle(const std::vector<CameraState>& cameras,
                                   std::vector<Eigen::Vector3d>& landmarks) const {
  std::vector<double> costs(landmarks.size());
  parallel_for_blocks(landmarks.size(), landmarks_per_task, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) costs[i] = cost_of_landmark(i, cameras).settle(landmarks[i]);
  });
  return std::accumulate(costs.begin(), costs.end(), 0.0);
}

std::vector<ReducedRow> LandmarkElimination::reduce(const std::vector<CameraState>& cameras,
                                                    const std::vector<Eigen::Vector3d>& landmarks) {
  parallel_for_blocks(landmarks.size(), landmarks_per_task, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) linearize_landmark(i, landmarks[i], cameras);
  });
  std::vector<ReducedRow> rows(cameras.size());
  parallel_for(rows.size(), [&](std::size_t camera) { rows[camera] = row_of(camera); });
  return rows;
}

[[gnu::flatten]] void LandmarkElimination::linearize_landmark(std::size_t landmark, const Eigen::Vector3d& position,
                                                              const std::vector<CameraState>& cameras) {
  const LandmarkCost landmark_cost = cost_of_landmark(landmark, cameras);
  if (landmark_cost.empty()) return;
  const auto [whitening, best_step] = landmark_cost.whitened_at(position);
  for (std::size_t i = landmark_starts_[landmark]; i < landmark_starts_[landmark + 1]; ++i) {
    Term& term = terms_[i];
    LandmarkGradients by_position;
    term.residual =
        cameras[observations_[i].camera].project(position, &by_position, &term.by_camera) - observations_[i].pixel;
    term.by_landmark = whitening * by_position;
    term.residual += term.by_landmark.transpose() * best_step;
  }
}

LandmarkCost LandmarkElimination::cost_of_landmark(std::size_t landmark,
                                                   const std::vector<CameraState>& cameras) const {
  return {observations_.data() + landmark_starts_[landmark], observations_.data() + landmark_starts_[landmark + 1],
          cameras};
}

// With C and L the gradients by camera and by landmark, observations a and b of one landmark add
// C_a (I [a = b] - L_a' L_b) C_b' to the block of their cameras. The middle is only 2 by 2.
[[gnu::flatten]] ReducedRow LandmarkElimination::row_of(std::size_t camera) const {
  ReducedRow row{CameraStep::Zero(), std::vector<CameraBlock>(partners_[camera].size(), CameraBlock::Zero())};
  std::vector<CameraBlock*> block_of(partners_.size());
  for (std::size_t i = 0; i < row.blocks.size(); ++i) block_of[partners_[camera][i]] = &row.blocks[i];

  for (const std::size_t a : seen_by_[camera]) {
    const Term& own = terms_[a];
    row.gradient += own.by_camera * own.residual;
    const std::size_t landmark = observations_[a].landmark;
    for (std::size_t b = landmark_starts_[landmark + 1];
         b-- > landmark_starts_[landmark] && observations_[b].camera >= camera;) {
      Eigen::Matrix2d middle = -own.by_landmark.transpose() * terms_[b].by_landmark;
      if (a == b) middle += Eigen::Matrix2d::Identity();
      const CameraGradients left = own.by_camera.lazyProduct(middle);
      CameraBlock& block = *block_of[observations_[b].camera];
      for (int column = 0; column < 9; ++column) {
        block.col(column) +=
            left.col(0) * terms_[b].by_camera(column, 0) + left.col(1) * terms_[b].by_camera(column, 1);
      }
    }
  }
  return row;
}

}  // namespace scanfactor
