#include "options.hpp"

namespace scanfactor::python {
namespace {

class Keywords {
 public:
  explicit Keywords(const nb::dict& given) : given_(given) {}

  template <class T>
  void take(const char* name, T& value) {
    known_.emplace_back(name);
    if (const nb::object given = given_.get(name, nb::none()); !given.is_none()) value = from_python<T>(given, name);
  }

  void refuse_the_rest() const {
    for (const auto& [keyword, value] : given_) {
      const auto name = from_python<std::string>(keyword, "a keyword");
      if (std::count(known_.begin(), known_.end(), name) == 0)
        throw nb::type_error(fmt::format("unknown option '{}': there are {}", name, fmt::join(known_, ", ")).c_str());
    }
  }

 private:
  const nb::dict& given_;
  std::vector<std::string_view> known_;
};

void fill(ReadOptions& options, Keywords& keywords) {
  keywords.take("floats_per_point", options.floats_per_point);
  keywords.take("topic", options.topic);
  keywords.take("max_megabytes", options.max_megabytes);
  options.on_warning = from_python<decltype(options.on_warning)>(from_package("_files.warn"), "on_warning");
  keywords.take("on_warning", options.on_warning);
}

void fill(ScanOptions& options, Keywords& keywords) {
  keywords.take("voxel_size", options.voxel_size);
  keywords.take("neighbors", options.neighbors);
}

void fill_thresholds(FeatureOptions& options, Keywords& keywords) {
  keywords.take("edge_curvature", options.edge_curvature);
  keywords.take("plane_curvature", options.plane_curvature);
  keywords.take("sectors", options.sectors);
  keywords.take("edges_per_sector", options.edges_per_sector);
}

void fill(FeatureOptions& options, Keywords& keywords) {
  keywords.take("voxel_size", options.voxel_size);
  fill_thresholds(options, keywords);
}

void fill(NdtOptions& options, Keywords& keywords) {
  keywords.take("search", options.search);
  keywords.take("outlier_ratio", options.outlier_ratio);
  keywords.take("regularization", options.regularization);
  keywords.take("covariance", options.covariance);
  keywords.take("hessian", options.hessian);
  keywords.take("residual_guard", options.residual_guard);
  keywords.take("eigenvalue_guard", options.eigenvalue_guard);
  keywords.take("residual_threshold", options.residual_threshold);
  keywords.take("magnusson_constants", options.magnusson_constants);
}

void fill(CostOptions& options, Keywords& keywords) {
  keywords.take("method", options.method);
  keywords.take("max_distance", options.max_distance);
  keywords.take("resolution", options.resolution);
  keywords.take("kernel", options.kernel);
  keywords.take("kernel_scale", options.kernel_scale);
  keywords.take("elementwise", options.elementwise);
  keywords.take("validate_scan_lines", options.validate_scan_lines);
  keywords.take("photometric_weight", options.photometric_weight);
  fill(options.ndt, keywords);
  keywords.take("device", options.device);
  keywords.take("skip_threshold", options.skip_threshold);
}

void fill(SolverOptions& options, Keywords& keywords) {
  keywords.take("max_iterations", options.max_iterations);
  keywords.take("tolerance", options.tolerance);
  keywords.take("rotation_tolerance", options.matches.rotation_tolerance);
  keywords.take("translation_tolerance", options.matches.translation_tolerance);
  keywords.take("hold_through_trials", options.matches.hold_through_trials);
  keywords.take("on_iteration", options.on_iteration);
}

void fill(RegistrationOptions& options, Keywords& keywords) {
  fill(options.scan, keywords);
  fill_thresholds(options.features, keywords);
  fill(options.cost, keywords);
  fill(options.solver, keywords);
  keywords.take("levels", options.levels);
  keywords.take("threads", options.threads);
}

void fill(MinimizeOptions& options, Keywords& keywords) {
  fill(static_cast<SolverOptions&>(options), keywords);
  keywords.take("lock", options.lock);
}

void fill(AlignOptions& options, Keywords& keywords) {
  fill(static_cast<RegistrationOptions&>(options), keywords);
  keywords.take("lock", options.lock);
}

void fill(GlobalOptions& options, Keywords& keywords) {
  fill(static_cast<AlignOptions&>(options), keywords);
  keywords.take("upright", options.upright);
}

void fill(RefineOptions& options, Keywords& keywords) {
  fill(static_cast<RegistrationOptions&>(options), keywords);
  keywords.take("optimizer", options.optimizer);
  keywords.take("window", options.window);
  keywords.take("min_overlap", options.min_overlap);
  keywords.take("lock", options.lock);
}

void fill(ImuOptions& options, Keywords& keywords) {
  keywords.take("T_sensor_imu", options.T_sensor_imu);
  keywords.take("gyroscope_noise", options.gyroscope_noise);
  keywords.take("accelerometer_noise", options.accelerometer_noise);
  keywords.take("gyroscope_walk", options.gyroscope_walk);
  keywords.take("accelerometer_walk", options.accelerometer_walk);
}

void fill(OdometryOptions& options, Keywords& keywords) {
  keywords.take("voxel_size", options.voxel_size);
  keywords.take("min_range", options.min_range);
  keywords.take("max_range", options.max_range);
  keywords.take("deskew", options.deskew);
  keywords.take("method", options.method);
  keywords.take("lock", options.lock);
  keywords.take("threads", options.threads);
  fill(options.imu, keywords);
}

void fill(LocalizerOptions& options, Keywords& keywords) {
  fill(static_cast<OdometryOptions&>(options), keywords);
  keywords.take("search_radius", options.search_radius);
  keywords.take("search_angle", options.search_angle);
  keywords.take("anywhere", options.anywhere);
}

void fill(TrackingOptions& options, Keywords& keywords) {
  keywords.take("kernel", options.kernel);
  keywords.take("kernel_scale", options.kernel_scale);
  keywords.take("max_error", options.max_error);
  keywords.take("far_depth", options.far_depth);
}

void fill(GeoreferenceOptions& options, Keywords& keywords) {
  keywords.take("lever_arm", options.lever_arm);
  keywords.take("tilt_sigma", options.tilt_sigma);
}

void fill(BundleOptions& options, Keywords& keywords) {
  keywords.take("rotation", options.rotation);
  keywords.take("max_iterations", options.max_iterations);
  keywords.take("tolerance", options.tolerance);
  keywords.take("threads", options.threads);
  keywords.take("on_iteration", options.on_iteration);
}

void fill(SimulationOptions& options, Keywords& keywords) {
  keywords.take("scene", options.scene);
  keywords.take("scans", options.scans);
  keywords.take("rings", options.rings);
  keywords.take("columns", options.columns);
  keywords.take("range_noise", options.range_noise);
  keywords.take("step", options.step);
  keywords.take("motion_distortion", options.motion_distortion);
  keywords.take("handheld", options.handheld);
  keywords.take("seed", options.seed);
  keywords.take("threads", options.threads);
  keywords.take("flying", options.flying);
}

}  // namespace

template <class Options>
Options options_from(const nb::dict& keywords) {
  Keywords given(keywords);
  Options options;
  fill(options, given);
  given.refuse_the_rest();
  return options;
}
template ReadOptions options_from(const nb::dict&);
template ScanOptions options_from(const nb::dict&);
template FeatureOptions options_from(const nb::dict&);
template CostOptions options_from(const nb::dict&);
template MinimizeOptions options_from(const nb::dict&);
template AlignOptions options_from(const nb::dict&);
template GlobalOptions options_from(const nb::dict&);
template RefineOptions options_from(const nb::dict&);
template OdometryOptions options_from(const nb::dict&);
template LocalizerOptions options_from(const nb::dict&);
template TrackingOptions options_from(const nb::dict&);
template GeoreferenceOptions options_from(const nb::dict&);
template BundleOptions options_from(const nb::dict&);
template SimulationOptions options_from(const nb::dict&);

}  // namespace scanfactor::python
