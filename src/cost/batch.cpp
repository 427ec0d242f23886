#include "cost/batch.hpp"

#include <map>

#include "common/parallel.hpp"
#include "cost/adjusted_cost.hpp"

namespace scanfactor {
namespace {

const AdjustedCost* as_adjusted(const Cost* cost) { return dynamic_cast<const AdjustedCost*>(cost); }

const DeviceQueue* device_of(const Cost* cost) {
  const auto* offloaded = dynamic_cast<const OffloadedCost*>(cost);
  return offloaded != nullptr ? offloaded->device() : nullptr;
}

}  // namespace

void linearize_all(const std::vector<Request>& requests) {
  std::vector<Request> on_cpu;
  std::map<const DeviceQueue*, std::vector<Request>> by_device;
  for (Request request : requests) {
    while (const AdjustedCost* adjusted = as_adjusted(request.cost)) request.cost = &adjusted->inner();
    const DeviceQueue* device = device_of(request.cost);
    (device != nullptr ? by_device[device] : on_cpu).push_back(request);
  }
  for (const auto& [device, batch] : by_device)
    static_cast<const OffloadedCost*>(batch[0].cost)->linearize_on_device(batch);
  parallel_for(on_cpu.size(), [&](std::size_t i) {
    const auto& [cost, T, matches, result] = on_cpu[i];
    *result = matches != nullptr ? cost->linearize(T, *matches) : cost->linearize(T);
  });
  for (const Request& request : requests) {
    for (const auto* adjusted = as_adjusted(request.cost); adjusted != nullptr;
         adjusted = as_adjusted(&adjusted->inner()))
      adjusted->adjust(request.T_target_source, *request.result);
  }
}

void linearize_all(const std::vector<SweepRequest>& requests) {
  parallel_for(requests.size(), [&](std::size_t i) {
    const auto& [cost, ends, matches, result] = requests[i];
    *result = matches != nullptr ? cost->linearize_matched(ends.begin, ends.end, *matches)
                                 : cost->linearize(ends.begin, ends.end);
  });
}

}  // namespace scanfactor
