#include "cost/lidar/make_cost.hpp"

#include <fmt/core.h>

#include "cost/adjusted_cost.hpp"
#include "cost/lidar/method_table.hpp"
#include "cost/lidar/point_terms.hpp"

namespace scanfactor {
namespace {

class LoamCost final : public Cost {
 public:
  LoamCost(std::shared_ptr<const Cost> edges, std::shared_ptr<const Cost> planes)
      : edges_(std::move(edges)), planes_(std::move(planes)) {}

  std::size_t size() const override { return edges_->size() + planes_->size(); }
  std::string name() const override { return std::string(entry_of(Method::loam).name); }

 private:
  /// The matches are the edges', two to a point, and then the planes'.
  Linearization evaluate(const Pose& T, Matches* matches) const override {
    Matches of_edges, of_planes;
    if (matches != nullptr) {
      const std::vector<std::int32_t>& all = matches->indices;
      const auto split = all.begin() + static_cast<std::ptrdiff_t>(std::min(all.size(), 2 * padded(edges_->size())));
      of_edges = {matches->T_target_source, {all.begin(), split}};
      of_planes = {matches->T_target_source, {split, all.end()}};
    }
    const Linearization a = edges_->linearize(T, of_edges), b = planes_->linearize(T, of_planes);
    if (matches != nullptr && matches->indices.empty()) {
      *matches = std::move(of_edges);
      matches->indices.insert(matches->indices.end(), of_planes.indices.begin(), of_planes.indices.end());
    }
    return {a.H + b.H, a.g + b.g, a.cost + b.cost, a.inliers + b.inliers};
  }

  std::shared_ptr<const Cost> edges_, planes_;
};

class CostOfScans final : public AdjustedCost, public CostInputs {
 public:
  explicit CostOfScans(const CostInputs& inputs)
      : AdjustedCost(
            make_scan_cost(ScanData::of(inputs.target), ScanData::of(inputs.source), inputs.options, Frames::clouds)),
        CostInputs(inputs) {}

  void adjust(const Pose& /*T_target_source*/, Linearization& /*answer*/) const override {}
};

/// LOAM's whole has two, and every other method one.
std::vector<std::shared_ptr<const ScanCost>> parts_of_cost(const std::shared_ptr<const ScanData>& target,
                                                           const std::shared_ptr<const ScanData>& source,
                                                           const CostOptions& options, Frames frames) {
  const MethodEntry& entry = entry_of(options.method);
  if (entry.family == MethodFamily::continuous_time) {
    throw std::invalid_argument(fmt::format("method {} is a cost of two poses: use make_sweep_cost", entry.name));
  }
  if (entry.family != MethodFamily::loam) return {std::make_shared<ScanCost>(target, source, options, frames)};

  if (!target->edges() || !source->edges()) {
    throw MissingField(fmt::format("method {} needs features: make both scans from extract_features()", entry.name));
  }
  std::vector<std::shared_ptr<const ScanCost>> parts;
  const auto add = [&](Method method, const auto& features) {
    CostOptions chosen = options;
    chosen.method = method;
    parts.push_back(std::make_shared<ScanCost>(((*target).*features)(), ((*source).*features)(), chosen, frames));
  };
  if (options.method != Method::loam_plane) add(Method::loam_edge, &ScanData::edges);
  if (options.method != Method::loam_edge) add(Method::loam_plane, &ScanData::planes);
  return parts;
}

}  // namespace

std::shared_ptr<const Cost> make_scan_cost(const std::shared_ptr<const ScanData>& target,
                                           const std::shared_ptr<const ScanData>& source, const CostOptions& options,
                                           Frames frames) {
  const auto parts = parts_of_cost(target, source, options, frames);
  if (parts.size() == 1) return parts[0];
  return std::make_shared<LoamCost>(parts[0], parts[1]);
}

std::shared_ptr<const Cost> make_cost(const Scan& target, const Scan& source, const CostOptions& options) {
  return std::make_shared<CostOfScans>(CostInputs{target, source, options});
}

std::vector<Correspondence> correspondences_at(const Cost& cost, const Pose& T_target_source, const Pose& matched_at) {
  const CostInputs& inputs = inputs_of(cost);
  CostOptions on_cpu = inputs.options;
  on_cpu.device.reset();
  std::vector<Correspondence> all;
  for (const auto& part :
       parts_of_cost(ScanData::of(inputs.target), ScanData::of(inputs.source), on_cpu, Frames::clouds)) {
    const std::vector<Correspondence> some = part->correspondences(T_target_source, matched_at);
    all.insert(all.end(), some.begin(), some.end());
  }
  return all;
}

std::vector<Correspondence> correspondences_of(const Cost& cost, const Pose& T_target_source) {
  return correspondences_at(cost, T_target_source, T_target_source);
}

}  // namespace scanfactor
