#include "scan/spanning_normals.hpp"

#include <algorithm>

#include "common/simd/convert.hpp"
#include "index/normals.hpp"

namespace scanfactor {
namespace {

/// Neighbours span a surface if they deviate this many spacings along their second axis. Less takes a line's range
/// noise for a surface; more smooths the normals of a cloud that is dense all over.
constexpr double least_width = 0.2;
/// Each doubles the voxel. More reach across the wider gaps between far lines, and round more corners.
constexpr int coarser_copies = 3;

KdTree thinned_tree(const KdTree& tree, double voxel_size) {
  Cloud cloud;
  cloud.points.reserve(tree.size());
  for (std::size_t i = 0; i < tree.size(); ++i) cloud.points.push_back(to_vector(tree.points()[i]));
  std::vector<std::uint32_t> kept;
  return KdTree(offsets_in_reach(voxel_filter(cloud, voxel_size), Eigen::Vector3d::Zero(), kept));
}

std::vector<Row> normals_from_copy(int copy, const KdTree& tree, std::size_t neighbors, double spacing) {
  std::vector<float> variances;
  std::vector<Row> normals = fit_normals(tree, {neighbors, spacing}, variances);
  const double voxel_size = std::ldexp(spacing, copy);
  const double width = least_width * std::max(spacing, voxel_size / 2);
  const auto is_narrow = [&](float variance) { return variance < width * width; };
  variances.resize(tree.size());
  if (copy == coarser_copies || std::none_of(variances.begin(), variances.end(), is_narrow)) return normals;

  const KdTree coarser = thinned_tree(tree, voxel_size);
  const std::vector<Row> lent = normals_from_copy(copy + 1, coarser, neighbors, spacing);
  const auto nearest = find_nearest(coarser, tree.columns(), Motion(), static_cast<float>(2 * voxel_size));
  for (std::size_t i = 0; i < tree.size(); ++i) {
    if (is_narrow(variances[i]) && nearest[i] != coarser.none()) normals[i] = lent[nearest[i]];
  }
  return normals;
}

}  // namespace

std::vector<Row> spanning_normals(const KdTree& tree, std::size_t neighbors, double spacing) {
  return normals_from_copy(0, tree, neighbors, spacing);
}

}  // namespace scanfactor
