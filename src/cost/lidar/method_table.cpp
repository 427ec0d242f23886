#include "cost/lidar/method_table.hpp"

#include "common/require.hpp"

namespace scanfactor {

const std::vector<MethodEntry>& method_table() {
  // A narrower kernel is more precise and converges from less far. ICP's residual includes the spacing of the points,
  // and an NDT voxel must hold enough of them for a covariance, so those two are wider.
  constexpr RobustKernel robust = RobustKernel::geman_mcclure;
  static const std::vector<MethodEntry> table = {
      {Method::icp, "icp", make_icp_kernel, robust, 1, 2},
      {Method::plane, "plane", make_plane_kernel, robust, 0.35, 2},
      {Method::gicp, "gicp", make_gicp_kernel, robust, 0.35, 2},
      {Method::vgicp, "vgicp", make_vgicp_kernel, robust, 0.35, 2},
      {Method::ndt, "ndt", make_ndt_kernel, RobustKernel::none, 0.35, 4},
      {Method::loam, "loam", nullptr, robust, 0.35, 2, MethodFamily::loam, Method::plane},
      {Method::loam_edge, "loam-edge", make_loam_kernel, robust, 0.35, 2, MethodFamily::loam, Method::plane},
      {Method::loam_plane, "loam-plane", make_loam_kernel, robust, 0.35, 2, MethodFamily::loam, Method::plane},
      {Method::color, "color", make_color_kernel, robust, 0.35, 2, MethodFamily::color, Method::plane},
      {Method::color_icp, "color-icp", make_color_kernel, robust, 0.35, 2, MethodFamily::color, Method::plane},
      {Method::color_gicp, "color-gicp", make_color_kernel, robust, 0.35, 2, MethodFamily::color, Method::gicp},
      {Method::ct_icp, "ct-icp", nullptr, robust, 0.35, 2, MethodFamily::continuous_time, Method::plane},
      {Method::ct_gicp, "ct-gicp", nullptr, robust, 0.35, 2, MethodFamily::continuous_time, Method::gicp},
  };
  return table;
}

const MethodEntry& entry_of(Method method) {
  for (const MethodEntry& entry : method_table()) {
    if (entry.method == method) return entry;
  }
  throw std::invalid_argument("method is not one of the Method values");
}

MethodFamily family_of(Method method) { return entry_of(method).family; }

void check(const CostOptions& options) {
  const auto require_length = [](const char* name, const std::optional<double>& length) {
    if (length) require_within(name, *length, 1e-12, 1e15);
  };
  require_length("max_distance", options.max_distance);
  require_length("resolution", options.resolution);
  require_length("kernel_scale", options.kernel_scale);
  require_within("photometric_weight", options.photometric_weight, 0, 1);
  const NdtOptions& ndt = options.ndt;
  require_option(ndt.outlier_ratio > 0 && ndt.outlier_ratio < 1, "outlier_ratio", ndt.outlier_ratio, "between 0 and 1");
  require_within("regularization", ndt.regularization, 1e-6, 1);
  require_not_negative("residual_threshold", ndt.residual_threshold);
  require_within("skip_threshold", options.skip_threshold, 0, 0.5);
  if (options.device && !runs_on_device(options.method)) {
    throw std::invalid_argument(
        fmt::format("method {} does not run on a device: use vgicp or ndt, or the CPU", entry_of(options.method).name));
  }
}

CostOptions with_defaults(CostOptions options, double spacing) {
  check(options);
  const MethodEntry& entry = entry_of(options.method);
  options.max_distance = options.max_distance.value_or(3 * spacing);
  options.resolution = options.resolution.value_or(entry.resolution * spacing);
  options.kernel = options.kernel.value_or(entry.kernel);
  options.kernel_scale = options.kernel_scale.value_or(entry.kernel_scale * spacing);
  return options;
}

}  // namespace scanfactor
