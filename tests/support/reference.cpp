#include "support/reference.hpp"

#include "common/median.hpp"
#include "common/se3.hpp"
#include "cost/lidar/method_table.hpp"
#include "support/reference_search.hpp"

namespace scanfactor::fixtures {
namespace {

/// The second derivative of Exp(step) p by the step, with its three coordinates weighed by `weights`.
Matrix6 second_derivative(const Eigen::Vector3d& p, const Eigen::Vector3d& weights) {
  const auto half = [&](int i, int j) {
    const Vector6 a = Vector6::Unit(i), b = Vector6::Unit(j);
    return 0.5 * weights.dot(a.head<3>().cross(b.head<3>().cross(p) + b.tail<3>()));
  };
  return Matrix6::NullaryExpr([&](int i, int j) { return half(i, j) + half(j, i); });
}

}  // namespace

std::pair<double, double> robustified(RobustKernel kernel, double s, double c2) {
  switch (kernel) {
    case RobustKernel::none:
      return {s, 1};
    case RobustKernel::truncated:
      return {std::min(s, c2), s < c2 ? 1 : 0};
    case RobustKernel::huber:
      return s < c2 ? std::pair(s, 1.0) : std::pair(2 * std::sqrt(c2 * s) - c2, std::sqrt(c2 / s));
    case RobustKernel::cauchy:
      return {c2 * std::log(1 + s / c2), 1 / (1 + s / c2)};
    case RobustKernel::geman_mcclure:
      return {c2 * s / (c2 + s), c2 * c2 / ((c2 + s) * (c2 + s))};
    case RobustKernel::welsch:
      return {c2 * (1 - std::exp(-s / c2)), std::exp(-s / c2)};
  }
  return {};
}

struct ReferenceCost::Target {
  Target(const ScanData& scan, const CostOptions& options)
      : tree(points_of(scan)),
        covariances(covariances_of(scan)),
        map(scan, *options.resolution,
            options.method == Method::vgicp || options.ndt.covariance == NdtCovariance::averaged,
            options.ndt.regularization) {
    for (const Row& normal : scan.normals()) normals.push_back(to_vector(normal));
    for (int i = 0; i < 27; ++i) {
      const Eigen::Vector3i step(i % 3 - 1, i / 3 % 3 - 1, i / 9 - 1);
      const NdtSearch search = options.ndt.search;
      if (search == NdtSearch::direct27 || step.lpNorm<1>() <= (search == NdtSearch::direct7 ? 1 : 0))
        around.push_back(step);
    }
  }

  const ReferenceVoxels::Voxel* likeliest(const Eigen::Vector3d& q) const {
    const ReferenceVoxels::Voxel* best = nullptr;
    const auto m = [&](const ReferenceVoxels::Voxel* voxel) {
      return (voxel->mean - q).dot(voxel->inverse * (voxel->mean - q));
    };
    const Eigen::Vector3i cell = map.cell_of(q);
    for (const Eigen::Vector3i& step : around) {
      const ReferenceVoxels::Voxel* voxel = map.find(cell + step);
      if (voxel != nullptr && (best == nullptr || m(voxel) < m(best))) best = voxel;
    }
    return best;
  }

  ReferenceTree tree;
  std::vector<Eigen::Matrix3d> covariances;
  ReferenceVoxels map;
  std::vector<Eigen::Vector3d> normals;
  std::vector<Eigen::Vector3i> around;
};

ReferenceCost::ReferenceCost(const Scan& target, const Scan& source, const CostOptions& options)
    : options_(with_defaults(options, target.spacing())),
      target_(std::make_unique<Target>(*ScanData::of(target), options_)),
      points_(points_of(*ScanData::of(source))),
      covariances_(covariances_of(*ScanData::of(source))) {
  double thickness = 1;
  if (options_.method == Method::gicp || options_.method == Method::vgicp) {
    thickness = ScanData::of(target)->thickness() + ScanData::of(source)->thickness();
  } else if (options_.method == Method::ndt) {
    std::vector<double> variances;
    for (const auto& entry : target_->map.voxels) variances.push_back(entry.second.smallest_variance);
    thickness = median(variances);
  }
  const double reach = options_.method == Method::vgicp ? *options_.resolution : *options_.max_distance;
  scale_ = std::pow(*options_.kernel_scale, 2) / thickness;
  bound_ = options_.method == Method::ndt ? HUGE_VAL : reach * reach / thickness;
  if (options_.kernel == RobustKernel::truncated) bound_ = std::min(bound_, scale_);

  const double c1 = 10 * (1 - options_.ndt.outlier_ratio), c2 = options_.ndt.outlier_ratio, d3 = -std::log(c2);
  d1_ = -std::log(c1 + c2) - d3;
  d2_ = -2 * std::log((-std::log(c1 * std::exp(-0.5) + c2) - d3) / d1_);
}

ReferenceCost::~ReferenceCost() = default;

std::vector<ReferenceCost::Match> ReferenceCost::match(const Pose& T_target_source) const {
  const Eigen::Matrix3d R = T_target_source.linear();
  std::vector<Match> matches;
  matches.reserve(points_.size());
  for (std::size_t i = 0; i < points_.size(); ++i) {
    const Eigen::Vector3d& p = points_[i];
    const Eigen::Vector3d q = T_target_source * p;
    const auto gicp = [&](const Eigen::Matrix3d& C) {
      return Eigen::Matrix3d((C + R * covariances_[i] * R.transpose()).inverse());
    };
    if (options_.method == Method::ndt) {
      if (const auto* voxel = target_->likeliest(q)) matches.push_back({p, voxel->mean, voxel->inverse});
    } else if (options_.method == Method::vgicp) {
      if (const auto* voxel = target_->map.find(target_->map.cell_of(q)))
        matches.push_back({p, voxel->mean, gicp(voxel->covariance)});
    } else {
      const std::size_t j = target_->tree.nearest<1>(q)[0];
      if ((target_->tree.points[j] - q).norm() >= *options_.max_distance) continue;
      const Eigen::Vector3d& n = target_->normals[j];
      Eigen::Matrix3d M = Eigen::Matrix3d::Identity();
      if (options_.method == Method::gicp) M = gicp(target_->covariances[j]);
      if (options_.method == Method::plane) M = n * n.transpose();
      if (options_.method == Method::plane && options_.elementwise) M = n.cwiseAbs2().asDiagonal();
      matches.push_back({p, target_->tree.points[j], M});
    }
  }
  return matches;
}

double ReferenceCost::outlier_cost() const {
  return options_.method == Method::ndt ? -d1_ : 0.5 * robustified(*options_.kernel, bound_, scale_).first;
}

ReferenceCost::Score ReferenceCost::score(double squared_residual) const {
  if (squared_residual >= bound_) return {outlier_cost()};
  const auto [rho, slope] = robustified(*options_.kernel, squared_residual, scale_);
  if (options_.method != Method::ndt) return {0.5 * rho, 0.5 * slope, 0, true};
  const double e = std::exp(-d2_ * rho / 2);
  const double first = -d1_ * d2_ / 2 * e * slope;
  const bool newton =
      options_.ndt.hessian != NdtHessian::gauss_newton && (!options_.ndt.residual_guard || d2_ * rho <= 1);
  return {-d1_ * (1 - e), first, newton ? -d2_ / 2 * slope * first : 0, d2_ * rho / 2 < 16};
}

double ReferenceCost::cost(const std::vector<Match>& matches, const Pose& T_target_source) const {
  double sum = static_cast<double>(points_.size() - matches.size()) * outlier_cost();
  for (const auto& [p, mean, M] : matches) {
    const Eigen::Vector3d r = mean - T_target_source * p;
    sum += score(r.dot(M * r)).cost;
  }
  return sum;
}

Linearization ReferenceCost::linearize(const Pose& T_target_source) const {
  const Eigen::Matrix3d R = T_target_source.linear();
  const std::vector<Match> matches = match(T_target_source);
  const bool full = options_.method == Method::ndt && options_.ndt.hessian == NdtHessian::full_newton;
  Linearization sum;
  sum.cost = static_cast<double>(points_.size() - matches.size()) * outlier_cost();
  for (const auto& [p, mean, M] : matches) {
    const Eigen::Vector3d r = mean - T_target_source * p;
    Eigen::Matrix<double, 3, 6> J;
    J << R * skew(p), -R;
    const Score term = score(r.dot(M * r));
    const Vector6 u = J.transpose() * M * r;
    sum.cost += term.cost;
    sum.inliers += term.inlier ? 1 : 0;
    sum.g += 2 * term.slope * u;
    sum.H += 2 * term.slope * J.transpose() * M * J;
    if (term.curvature != 0) sum.H += 4 * term.curvature * u * u.transpose();
    if (full) sum.H -= 2 * term.slope * second_derivative(p, R.transpose() * M * r);
  }
  return sum;
}

}  // namespace scanfactor::fixtures
