#include "cost/scan_cost.hpp"

#include <stdexcept>

#include "cost/method_table.hpp"
#include "cost/sums.hpp"
#include "simd/convert.hpp"
#include "support/se3.hpp"

namespace scanfactor {

ScanCost::ScanCost(std::shared_ptr<const ScanData> target, std::shared_ptr<const ScanData> source,
                   const CostOptions& options, Frames frames)
    : target_(std::move(target)),
      source_(std::move(source)),
      options_(with_defaults(options, target_->spacing())),
      target_origin_(frames == Frames::clouds ? target_->origin() : Eigen::Vector3d::Zero()),
      source_origin_(frames == Frames::clouds ? source_->origin() : Eigen::Vector3d::Zero()),
      kernel_(entry_of(options.method).make_kernel({*target_, *source_, options_})),
      traits_(kernel_->traits()) {}

std::string ScanCost::name() const { return std::string(entry_of(options_.method).name); }

Linearization ScanCost::evaluate(const Pose& T_target_source, Matches* matches) const {
  const Pass pass = pass_for(T_target_source, matches);
  const Sums<double> sums = sum_all(*kernel_, pass, size());
  const bool newton = options_.method == Method::ndt && options_.ndt.hessian != NdtHessian::gauss_newton;
  Linearization result = newton ? newton_linearization(sums, pass) : assemble(sums);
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

  const std::size_t count = padded(size()) * traits_.matches_per_point;
  pass.search = matches->indices.empty();
  if (pass.search) {
    matches->T_target_source = T_target_source;
    matches->indices.resize(count);
  } else {
    std::int32_t faults = 0;
    for (const std::int32_t index : matches->indices)
      faults |= static_cast<int>(index < 0 || index > traits_.last_index);
    if (matches->indices.size() != count || faults != 0)
      throw std::invalid_argument("the matches belong to another cost");
    pass.matched_at = between_origins(matches->T_target_source);
  }
  pass.matches = matches->indices.data();
  return pass;
}

Linearization ScanCost::newton_linearization(const Sums<double>& sums, Pass pass) const {
  const NdtOptions& ndt = options_.ndt;
  Linearization result = assemble(sums);
  if (ndt.hessian == NdtHessian::full_newton) {
    result.H += motion_curvature(sums);
    // A binary factor adds the cross term to a full Hessian. That makes it indefinite wherever the gradient is not
    // zero, so the eigenvalue guard always takes it out.
    result.full_newton = !ndt.eigenvalue_guard;
  }
  if (ndt.eigenvalue_guard && !is_positive_definite(result.H)) {
    pass.gauss_newton = true;
    pass.search = pass.matches == nullptr;
    result.H = fallen_back(result.H, assemble(sum_all(*kernel_, pass, size())).H);
  }
  return result;
}

std::shared_ptr<const Cost> make_cost(const Scan& target, const Scan& source, const CostOptions& options) {
  return std::make_shared<ScanCost>(ScanData::of(target), ScanData::of(source), options, Frames::clouds);
}

}  // namespace scanfactor
