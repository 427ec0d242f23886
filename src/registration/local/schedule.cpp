#include "registration/local/schedule.hpp"

#include <algorithm>

#include "common/parallel.hpp"
#include "common/require.hpp"
#include "cost/adjusted_cost.hpp"
#include "cost/lidar/make_cost.hpp"
#include "registration/local/solver.hpp"

namespace scanfactor {
namespace {

/// About 16 of them tell the scale as well as all would.
template <class Input, class ScaleOf>
NaturalScale middle_scale(const std::vector<const Input*>& inputs, const ScaleOf& scale_of) {
  const std::size_t stride = 1 + inputs.size() / 16;
  std::vector<NaturalScale> scales((inputs.size() + stride - 1) / stride);
  parallel_for(scales.size(), [&](std::size_t i) { scales[i] = scale_of(*inputs[i * stride]); });
  std::sort(scales.begin(), scales.end(), [](const auto& a, const auto& b) { return a.voxel_size < b.voxel_size; });
  return scales[(scales.size() - 1) / 2];
}

/// A sample of the finest level meets the coarse levels' nearest points. It lies anywhere between them, so only the
/// distance across their surface means anything; and a voxel would ask for the normals of all of its points.
CostOptions for_coarse_sample(CostOptions options) {
  if (options.method == Method::icp) {
    options.method = Method::plane;
    *options.kernel_scale *= entry_of(Method::plane).kernel_scale / entry_of(Method::icp).kernel_scale;
  } else if (options.method == Method::vgicp) {
    options.method = Method::gicp;
    options.max_distance = 1.5 * *options.resolution;
    options.device.reset();
  }
  return options;
}

class ScaledCost final : public AdjustedCost {
 public:
  ScaledCost(std::shared_ptr<const Cost> cost, double factor) : AdjustedCost(std::move(cost)), factor_(factor) {}

  void adjust(const Pose& /*T_target_source*/, Linearization& sum) const override {
    sum.H *= factor_, sum.g *= factor_, sum.cost *= factor_;
  }

 private:
  double factor_;
};

}  // namespace

void RegistrationOptions::validate() const {
  check(scan);
  check(cost);
  check(solver);
  require_not_negative("sample_size", sample_size.value_or(0));
  if (levels) require_within("levels", *levels, 1, Pyramid::most_levels);
}

Schedule::Schedule(const std::vector<const Cloud*>& clouds, const RegistrationOptions& options) {
  const NaturalScale natural = middle_scale(clouds, natural_scale);
  settle(options.scan.voxel_size > 0 ? *options.scan.voxel_size : natural.voxel_size, natural, options);
  recipe_.keeps_every_point = options.scan.voxel_size == 0;
  if (finest_.method == Method::ndt && finest_.ndt.covariance == NdtCovariance::spread && !recipe_.keeps_every_point) {
    require_option(*finest_.resolution > spacing(0), "resolution", *finest_.resolution,
                   fmt::format("above the voxel size, {:g}, for a cell of ndt to hold several points", spacing(0)));
  }
}

Schedule::Schedule(const std::vector<const Scan*>& scans, const RegistrationOptions& options) {
  const NaturalScale natural = middle_scale(
      scans, [](const Scan& scan) { return scan.size() > 0 ? Pyramid::of(scan).natural() : NaturalScale(); });
  double spacing = 0;
  for (const Scan* scan : scans) spacing = std::max(spacing, scan->spacing());
  settle(spacing, natural, options);
}

void Schedule::settle(double spacing, const NaturalScale& natural, const RegistrationOptions& options) {
  const double doublings = std::round(std::log2(natural.coarsest_voxel_size / spacing));
  natural_spacing_ = natural.voxel_size;
  recipe_.spacing = spacing;
  recipe_.levels =
      options.levels.value_or(static_cast<int>(std::clamp(1 + doublings, 1.0, double{Pyramid::most_levels})));
  recipe_.sample_size = options.sample_size;
  recipe_.neighbors = options.scan.neighbors;
  recipe_.features = options.features;
  if (!options.features.voxel_size) recipe_.features->voxel_size = spacing;
  finest_ = with_defaults(options.cost, spacing);
  solver_ = with_usual_matches(options.solver, spacing);
}

Pyramid::Recipe Schedule::recipe() const {
  Pyramid::Recipe recipe = recipe_;
  recipe.fields = {family() == MethodFamily::color, family() == MethodFamily::continuous_time, false};
  if (family() != MethodFamily::loam) recipe.features.reset();
  return recipe;
}

CostOptions Schedule::cost_options(int level) const {
  CostOptions options = finest_;
  for (auto* length : {&options.max_distance, &options.resolution, &options.kernel_scale})
    *length = std::ldexp(**length, level);
  if (level > 0) {
    if (family() == MethodFamily::loam || options.method == Method::color)
      options.method = entry_of(options.method).base_method;
    // Narrow kernels and thin Gaussians are precise, but reach nowhere.
    *options.kernel_scale *= 3;
    options.ndt.regularization = std::max(options.ndt.regularization, std::min(0.1, 0.01 * std::pow(3, level - 1)));
  }
  return options;
}

Schedule Schedule::with_base_method() const {
  Schedule rigid = *this;
  rigid.finest_.method = entry_of(finest_.method).base_method;
  return rigid;
}

Scale Schedule::scale() const {
  return {recipe_.keeps_every_point ? 0 : spacing(0), *finest_.max_distance, *finest_.resolution, *finest_.kernel_scale,
          levels()};
}

std::shared_ptr<const Cost> make_cost(const Pyramid& target, const Pyramid& source, const Schedule& schedule, int level,
                                      std::size_t grown_size) {
  std::shared_ptr<const ScanData> fixed, sample;
  parallel_for(2, [&](std::size_t side) {
    side == 0 ? fixed = target.level(level) : sample = source.sample(level, grown_size);
  });
  const CostOptions options = schedule.cost_options(level);
  auto cost = make_scan_cost(
      fixed, sample, level > 0 && sample->share_of_scan() < 1 ? for_coarse_sample(options) : options, Frames::origins);
  if (sample->share_of_scan() == 1) return cost;
  return std::make_shared<ScaledCost>(std::move(cost), 1 / sample->share_of_scan());
}

}  // namespace scanfactor
