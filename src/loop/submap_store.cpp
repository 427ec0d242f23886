#include "loop/submap_store.hpp"

#include <algorithm>
#include "common/sorting.hpp"

namespace scanfactor {
namespace {

/// The keypoints of a signature, in the submap's spacings. Finer ones describe the sampling, and take longer.
constexpr double signature_spacings = 4;

}  // namespace

std::shared_ptr<const PreparedSubmap> SubmapStore::prepared(std::size_t index) {
  const auto kept = std::find_if(prepared_.begin(), prepared_.end(), [&](const auto& it) { return it.first == index; });
  if (kept != prepared_.end()) {
    prepared_.splice(prepared_.begin(), prepared_, kept);
    return kept->second;
  }
  prepared_.emplace_front(index, std::make_shared<PreparedSubmap>(submaps_[index]));
  points_prepared_ += submaps_[index].points.size();
  for (; points_prepared_ > most_points_prepared && prepared_.size() > 1; prepared_.pop_back())
    points_prepared_ -= submaps_[prepared_.back().first].points.size();
  return prepared_.front().second;
}

const Eigen::VectorXf& SubmapStore::signature(std::size_t index) {
  Eigen::VectorXf& known = signatures_[index];
  if (known.size() == 0) known = prepared(index)->signature(signature_spacings * submaps_[index].spacing);
  return known;
}

std::vector<std::size_t> SubmapStore::by_likeness(std::size_t index, std::vector<std::size_t> candidates) {
  if (candidates.size() < 2) return candidates;
  std::map<std::size_t, float> distances;
  for (const std::size_t other : candidates) distances[other] = (signature(other) - signature(index)).squaredNorm();
  sort_by(candidates, [&](std::size_t submap) { return distances[submap]; });
  return candidates;
}

}  // namespace scanfactor
