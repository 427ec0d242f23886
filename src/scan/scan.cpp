#include "scanfactor/scan.hpp"

#include "cloud/scale.hpp"
#include "cloud/thinning.hpp"
#include "index/normals.hpp"
#include "scan/scan_data.hpp"
#include "simd/convert.hpp"
#include "support/require.hpp"

namespace scanfactor {
namespace {

/// `value(data, i)` for each point of the cloud that a scan keeps, and `otherwise` for the rest.
template <class T, class Value>
std::vector<T> estimate_each(const Cloud& cloud, int neighbors, const T& otherwise, const Value& value) {
  check(ScanOptions{0, neighbors});
  Cloud bare;
  bare.points = cloud.points;
  const ScanData data(bare, center_of(bare), natural_scale(bare).voxel_size, neighbors);
  std::vector<T> values(cloud.size(), otherwise);
  for (std::size_t i = 0; i < data.size(); ++i) values[data.cloud_index(i)] = value(data, i);
  return values;
}

}  // namespace

void check(const ScanOptions& options) {
  if (options.voxel_size) require_not_negative("voxel_size", *options.voxel_size);
  require_within("neighbors", options.neighbors, 3, max_neighbors);
}

Scan::Scan(const Cloud& cloud, const ScanOptions& options) {
  check(options);
  const double spacing = options.voxel_size > 0 ? *options.voxel_size : natural_scale(cloud).voxel_size;
  const Cloud kept = thinned(cloud, options.voxel_size.value_or(spacing), all_fields);
  data_ = std::make_shared<ScanData>(kept, center_of(kept), spacing, options.neighbors, TimeSpan(cloud));
}

Scan::Scan(const Features& features, const ScanOptions& options) {
  check(options);
  const Cloud both = points_of_both(features);
  const double spacing = options.voxel_size > 0 ? *options.voxel_size : natural_scale(both).voxel_size;
  data_ = std::make_shared<ScanData>(features, center_of(both), spacing, options.voxel_size.value_or(spacing),
                                     options.neighbors);
}

std::size_t Scan::size() const { return data_->size(); }

double Scan::spacing() const { return data_->spacing(); }

std::size_t Scan::memory_bytes() const { return data_->memory_bytes(); }

std::vector<Eigen::Vector3f> estimate_normals(const Cloud& cloud, int neighbors) {
  return estimate_each<Eigen::Vector3f>(cloud, neighbors, {0, 0, 0}, [&](const ScanData& data, std::size_t i) {
    const Eigen::Vector3d normal = to_vector(data.normals()[i]);
    return Eigen::Vector3f((normal.dot(cloud.points[data.cloud_index(i)]) > 0 ? -normal : normal).cast<float>());
  });
}

std::vector<Eigen::Matrix3f> estimate_covariances(const Cloud& cloud, int neighbors) {
  return estimate_each<Eigen::Matrix3f>(cloud, neighbors, Eigen::Matrix3f::Identity(),
                                        [](const ScanData& data, std::size_t i) {
                                          return Eigen::Matrix3f(to_matrix(data.covariances()[i]).cast<float>());
                                        });
}

}  // namespace scanfactor
