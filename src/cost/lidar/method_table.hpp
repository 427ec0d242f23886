// The one place where methods are named.
#pragma once

#include <string_view>
#include <vector>

#include "cost/kernel.hpp"

namespace scanfactor {

struct MethodEntry {
  Method method;
  std::string_view name;
  std::unique_ptr<Kernel> (*make_kernel)(const Pairing&);
  RobustKernel kernel;  ///< The default.
  double kernel_scale;  ///< The default, in spacings.
  double resolution;    ///< The default, in spacings.
  MethodFamily family = MethodFamily::geometric;
  /// The geometric method nearest to it, which stands in where it cannot run.
  Method base_method = method;
};

const std::vector<MethodEntry>& method_table();
const MethodEntry& entry_of(Method method);

/// Throws std::invalid_argument for an option that is out of range.
void check(const CostOptions& options);

/// The options with every default filled in, for scans of this spacing.
CostOptions with_defaults(CostOptions options, double spacing);

}  // namespace scanfactor
