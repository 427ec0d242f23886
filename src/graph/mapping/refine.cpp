#include "scanfactor/graph/refine.hpp"

#include "common/parallel.hpp"
#include "common/require.hpp"
#include "graph/mapping/refine_recording.hpp"
#include "graph/mapping/refine_together.hpp"

namespace scanfactor {
namespace {

/// Up to so many scans, all that overlap are matched. That may be over a thousand pairs, and takes seconds.
constexpr std::size_t most_in_a_small_set = 50;

/// Up to so many fit in one graph with a few pairs each.
constexpr std::size_t most_in_one_graph = 500;

std::vector<Cloud> all_of(const ReadScan& read, std::size_t count) {
  std::vector<Cloud> scans(count);
  for (std::size_t i = 0; i < count; ++i) scans[i] = read(i);
  return scans;
}

/// Runs fall apart if the scans are not in the order in which they were taken, as a survey's stations often are not.
Refinement refine_large_set(const ReadScan& read, const std::vector<Pose>& initial, const RefineOptions& options) {
  Refinement in_runs = refine_recording(read, initial, options);
  const auto follows_on = [](const PairVerdict& pair) { return pair.target + 1 == pair.source; };
  const std::size_t overlapping_steps = std::count_if(in_runs.pairs.begin(), in_runs.pairs.end(), follows_on);
  const bool is_in_order = 10 * overlapping_steps >= 9 * (initial.size() - 1);
  if (in_runs.pieces.size() == 1 || is_in_order || initial.size() > most_in_one_graph) return in_runs;
  Refinement together = refine_together(all_of(read, initial.size()), initial, options, Partners::few);
  return together.pieces.size() < in_runs.pieces.size() ? together : in_runs;
}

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
    return refine_large_set([&](std::size_t i) { return scans[i]; }, initial, options);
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
    if (is_small) return refine_together(all_of(read, initial.size()), initial, options, Partners::all);
    return refine_large_set(read, initial, options);
  });
}

template <>
Words<Optimizer> words_for() {
  return {{"lm", Optimizer::lm}, {"isam2", Optimizer::isam2}};
}

}  // namespace scanfactor
