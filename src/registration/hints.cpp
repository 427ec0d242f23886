// Mistakes in options and inputs that are no error, but explain a result that the user did not expect.
#include <fmt/core.h>

#include "common/median.hpp"
#include "cost/lidar/method_table.hpp"
#include "scanfactor/text.hpp"

namespace scanfactor {
namespace {

/// Two views of one scene differ by less, and the usual scales (1, 100, 255, 65535) by more.
constexpr double ratio_of_other_scale = 2.2;

/// Nine in ten are darker. Reflectors and unfilled values move it little. Colours always run from 0 to 1.
double bright_intensity_of(const Cloud& cloud) {
  std::vector<double> values;
  for (std::size_t i = 0; i < cloud.intensities.size(); i += 1 + cloud.size() / 4096) {
    if (std::isfinite(cloud.intensities[i])) values.push_back(std::abs(cloud.intensities[i]));
  }
  return values.empty() ? 0 : quantile(std::move(values), 0.9);
}

}  // namespace

std::vector<std::string> ignored_options(const RegistrationOptions& options) {
  const RegistrationOptions usual;
  const CostOptions& cost = options.cost;
  const MethodEntry& entry = entry_of(cost.method);
  const bool is_ndt = cost.method == Method::ndt, has_voxels = is_ndt || cost.method == Method::vgicp;
  const bool is_newton = is_ndt && cost.ndt.hessian != NdtHessian::gauss_newton,
             is_loam = entry.family == MethodFamily::loam;

  std::vector<std::string> names;
  const auto of = [&names](const auto& given, const auto& defaults) {
    return [&](const char* name, auto member, bool is_used) {
      if (!is_used && given.*member != defaults.*member) names.emplace_back(name);
    };
  };
  const auto of_cost = of(cost, usual.cost);
  of_cost("max_distance", &CostOptions::max_distance, !has_voxels);
  of_cost("resolution", &CostOptions::resolution, has_voxels);
  of_cost("kernel_scale", &CostOptions::kernel_scale, cost.kernel.value_or(entry.kernel) != RobustKernel::none);
  of_cost("elementwise", &CostOptions::elementwise, cost.method == Method::plane || cost.method == Method::ct_icp);
  of_cost("validate_scan_lines", &CostOptions::validate_scan_lines, is_loam);
  of_cost("photometric_weight", &CostOptions::photometric_weight, entry.family == MethodFamily::color);
  of_cost("skip_threshold", &CostOptions::skip_threshold, cost.device.has_value());
  const auto of_ndt = of(cost.ndt, usual.cost.ndt);
  of_ndt("search", &NdtOptions::search, is_ndt);
  of_ndt("outlier_ratio", &NdtOptions::outlier_ratio, is_ndt);
  of_ndt("regularization", &NdtOptions::regularization, is_ndt);
  of_ndt("covariance", &NdtOptions::covariance, is_ndt);
  of_ndt("hessian", &NdtOptions::hessian, is_ndt);
  of_ndt("magnusson_constants", &NdtOptions::magnusson_constants, is_ndt);
  of_ndt("residual_guard", &NdtOptions::residual_guard, is_newton);
  of_ndt("eigenvalue_guard", &NdtOptions::eigenvalue_guard, is_newton);
  of_ndt("residual_threshold", &NdtOptions::residual_threshold, is_newton && cost.ndt.residual_guard);
  const auto of_features = of(options.features, usual.features);
  of_features("edge_curvature", &FeatureOptions::edge_curvature, is_loam);
  of_features("plane_curvature", &FeatureOptions::plane_curvature, is_loam);
  of_features("sectors", &FeatureOptions::sectors, is_loam);
  of_features("edges_per_sector", &FeatureOptions::edges_per_sector, is_loam);
  return names;
}

std::optional<std::string> describe_intensity_mismatch(const Cloud& target, const Cloud& source) {
  const double a = bright_intensity_of(target), b = bright_intensity_of(source);
  if (std::min(a, b) == 0 || std::max(a, b) < ratio_of_other_scale * std::min(a, b)) return std::nullopt;
  return fmt::format(
      "their intensities seem to be on different scales, mostly under {:.3g} and {:.3g}: bring them to one", a, b);
}

}  // namespace scanfactor
