// The nearest neighbours between two sets of descriptors, by comparing all with all. In 32 dimensions and for a few
// thousand of them, that is faster on vector lanes than a tree, and one product serves both directions.
#pragma once

#include "features/descriptors.hpp"

namespace scanfactor {

struct NearestDescriptor {
  std::int32_t index = 0;
  float squared_distance = 0;
};

struct NearestDescriptors {
  std::vector<NearestDescriptor> of_rows, of_columns;
};

/// Neither may be empty.
NearestDescriptors nearest_descriptors(const std::vector<ShapeHistogram>& rows,
                                       const std::vector<ShapeHistogram>& columns);

}  // namespace scanfactor
