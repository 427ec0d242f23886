#include "scanfactor/features.hpp"

#include <algorithm>

#include "cloud/scale.hpp"
#include "cloud/thinning.hpp"
#include "common/parallel.hpp"
#include "common/require.hpp"
#include "features/rings.hpp"
#include "features/scan_line.hpp"
#include "index/normals.hpp"

namespace scanfactor {
namespace {

Features features_along_rings(const Cloud& cloud, const FeatureOptions& options) {
  std::vector<std::vector<std::uint32_t>> rings(*std::max_element(cloud.rings.begin(), cloud.rings.end()) + 1);
  for (std::uint32_t i = 0; i < cloud.size(); ++i) rings[cloud.rings[i]].push_back(i);
  std::vector<PickedFeatures> picked(rings.size());
  parallel_for(rings.size(),
               [&](std::size_t ring) { picked[ring] = pick_along_ring(cloud.points, rings[ring], options); });
  PickedFeatures all;
  for (const PickedFeatures& some : picked) {
    all.edges.insert(all.edges.end(), some.edges.begin(), some.edges.end());
    all.planes.insert(all.planes.end(), some.planes.begin(), some.planes.end());
  }
  return {selected(cloud, all.edges), selected(cloud, all.planes)};
}

Features features_from_shape(const Cloud& dense, double voxel_size) {
  constexpr int neighbors = 10;
  // Higher keeps cleaner features, and fewer.
  constexpr float thin_enough = 0.85F, flat_enough = 0.7F;
  const Cloud cloud = thinned(dense, voxel_size, {true, true, false, true});
  std::vector<std::uint32_t> kept;
  const KdTree tree(offsets_in_reach(cloud, center_of(cloud), kept));
  const std::vector<Row> shapes = measure_shapes(tree, neighbors);
  PickedFeatures picked;
  for (std::size_t i = 0; i < tree.size(); ++i) {
    const std::uint32_t index = kept.empty() ? tree.order()[i] : kept[tree.order()[i]];
    if (shapes[i].x > thin_enough) {
      picked.edges.push_back(index);
    } else if (shapes[i].y > flat_enough) {
      picked.planes.push_back(index);
    }
  }
  return {selected(cloud, picked.edges), selected(cloud, picked.planes)};
}

}  // namespace

Features extract_features(const Cloud& cloud, const FeatureOptions& options) {
  if (options.voxel_size) require_positive("voxel_size", *options.voxel_size);
  require_within("edge_curvature", options.edge_curvature, 0, 1);
  require_within("plane_curvature", options.plane_curvature, 0, options.edge_curvature);
  require_within("sectors", options.sectors, 1, 3600);
  require_not_negative("edges_per_sector", options.edges_per_sector);

  Cloud returns = thinned(cloud, 0, all_fields);
  if (returns.empty()) return {};
  FeatureOptions chosen = options;
  if (!chosen.voxel_size) chosen.voxel_size = natural_scale(returns).voxel_size;
  // Rings say something about neighbours only while the sensor is at the origin, inside the cloud.
  const Eigen::Vector3d center = center_of(returns);
  if (center.norm() > 3 * radius_of(returns, center)) return features_from_shape(returns, *chosen.voxel_size);
  if (returns.rings.empty()) returns.rings = infer_rings(returns.points);
  return returns.rings.empty() ? features_from_shape(returns, *chosen.voxel_size)
                               : features_along_rings(returns, chosen);
}

}  // namespace scanfactor
