// Many clouds as one, which is thinned as it grows.
#pragma once

#include "scanfactor/cloud.hpp"

namespace scanfactor {

class MergedCloud {
 public:
  /// The size is the same in each call. Thinning keeps intensities and colours, and 0 keeps every point and field. A
  /// field that some cloud lacks is dropped.
  void add(const Cloud& cloud, double voxel_size);

  Cloud cloud() const&;
  Cloud cloud() &&;

 private:
  void append(const Cloud& cloud);

  Cloud all_;
  double voxel_size_ = 0;
  std::size_t size_when_thinned_ = 0;
};

}  // namespace scanfactor
