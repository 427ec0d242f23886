#include "scan/pyramid.hpp"

#include <algorithm>

#include "cloud/misses.hpp"
#include "cloud/thinning.hpp"
#include "common/se3.hpp"

namespace scanfactor {
namespace {

/// Two clouds may hold the same wild value, whose long arm would then pin the rotation.
Cloud without_strays(Cloud cloud) {
  // Nearer, or more of them, and they may be the far part of a real scene.
  constexpr double stray_radii = 50;
  constexpr std::size_t most_strays = 32;
  const Eigen::Vector3d center = center_of(cloud);
  const double reach = stray_radii * radius_of(cloud, center);
  const auto is_stray = [&](const Eigen::Vector3d& point) { return (point - center).squaredNorm() > reach * reach; };
  const std::size_t strays = std::count_if(cloud.points.begin(), cloud.points.end(), is_stray);
  if (strays == 0 || strays > std::min(most_strays, cloud.size() / 100)) return cloud;
  std::vector<std::uint32_t> kept;
  for (std::uint32_t i = 0; i < cloud.size(); ++i) {
    if (!is_stray(cloud.points[i])) kept.push_back(i);
  }
  return selected(cloud, kept);
}

/// Every return of the cloud. A dense scan's nearest neighbours lie on one scan line, so unless the cloud has normals
/// of its own, each point takes that of the nearest thinned point.
std::shared_ptr<const ScanData> unthinned(const Cloud& cloud, const ScanData& surface) {
  const auto scan = std::make_shared<ScanData>(without_strays(thinned(cloud, 0, all_fields)), surface.origin(),
                                               surface.spacing(), surface.neighbors(), TimeSpan(cloud));
  scan->borrow_normals(surface);
  return scan;
}

}  // namespace

Pyramid::Pyramid(const Cloud& given, const Recipe& recipe, const std::string& name)
    : sample_size_(recipe.sample_size), is_photometric_(recipe.fields.appearance) {
  const std::optional<Cloud> hits = without_misses(given);
  const Cloud& cloud = hits ? *hits : given;
  require_returns(cloud, name);
  const Cloud thin = without_strays(thinned(cloud, recipe.spacing, recipe.fields));
  add_coarse_levels(recipe.spacing, recipe.levels, recipe.fields);
  const Eigen::Vector3d origin = center_of(thin);
  radius_ = std::max(radius_of(thin, origin), recipe.spacing);
  finest_ = surface_ = std::make_shared<ScanData>(thin, origin, recipe.spacing, recipe.neighbors,
                                                  recipe.fields.times ? TimeSpan(cloud) : TimeSpan());
  if (is_photometric_) require_intensities(*surface_, name);
  if (recipe.features) {
    finest_ = std::make_shared<ScanData>(extract_features(cloud, *recipe.features), origin, recipe.spacing,
                                         recipe.keeps_every_point ? 0 : recipe.spacing, recipe.neighbors);
  } else if (recipe.keeps_every_point) {
    finest_ = unthinned(cloud, *surface_);
  }
}

Pyramid::Pyramid(const std::shared_ptr<const ScanData>& scan, bool is_thinned) : finest_(scan), surface_(scan) {
  constexpr KeptFields fields = {true, true, false};
  const Cloud all = scan->cloud();
  const Cloud thin = without_strays(is_thinned ? all : voxel_filter(all, scan->spacing()));
  natural_ = natural_scale(all);
  add_coarse_levels(scan->spacing(), most_levels, fields);
  radius_ = std::max(radius_of(thin, scan->origin()), scan->spacing());
  if (is_thinned && thin.size() == all.size()) return;
  surface_ = std::make_shared<ScanData>(thin, scan->origin(), scan->spacing(), scan->neighbors(), scan->span());
  if (!scan->edges()) finest_ = is_thinned ? surface_ : unthinned(all, *surface_);
}

Pyramid::Pyramid(const Scan& scan, const Recipe& recipe, const std::string& name) {
  if (scan.size() == 0) throw std::invalid_argument(name + " has no points");
  const Pyramid& whole = of(scan);
  *this = whole;
  sample_size_ = recipe.sample_size;
  is_photometric_ = recipe.fields.appearance;
  if (is_photometric_) require_intensities(*surface_, name);
  const auto finer_by = static_cast<int>(std::lround(std::log2(recipe.spacing / scan.spacing())));
  coarse_.clear();
  for (int level = 1; level < recipe.levels; ++level) {
    const int own = std::min(level + finer_by, most_levels - 1);
    coarse_.push_back(own > 0 ? whole.coarse_[own - 1] : nullptr);
  }
}

void Pyramid::add_coarse_levels(double spacing, int levels, const KeptFields& fields) {
  for (int level = 1; level < levels; ++level) {
    const auto coarse = std::make_shared<CoarseLevel>();
    coarse->spacing = std::min(std::ldexp(spacing, level), largest_voxel_size);
    coarse->fields = fields;
    if (level > 1) coarse->finer = coarse_.back();
    coarse_.push_back(coarse);
  }
}

const Cloud& Pyramid::cloud_of(const CoarseLevel& level) const {
  return level.cloud.get([&] {
    if (level.finer) return thinned(cloud_of(*level.finer), level.spacing, level.fields);
    return thinned(surface_->cloud(), level.spacing, level.fields);
  });
}

const std::shared_ptr<const ScanData>& Pyramid::level(int level) const {
  if (level == 0) return finest_;
  if (!coarse_[level - 1]) return surface_;
  const CoarseLevel& coarse = *coarse_[level - 1];
  return coarse.scan.get([&] {
    return std::make_shared<ScanData>(cloud_of(coarse), surface_->origin(), coarse.spacing, surface_->neighbors(),
                                      surface_->span());
  });
}

Pyramid Pyramid::unsampled() const {
  Pyramid copy = *this;
  copy.sample_size_ = 0;
  return copy;
}

std::size_t Pyramid::first_sample_size() const {
  // Time is linear in the sample, and its error falls with the square root. With fewer points, most samples must grow.
  const std::size_t all = surface_->size(), usual = std::clamp<std::size_t>(all / 3, 2048, 4096);
  if (sample_size_ == 0 || finest_ != surface_ || finest_->edges()) return all;
  return rounded_up_to_all(sample_size_ ? *sample_size_ : usual, all);
}

std::shared_ptr<const ScanData> Pyramid::sample_of_surface(std::size_t size) const {
  if (size >= surface_->size()) return surface_;
  // A small sample is part of the first, whose normals are needed anyway.
  const auto whole = size < first_sample_size() ? sample_of_surface(first_sample_size()) : surface_;
  return samples_->get({size, whole->size()}, [&] { return sample_of(whole, size); });
}

std::shared_ptr<const ScanData> Pyramid::sample(int level, std::size_t grown_size) const {
  // Coarse levels have no covariances of the user's, which may be in other units than those that we estimate.
  if (!is_sampled() || (level > 0 && surface_->has_own_covariances())) return this->level(level);
  if (level == 0) return sample_of_surface(std::max(grown_size, first_sample_size()));
  // A coarse level only has to bring the pose within the next one's reach.
  return sample_of_surface(std::max<std::size_t>(512, first_sample_size() / 8));
}

const std::vector<View>& Pyramid::views(int level) const {
  // In radii. A camera is a few from what it sees.
  constexpr double farthest_sensor = 4;
  return views_->get(level, [&] {
    std::vector<View> views;
    if (surface_->origin().norm() > farthest_sensor * radius_) return views;
    View view({surface_->tree().columns(), surface_->size()}, -surface_->origin(),
              std::ldexp(surface_->spacing(), level));
    if (view.is_one_scan()) views.push_back(std::move(view));
    return views;
  });
}

Pose Pyramid::T_cloud_origin() const { return translation_by(surface_->origin()); }

std::size_t Pyramid::bytes_beside(const ScanData& scan) const {
  std::size_t bytes = surface_.get() == &scan ? 0 : surface_->memory_bytes();
  if (finest_.get() != &scan && finest_ != surface_) bytes += finest_->memory_bytes();
  for (const auto& coarse : coarse_) {
    if (const auto* made = coarse->scan.peek()) bytes += (*made)->memory_bytes();
    if (const Cloud* made = coarse->cloud.peek())
      bytes += bytes_in(made->points, made->intensities, made->colors, made->times);
  }
  views_->for_each_made([&](const auto& views) { bytes += views.empty() ? 0 : views[0].memory_bytes(); });
  samples_->for_each_made([&](const auto& sample) { bytes += sample->memory_bytes(); });
  return bytes;
}

}  // namespace scanfactor
