// One cloud at several scales, each with twice the voxel size of the last. Coarse levels widen the basin from which a
// registration converges, and the finest gives its precision.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "cloud/scale.hpp"
#include "scan/scan_data.hpp"

namespace scanfactor {

/// Poses between pyramids run between their origins. Copies share the levels.
class Pyramid {
 public:
  static constexpr int most_levels = 12;

  /// What a method asks of a pyramid.
  struct Recipe {
    double spacing = 1;
    int levels = 1;
    int neighbors = 0;
    bool keeps_every_point = false;
    KeptFields fields;
    std::optional<FeatureOptions> features;  ///< If set, the finest level is LOAM's features.
  };

  Pyramid() = default;
  /// Throws std::invalid_argument, with `name`, if the cloud has no usable point or lacks intensities that are asked
  /// for.
  Pyramid(const Cloud& given, const Recipe& recipe, const std::string& name);
  /// Those of the scan's own levels that are nearest to the recipe's. It throws likewise.
  Pyramid(const Scan& scan, const Recipe& recipe, const std::string& name);

  /// Every level of a scan, which must not be empty. The scan keeps them.
  static const Pyramid& of(const Scan& scan);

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
  /// Whether the method compares intensities, so that they count in a verdict too.
  bool is_photometric() const { return is_photometric_; }
  /// Only a pyramid that of() gave knows this.
  const NaturalScale& natural() const { return natural_; }
  /// What the levels hold, but for `scan`.
  std::size_t bytes_beside(const ScanData& scan) const;

 private:
  struct CoarseLevel {
    double spacing = 0;
    mutable Cloud cloud;  ///< Until the scan is made of it.
    Lazy<std::shared_ptr<const ScanData>> scan;
  };

  Pyramid(const std::shared_ptr<const ScanData>& scan, bool is_thinned);
  void thin_further(const Cloud& thin, double spacing, int levels, const KeptFields& fields);

  std::shared_ptr<const ScanData> finest_, surface_;
  std::vector<std::shared_ptr<const CoarseLevel>> coarse_;  ///< Null where the surface is coarse enough.
  double radius_ = 0;
  bool is_photometric_ = false;
  NaturalScale natural_;
};

}  // namespace scanfactor
