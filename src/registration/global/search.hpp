// The whole search between two scans. It begins with few keypoints, which is quick and mostly enough, and goes on at
// other scales while the result is in doubt.
#pragma once

#include "common/lazy.hpp"
#include "registration/global/candidates.hpp"

namespace scanfactor {

/// A scan with the keypoints that searches have asked of it so far. Threads may share one.
class DescribedScan {
 public:
  explicit DescribedScan(Pyramid pyramid) : pyramid_(std::move(pyramid)) {}

  const Pyramid& pyramid() const { return pyramid_; }
  /// They count from the pyramid's origin.
  const Keypoints& keypoints(double spacing) const;

 private:
  Pyramid pyramid_;
  LazyMap<double, Keypoints> keypoints_;
};

/// The options with all the levels that a search needs. Throws std::invalid_argument for any that it cannot take.
RegistrationOptions for_searching(RegistrationOptions options);

struct SearchScale {
  double spacing;
  std::size_t most_matches;
};

/// In the order in which they are tried, for two scans or for a scan in a map.
std::vector<SearchScale> scales_to_search(const Schedule& schedule, bool in_a_map = false);

struct SearchOptions {
  bool upright = false;
  FreeAxes free_axes = FreeAxes();
  /// The later ones are for small overlaps.
  std::size_t most_scales = 4;
};

GlobalPair search_pair(const DescribedScan& target, const DescribedScan& source, const Schedule& schedule,
                       const SearchOptions& options = {});

}  // namespace scanfactor
