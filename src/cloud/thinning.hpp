// The voxel-grid filter. It evens out a scan's density, which otherwise lets the nearest surfaces decide a pose.
#pragma once

#include <string>

#include "scanfactor/cloud.hpp"

namespace scanfactor {

/// The fields that a thinned cloud keeps beside its points.
struct KeptFields {
  bool appearance = false;  ///< Intensities and colours.
  bool times = false;
  bool surface = false;  ///< Normals and covariances.
  bool rings = false;
};
inline constexpr KeptFields all_fields = {true, true, true, true};

inline constexpr double largest_voxel_size = 1e12;

inline bool is_finite(const Eigen::Vector3d& p) { return (p.x() - p.x()) + (p.y() - p.y()) + (p.z() - p.z()) == 0; }

/// Drivers write (0, 0, 0) for a beam that did not come back.
inline bool is_return(const Eigen::Vector3d& p) { return is_finite(p) && !(p.x() == 0 && p.y() == 0 && p.z() == 0); }

/// Throws std::invalid_argument, with `name`, if the cloud has no return.
void require_returns(const Cloud& cloud, const std::string& name);

/// voxel_filter() for matching: it drops non-returns too, and a size of 0 keeps every other point.
Cloud thinned(const Cloud& cloud, double size, const KeptFields& kept);

/// The points that count: those strictly between two distances from the origin, and from one time to another.
struct Crop {
  double min_range, max_range;
  double earliest, latest;
};

/// thinned() for a stream of raw scans. It crops in the same pass, and shares the cloud among all threads. The result
/// has no field but the times, and times count only if they are kept.
Cloud cropped_and_thinned(const Cloud& cloud, const Crop& crop, double size, bool keeps_times);

/// The cloud's points at `indices`, with their fields.
Cloud selected(const Cloud& cloud, const std::vector<std::uint32_t>& indices, const KeptFields& kept = all_fields);

}  // namespace scanfactor
