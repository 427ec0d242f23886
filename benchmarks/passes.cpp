// One pass of each cost, matching and linearizing, beside its plain reference: real scans, one thread.
#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include "common/parallel.hpp"
#include "cost/lidar/method_table.hpp"
#include "ratio_reporter.hpp"
#include "scanfactor/features.hpp"
#include "scanfactor/sweep.hpp"
#include "support/files.hpp"
#include "support/instruction_sets.hpp"
#include "support/reference.hpp"
#include "support/scan_sets.hpp"

namespace scanfactor::passes {
namespace {

template <class Pass>
void add_pass(const std::string& name, std::size_t points, const Pass& pass) {
  benchmark::RegisterBenchmark(name.c_str(), [points, pass](benchmark::State& state) {
    for (auto _ : state) benchmark::DoNotOptimize(pass());
    state.counters["points"] = static_cast<double>(points);
  });
}

void add_cost(const std::string& name, const Scan& target, const Scan& source, const Pose& T,
              const CostOptions& options) {
  const auto reference = std::make_shared<fixtures::ReferenceCost>(target, source, options);
  add_pass(name + "/reference", source.size(), [reference, T] { return reference->linearize(T); });
  for (const std::int64_t set : fixtures::instruction_sets()) {
    const fixtures::InstructionSet chosen(set);
    add_pass(name + "/" + hwy::TargetName(set), source.size(),
             [cost = make_cost(target, source, options), T] { return cost->linearize(T); });
  }
}

/// The other families, each beside the rigid, geometric pass that it should be near. The points are the same, so that
/// the times compare: their times and intensities are made up, and each is both an edge and a plane feature.
void add_families(const fixtures::ScanSet& set, CostOptions options) {
  const Pose T = set.T_target_source(0, 1);
  const auto scan_of = [](Cloud cloud) {
    cloud.times.clear(), cloud.intensities.clear();
    for (const Eigen::Vector3d& point : cloud.points) {
      cloud.times.push_back(std::atan2(point.y(), point.x()));
      cloud.intensities.push_back(static_cast<float>(std::sin(point.norm())));
    }
    return Scan(cloud, {0});
  };
  const Scan target = scan_of(set.clouds[0]), source = scan_of(set.clouds[1]);
  const Scan target_features(Features{set.clouds[0], set.clouds[0]}, {0});
  const Scan source_features(Features{set.clouds[1], set.clouds[1]}, {0});
  for (const MethodEntry& entry : method_table()) {
    options.method = entry.method;
    const std::string name(entry.name);
    if (entry.family == MethodFamily::continuous_time) {
      const Pose end = T * fixtures::nudge(0, 0, 0.2, 0.05, 0, 0);
      const auto cost = make_sweep_cost(target, source, options);
      add_pass(fmt::format("{}:{}", name, entry_of(entry.base_method).name), cost->size(),
               [=] { return cost->linearize(T, end); });
    } else if (entry.family != MethodFamily::geometric) {
      const auto cost = entry.family == MethodFamily::loam ? make_cost(target_features, source_features, options)
                                                           : make_cost(target, source, options);
      add_pass(name + ":gicp", cost->size(), [=] { return cost->linearize(T); });
    }
  }
}

void run() {
  const bool real = std::filesystem::exists(fixtures::real_data());
  const fixtures::ScanSet set = real ? fixtures::real_set("multi/kitti07") : fixtures::simulated_set();
  benchmark::AddCustomContext("scans", set.name);
  const Scan target(set.clouds[0], {0}), source(set.clouds[1], {0});
  const Pose T = set.T_target_source(0, 1);
  CostOptions options;
  options.max_distance = 1;
  options.resolution = 1;
  for (const Method method : {Method::icp, Method::plane, Method::gicp, Method::vgicp}) {
    options.method = method;
    add_cost(std::string(entry_of(method).name), target, source, T, options);
  }
  options.method = Method::ndt;
  options.ndt.hessian = NdtHessian::gauss_newton;
  for (const auto& [name, search] :
       {std::pair{"ndt-1", NdtSearch::direct1}, {"ndt-7", NdtSearch::direct7}, {"ndt-27", NdtSearch::direct27}}) {
    options.ndt.search = search;
    add_cost(name, target, source, T, options);
  }
  add_families(set, options);
  RatioReporter reporter(hwy::TargetName(fixtures::instruction_sets().front()));
  benchmark::RunSpecifiedBenchmarks(&reporter);
}

}  // namespace
}  // namespace scanfactor::passes

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  scanfactor::with_threads(1, [] { scanfactor::passes::run(); });
  return 0;
}
