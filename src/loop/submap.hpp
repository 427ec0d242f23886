// A stretch of scans merged into one cloud. It is short enough to be rigid, and sees a place from so many sides that
// neither a narrow view nor the direction of travel matters to it any more.
#pragma once

#include <memory>
#include <vector>

#include "scan/scan_data.hpp"
#include "visibility/view.hpp"

namespace scanfactor {

/// Its frame has the axes of the front end's world, so that locked axes mean the same in both.
struct Submap {
  std::size_t anchor = 0;                            ///< The scan in its middle.
  Eigen::Vector3d origin = Eigen::Vector3d::Zero();  ///< Where the front end put that scan.
  double spacing = 0;
  double radius = 0;  ///< The median range of its scans.
  std::vector<Eigen::Vector3f> points;
  std::shared_ptr<const ScanData> outline;  ///< A few hundred points, by which overlap is measured.
  /// Those of a few of its scans, and where each of its scans was taken. Both are empty unless the scans were in their
  /// sensor's frame.
  std::vector<View> views;
  std::vector<Eigen::Vector3d> viewpoints;
};

/// The share of the source's outline that lies near the target's.
double overlap_of(const Submap& target, const Submap& source, const Pose& T_target_source);

class SubmapBuilder {
 public:
  /// `points` are thinned to `spacing`, and `radius` is their median range. `is_from_sensor` says that they count from
  /// the sensor.
  void add(std::size_t scan, const std::vector<Eigen::Vector3d>& points, const Pose& T_world_scan, double spacing,
           double radius, bool is_from_sensor);
  bool is_empty() const { return keyframes_.empty(); }
  bool is_full() const;
  /// It must not be empty, and is so afterwards.
  Submap close();

 private:
  struct Keyframe {
    std::size_t scan;
    Eigen::Vector3d position;
    std::size_t first_point, points;
  };

  /// The points must count from the submap's origin.
  void add_views(Submap& submap) const;

  std::vector<Keyframe> keyframes_;
  std::vector<double> spacings_, radii_;
  Cloud cloud_;
  bool has_viewpoints_ = true;
};

}  // namespace scanfactor
