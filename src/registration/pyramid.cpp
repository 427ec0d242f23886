#include "registration/pyramid.hpp"

#include <algorithm>

#include "cloud/scale.hpp"
#include "cloud/thinning.hpp"
#include "cost/make_cost.hpp"
#include "cost/method_table.hpp"
#include "registration/solver.hpp"
#include "support/parallel.hpp"
#include "support/require.hpp"
#include "support/se3.hpp"

namespace scanfactor {
namespace {

constexpr int most_levels = 12;

NaturalScale middle_scale(const std::vector<const Cloud*>& clouds) {
  const std::size_t stride = 1 + clouds.size() / 16;
  std::vector<NaturalScale> scales((clouds.size() + stride - 1) / stride);
  parallel_for(scales.size(), [&](std::size_t i) { scales[i] = natural_scale(*clouds[i * stride]); });
  std::sort(scales.begin(), scales.end(), [](const auto& a, const auto& b) { return a.voxel_size < b.voxel_size; });
  return scales[(scales.size() - 1) / 2];
}

/// Two clouds may hold the same wild value, whose long arm would then pin the rotation.
Cloud without_strays(Cloud cloud) {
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
std::shared_ptr<const ScanData> unthinned(const Cloud& cloud, const ScanData& surface, int neighbors) {
  const auto scan = std::make_shared<ScanData>(without_strays(thinned(cloud, 0, all_fields)), surface.origin(),
                                               surface.spacing(), neighbors, TimeSpan(cloud));
  scan->borrow_normals(surface);
  return scan;
}

}  // namespace

void check(const RegistrationOptions& options) {
  check(options.scan);
  check(options.cost);
  check(options.solver);
  if (options.levels) require_within("levels", *options.levels, 1, most_levels);
}

Schedule::Schedule(const std::vector<const Cloud*>& clouds, const RegistrationOptions& options)
    : keeps_every_point_(options.scan.voxel_size == 0), neighbors_(options.scan.neighbors) {
  const NaturalScale natural = middle_scale(clouds);
  spacing_ = options.scan.voxel_size > 0 ? *options.scan.voxel_size : natural.voxel_size;
  const double doublings = std::round(std::log2(natural.coarsest_voxel_size / spacing_));
  levels_ = options.levels.value_or(static_cast<int>(std::clamp(1 + doublings, 1.0, double{most_levels})));
  finest_ = with_defaults(options.cost, spacing_);
  solver_ = options.solver;
  // So small a move changes few matches, and those to points that are just as good.
  if (!solver_.matches.rotation_tolerance) solver_.matches.rotation_tolerance = 1e-3;
  if (!solver_.matches.translation_tolerance) solver_.matches.translation_tolerance = 0.03 * spacing_;
  features_ = options.features;
  if (!features_.voxel_size) features_.voxel_size = spacing_;
}

CostOptions Schedule::cost_options(int level) const {
  CostOptions options = finest_;
  for (auto* length : {&options.max_distance, &options.resolution, &options.kernel_scale})
    *length = std::ldexp(**length, level);
  if (level > 0) {
    if (family() == Family::loam || options.method == Method::color) options.method = entry_of(options.method).twin;
    // Narrow kernels and thin Gaussians are precise, but reach nowhere.
    *options.kernel_scale *= 3;
    options.ndt.regularization = std::max(options.ndt.regularization, std::min(0.1, 0.01 * std::pow(3, level - 1)));
  }
  return options;
}

Schedule Schedule::with_twin() const {
  Schedule rigid = *this;
  rigid.finest_.method = entry_of(finest_.method).twin;
  return rigid;
}

Scale Schedule::scale() const {
  return {keeps_every_point_ ? 0 : spacing_, *finest_.max_distance, *finest_.resolution, *finest_.kernel_scale,
          levels_};
}

Pyramid::Pyramid(const Cloud& cloud, const Schedule& schedule, const std::string& name)
    : coarse_(schedule.levels() - 1), neighbors_(schedule.neighbors()) {
  const KeptFields kept = {schedule.family() == Family::color, schedule.family() == Family::sweep, false};
  if (kept.appearance && !cloud.empty() && cloud.intensities.empty() && cloud.colors.empty()) {
    throw MissingField("the colour methods need intensities or colors, and " + name + " has neither");
  }
  if (kept.timing) span_ = TimeSpan(cloud);
  const double spacing = schedule.spacing(0);
  const Cloud thin = without_strays(thinned(cloud, spacing, kept));
  if (thin.empty()) {
    throw std::invalid_argument(name +
                                (cloud.empty() ? " has no points" : " has only points at (0, 0, 0) or not finite"));
  }
  for (int level = 1; level < levels(); ++level) {
    coarse_[level - 1].cloud = thinned(level == 1 ? thin : coarse_[level - 2].cloud, schedule.spacing(level), kept);
  }

  const Eigen::Vector3d origin = center_of(thin);
  radius_ = std::max(radius_of(thin, origin), spacing);
  finest_ = surface_ = std::make_shared<ScanData>(thin, origin, spacing, neighbors_, span_);
  if (schedule.family() == Family::loam) {
    finest_ = std::make_shared<ScanData>(extract_features(cloud, schedule.features()), origin, spacing,
                                         schedule.scale().voxel_size, neighbors_);
  } else if (schedule.keeps_every_point()) {
    finest_ = unthinned(cloud, *surface_, neighbors_);
  }
}

const std::shared_ptr<const ScanData>& Pyramid::level(int level) const {
  if (level == 0) return finest_;
  const CoarseLevel& coarse = coarse_[level - 1];
  return coarse.scan.get([&] {
    auto scan = std::make_shared<ScanData>(coarse.cloud, surface_->origin(), std::ldexp(surface_->spacing(), level),
                                           neighbors_, span_);
    coarse.cloud = {};
    return scan;
  });
}

Pose Pyramid::T_cloud_origin() const { return translation_by(surface_->origin()); }

std::shared_ptr<const Cost> make_cost(const Pyramid& target, const Pyramid& source, const Schedule& schedule,
                                      int level) {
  if (level > 0) parallel_for(2, [&](std::size_t i) { (i == 0 ? target : source).level(level); });
  return make_scan_cost(target.level(level), source.level(level), schedule.cost_options(level), Frames::origins);
}

}  // namespace scanfactor
