// Finding a scan anywhere in a map, for a sensor that wakes up, is lost or was carried away. The map is described once,
// on the first search.
#pragma once

#include <memory>

#include "odometry/prior_map.hpp"
#include "registration/global/search.hpp"

namespace scanfactor {

class MapSearch {
 public:
  struct Result {
    Verdict verdict;
    Pose T_world_sensor;
  };

  /// `raw` gives the scale, and `scan` is its part that is in range.
  Result find(const Cloud& raw, const ScanData& scan, const PriorMap& map);

 private:
  /// Whether the sensor has now been seen often enough, on its way, about where this pose has it.
  bool is_confirmed(const Eigen::Vector3d& position, double radius);

  std::vector<Eigen::Vector3d> sightings_;
  std::unique_ptr<Schedule> schedule_;
  std::unique_ptr<DescribedScan> map_;
};

}  // namespace scanfactor
