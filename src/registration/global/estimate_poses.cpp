// A pose from each clique of consistent matches, by graduated non-convexity (Yang et al. 2020) with Geman-McClure's
// kernel. A clique may hold a few wrong matches, or be a mirror image, which keeps distances too.
#include <algorithm>

#include "common/linear_algebra.hpp"
#include "common/parallel.hpp"
#include "common/require.hpp"
#include "common/se3.hpp"
#include "common/sorting.hpp"
#include "registration/global/cliques.hpp"
#include "registration/global/keypoints.hpp"

namespace scanfactor {
namespace {

/// The kernel's scale starts at this many tolerances and halves. Wider would let distant wrong matches pull.
constexpr double widest_scale = 4;

/// Eigen's own product goes through a 4x4 matrix, and takes several times as long.
inline double squared_miss(const PointMatch& match, const Pose& T) {
  return (T.linear() * match.source + T.translation() - match.target).squaredNorm();
}

/// Kabsch's method, under the kernel's weights at `T`.
Pose refitted(const std::vector<PointMatch>& matches, const Pose& T, double scale, bool upright) {
  double total = 0;
  Eigen::Vector3d target = Eigen::Vector3d::Zero(), source = Eigen::Vector3d::Zero();
  Eigen::Matrix3d correlation = Eigen::Matrix3d::Zero();
  for (const PointMatch& match : matches) {
    const double root = 1 / (1 + squared_miss(match, T) / (scale * scale)), weight = root * root;
    total += weight;
    target += weight * match.target;
    source += weight * match.source;
    correlation.noalias() += (weight * match.target) * match.source.transpose();
  }
  correlation -= target * source.transpose() / total;
  Pose fit = Pose::Identity();
  if (upright) {
    fit.linear() =
        so3_exp({0, 0, std::atan2(correlation(1, 0) - correlation(0, 1), correlation(0, 0) + correlation(1, 1))});
  } else {
    fit.linear() = nearest_rotation(correlation);
  }
  fit.translation() = (target - fit.linear() * source) / total;
  return fit;
}

/// Lengths are in tolerances.
PoseHypothesis fitted_to(const std::vector<std::uint32_t>& clique, const std::vector<PointMatch>& matches,
                         bool upright) {
  std::vector<PointMatch> near;
  near.reserve(clique.size());
  for (const std::uint32_t i : clique) near.push_back(matches[i]);
  Pose T = refitted(near, Pose::Identity(), HUGE_VAL, upright);
  T = refitted(near, T, 1, upright);
  near.clear();
  std::copy_if(matches.begin(), matches.end(), std::back_inserter(near),
               [&](const PointMatch& match) { return squared_miss(match, T) < widest_scale * widest_scale; });
  if (near.empty()) return {};
  // An even sample of a large group fixes a rough pose as well as all of it.
  std::vector<PointMatch> sample;
  for (std::size_t i = 0; i < near.size(); i += 1 + near.size() / 64) sample.push_back(near[i]);
  for (const double scale : {widest_scale / 2, 1.0, 1.0}) T = refitted(sample, T, scale, upright);
  return {T, count_inliers(near, T, 1)};
}

Columns columns_of(const std::vector<PointMatch>& matches, Eigen::Vector3d PointMatch::*side) {
  Columns columns;
  for (std::size_t i = 0; i < padded(matches.size()); ++i) {
    const Eigen::Vector3f point =
        (matches[std::min(i, matches.size() - 1)].*side).cwiseMax(-1e8).cwiseMin(1e8).cast<float>();
    columns.x.push_back(point.x());
    columns.y.push_back(point.y());
    columns.z.push_back(point.z());
  }
  return columns;
}

}  // namespace

std::size_t count_inliers(const std::vector<PointMatch>& matches, const Pose& T_target_source, double tolerance) {
  return std::count_if(matches.begin(), matches.end(), [&](const PointMatch& match) {
    return squared_miss(match, T_target_source) < tolerance * tolerance;
  });
}

std::vector<PoseHypothesis> estimate_poses(const std::vector<PointMatch>& matches, double tolerance, bool upright) {
  require_positive("tolerance", tolerance);
  if (matches.empty()) return {};
  // In tolerances from the first match, where floats suffice and sums do not cancel.
  std::vector<PointMatch> local;
  local.reserve(matches.size());
  double radius = 0;
  for (const PointMatch& match : matches) {
    require_option(true, "a match's point", match.target.sum() + match.source.sum(), "finite");
    local.push_back({(match.target - matches[0].target) / tolerance, (match.source - matches[0].source) / tolerance});
    radius += local.back().source.norm() / static_cast<double>(matches.size());
  }
  const auto cliques = consistent_cliques(columns_of(local, &PointMatch::target),
                                          columns_of(local, &PointMatch::source), local.size(), upright);
  std::vector<PoseHypothesis> poses(cliques.size());
  parallel_for(poses.size(), [&](std::size_t i) { poses[i] = fitted_to(cliques[i], local, upright); });
  poses = best_distinct(std::move(poses), radius, 1);
  for (PoseHypothesis& pose : poses) {
    pose.T_target_source.translation() *= tolerance;
    pose.T_target_source =
        translation_by(matches[0].target) * pose.T_target_source * translation_by(-matches[0].source);
  }
  return poses;
}

std::vector<PoseHypothesis> best_distinct(std::vector<PoseHypothesis> poses, double radius, double tolerance) {
  // Nearer poses lie in one basin of the local methods.
  constexpr double same_tolerances = 2;
  sort_descending_by(poses, [](const PoseHypothesis& pose) { return pose.inliers; });
  std::vector<PoseHypothesis> kept;
  for (const PoseHypothesis& pose : poses) {
    const auto is_same = [&](const PoseHypothesis& other) {
      return distance_between(pose.T_target_source, other.T_target_source, radius) < same_tolerances * tolerance;
    };
    if (pose.inliers >= 3 && std::none_of(kept.begin(), kept.end(), is_same)) kept.push_back(pose);
  }
  return kept;
}

}  // namespace scanfactor
