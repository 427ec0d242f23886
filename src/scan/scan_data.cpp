#include "scan/scan_data.hpp"

#include <stdexcept>

#include "cloud/thinning.hpp"
#include "common/linear_algebra.hpp"
#include "common/median.hpp"
#include "common/se3.hpp"
#include "common/simd/convert.hpp"
#include "index/normals.hpp"
#include "scan/flat_scan.hpp"
#include "scan/spanning_normals.hpp"

namespace scanfactor {
namespace {

/// Of an array of the whole scan, the entries of a sample's points. The sample's tree has their indices as its order.
template <class T>
std::vector<T> picked_from(const std::vector<T>& values, const KdTree& sample, const T& harmless = {}) {
  std::vector<T> picked(values.empty() ? 0 : sample.slots(), harmless);
  for (std::size_t i = 0; !values.empty() && i < sample.size(); ++i) picked[i] = values[sample.order()[i]];
  return picked;
}

}  // namespace

Cloud points_of_both(const Features& features) {
  Cloud both;
  both.points = features.planes.points;
  both.points.insert(both.points.end(), features.edges.points.begin(), features.edges.points.end());
  return both;
}

ScanData::ScanData(const Cloud& cloud, const Eigen::Vector3d& origin, double spacing, int neighbors,
                   const TimeSpan& span)
    : origin_(origin),
      spacing_(spacing),
      neighbors_(neighbors),
      span_(span),
      tree_(offsets_in_reach(cloud, origin, kept_)) {
  if (!cloud.normals.empty()) take_normals(cloud);
  if (!cloud.covariances.empty() && size() > 0) take_covariances(cloud);
  intensities_ = Intensities(cloud, *this);
  if (!cloud.times.empty()) phases_.resize(tree_.slots());
  if (!cloud.rings.empty()) rings_.resize(tree_.slots());
  for (std::size_t i = 0; !phases_.empty() && i < size(); ++i)
    phases_[i] = static_cast<float>(2 * span.share_at(cloud.times[cloud_index(i)]) - 1);
  for (std::size_t i = 0; !rings_.empty() && i < size(); ++i) rings_[i] = cloud.rings[cloud_index(i)];
}

ScanData::ScanData(const Features& features, const Eigen::Vector3d& origin, double spacing, double voxel_size,
                   int neighbors)
    : ScanData(thinned(points_of_both(features), voxel_size, {}), origin, spacing, neighbors) {
  constexpr KeptFields with_rings = {false, false, false, true};
  // Edges are few, and their place across the edge is what counts.
  edges_ = std::make_shared<ScanData>(thinned(features.edges, voxel_size / 2, with_rings), origin, spacing, neighbors);
  planes_ = std::make_shared<ScanData>(thinned(features.planes, voxel_size, with_rings), origin, spacing, neighbors);
}

ScanData::ScanData(std::shared_ptr<const ScanData> whole, const std::vector<std::int32_t>& picked,
                   const std::vector<Row>& points)
    : whole_(std::move(whole)),
      origin_(whole_->origin_),
      spacing_(whole_->spacing_),
      neighbors_(whole_->neighbors_),
      span_(whole_->span_),
      tree_(points, picked),
      intensities_(whole_->intensities_.kind, picked_from(whole_->intensities_.values, tree_)),
      phases_(picked_from(whole_->phases_, tree_)),
      rings_(picked_from(whole_->rings_, tree_)),
      own_thickness_(whole_->own_thickness_) {
  if (has_own_covariances())
    covariances_.get([&] { return picked_from(whole_->covariances(), tree_, disc_across({})); });
  if (!whole_->edges_) return;
  // Edges are few, and each fixes more than a point on a plane does.
  edges_ = whole_->edges_;
  planes_ = sample_of(whole_->planes_, size());
}

std::shared_ptr<const ScanData> sample_of(const std::shared_ptr<const ScanData>& scan, std::size_t count) {
  if (count >= scan->size()) return scan;
  // Neighbours follow each other in a tree's order, so even steps through it cover the scan evenly.
  std::vector<std::int32_t> picked(count);
  const std::uint64_t step = (std::uint64_t{scan->size()} << 32) / count;  // In fixed point: division is slow.
  for (std::size_t i = 0; i < count; ++i) picked[i] = static_cast<std::int32_t>(i * step >> 32);
  return std::make_shared<ScanData>(scan, picked, scan->tree().points());
}

Cloud ScanData::cloud() const {
  Cloud cloud;
  cloud.points.resize(size());
  const double x = origin_.x(), y = origin_.y(), z = origin_.z();
  const Row* row = tree_.points().data();
  for (Eigen::Vector3d& point : cloud.points)
    point.x() = x + row->x, point.y() = y + row->y, point.z() = z + row->z, ++row;
  for (std::size_t i = 0; (!intensities_.values.empty() || !phases_.empty()) && i < size(); ++i) {
    if (intensities_.kind == Intensities::Kind::intensity) cloud.intensities.push_back(intensities_.values[i]);
    if (intensities_.kind == Intensities::Kind::color)
      cloud.colors.emplace_back(Eigen::Vector3f::Constant(intensities_.values[i]));
    if (!phases_.empty()) cloud.times.push_back(span_.time_at((phases_[i] + 1.0) / 2));
  }
  return cloud;
}

void ScanData::borrow_normals(const ScanData& thin) {
  normals_.get([&] {
    const auto nearest = find_nearest(thin.tree(), tree_.columns(), Motion(), static_cast<float>(2 * thin.spacing()));
    const std::vector<Row>& lent = thin.normals();
    std::vector<Row> normals(tree_.slots());
    for (std::size_t i = 0; i < size(); ++i) normals[i] = lent[nearest[i]];
    return std::make_unique<LazyNormals>(std::move(normals));
  });
}

void ScanData::set_upright(const Row& upright, std::size_t neighbors) {
  normals_.get([&] { return std::make_unique<LazyNormals>(tree_, NormalOptions{neighbors, spacing_, upright}); });
}

std::unique_ptr<LazyNormals> ScanData::estimated_normals() const {
  const Row upright = upright_of_2d_scan(tree_, spacing_);
  if (is_unthinned_ && to_vector(upright).isZero())
    return std::make_unique<LazyNormals>(spanning_normals(tree_, neighbors_, spacing_));
  return std::make_unique<LazyNormals>(tree_, NormalOptions{neighbors_, spacing_, upright});
}

void ScanData::take_normals(const Cloud& cloud) {
  normals_.get([&] {
    std::vector<Row> normals(tree_.slots());
    std::unique_ptr<LazyNormals> estimated;
    for (std::size_t i = 0; i < size(); ++i) {
      const Eigen::Vector3d given = cloud.normals[cloud_index(i)].cast<double>();
      // Other tools leave NaN or zeros where they found no normal.
      const bool usable = given.allFinite() && given.norm() > 0;
      if (!usable && !estimated) estimated = estimated_normals();
      normals[i] = usable ? to_row(given.normalized(), 1) : estimated->all()[i];
    }
    return std::make_unique<LazyNormals>(std::move(normals));
  });
}

void ScanData::take_covariances(const Cloud& cloud) {
  covariances_.get([&] {
    std::vector<SymmetricRows> rows(tree_.slots(), disc_across({}));
    std::vector<double> smallest(size());
    for (std::size_t i = 0; i < size(); ++i) {
      const Eigen::Matrix3d given = cloud.covariances[cloud_index(i)].cast<double>();
      smallest[i] = principal_variances(given)[0];
      if (!given.allFinite() || !(smallest[i] > 0)) {
        throw std::invalid_argument("the cloud's covariances must be finite and positive definite");
      }
      rows[i] = to_rows(given);
    }
    own_thickness_ = median(std::move(smallest));
    return rows;
  });
}

const LazyNormals& ScanData::lazy_normals() const {
  return *normals_.get([&] {
    if (!whole_) return estimated_normals();
    const LazyNormals& theirs = whole_->lazy_normals();
    theirs.fit({tree_.order().begin(), tree_.order().end()});
    std::vector<Row> normals(tree_.slots());
    for (std::size_t i = 0; i < size(); ++i) normals[i] = theirs.rows()[tree_.order()[i]];
    return std::make_unique<LazyNormals>(std::move(normals));
  });
}

const std::vector<SymmetricRows>& ScanData::covariances() const {
  return covariances_.get([&] {
    std::vector<SymmetricRows> discs(tree_.slots());
    std::transform(normals().begin(), normals().end(), discs.begin(), disc_across);
    return discs;
  });
}

const std::vector<float>& ScanData::scan_lines() const {
  // Just under the closest lasers of real sensors. Less would take one line's noise for two lines.
  constexpr double least_angle_between_lines = 0.1 * degree;
  return scan_lines_.get([&] {
    if (!rings_.empty()) return std::vector<float>(rings_.begin(), rings_.end());
    std::vector<float> lines(tree_.slots());
    for (std::size_t i = 0; i < size(); ++i) {
      const Eigen::Vector3d point = origin_ + to_vector(tree_.points()[i]);
      lines[i] = static_cast<float>(std::atan2(point.z(), point.head<2>().norm()) / least_angle_between_lines);
    }
    return lines;
  });
}

const IntensityGradients& ScanData::gradients() const {
  return gradients_.get([&] {
    if (!whole_) return IntensityGradients(*this, neighbors_);
    return IntensityGradients(picked_from(whole_->gradients().rows, tree_), whole_->gradients().length_of_unit);
  });
}

const GaussianVoxels& ScanData::gaussian_voxels(const GaussianVoxels::Recipe& recipe) const {
  return gaussian_voxels_.get(recipe, [&] {
    const SymmetricRows* own = recipe.averages_covariances ? covariances().data() : nullptr;
    return GaussianVoxels(tree_.points().data(), own, size(), recipe);
  });
}

const LazyVoxels& ScanData::vgicp_voxels(double resolution) const {
  return *vgicp_voxels_.get(resolution, [&] { return std::make_unique<LazyVoxels>(*this, resolution); });
}

std::size_t ScanData::memory_bytes() const {
  std::size_t bytes = sizeof(*this) + tree_.memory_bytes() + bytes_in(kept_, intensities_.values, phases_, rings_);
  if (edges_) bytes += edges_->memory_bytes() + planes_->memory_bytes();
  if (const auto* made = gradients_.peek()) bytes += bytes_in(made->rows);
  if (const auto* made = scan_lines_.peek()) bytes += bytes_in(*made);
  if (const auto* made = normals_.peek()) bytes += (*made)->memory_bytes();
  if (const auto* made = covariances_.peek()) bytes += bytes_in(*made);
  gaussian_voxels_.for_each_made([&](const GaussianVoxels& map) { bytes += map.memory_bytes(); });
  vgicp_voxels_.for_each_made([&](const auto& map) { bytes += map->memory_bytes(); });
  return bytes;
}

}  // namespace scanfactor
