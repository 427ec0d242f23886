#include "cost/lidar/scan_cost.hpp"

#include <stdexcept>

#include "common/linear_algebra.hpp"
#include "common/se3.hpp"
#include "common/simd/convert.hpp"
#include "cost/device/device_kernel.hpp"
#include "cost/lidar/method_table.hpp"
#include "cost/lidar/point_terms.hpp"
#include "cost/sums.hpp"

namespace scanfactor {

ScanCost::ScanCost(std::shared_ptr<const ScanData> target, std::shared_ptr<const ScanData> source,
                   const CostOptions& options, Frames frames)
    : target_(std::move(target)),
      source_(std::move(source)),
      options_(with_defaults(options, target_->spacing())),
      target_origin_(frames == Frames::clouds ? target_->origin() : Eigen::Vector3d::Zero()),
      source_origin_(frames == Frames::clouds ? source_->origin() : Eigen::Vector3d::Zero()),
      kernel_(entry_of(options.method).make_kernel({*target_, *source_, options_})),
      traits_(kernel_->traits()) {
  if (options_.device) device_kernel_ = std::make_shared<DeviceKernel>(target_, source_, options_, traits_);
}

std::string ScanCost::name() const { return std::string(entry_of(options_.method).name); }

const DeviceQueue* ScanCost::device() const { return device_kernel_ ? &device_kernel_->queue() : nullptr; }

Linearization ScanCost::evaluate(const Pose& T_target_source, Matches* matches) const {
  if (device_kernel_) {
    Linearization result;
    linearize_on_device({{this, T_target_source, matches, &result}});
    return result;
  }
  Pass pass = pass_for(T_target_source, matches);
  return finish(T_target_source, sum_all(*kernel_, pass, size()), [&] {
    pass.gauss_newton = true;
    pass.search = pass.matches == nullptr;
    return sum_all(*kernel_, pass, size());
  });
}

void ScanCost::linearize_on_device(const std::vector<Request>& requests) const {
  std::vector<DeviceKernel::Task> tasks;
  std::vector<std::size_t> first_tasks;
  for (const Request& request : requests) {
    const auto& cost = static_cast<const ScanCost&>(*request.cost);
    first_tasks.push_back(tasks.size());
    Pass pass = cost.pass_for(request.T_target_source, request.matches);
    tasks.push_back({cost.device_kernel_.get(), pass});
    // What the guard may need is summed now, to spare a second round trip.
    pass.gauss_newton = true;
    if (cost.is_newton() && cost.options_.ndt.eigenvalue_guard) tasks.push_back({cost.device_kernel_.get(), pass});
  }
  const std::vector<Sums<double>> sums = DeviceKernel::sum_all(tasks);
  for (std::size_t i = 0; i < requests.size(); ++i) {
    const auto& cost = static_cast<const ScanCost&>(*requests[i].cost);
    const Sums<double>* own = &sums[first_tasks[i]];
    *requests[i].result = cost.finish(requests[i].T_target_source, own[0], [own] { return own[1]; });
  }
}

Linearization ScanCost::finish(const Pose& T_target_source, const Sums<double>& sums,
                               const LazySums& gauss_newton_sums) const {
  Linearization result = is_newton() ? newton_linearization(sums, gauss_newton_sums) : assemble(sums);
  result.cost += static_cast<double>(size() - result.inliers) * traits_.outlier_cost;

  Pose T_kernel_source = T_target_source;
  T_kernel_source.translation() = -T_target_source.linear() * source_origin_;
  return in_coordinates(result, adjoint(T_kernel_source));
}

Pass ScanCost::pass_for(const Pose& T_target_source, Matches* matches) const {
  const auto between_origins = [&](Pose T) {
    if (!T.affine().allFinite()) throw std::invalid_argument("the pose holds a number that is not finite");
    T.translation() = T * source_origin_ - target_origin_;
    return to_motion(T);
  };
  Pass pass;
  pass.pose = pass.matched_at = between_origins(T_target_source);
  if (matches == nullptr) return pass;

  // A device needs only the pose of its matches, and one index says that there are some.
  const std::size_t count = device_kernel_ ? 1 : padded(size()) * traits_.matches_per_point;
  use_matches(*matches, T_target_source, count, traits_, pass);
  pass.matched_at = between_origins(matches->T_target_source);
  return pass;
}

std::vector<Correspondence> ScanCost::correspondences(const Pose& T_target_source, const Pose& matched_at) const {
  const auto run = [&](const PointTerms& each) {
    Matches matches;
    linearize(matched_at, matches);
    Pass pass = pass_for(T_target_source, &matches);
    pass.each = &each;
    sum_all(*kernel_, pass, size());
  };
  return correspondences_from(*target_, *source_, traits_, run,
                              [&](std::size_t, const Eigen::Vector3d& point) { return T_target_source * point; });
}

Linearization ScanCost::newton_linearization(const Sums<double>& sums, const LazySums& gauss_newton_sums) const {
  const NdtOptions& ndt = options_.ndt;
  Linearization result = assemble(sums);
  if (ndt.hessian == NdtHessian::full_newton) {
    result.H += motion_curvature(sums);
    // A binary factor adds the cross term to a full Hessian. That makes it indefinite wherever the gradient is not
    // zero, so the eigenvalue guard always takes it out.
    result.full_newton = !ndt.eigenvalue_guard;
  }
  if (ndt.eigenvalue_guard && !is_positive_definite(result.H)) {
    result.H = fallen_back(result.H, assemble(gauss_newton_sums()).H);
  }
  return result;
}

}  // namespace scanfactor
