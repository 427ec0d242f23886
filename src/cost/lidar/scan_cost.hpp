// What turns a method's sums into a Cost: frames, kept correspondences, the outliers' share and NDT's guards.
#pragma once

#include <functional>
#include <memory>

#include "cost/batch.hpp"
#include "cost/kernel.hpp"
#include "scanfactor/correspondences.hpp"

namespace scanfactor {

class DeviceKernel;

/// The frames between which a cost's pose runs. A step of a pose that is far from its points is badly conditioned, so
/// the solvers work between the scans' own origins.
enum class Frames { clouds, origins };

/// Any method's kernel as a Cost.
class ScanCost final : public OffloadedCost {
 public:
  ScanCost(std::shared_ptr<const ScanData> target, std::shared_ptr<const ScanData> source, const CostOptions& options,
           Frames frames);

  std::size_t size() const override { return source_->size(); }
  std::string name() const override;

  const DeviceQueue* device() const override;
  void linearize_on_device(const std::vector<Request>& requests) const override;

  /// For a cost on the CPU, between the clouds' frames.
  std::vector<Correspondence> correspondences(const Pose& T_target_source, const Pose& matched_at) const;

 private:
  using LazySums = std::function<Sums<double>()>;

  Linearization evaluate(const Pose& T_target_source, Matches* matches) const override;
  Pass pass_for(const Pose& T_target_source, Matches* matches) const;
  bool is_newton() const { return options_.method == Method::ndt && options_.ndt.hessian != NdtHessian::gauss_newton; }
  /// `gauss_newton_sums` gives the same pass without H2. It is called only if the eigenvalue guard steps in.
  Linearization finish(const Pose& T_target_source, const Sums<double>& sums, const LazySums& gauss_newton_sums) const;
  Linearization newton_linearization(const Sums<double>& sums, const LazySums& gauss_newton_sums) const;

  std::shared_ptr<const ScanData> target_, source_;
  CostOptions options_;
  Eigen::Vector3d target_origin_, source_origin_;
  std::unique_ptr<Kernel> kernel_;
  Kernel::Traits traits_;
  std::shared_ptr<DeviceKernel> device_kernel_;
};

}  // namespace scanfactor
