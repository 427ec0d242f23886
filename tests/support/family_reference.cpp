#include "support/family_reference.hpp"

#include <Eigen/Cholesky>
#include <algorithm>

#include "common/se3.hpp"
#include "cost/lidar/method_table.hpp"
#include "support/reference.hpp"
#include "support/reference_search.hpp"

namespace scanfactor::fixtures {
namespace {

Pose pose_during(const Pose& begin, const Pose& end, double t) {
  return begin * se3_exp(t * se3_log(begin.inverse() * end));
}

/// The `count` indices below `size` with the smallest squared distances, or none if one of them is out of reach.
template <class SquaredDistance>
std::vector<std::size_t> smallest(std::size_t size, std::size_t count, double reach, const SquaredDistance& distance) {
  std::vector<std::pair<double, std::size_t>> near;
  for (std::size_t j = 0; j < size; ++j) {
    if (const double squared = distance(j); squared < reach * reach) near.emplace_back(squared, j);
  }
  if (near.size() < count) return {};
  std::sort(near.begin(), near.end());
  std::vector<std::size_t> indices(count);
  for (std::size_t k = 0; k < count; ++k) indices[k] = near[k].second;
  return indices;
}

}  // namespace

FamilyReference::FamilyReference(const Scan& target, const Scan& source, const CostOptions& options, const Pose& begin,
                                 const Pose& end)
    : options_(with_defaults(options, target.spacing())) {
  const ScanData &to = *ScanData::of(target), &from = *ScanData::of(source);
  if (entry_of(options.method).family != MethodFamily::loam) {
    add_points(to, from, begin, end);
    return;
  }
  if (options.method != Method::loam_plane) add_features(*to.edges(), *from.edges(), 2, begin);
  if (options.method != Method::loam_edge) add_features(*to.planes(), *from.planes(), 3, begin);
}

void FamilyReference::add_features(const ScanData& target, const ScanData& source, std::size_t corners, const Pose& T) {
  const std::vector<Eigen::Vector3d> places = points_of(target);
  for (const Eigen::Vector3d& point : points_of(source)) {
    Term& term = terms_.emplace_back(Term{point});
    const Eigen::Vector3d q = T * point;
    const auto found = smallest(places.size(), corners, *options_.max_distance,
                                [&](std::size_t j) { return (places[j] - q).squaredNorm(); });
    if (found.empty()) continue;
    const auto on_first_ring = [&](std::size_t j) { return target.rings()[j] == target.rings()[found[0]]; };
    if (options_.validate_scan_lines && std::all_of(found.begin(), found.end(), on_first_ring)) continue;
    const Eigen::Vector3d& a = places[found[0]];
    const Eigen::Vector3d along = (places[found[1]] - a).normalized();
    if (corners == 2) {
      term.A = skew(along);
    } else {
      const Eigen::Vector3d across = along.cross((places[found[2]] - a).normalized());
      if (across.norm() <= 0.2) continue;
      term.A.row(0) = across.normalized();
    }
    term.c = -term.A * a;
    term.matched = true;
  }
}

void FamilyReference::add_points(const ScanData& target, const ScanData& source, const Pose& begin, const Pose& end) {
  const MethodEntry& entry = entry_of(options_.method);
  const bool colored = entry.family == MethodFamily::color, gicp = entry.base_method == Method::gicp;
  const std::vector<Eigen::Vector3d> places = points_of(target), points = points_of(source);
  const std::vector<Eigen::Matrix3d> place_shapes = covariances_of(target), point_shapes = covariances_of(source);
  const double thickness = gicp ? target.thickness() + source.thickness() : 1;
  const double w = colored ? options_.photometric_weight : 0, length = colored ? target.gradients().length_of_unit : 0;

  for (std::size_t i = 0; i < points.size(); ++i) {
    const double t = colored ? 0 : (source.phases()[i] + 1) / 2;
    const Pose T = pose_during(begin, end, t);
    const Eigen::Vector3d q = T * points[i];
    const auto contrast = [&](std::size_t j) {
      return colored ? length * (target.intensities().values[j] - source.intensities().values[i]) : 0;
    };
    const auto found = smallest(places.size(), 1, *options_.max_distance, [&](std::size_t j) {
      return (places[j] - q).squaredNorm() + w * contrast(j) * contrast(j);
    });
    Term shape = {points[i], t, (gicp ? 1 - w : 1) / thickness, !found.empty()};
    Term intensity = {points[i], t, w / thickness, !found.empty()};
    for (const std::size_t j : found) {
      const Eigen::Vector3d n = to_vector(target.normals()[j]);
      const Eigen::Matrix3d sum = place_shapes[j] + T.linear() * point_shapes[i] * T.linear().transpose();
      shape.A.row(0) = n;
      if (gicp) shape.A = Eigen::Matrix3d(thickness * sum.inverse()).llt().matrixU();
      shape.c = -shape.A * places[j];
      if (!colored) continue;
      const Eigen::Matrix3d onto_plane = Eigen::Matrix3d::Identity() - n * n.transpose();
      intensity.A.row(0) = length * onto_plane * to_vector(target.gradients().rows[j]);
      intensity.c = Eigen::Vector3d(contrast(j), 0, 0) - intensity.A * places[j];
    }
    if (options_.method != Method::color) terms_.push_back(shape);
    if (colored) terms_.push_back(intensity);
  }
}

std::pair<double, double> FamilyReference::loss(const Term& term, const Eigen::Vector3d& q) const {
  const double s = (term.A * q + term.c).squaredNorm();
  const double bound = std::pow(*options_.max_distance, 2), scale = std::pow(*options_.kernel_scale, 2);
  if (term.matched && s < bound) return robustified(*options_.kernel, s, scale);
  return {robustified(*options_.kernel, bound, scale).first, 0};
}

double FamilyReference::cost(const Pose& begin, const Pose& end) const {
  double sum = 0;
  for (const Term& term : terms_) {
    sum += term.weight * loss(term, pose_during(begin, end, term.share_of_sweep) * term.point).first / 2;
  }
  return sum;
}

SweepLinearization FamilyReference::linearize(const Pose& begin, const Pose& end) const {
  constexpr double h = 1e-5;
  SweepLinearization sum;
  sum.cost = cost(begin, end);
  for (const Term& term : terms_) {
    const auto landing = [&](const Eigen::VectorXd& step) -> Eigen::Vector3d {
      return pose_during(begin * se3_exp(step.head(6)), end * se3_exp(step.tail(6)), term.share_of_sweep) * term.point;
    };
    const Eigen::Vector3d q = landing(Eigen::VectorXd::Zero(12));
    Eigen::MatrixXd J(3, 12);
    for (int k = 0; k < 12; ++k) {
      const Eigen::VectorXd step = h * Eigen::VectorXd::Unit(12, k);
      J.col(k) = term.A * (landing(step) - landing(-step)) / (2 * h);
    }
    const double weight = term.weight * loss(term, q).second;
    sum.g += weight * J.transpose().lazyProduct(term.A * q + term.c);
    sum.H += weight * J.transpose().lazyProduct(J);
  }
  return sum;
}

}  // namespace scanfactor::fixtures
