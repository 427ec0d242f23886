// The space that one scan saw through, as a range image with a minimum filter (compare Removert, Kim and Kim 2020).
// A place is empty only if rays on all sides of it went farther, so that neither an edge nor a grazed road makes it so.
#pragma once

#include "visibility/pixels.hpp"

namespace scanfactor {

/// Places as floats from some origin. The columns are padded.
struct Places {
  const Columns& columns;
  std::size_t size;
};

/// The points less `origin`, with padding. One that is not finite, or too far for a float, is never seen.
Columns columns_of(const std::vector<Eigen::Vector3d>& points, const Eigen::Vector3d& origin);

class View {
 public:
  /// `viewpoint` is in the returns' frame, as are all places later. `tolerance` is as RangeImage has it.
  View(const Places& returns, const Eigen::Vector3d& viewpoint, double tolerance);

  /// One for each of the places, which `T_view_places` takes to the frame of the returns.
  std::vector<Visibility> classify(const Places& places, const Pose& T_view_places) const;
  /// The same, as look_up() has it.
  void classify(const Columns& places, std::size_t begin, std::size_t end, const Pose& T_view_places,
                Visibility* seen) const;

  /// Whether a sensor at the viewpoint could have made these returns. In a map, or in a scan that was moved to another
  /// frame, many of them hide others.
  bool is_one_scan() const { return is_one_scan_; }
  const Eigen::Vector3d& viewpoint() const { return viewpoint_; }
  /// Nearly all returns lie within this of the viewpoint.
  double reach() const { return reach_; }
  std::size_t memory_bytes() const { return bytes_in(grid_.pixels); }

 private:
  Eigen::Vector3d viewpoint_;
  Pose T_image_view_ = Pose::Identity();
  PixelGrid grid_;
  double reach_ = 0;
  bool is_one_scan_ = false;
};

}  // namespace scanfactor
