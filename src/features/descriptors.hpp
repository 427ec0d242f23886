// Local shape descriptors from point-pair features, as in FPFH (Rusu, Blodow and Beetz 2009). Unlike FPFH's, these need
// no sign for the normals, which a cloud far from its sensor cannot give; their bins are soft, so that a whole vector
// of points fills them without a scatter; and they are kept apart by distance.
#pragma once

#include <array>
#include <vector>

#include "index/kd_tree.hpp"

namespace scanfactor {

inline constexpr std::size_t descriptor_size = 32;
using ShapeHistogram = std::array<float, descriptor_size>;

struct ShapeDescription {
  std::vector<ShapeHistogram> histograms;  ///< In the tree's order.
  /// From 0 amid a plane, which looks like any other, to 1.
  std::vector<float> relief;
};

ShapeDescription describe_shapes(const KdTree& tree, const std::vector<Row>& normals, double spacing);

}  // namespace scanfactor
