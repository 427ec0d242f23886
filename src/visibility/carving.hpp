// Which of a map's points belong to things that moved: those whose place the scans saw empty about as often as
// occupied. Such points are found by voting, so that one ray through a window or a mirror takes nothing away.
#pragma once

#include "visibility/view.hpp"

namespace scanfactor {

/// It keeps a view of each scan. Beyond a bound on their memory, it keeps one of every few.
class Carving {
 public:
  /// The returns are in the world's frame. Those that cannot have been taken from the viewpoint get no vote.
  void add(const std::vector<Eigen::Vector3d>& returns, const Eigen::Vector3d& viewpoint, double tolerance);
  /// The indices of those that stood still, ascending.
  std::vector<std::uint32_t> standing(const std::vector<Eigen::Vector3d>& points) const;

 private:
  struct PlacedView {
    View view;  ///< Its frame is the world's, shifted to the viewpoint.
    Eigen::Vector3d viewpoint;
  };

  std::vector<PlacedView> views_;
  std::size_t scans_ = 0, scans_per_view_ = 1, bytes_ = 0;
};

}  // namespace scanfactor
