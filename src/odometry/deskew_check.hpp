// Notices scans that a driver has deskewed, but that keep their points' times. Deskewing them again bends each scan in
// the same way, so they still fit the map. But two of them that lie some way apart fit each other better unbent.
#pragma once

#include <optional>

#include "odometry/deskewed_scan.hpp"

namespace scanfactor {

class DeskewCheck {
 public:
  /// Takes each trusted scan. It compares a few pairs of those that are clearly skewed, and then costs nothing.
  void add(const DeskewedScan& scan, const Pose& T_world_sensor);
  /// Whether most pairs have fitted better as they were given.
  bool seems_deskewed() const;

 private:
  std::optional<DeskewedScan> earlier_;
  Pose T_world_earlier_ = Pose::Identity();
  int scans_since_ = 0;
  int pairs_ = 0, better_as_given_ = 0;
};

}  // namespace scanfactor
