#include "registration/global/search.hpp"

#include <fmt/core.h>

#include "common/parallel.hpp"

namespace scanfactor {

const Keypoints& DescribedScan::keypoints(double spacing) const {
  return keypoints_.get(spacing, [&] {
    const ScanData& surface = pyramid_.surface();
    const ScanData thin(voxel_filter(surface.cloud(), spacing), surface.origin(), spacing, ScanOptions().neighbors);
    return keypoints_of(thin, spacing);
  });
}

RegistrationOptions for_searching(RegistrationOptions options) {
  options.validate();
  const MethodEntry& entry = entry_of(options.cost.method);
  if (entry.family == MethodFamily::continuous_time) {
    throw std::invalid_argument(
        fmt::format("method {} needs an initial pose: search with {}, and start from its result", entry.name,
                    entry_of(entry.base_method).name));
  }
  options.levels.reset();
  return options;
}

std::vector<SearchScale> scales_to_search(const Schedule& schedule, bool in_a_map) {
  // In natural spacings. Fine keypoints suit clutter and small overlaps, and coarse ones smooth objects and sparse
  // scans. The estimator's time grows with the square of the matches.
  constexpr SearchScale coarsest = {4, 1500}, coarse = {2.8, 800}, fine = {1.9, 1500}, finest = {1.3, 2000};
  // A map has the sides of things that the scan cannot see, which spoils the wider descriptors.
  auto scales = in_a_map ? std::vector{fine, finest, coarse} : std::vector{coarse, fine, coarsest, finest};
  for (SearchScale& scale : scales)
    scale.spacing *= std::max(schedule.natural_spacing(), schedule.spacing(0) / finest.spacing);
  return scales;
}

GlobalPair search_pair(const DescribedScan& target, const DescribedScan& source, const Schedule& schedule,
                       const SearchOptions& options) {
  // Most of a map would count against any pose, so the scan is the one that moves.
  const bool exchanged = is_map_beside(source.pyramid(), target.pyramid());
  const DescribedScan &fixed = exchanged ? source : target, &moving = exchanged ? target : source;
  Candidates candidates(fixed.pyramid(), moving.pyramid(), schedule, options.free_axes);
  const std::vector<SearchScale> scales = scales_to_search(schedule, is_map_beside(fixed.pyramid(), moving.pyramid()));
  for (std::size_t i = 0; i < std::min(scales.size(), options.most_scales) && !candidates.is_decided(); ++i) {
    const double spacing = scales[i].spacing;
    parallel_for(2, [&](std::size_t side) { (side == 0 ? fixed : moving).keypoints(spacing); });
    candidates.add(propose_poses(fixed.keypoints(spacing), moving.keypoints(spacing), spacing, scales[i].most_matches,
                                 options.upright));
  }
  GlobalPair found = candidates.winner();
  if (!exchanged) return found;
  if (found.T_alternative) found.T_alternative = found.T_alternative->inverse();
  return {reversed(found), found.T_alternative, found.support, found.is_plausible};
}

}  // namespace scanfactor
