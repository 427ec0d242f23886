// The bookkeeping of a pass that the rigid and the continuous-time costs share: kept matches, and each point's term.
#pragma once

#include <functional>
#include <vector>

#include "cost/kernel.hpp"
#include "scanfactor/correspondences.hpp"

namespace scanfactor {

/// Has the pass fill `matches` with `count` indices if they are empty, and use them otherwise. Throws
/// std::invalid_argument if they cannot be this kernel's.
void use_matches(Matches& matches, const Pose& T_target_source, std::size_t count, const Kernel::Traits& traits,
                 Pass& pass);

/// `run` makes a pass that fills the terms, and `landing(i, point)` says where a source point lands in the target.
std::vector<Correspondence> correspondences_from(
    const ScanData& target, const ScanData& source, const Kernel::Traits& traits,
    const std::function<void(const PointTerms&)>& run,
    const std::function<Eigen::Vector3d(std::size_t, const Eigen::Vector3d&)>& landing);

/// What make_cost() and make_sweep_cost() were given, which their costs keep for the factors to show.
struct CostInputs {
  Scan target, source;
  CostOptions options;
};

/// Throws std::invalid_argument for a cost that has none.
template <class AnyCost>
const CostInputs& inputs_of(const AnyCost& cost) {
  const auto* inputs = dynamic_cast<const CostInputs*>(&cost);
  if (inputs == nullptr) throw std::invalid_argument("the cost '" + cost.name() + "' is not one between two scans");
  return *inputs;
}

}  // namespace scanfactor
