// Linearizes many costs on the CPU, and on each device that opens: as one batch, one by one, and with no skipping.
#include "scanfactor/device.hpp"

#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include "cost/batch.hpp"
#include "cost/lidar/method_table.hpp"
#include "support/scan_sets.hpp"

namespace scanfactor {
namespace {

enum class Grouping { batch, one_by_one };

void linearize_costs(benchmark::State& state, const CostOptions& options, Grouping grouping) {
  constexpr std::size_t scan_count = 5;
  static const fixtures::ScanSet set = fixtures::small_set(Scene::street, scan_count);
  std::vector<Scan> scans;
  scans.reserve(scan_count);
  for (const Cloud& cloud : set.clouds) scans.emplace_back(cloud, ScanOptions{0.4});

  std::vector<std::shared_ptr<const Cost>> costs;
  std::vector<Linearization> results(state.range(0));
  std::vector<Request> requests;
  std::size_t points = 0;
  for (std::size_t i = 0; i < results.size(); ++i) {
    const std::size_t target = i % scan_count, source = (target + 1 + i / scan_count % (scan_count - 1)) % scan_count;
    costs.push_back(make_cost(scans[target], scans[source], options));
    requests.push_back({costs.back().get(), set.T_target_source(target, source), nullptr, &results[i]});
    points += costs.back()->size();
  }
  linearize_all(requests);  // A driver may compile at the first launch.

  // Steps as small as an optimizer's last few, so that every pass searches.
  Pose step = fixtures::nudge(0, 0, 0.01, 0.01, 0, 0);
  while (state.KeepRunning()) {
    step = step.inverse();
    for (Request& request : requests) {
      request.T_target_source = request.T_target_source * step;
      if (grouping == Grouping::one_by_one) linearize_all({request});
    }
    if (grouping == Grouping::batch) linearize_all(requests);
  }
  state.SetLabel(options.device ? options.device->name() : "CPU");
  state.counters["points"] = static_cast<double>(points);
}

void add_row(const std::string& name, const CostOptions& options, Grouping grouping) {
  const std::string title = fmt::format("{}/{}", entry_of(options.method).name, name);
  benchmark::RegisterBenchmark(title.c_str(), linearize_costs, options, grouping)
      ->ArgName("costs")
      ->Arg(10)
      ->Arg(200)
      ->UseRealTime()
      ->Unit(benchmark::kMillisecond);
}

void add_rows(const std::string& place, const std::optional<Device>& device) {
  for (const Method method : {Method::vgicp, Method::ndt}) {
    CostOptions options;
    options.method = method;
    options.device = device;
    add_row(place + "/batch", options, Grouping::batch);
    if (!device) continue;
    add_row(place + "/one_by_one", options, Grouping::one_by_one);
    options.skip_threshold = 0;
    add_row(place + "/no_skipping", options, Grouping::batch);
  }
}

}  // namespace
}  // namespace scanfactor

int main(int argc, char** argv) {
  using scanfactor::DeviceKind;
  benchmark::Initialize(&argc, argv);
  scanfactor::add_rows("cpu", std::nullopt);
  for (const auto& [place, kind] : {std::pair("opencl", DeviceKind::opencl), std::pair("cuda", DeviceKind::cuda)}) {
    try {
      scanfactor::add_rows(place, scanfactor::Device(kind));
    } catch (const scanfactor::DeviceError& error) {
      benchmark::AddCustomContext(place, error.what());
    }
  }
  benchmark::RunSpecifiedBenchmarks();
  // The rows hold the devices, which must close before their drivers do.
  benchmark::ClearRegisteredBenchmarks();
  return 0;
}
