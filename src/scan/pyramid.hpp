// One cloud at several scales, each with twice the voxel size of the last. Coarse levels widen the basin from which a
// registration converges, and the finest gives its precision.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "cloud/scale.hpp"
#include "scan/scan_data.hpp"
#include "visibility/view.hpp"

namespace scanfactor {

/// A sample of nearly all points saves nothing.
inline std::size_t rounded_up_to_all(std::size_t size, std::size_t all) { return 5 * size < 4 * all ? size : all; }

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
    std::optional<int> sample_size;  ///< As RegistrationOptions has it.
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

  /// A coarse one is made when it is first asked for.
  const std::shared_ptr<const ScanData>& level(int level) const;
  /// The finest thinned level, on which poses are judged.
  const ScanData& surface() const { return *surface_; }
  /// The points that are matched with a target's level. `grown_size` is that of the finest level's sample, if it has
  /// grown. All coarse levels take the same few points of the surface, so a source needs no coarse level of its own.
  std::shared_ptr<const ScanData> sample(int level, std::size_t grown_size = 0) const;
  std::shared_ptr<const ScanData> sample_of_surface(std::size_t size) const;
  /// The size with which a sample of the surface starts. It is all of it for a small scan, for LOAM's features and for
  /// points that are not thinned, and then every level is matched whole.
  std::size_t first_sample_size() const;
  bool is_sampled() const { return first_sample_size() < surface_->size(); }
  /// A copy whose samples are whole levels.
  Pyramid unsampled() const;
  int levels() const { return 1 + static_cast<int>(coarse_.size()); }
  const ScanData& coarsest() const { return levels() > 1 ? *level(levels() - 1) : *surface_; }
  /// The median distance of the thinned points from the origin, and at least their spacing.
  double radius() const { return radius_; }
  /// The view from the cloud's own origin, if the cloud is one scan that was taken there. Otherwise there is none.
  /// Its tolerance is the level's spacing. Level 1 has a quarter of the pixels, and is enough to show a gross error.
  const std::vector<View>& views(int level = 1) const;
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
    KeptFields fields;
    std::shared_ptr<const CoarseLevel> finer;  ///< Null if that is the surface.
    Lazy<Cloud> cloud;
    Lazy<std::shared_ptr<const ScanData>> scan;
  };
  /// By their size, and that of the sample that they were drawn from.
  using Samples = LazyMap<std::pair<std::size_t, std::size_t>, std::shared_ptr<const ScanData>>;
  using Views = LazyMap<int, std::vector<View>>;

  Pyramid(const std::shared_ptr<const ScanData>& scan, bool is_thinned);
  void add_coarse_levels(double spacing, int levels, const KeptFields& fields);
  const Cloud& cloud_of(const CoarseLevel& level) const;

  std::shared_ptr<const ScanData> finest_, surface_;
  std::vector<std::shared_ptr<const CoarseLevel>> coarse_;  ///< Null where the surface is coarse enough.
  std::shared_ptr<const Samples> samples_ = std::make_shared<Samples>();
  std::shared_ptr<const Views> views_ = std::make_shared<Views>();
  double radius_ = 0;
  std::optional<int> sample_size_;
  bool is_photometric_ = false;
  NaturalScale natural_;
};

}  // namespace scanfactor
