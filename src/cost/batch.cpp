#include "cost/batch.hpp"

#include <map>

#include "cost/scan_cost.hpp"
#include "support/parallel.hpp"

namespace scanfactor {

void linearize_all(const std::vector<Request>& requests) {
  std::vector<const Request*> on_cpu;
  std::map<const DeviceQueue*, std::vector<Request>> by_device;
  for (const Request& request : requests) {
    const auto* scan_cost = dynamic_cast<const ScanCost*>(request.cost);
    if (const DeviceQueue* device = scan_cost != nullptr ? scan_cost->device() : nullptr) {
      by_device[device].push_back(request);
    } else {
      on_cpu.push_back(&request);
    }
  }
  for (const auto& [device, batch] : by_device) ScanCost::linearize_on_device(batch);
  parallel_for(on_cpu.size(), [&](std::size_t i) {
    const auto& [cost, T, matches, result] = *on_cpu[i];
    *result = matches != nullptr ? cost->linearize(T, *matches) : cost->linearize(T);
  });
}

}  // namespace scanfactor
