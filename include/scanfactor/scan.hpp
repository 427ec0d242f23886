// A cloud made ready for matching. Thinning it, indexing it and fitting its normals take most of a registration's
// time, so a cloud that meets several others should become a Scan once:
//
//     const Scan keyframe(cloud);
//     for (const Scan& other : others) use(align(other, keyframe, guess));
//     graph.emplace_shared<MatchingFactor>(X(0), X(1), make_cost(others[0], keyframe));
#pragma once

#include <cmath>
#include <memory>
#include <optional>
#include <vector>

#include "scanfactor/cloud.hpp"

namespace scanfactor {

struct ScanOptions {
  /// The cloud is thinned to one point in each cube of this side; 0 keeps every point. Default: from the cloud.
  std::optional<double> voxel_size;
  /// Points to which a normal is fitted, from 3 to 64. Where every point is kept and the nearest span no surface, as
  /// along a scan line, they are taken from a thinned copy.
  int neighbors = 10;
};

class ScanData;
struct Features;

/// Its search index, normals, covariances, voxel maps and coarser levels are each built once, when they are first
/// needed, and shared by all that uses them. Copies share them too, and any thread may use a Scan.
class Scan {
 public:
  /// Drops points that are not finite, lie at (0, 0, 0), or stand for misses at the sensor's full range. The cloud's
  /// normals and covariances are used if it has them.
  explicit Scan(const Cloud& cloud, const ScanOptions& options = {});
  /// For LOAM. Other methods see the edges and planes as one cloud.
  explicit Scan(const Features& features, const ScanOptions& options = {});

  std::size_t size() const;
  /// The length from which costs take their defaults: the voxel size, or the cloud's own scale if that was 0.
  double spacing() const;

  /// The thinned points, in the cloud's frame but in an order of their own. These arrays last as long as the scan.
  const std::vector<Eigen::Vector3d>& points() const;
  /// One for each point, of unit length and either sign.
  const std::vector<Eigen::Vector3f>& normals() const;
  /// One for each point, as GICP uses them.
  const std::vector<Eigen::Matrix3f>& covariances() const;
  /// The indices of the `count` points nearest to `query` and within `max_distance` of it, the nearest first.
  std::vector<std::size_t> nearest(const Eigen::Vector3d& query, std::size_t count = 1,
                                   double max_distance = HUGE_VAL) const;

  /// The scan at `2^level` times its spacing, for matching from coarse to fine. Level 0 is itself, and the last is 11.
  Scan level(int level) const;

  /// `count` of its points, evenly spread; itself if it has no more. A cost sees them with the normals that they have
  /// here. As its source, a few thousand are nearly as precise as all, and the target fits only the normals they meet.
  Scan sample(std::size_t count) const;

  /// All that has been built so far.
  std::size_t memory_bytes() const;

 private:
  friend class ScanData;
  friend class Pyramid;
  struct Derived;
  Scan(std::shared_ptr<const ScanData> data, bool is_thinned);

  std::shared_ptr<const ScanData> data_;
  std::shared_ptr<const Derived> derived_;
};

}  // namespace scanfactor
