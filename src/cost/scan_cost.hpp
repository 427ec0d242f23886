#pragma once

#include <memory>

#include "cost/kernel.hpp"

namespace scanfactor {

/// The frames between which a cost's pose runs. A step of a pose that is far from its points is badly conditioned, so
/// the solvers work between the scans' own origins.
enum class Frames { clouds, origins };

/// Any method's kernel as a Cost.
class ScanCost final : public Cost {
 public:
  ScanCost(std::shared_ptr<const ScanData> target, std::shared_ptr<const ScanData> source, const CostOptions& options,
           Frames frames);

  std::size_t size() const override { return source_->size(); }
  std::string name() const override;

 private:
  Linearization evaluate(const Pose& T_target_source, Matches* matches) const override;
  Pass pass_for(const Pose& T_target_source, Matches* matches) const;
  Linearization newton_linearization(const Sums<double>& sums, Pass pass) const;

  std::shared_ptr<const ScanData> target_, source_;
  CostOptions options_;
  Eigen::Vector3d target_origin_, source_origin_;
  std::unique_ptr<Kernel> kernel_;
  Kernel::Traits traits_;
};

}  // namespace scanfactor
