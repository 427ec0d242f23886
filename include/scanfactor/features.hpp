// LOAM's edge and plane points (Zhang and Singh 2014): a few per cent of a spinning scan that fix its pose.
#pragma once

#include <optional>

#include "scanfactor/cloud.hpp"

namespace scanfactor {

/// The points that LOAM matches, with their rings if they have any.
struct Features {
  Cloud edges;
  Cloud planes;
};

struct FeatureOptions {
  /// The scale of a feature: along a ring, points are taken a quarter of this apart. Default: from the cloud.
  std::optional<double> voxel_size;
  /// Curvature runs from 0 on a straight line to 0.7 at a right angle. An edge has more than this,
  double edge_curvature = 0.3;
  /// and a plane less than this.
  double plane_curvature = 0.1;
  /// Each ring is cut into this many sectors,
  int sectors = 6;
  /// and each of those gives at most this many edges.
  int edges_per_sector = 10;
};

/// Picks features by their curvature along each ring, leaving out occluded and grazing points. The cloud must be in the
/// sensor's frame. If it has no ring field the rings are inferred, and if it shows none, thin shapes are its edges and
/// flat ones its planes.
Features extract_features(const Cloud& cloud, const FeatureOptions& options = {});

}  // namespace scanfactor
