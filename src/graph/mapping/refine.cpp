#include "scanfactor/graph/refine.hpp"

#include "common/parallel.hpp"
#include "common/require.hpp"
#include "graph/mapping/refine_recording.hpp"
#include "graph/mapping/refine_together.hpp"

namespace scanfactor {
namespace {

/// Up to so many scans, all that overlap are matched. That may be over a thousand pairs, and takes seconds.
constexpr std::size_t most_in_a_small_set = 50;

template <class Work>
Refinement checked_and_done(std::size_t scans, const std::vector<Pose>& initial, const RefineOptions& options,
                            const Work& work) {
  options.validate();
  require_not_negative("window", options.window);
  require_within("min_overlap", options.min_overlap, 0, 1);
  if (scans == 0) throw std::invalid_argument("there are no scans to refine");
  if (initial.size() != scans) {
    throw std::invalid_argument(fmt::format("there are {} scans but {} initial poses", scans, initial.size()));
  }
  Refinement result;
  with_threads(options.threads, [&] { result = work(scans <= most_in_a_small_set); });
  return result;
}

}  // namespace

Refinement refine(const std::vector<Cloud>& scans, const std::vector<Pose>& initial, const RefineOptions& options) {
  return checked_and_done(scans.size(), initial, options, [&](bool is_small) {
    if (is_small) return refine_together(scans, initial, options, Partners::all);
    return refine_recording([&](std::size_t i) { return scans[i]; }, initial, options);
  });
}

template <>
Refinement refine<void>(const std::vector<Scan>& scans, const std::vector<Pose>& initial,
                        const RefineOptions& options) {
  return checked_and_done(scans.size(), initial, options, [&](bool is_small) {
    return refine_together(scans, initial, options, is_small ? Partners::all : Partners::few);
  });
}

template <>
Refinement refine<void>(const ReadScan& read, const std::vector<Pose>& initial, const RefineOptions& options) {
  return checked_and_done(read ? initial.size() : 0, initial, options, [&](bool is_small) {
    if (!is_small) return refine_recording(read, initial, options);
    std::vector<Cloud> scans(initial.size());
    for (std::size_t i = 0; i < scans.size(); ++i) scans[i] = read(i);
    return refine_together(scans, initial, options, Partners::all);
  });
}

}  // namespace scanfactor
