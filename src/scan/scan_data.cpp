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

/// Neighbours follow each other in a tree's order, so even steps through it cover the scan evenly.
std::vector<Row> evenly_picked(const std::vector<Row>& rows, std::size_t size, std::size_t count) {
  std::vector<Row> picked(std::min(size, count));
  if (picked.empty()) return picked;
  const std::uint64_t step = (std::uint64_t{size} << 32) / picked.size();  // In fixed point: division is slow.
  for (std::size_t i = 0; i < picked.size(); ++i) picked[i] = rows[i * step >> 32];
  return picked;
}

SymmetricRows disc_across(const Row& n) {
  constexpr float k = normal_variance - 1;
  return {{1 + k * n.x * n.x, 1 + k * n.y * n.y, 1 + k * n.z * n.z}, {k * n.x * n.y, k * n.x * n.z, k * n.y * n.z}};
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
  constexpr KeptFields with_rings = {false, true, false};
  // Edges are few, and their place across the edge is what counts.
  edges_ = std::make_shared<ScanData>(thinned(features.edges, voxel_size / 2, with_rings), origin, spacing, neighbors);
  planes_ = std::make_shared<ScanData>(thinned(features.planes, voxel_size, with_rings), origin, spacing, neighbors);
}

ScanData::ScanData(const ScanData& whole, std::size_t count)
    : origin_(whole.origin_),
      spacing_(whole.spacing_),
      neighbors_(whole.neighbors_),
      tree_(evenly_picked(whole.tree_.points(), whole.size(), count)) {
  normals_.get([&] {
    const std::vector<Row> picked = evenly_picked(whole.normals(), whole.size(), count);
    std::vector<Row> normals(tree_.slots());
    for (std::size_t i = 0; i < size(); ++i) normals[i] = picked[cloud_index(i)];
    return normals;
  });
}

Cloud ScanData::cloud() const {
  Cloud cloud;
  for (std::size_t i = 0; i < size(); ++i) {
    cloud.points.emplace_back(origin_ + to_vector(tree_.points()[i]));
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
    return normals;
  });
}

std::vector<Row> ScanData::estimated_normals() const {
  const Row upright = upright_of_2d_scan(tree_, spacing_);
  if (is_unthinned_ && to_vector(upright).isZero()) return spanning_normals(tree_, neighbors_, spacing_);
  return fit_normals(tree_, neighbors_, spacing_, upright);
}

void ScanData::take_normals(const Cloud& cloud) {
  normals_.get([&] {
    std::vector<Row> normals(tree_.slots()), estimated;
    for (std::size_t i = 0; i < size(); ++i) {
      const Eigen::Vector3d given = cloud.normals[cloud_index(i)].cast<double>();
      // Other tools leave NaN or zeros where they found no normal.
      const bool usable = given.allFinite() && given.norm() > 0;
      if (!usable && estimated.empty()) estimated = estimated_normals();
      normals[i] = usable ? to_row(given.normalized(), 1) : estimated[i];
    }
    return normals;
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

const std::vector<Row>& ScanData::normals() const {
  return normals_.get([&] { return estimated_normals(); });
}

const std::vector<SymmetricRows>& ScanData::covariances() const {
  return covariances_.get([&] {
    std::vector<SymmetricRows> discs;
    discs.reserve(tree_.slots());
    for (const Row& normal : normals()) discs.push_back(disc_across(normal));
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
  return gradients_.get([&] { return IntensityGradients(*this, neighbors_); });
}

const GaussianVoxels& ScanData::gaussian_voxels(const GaussianVoxels::Recipe& recipe) const {
  return gaussian_voxels_.get(recipe, [&] {
    const SymmetricRows* own = recipe.averages_covariances ? covariances().data() : nullptr;
    return GaussianVoxels(tree_.points().data(), own, size(), recipe);
  });
}

std::size_t ScanData::memory_bytes() const {
  std::size_t bytes = sizeof(*this) + tree_.memory_bytes() + bytes_in(kept_, intensities_.values, phases_, rings_);
  if (edges_) bytes += edges_->memory_bytes() + planes_->memory_bytes();
  if (const auto* made = gradients_.peek()) bytes += bytes_in(made->rows);
  if (const auto* made = scan_lines_.peek()) bytes += bytes_in(*made);
  if (const auto* made = normals_.peek()) bytes += bytes_in(*made);
  if (const auto* made = covariances_.peek()) bytes += bytes_in(*made);
  gaussian_voxels_.for_each_made([&](const GaussianVoxels& map) { bytes += map.memory_bytes(); });
  return bytes;
}

}  // namespace scanfactor
