#include "cost/lidar/point_cost.hpp"

#include "common/simd/convert.hpp"
#include "cost/lidar/method_table.hpp"
#include "cost/scalar_loss.hpp"

namespace scanfactor {

PointCost::PointCost(const Scan& target, const CostOptions& options)
    : target_(ScanData::of(target)), options_(with_defaults(options, target.spacing())) {
  if (options.method != Method::icp && options.method != Method::plane)
    throw std::invalid_argument("method must be icp or plane for single points");
}

std::vector<std::int32_t> PointCost::match(const std::vector<Eigen::Vector3d>& points) const {
  Columns queries;
  for (std::size_t i = 0; i < padded(points.size()); ++i) {
    const Row query =
        to_row((points[std::min(i, points.size() - 1)] - target_->origin()).cwiseMax(-1e18).cwiseMin(1e18));
    queries.x.push_back(query.x);
    queries.y.push_back(query.y);
    queries.z.push_back(query.z);
  }
  return find_nearest(target_->tree(), queries, Motion(), static_cast<float>(*options_.max_distance));
}

PointCost::Term PointCost::term(const Eigen::Vector3d& point, std::int32_t match) const {
  const auto loss = [&](double squared) { return loss_of(*options_.kernel, *options_.kernel_scale, squared); };
  Eigen::Matrix3d M = Eigen::Matrix3d::Identity();
  if (options_.method == Method::plane) {
    const Eigen::Vector3d n = to_vector(target_->normals()[match]);
    M = options_.elementwise ? Eigen::Matrix3d(n.cwiseAbs2().asDiagonal()) : n * n.transpose();
  }
  const Eigen::Vector3d r = to_vector(target_->tree().points()[match]) - (point - target_->origin());
  const double squared = r.dot(M * r), bound = *options_.max_distance * *options_.max_distance;
  Term term;
  if (match == target_->tree().none() || !(squared < bound)) {
    term.cost = loss(bound).value / 2;
    return term;
  }
  const ScalarLoss value = loss(squared);
  return {value.weight * M, value.weight * M * r, value.value / 2};
}

}  // namespace scanfactor
