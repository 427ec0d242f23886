#include "registration/global/keypoints.hpp"

#include <algorithm>
#include <stdexcept>
#include <tuple>

#include "common/parallel.hpp"
#include "common/simd/convert.hpp"
#include "common/sorting.hpp"
#include "features/nearest_descriptors.hpp"

namespace scanfactor {
namespace {

/// Flatter points match anything flat, and cost time. A higher bound would lose gently curved objects.
constexpr float least_relief = 0.2F;
/// Two thinnings put their points up to most of a spacing apart. More lets wrong matches agree.
constexpr double tolerance_spacings = 0.8;
/// A larger part of the target offers each keypoint more wrong matches, and a smaller one holds less of the overlap.
constexpr std::size_t keypoints_in_a_part = 4000;

Keypoints part_of(const Keypoints& whole, std::size_t part, std::size_t parts) {
  const auto slice = [&](const auto& all) {
    return std::decay_t<decltype(all)>(all.data() + all.size() * part / parts,
                                       all.data() + all.size() * (part + 1) / parts);
  };
  return {slice(whole.points), slice(whole.descriptors)};
}

}  // namespace

Keypoints keypoints_of(const ScanData& scan, double spacing) {
  if (scan.size() == 0) return {};
  const ShapeDescription shapes = describe_shapes(scan.tree(), scan.normals(), spacing);
  Keypoints keypoints;
  for (std::size_t i = 0; i < scan.size(); ++i) {
    if (!(shapes.relief[i] >= least_relief)) continue;
    keypoints.points.push_back(to_vector(scan.tree().points()[i]));
    keypoints.descriptors.push_back(shapes.histograms[i]);
  }
  return keypoints;
}

Keypoints describe_keypoints(const Scan& scan) {
  const ScanData& data = *ScanData::of(scan);
  Keypoints keypoints = keypoints_of(data, data.spacing());
  for (Eigen::Vector3d& point : keypoints.points) point += data.origin();
  return keypoints;
}

std::vector<PointMatch> match_keypoints(const Keypoints& target, const Keypoints& source) {
  if (target.points.size() != target.descriptors.size() || source.points.size() != source.descriptors.size()) {
    throw std::invalid_argument("keypoints need one descriptor for each point");
  }
  if (target.points.empty() || source.points.empty()) return {};
  const auto [of_sources, of_targets] = nearest_descriptors(source.descriptors, target.descriptors);
  // Mutual ones come first, and then the closest.
  std::vector<std::tuple<bool, float, std::size_t, std::size_t>> ranked;
  const auto is_mutual = [](const auto& own, const auto& others, std::size_t i) {
    return static_cast<std::size_t>(others[own[i].index].index) == i;
  };
  ranked.reserve(of_sources.size() + of_targets.size());
  for (std::size_t i = 0; i < of_sources.size(); ++i)
    ranked.emplace_back(!is_mutual(of_sources, of_targets, i), of_sources[i].squared_distance, of_sources[i].index, i);
  for (std::size_t i = 0; i < of_targets.size(); ++i) {
    if (!is_mutual(of_targets, of_sources, i))
      ranked.emplace_back(true, of_targets[i].squared_distance, i, of_targets[i].index);
  }
  std::sort(ranked.begin(), ranked.end());
  std::vector<PointMatch> matches;
  matches.reserve(ranked.size());
  for (const auto& [one_sided, distance, in_target, in_source] : ranked)
    matches.push_back({target.points[in_target], source.points[in_source]});
  return matches;
}

Proposal propose_poses(const Keypoints& target, const Keypoints& source, double spacing, std::size_t most_matches,
                       bool upright) {
  const double tolerance = tolerance_spacings * spacing;
  std::vector<Proposal> parts(1 + target.points.size() / std::max(keypoints_in_a_part, 2 * source.points.size()));
  parallel_for(parts.size(), [&](std::size_t i) {
    std::vector<PointMatch> matches = match_keypoints(part_of(target, i, parts.size()), source);
    matches.resize(std::min(matches.size(), most_matches));
    parts[i].poses = estimate_poses(matches, tolerance, upright);
    parts[i].matches = std::move(matches);
  });
  if (parts.size() == 1) return {std::move(parts[0].poses), std::move(parts[0].matches), tolerance};

  // The overlap may lie in several parts, so the best poses are counted again over all.
  constexpr std::size_t poses_recounted = 200;
  Proposal all = {{}, {}, tolerance};
  for (const Proposal& part : parts) {
    all.poses.insert(all.poses.end(), part.poses.begin(), part.poses.end());
    all.matches.insert(all.matches.end(), part.matches.begin(), part.matches.end());
  }
  sort_descending_by(all.poses, [](const PoseHypothesis& pose) { return pose.inliers; });
  all.poses.resize(std::min(all.poses.size(), poses_recounted));
  parallel_for(all.poses.size(), [&](std::size_t i) {
    all.poses[i].inliers = count_inliers(all.matches, all.poses[i].T_target_source, tolerance);
  });
  double radius = 0;
  for (const Eigen::Vector3d& point : source.points) radius += point.norm() / static_cast<double>(source.points.size());
  all.poses = best_distinct(std::move(all.poses), radius, tolerance);
  return all;
}

}  // namespace scanfactor
