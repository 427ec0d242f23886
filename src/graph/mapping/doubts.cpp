#include "graph/mapping/doubts.hpp"

#include <set>

#include "common/se3.hpp"

namespace scanfactor {
namespace {

/// In voxels. It is about a scan's median range, so two scans this far apart still overlap.
constexpr double widest_held_gap = 40;

std::vector<std::size_t> piece_of_each_scan(const Refinement& map) {
  std::vector<std::size_t> pieces(map.poses.size());
  for (std::size_t piece = 0; piece < map.pieces.size(); ++piece) {
    for (const std::size_t scan : map.pieces[piece]) pieces[scan] = piece;
  }
  return pieces;
}

}  // namespace

void add_contradictions(const std::vector<PairVerdict>& pairs, double fraction, Refinement& map) {
  const std::vector<std::size_t> pieces = piece_of_each_scan(map);
  for (const PairVerdict& pair : pairs) {
    if (contradicts(pair, fraction) && pieces[pair.target] == pieces[pair.source])
      map.doubts.push_back({Doubt::Cause::contradiction, pair.target, pair.source});
  }
}

void add_lookalikes(const std::vector<PairVerdict>& refused, Refinement& map) {
  const std::vector<std::size_t> pieces = piece_of_each_scan(map);
  std::set<std::pair<std::size_t, std::size_t>> named;
  for (const PairVerdict& pair : refused) {
    const std::size_t a = pieces[pair.target], b = pieces[pair.source];
    if (a != b && named.emplace(std::minmax(a, b)).second)
      map.doubts.push_back({Doubt::Cause::lookalike, pair.target, pair.source});
  }
}

void add_loose_stretches(const std::vector<ScanPose>& odometry, Refinement& map) {
  for (std::size_t first = 0, end = 0; first < odometry.size(); first = end + 1) {
    // What the scans cannot see is off the same way step after step, so the deviations add up.
    double voxels_off = 0;
    for (end = first; end < odometry.size() && !odometry[end].trusted(); ++end) {
      const ScanPose& pose = odometry[end];
      if (end > 0)
        voxels_off +=
            pose.matched && !is_bad(pose) ? deviation_at(0, pose.step_covariance) / pose.voxel_size : HUGE_VAL;
    }
    const bool has_neighbors =
        first > 0 && end < odometry.size() && end - first <= longest_held_stretch &&
        gap_between(odometry[first - 1].T_world_sensor, odometry[end].T_world_sensor).translation <
            widest_held_gap * odometry[end].voxel_size;
    const bool is_all = first == 0 && end == odometry.size();
    if (is_all || (!has_neighbors && voxels_off > 1)) map.doubts.push_back({Doubt::Cause::loose, first, end - 1});
  }
}

template <>
Words<Doubt::Cause> words_for() {
  return {{"contradiction", Doubt::Cause::contradiction},
          {"lookalike", Doubt::Cause::lookalike},
          {"loose", Doubt::Cause::loose}};
}

}  // namespace scanfactor
