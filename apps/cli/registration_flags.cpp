#include "cli/registration_flags.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "cli/output.hpp"

namespace scanfactor::cli {
namespace {

void declare_cost_flags(Flags& flags, CostOptions& cost) {
  flags.option("--max-distance", cost.max_distance,
               "A point with no neighbour this near has no match; not for vgicp and ndt (default: 3 voxels)");
  flags.option("--resolution", cost.resolution, "Cell size of the map (default: 2 voxels for vgicp, 4 for ndt)");
  flags.choice("--kernel", cost.kernel, words_for<RobustKernel>(),
               "Robust kernel (default: geman-mcclure; none for ndt)");
  flags.option("--kernel-scale", cost.kernel_scale, "Distance at which the kernel sets in (default: from the voxel)");
  flags.flag("--elementwise", cost.elementwise, "The element-wise form of point to plane");
}

void declare_family_flags(Flags& flags, RegistrationOptions& options) {
  flags.option("--photometric-weight", options.cost.photometric_weight,
               "The weight of colour against geometry, from 0 to 1");
  flags.flag("--validate-scan-lines", options.cost.validate_scan_lines, "Reject a LOAM match that lies on one ring");
  flags.option("--edge-curvature", options.features.edge_curvature, "An edge has more; a right angle has 0.7");
  flags.option("--plane-curvature", options.features.plane_curvature, "A plane has less");
  flags.option("--sectors", options.features.sectors, "Parts of a ring over which edges are spread");
  flags.option("--edges-per-sector", options.features.edges_per_sector, "The most that each gives");
}

void declare_ndt_flags(Flags& flags, NdtOptions& ndt) {
  flags.choice("--search", ndt.search, words_for<NdtSearch>(), "Cells searched for each point");
  flags.option("--outlier-ratio", ndt.outlier_ratio, "Expected share of outliers");
  flags.option("--regularization", ndt.regularization, "A cell's variances are raised to this share of its largest");
  flags.choice("--covariance", ndt.covariance, words_for<NdtCovariance>(),
               "The spread of a cell's points, or the mean of their own covariances");
  flags.choice("--hessian", ndt.hessian, words_for<NdtHessian>(), "Terms of the Hessian");
  flags.option("--residual-threshold", ndt.residual_threshold, "Use a point's Newton term while d2 m is at most this");
  flags.flag("--magnusson-constants", ndt.magnusson_constants, "Put the cell's volume into the score, as PCL does");
}

void declare_solver_flags(Flags& flags, SolverOptions& solver) {
  flags.option("--max-iterations", solver.max_iterations, "At each level");
  flags.option("--tolerance", solver.tolerance, "Stop at a step under this share of the scan's radius");
  flags.option("--rotation-tolerance", solver.matches.rotation_tolerance, "Keep matches within this many radians...");
  flags.option("--translation-tolerance", solver.matches.translation_tolerance,
               "...and this distance (default: 0.001 and 0.03 voxels)");
  flags.flag("--hold-through-trials,!--no-hold-through-trials", solver.matches.hold_through_trials,
             "Keep matches while dampings are tried (default: yes)");
}

void print_iteration(const Iteration& iteration) {
  fmt::print(stderr, "level {}  linearizations {:3}  trials {:3}  match updates {:3}  cost {:<12.6g} damping {:.0e}\n",
             iteration.level, iteration.counts.linearizations, iteration.counts.trials, iteration.counts.match_updates,
             iteration.cost, iteration.damping);
}

}  // namespace

void RegistrationFlags::declare_method(Flags& flags) {
  flags.choice("--method", options_.cost.method, words_for<Method>(), "The matching cost");
}

void RegistrationFlags::declare_tuning(Flags& flags) {
  flags.option("--threads", options_.threads, "0 uses every core; the result is the same");
  flags.flag("-v,--verbose", verbose_, "Print each iteration");
  flags.heading("Scale (lengths are for the finest level)");
  flags.option("--voxel,--voxel-size", options_.scan.voxel_size,
               "Thin to this size; 0 keeps every point (default: from the data)");
  flags.option("--levels", options_.levels, "Scales from coarse to fine (default: from the data)");
  flags.option("--neighbors", options_.scan.neighbors, "Points to which a normal is fitted");
  flags.heading("Cost");
  declare_cost_flags(flags, options_.cost);
  flags.heading("NDT");
  declare_ndt_flags(flags, options_.cost.ndt);
  flags.flag("--no-residual-guard", no_residual_guard_, "Use the Newton term of every point");
  flags.flag("--no-eigenvalue-guard", no_eigenvalue_guard_, "Allow an indefinite Hessian");
  flags.heading("Colour and LOAM");
  declare_family_flags(flags, options_);
  flags.heading("Solver");
  declare_solver_flags(flags, options_.solver);
  flags.heading("Device (for vgicp and ndt)");
  declare_device_flags(flags);
}

void RegistrationFlags::declare_device_flags(Flags& flags) {
  const Words<std::optional<DeviceKind>> kinds = {
      {"cpu", std::nullopt}, {"opencl", DeviceKind::opencl}, {"cuda", DeviceKind::cuda}};
  flags.choice("--device", device_kind_, kinds, "Where the costs are evaluated");
  flags.option("--device-index", device_index_, "Which device of that kind; GPUs come first");
  flags.option("--device-memory", device_megabytes_, "The most to take on it, in MB (default: what it allows)");
  flags.option("--skip-threshold", options_.cost.skip_threshold,
               "Skip points far from the map until they move by this share of a cell");
}

std::optional<Device> RegistrationFlags::opened_device() const {
  require_flag(device_index_ >= 0, "--device-index", device_index_, "0 or more");
  if (device_megabytes_) {
    require_flag(*device_megabytes_ >= 0.001 && *device_megabytes_ <= 1e9, "--device-memory", *device_megabytes_,
                 "from 0.001 to 1e9");
  }
  if (!device_kind_) return std::nullopt;
  return Device(*device_kind_, {device_index_, static_cast<std::size_t>(device_megabytes_.value_or(0) * 1e6)});
}

void RegistrationFlags::finish() {
  options_.cost.ndt.residual_guard = !no_residual_guard_;
  options_.cost.ndt.eigenvalue_guard = !no_eigenvalue_guard_;
  if (verbose_) options_.solver.on_iteration = print_iteration;
  options_.validate();
  options_.cost.device = opened_device();
}

void RegistrationFlags::warn_of_ignored_flags(const std::vector<Method>& methods) const {
  RegistrationOptions options = options_;
  std::map<std::string, std::size_t> ignoring;
  for (const Method method : methods) {
    options.cost.method = method;
    for (const std::string& name : ignored_options(options)) ++ignoring[name];
  }
  for (const auto& [name, count] : ignoring) {
    if (count < methods.size()) continue;
    std::string flag = name.find("_guard") == std::string::npos ? name : "no-" + name;
    std::replace(flag.begin(), flag.end(), '_', '-');
    warn(fmt::format("--{} has no effect with {} and the other flags given", flag,
                     methods.size() == 1 ? fmt::format("--method {}", to_string(methods[0])) : "these methods"));
  }
}

void SearchFlags::declare(Flags& flags, const std::string& help) {
  flags.flag("--global", wanted, help);
  flags.flag("--upright", upright, "With --global: z is up in every cloud, so search only yaw and position");
}

void SearchFlags::check(const std::string& initial, bool needs_either) const {
  if (upright && !wanted) throw std::invalid_argument("--upright needs --global");
  if (wanted && !initial.empty()) throw std::invalid_argument("give --initial or --global, not both");
  if (needs_either && !wanted && initial.empty())
    throw std::invalid_argument("--initial is required, or --global to search");
}

void declare_graph_flags(Flags& flags, RefineOptions& options) {
  flags.choice("--optimizer", options.optimizer, words_for<Optimizer>(), "All poses at once, or one scan at a time");
  flags.option("--window", options.window, "Match each scan with at most this many before it; 0 sets no limit");
  flags.option("--min-overlap", options.min_overlap, "Match two scans if this share of either lies near the other");
}

}  // namespace scanfactor::cli
