// Scans at several scales, and the options that go with each.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "cost/method_table.hpp"
#include "scan/scan_data.hpp"
#include "scanfactor/align.hpp"

namespace scanfactor {

void check(const RegistrationOptions& options);

/// The scales at which a set of clouds is matched.
class Schedule {
 public:
  /// Takes what the options leave open from the middle one of the clouds by size, or the smaller of two.
  Schedule(const std::vector<const Cloud*>& clouds, const RegistrationOptions& options);

  int levels() const { return levels_; }
  double spacing(int level) const { return std::ldexp(spacing_, level); }
  bool keeps_every_point() const { return keeps_every_point_; }
  int neighbors() const { return neighbors_; }
  Family family() const { return entry_of(finest_.method).family; }
  const FeatureOptions& features() const { return features_; }
  /// LOAM, and colour alone, reach too little for the coarse levels, which run their twin.
  CostOptions cost_options(int level) const;
  /// The same, with the method's twin throughout.
  Schedule with_twin() const;
  /// With the tolerances for keeping matches filled in.
  const SolverOptions& solver() const { return solver_; }
  Scale scale() const;

 private:
  double spacing_ = 1;
  int levels_ = 1;
  bool keeps_every_point_;
  int neighbors_;
  FeatureOptions features_;
  CostOptions finest_;
  SolverOptions solver_;
};

/// One cloud at each level of a schedule. Poses between pyramids run between their origins.
class Pyramid {
 public:
  Pyramid() = default;
  /// Throws std::invalid_argument, with `name`, if the cloud has no usable point.
  Pyramid(const Cloud& cloud, const Schedule& schedule, const std::string& name);

  /// A coarse one is indexed when it is first asked for.
  const std::shared_ptr<const ScanData>& level(int level) const;
  /// The finest thinned level, on which poses are judged.
  const ScanData& surface() const { return *surface_; }
  int levels() const { return 1 + static_cast<int>(coarse_.size()); }
  const ScanData& coarsest() const { return levels() > 1 ? *level(levels() - 1) : *surface_; }
  /// The median distance of the thinned points from the origin, and at least their spacing.
  double radius() const { return radius_; }
  /// From the pyramid's origin to the cloud's own frame.
  Pose T_cloud_origin() const;

 private:
  struct CoarseLevel {
    mutable Cloud cloud;  ///< Until the scan is made of it.
    Lazy<std::shared_ptr<const ScanData>> scan;
  };

  std::shared_ptr<const ScanData> finest_, surface_;
  std::vector<CoarseLevel> coarse_;
  int neighbors_ = 0;
  TimeSpan span_;
  double radius_ = 0;
};

std::shared_ptr<const Cost> make_cost(const Pyramid& target, const Pyramid& source, const Schedule& schedule,
                                      int level);

}  // namespace scanfactor
