#include "graph/mapping/cycles.hpp"

#include <cmath>
#include <map>

#include "common/se3.hpp"
#include "common/sorting.hpp"
#include "graph/pieces.hpp"

namespace scanfactor {
namespace {

/// For each scan, `T_scan_other` by the other.
using Neighbors = std::vector<std::map<std::size_t, Pose>>;

void connect(const FoundPair& pair, Neighbors& neighbors) {
  neighbors[pair.target][pair.source] = pair.T_target_source;
  neighbors[pair.source][pair.target] = pair.T_target_source.inverse();
}

/// The triangles on each pair that close.
std::vector<int> closed_triangles(std::size_t scans, const std::vector<FoundPair>& pairs, double radius,
                                  double tolerance) {
  Neighbors neighbors(scans);
  for (const FoundPair& pair : pairs) connect(pair, neighbors);
  std::vector<int> counts(pairs.size());
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    for (const auto& [third, T_target_third] : neighbors[pairs[i].target]) {
      const auto onward = neighbors[third].find(pairs[i].source);
      if (onward == neighbors[third].end()) continue;
      const double gap = distance_between(T_target_third * onward->second, pairs[i].T_target_source, radius);
      counts[i] += gap < std::sqrt(3.0) * tolerance ? 1 : 0;
    }
  }
  return counts;
}

}  // namespace

Placement place_by_pairs(std::size_t scans, const std::vector<FoundPair>& pairs, double radius, double tolerance,
                         const std::function<bool(const Union&)>& is_borne_out) {
  const std::vector<int> closed = closed_triangles(scans, pairs, radius, tolerance);
  std::vector<std::size_t> order(pairs.size());
  std::iota(order.begin(), order.end(), 0);
  sort_descending_by(order, [&](std::size_t pair) { return pairs[pair].strength; });
  sort_descending_by(order, [&](std::size_t pair) { return closed[pair] > 0; });
  Pieces pieces(scans);
  Neighbors tree(scans);
  std::vector<Pose> poses(scans, Pose::Identity());
  for (const std::size_t i : order) {
    const FoundPair& pair = pairs[i];
    if (pieces.first_of(pair.target) == pieces.first_of(pair.source)) continue;
    const Union joined = {poses, pair, pieces.members_with(pair.target), pieces.members_with(pair.source),
                          closed[i] > 0};
    const Pose motion = poses[pair.target] * pair.T_target_source * poses[pair.source].inverse();
    for (const std::size_t scan : joined.sources) poses[scan] = made_rigid(motion * poses[scan]);
    if (is_borne_out && !is_borne_out(joined)) continue;
    pieces.tie(pair.target, pair.source);
    connect(pair, tree);
  }

  Placement placement = {std::vector<Pose>(scans, Pose::Identity()), pieces.list(), {}};
  std::vector<std::size_t> depths(scans), parents(scans);
  for (const std::vector<std::size_t>& piece : placement.pieces) {
    std::vector<std::size_t> reached = {parents[piece.front()] = piece.front()};
    for (std::size_t next = 0; next < reached.size(); ++next) {
      const std::size_t scan = reached[next];
      for (const auto& [other, T_scan_other] : tree[scan]) {
        if (other == parents[scan]) continue;
        placement.poses[other] = placement.poses[scan] * T_scan_other;
        depths[other] = depths[parents[other] = scan] + 1;
        reached.push_back(other);
      }
    }
  }
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    if (pieces.first_of(pairs[i].target) != pieces.first_of(pairs[i].source)) {
      placement.dropped.push_back(i);
      continue;
    }
    double length = 1;
    for (std::size_t a = pairs[i].target, b = pairs[i].source; a != b; ++length) {
      std::size_t& deeper = depths[a] > depths[b] ? a : b;
      deeper = parents[deeper];
    }
    const Pose placed = placement.poses[pairs[i].target].inverse() * placement.poses[pairs[i].source];
    if (distance_between(placed, pairs[i].T_target_source, radius) > std::sqrt(length) * tolerance)
      placement.dropped.push_back(i);
  }
  return placement;
}

}  // namespace scanfactor
