#include "odometry/deskewed_scan.hpp"

#include "cloud/scale.hpp"
#include "cloud/thinning.hpp"
#include "common/linear_algebra.hpp"
#include "common/median.hpp"
#include "common/se3.hpp"
#include "common/simd/convert.hpp"

namespace scanfactor {
namespace {

/// In voxels, at the ends of the sweep. Between the two, the points are moved but keep their tree and normals.
constexpr double skew_that_matters = 0.02, skew_that_turns_normals = 2;
/// A line takes fewer points than a surface, and more would round its corners.
constexpr std::size_t planar_neighbors = 5;

/// No sensor sees a surface edge on, so points in one plane with the sensor are those of a planar scanner.
Eigen::Vector3d upright_of(const Cloud& scan, double voxel_size) {
  const std::vector<Eigen::Vector3d> points = sample_of_returns(scan, 128);
  Eigen::Matrix3d squares = Eigen::Matrix3d::Zero();
  for (const Eigen::Vector3d& point : points) squares += point * point.transpose();
  const Eigensystem<3> axes = principal_axes(squares / static_cast<double>(points.size()));
  return axes.values[0] < 1e-4 * voxel_size * voxel_size ? Eigen::Vector3d(axes.vectors.col(0))
                                                         : Eigen::Vector3d::Zero();
}

double reach_of(const Cloud& scan) {
  std::vector<double> ranges;
  for (std::size_t i = 0; i < scan.size(); i += 1 + scan.size() / 1000) ranges.push_back(scan.points[i].norm());
  return quantile(std::move(ranges), 0.99);
}

}  // namespace

DeskewedScan::DeskewedScan(Cloud thinned, const SweepTimes& times, double voxel_size, SweepPath path,
                           const Tuning& tuning)
    : thinned_(std::move(thinned)),
      times_(times),
      voxel_size_(voxel_size),
      radius_(std::max(radius_of(thinned_, Eigen::Vector3d::Zero()), voxel_size)),
      reach_(reach_of(thinned_)),
      upright_(upright_of(thinned_, voxel_size)),
      path_(std::move(path)),
      tuning_(&tuning) {
  build();
}

double DeskewedScan::skew_between(const SweepPath& a, const SweepPath& b) const {
  return std::max(distance_between(a.front().second, b.front().second, radius_),
                  distance_between(a.back().second, b.back().second, radius_)) /
         voxel_size_;
}

bool DeskewedScan::follow(SweepPath path) {
  if (path.empty() || skew_between(path, path_) < skew_that_matters) return false;
  path_ = std::move(path);
  if (skew_between(path_, fitted_path_) > skew_that_turns_normals) {
    build();
    return true;
  }
  const Cloud cloud = deskewed();
  std::vector<Row> points(fitted_->size());
  std::vector<std::int32_t> all(points.size());
  for (std::size_t i = 0; i < points.size(); ++i)
    points[i] = to_row(cloud.points[fitted_->cloud_index(i)]), all[i] = static_cast<std::int32_t>(i);
  surface_ = std::make_shared<ScanData>(fitted_, all, points);
  draw_samples();
  return true;
}

double DeskewedScan::skew() const {
  return path_.empty() ? 0 : skew_between(path_, path_at(Vector6::Zero(), times_.span));
}

DeskewedScan DeskewedScan::as_given() const {
  return {thinned_, times_, voxel_size_, path_at(Vector6::Zero(), times_.span), *tuning_};
}

std::optional<DeskewedScan> DeskewedScan::half(bool early) const {
  std::vector<std::uint32_t> points;
  for (std::uint32_t i = 0; i < thinned_.times.size(); ++i) {
    if ((thinned_.times[i] < 0) == early) points.push_back(i);
  }
  if (points.size() < fewest_points) return std::nullopt;
  return DeskewedScan(selected(thinned_, points), times_, voxel_size_, path_, *tuning_);
}

Cloud DeskewedScan::deskewed() const {
  Cloud cloud = thinned_;
  if (!path_.empty()) deskew(cloud, path_);
  cloud.times.clear();
  return cloud;
}

void DeskewedScan::build() {
  const auto surface =
      std::make_shared<ScanData>(deskewed(), Eigen::Vector3d::Zero(), voxel_size_, ScanOptions().neighbors);
  // Left to itself, it would take a scan of bare, level ground for a planar scanner's too.
  surface->set_upright(to_row(upright_), upright_.isZero() ? ScanOptions().neighbors : planar_neighbors);
  surface_ = fitted_ = surface, fitted_path_ = path_;
  surface_->normals();  // The map takes them all, and they are quickest to fit side by side.
  draw_samples();
}

void DeskewedScan::draw_samples() {
  std::shared_ptr<const ScanData> whole = surface_;
  if (nearest_sampled_ > 0) {
    std::vector<std::int32_t> far;
    for (std::size_t i = 0; i < whole->size(); ++i) {
      if (to_vector(whole->tree().points()[i]).norm() > nearest_sampled_) far.push_back(static_cast<std::int32_t>(i));
    }
    if (!far.empty()) whole = std::make_shared<ScanData>(surface_, far, surface_->tree().points());
  }
  const auto size = static_cast<std::size_t>(tuning_->sample_size);
  fine_sample_ = sample_of(whole, size);
  coarse_sample_ = sample_of(whole, size / 3);
  screening_sample_ = sample_of(whole, size / 12);
}

std::optional<DeskewedScan> DeskewedScan::far_field() const {
  constexpr std::ptrdiff_t fewest_far_points = 300;
  const double range = tuning_->far_field * radius_;
  const auto is_far = [&](const Eigen::Vector3d& point) { return point.squaredNorm() > range * range; };
  if (std::count_if(thinned_.points.begin(), thinned_.points.end(), is_far) < fewest_far_points) return std::nullopt;
  DeskewedScan far = *this;
  far.nearest_sampled_ = range;
  far.draw_samples();
  return far;
}

}  // namespace scanfactor
