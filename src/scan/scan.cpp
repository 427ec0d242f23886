#include "scanfactor/scan.hpp"

#include "cloud/misses.hpp"
#include "cloud/scale.hpp"
#include "cloud/thinning.hpp"
#include "common/require.hpp"
#include "common/simd/convert.hpp"
#include "index/normals.hpp"
#include "scan/pyramid.hpp"
#include "scan/scan_data.hpp"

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

std::shared_ptr<const ScanData> data_of(const Cloud& given, const ScanOptions& options) {
  check(options);
  const std::optional<Cloud> hits = without_misses(given);
  const Cloud& cloud = hits ? *hits : given;
  const double spacing = options.voxel_size > 0 ? *options.voxel_size : natural_scale(cloud).voxel_size;
  const Cloud kept = thinned(cloud, options.voxel_size.value_or(spacing), all_fields);
  const auto data = std::make_shared<ScanData>(kept, center_of(kept), spacing, options.neighbors, TimeSpan(cloud));
  if (options.voxel_size == 0) data->mark_unthinned();
  return data;
}

std::shared_ptr<const ScanData> data_of(const Features& features, const ScanOptions& options) {
  check(options);
  const Cloud both = points_of_both(features);
  const double spacing = options.voxel_size > 0 ? *options.voxel_size : natural_scale(both).voxel_size;
  return std::make_shared<ScanData>(features, center_of(both), spacing, options.voxel_size.value_or(spacing),
                                    options.neighbors);
}

template <class T, class Rows, class Convert>
std::vector<T> in_floats(const Rows& rows, std::size_t count, const Convert& convert) {
  std::vector<T> values(count);
  for (std::size_t i = 0; i < count; ++i) values[i] = convert(rows[i]).template cast<float>();
  return values;
}

}  // namespace

void check(const ScanOptions& options) {
  if (options.voxel_size) require_not_negative("voxel_size", *options.voxel_size);
  require_within("neighbors", options.neighbors, 3, max_neighbors);
}

struct Scan::Derived {
  explicit Derived(bool thinned) : is_thinned(thinned) {}

  bool is_thinned;
  Lazy<Pyramid> pyramid;
  Lazy<std::vector<Eigen::Vector3d>> points;
  Lazy<std::vector<Eigen::Vector3f>> normals;
  Lazy<std::vector<Eigen::Matrix3f>> covariances;
};

Scan::Scan(std::shared_ptr<const ScanData> data, bool is_thinned)
    : data_(std::move(data)), derived_(std::make_shared<Derived>(is_thinned)) {}

Scan::Scan(const Cloud& cloud, const ScanOptions& options) : Scan(data_of(cloud, options), options.voxel_size != 0) {}

Scan::Scan(const Features& features, const ScanOptions& options)
    : Scan(data_of(features, options), options.voxel_size != 0) {}

std::size_t Scan::size() const { return data_->size(); }
double Scan::spacing() const { return data_->spacing(); }

const std::vector<Eigen::Vector3d>& Scan::points() const {
  return derived_->points.get([&] { return data_->cloud().points; });
}

const std::vector<Eigen::Vector3f>& Scan::normals() const {
  return derived_->normals.get([&] { return in_floats<Eigen::Vector3f>(data_->normals(), size(), to_vector); });
}

const std::vector<Eigen::Matrix3f>& Scan::covariances() const {
  return derived_->covariances.get([&] { return in_floats<Eigen::Matrix3f>(data_->covariances(), size(), to_matrix); });
}

std::vector<std::size_t> Scan::nearest(const Eigen::Vector3d& query, std::size_t count, double max_distance) const {
  constexpr double farthest = 1e18;  // Its square still fits a float.
  require_option(true, "query", query.sum(), "finite");
  require_not_negative("max_distance", std::min(max_distance, 4 * farthest));
  const Row offset = to_row((query - data_->origin()).cwiseMax(-farthest).cwiseMin(farthest));
  return find_neighbors(data_->tree(), offset, count, static_cast<float>(std::min(max_distance, 4 * farthest)));
}

Scan Scan::level(int level) const {
  require_within("level", level, 0, Pyramid::most_levels - 1);
  return level == 0 || size() == 0 ? *this : Scan(Pyramid::of(*this).level(level), true);
}

Scan Scan::sample(std::size_t count) const {
  require_positive("count", static_cast<double>(count));
  return count >= size() ? *this : Scan(sample_of(data_, count), derived_->is_thinned);
}

const Pyramid& Pyramid::of(const Scan& scan) {
  return scan.derived_->pyramid.get([&] { return Pyramid(scan.data_, scan.derived_->is_thinned); });
}

std::size_t Scan::memory_bytes() const {
  std::size_t bytes = data_->memory_bytes();
  if (const auto* made = derived_->pyramid.peek()) bytes += made->bytes_beside(*data_);
  if (const auto* made = derived_->points.peek()) bytes += bytes_in(*made);
  if (const auto* made = derived_->normals.peek()) bytes += bytes_in(*made);
  if (const auto* made = derived_->covariances.peek()) bytes += bytes_in(*made);
  return bytes;
}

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
