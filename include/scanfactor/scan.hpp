#pragma once

#include <memory>
#include <optional>

#include "scanfactor/cloud.hpp"

namespace scanfactor {

struct ScanOptions {
  /// The cloud is thinned to one point in each cube of this side; 0 keeps every point. Default: from the cloud.
  std::optional<double> voxel_size;
  /// Points to which a normal is fitted, from 3 to 64.
  int neighbors = 10;
};

class ScanData;
struct Features;

/// A cloud made ready for matching. Its search index, normals, covariances and voxel maps are each built once and
/// shared by every cost that uses them. Copies share them too, and any thread may use a Scan.
class Scan {
 public:
  /// Drops points that are not finite or lie at (0, 0, 0). The cloud's normals and covariances are used if it has them.
  explicit Scan(const Cloud& cloud, const ScanOptions& options = {});
  /// For LOAM. Other methods see the edges and planes as one cloud.
  explicit Scan(const Features& features, const ScanOptions& options = {});

  std::size_t size() const;
  /// The length from which costs take their defaults: the voxel size, or the cloud's own scale if that was 0.
  double spacing() const;
  /// All that has been built so far.
  std::size_t memory_bytes() const;

 private:
  friend class ScanData;
  std::shared_ptr<const ScanData> data_;
};

}  // namespace scanfactor
