#include "options.hpp"

#include <fmt/format.h>
#include <nanobind/stl/string.h>

#include <algorithm>

#include "scanfactor/text.hpp"

namespace scanfactor::python {
namespace {

namespace nb = nanobind;

template <class T>
T meaning_of(const char* name, const std::string& word, const Words<T>& words) {
  // C++ spells with underscores what the flags spell with hyphens, and both are taken.
  std::string hyphenated = word;
  std::replace(hyphenated.begin(), hyphenated.end(), '_', '-');
  std::vector<std::string> spellings;
  for (const auto& [spelling, meaning] : words) {
    if (spelling == hyphenated) return meaning;
    spellings.push_back(spelling);
  }
  throw std::invalid_argument(fmt::format("{} must be one of {}, not '{}'", name, fmt::join(spellings, ", "), word));
}

class Keywords {
 public:
  explicit Keywords(const nb::dict& given) : left_(nb::cast<nb::dict>(given.attr("copy")())) {}

  void take(const char* name, bool& value) { take_as<bool>(name, value, "True or False"); }
  void take(const char* name, int& value) { take_as<int>(name, value, "a 32-bit integer"); }
  void take(const char* name, double& value) { take_as<double>(name, value, "a number"); }
  void take(const char* name, std::string& value) { take_as<std::string>(name, value, "a string"); }
  void take(const char* name, std::optional<int>& value) { take_as<int>(name, value, "a 32-bit integer"); }
  void take(const char* name, std::optional<double>& value) { take_as<double>(name, value, "a number"); }

  template <class T, class Meaning>
  void take(const char* name, T& value, const Words<Meaning>& words) {
    std::optional<std::string> word;
    take_as<std::string>(name, word, "a string");
    if (word) value = meaning_of(name, *word, words);
  }

  void take(const char* name, std::optional<Device>& value) {
    const nb::object given = pop(name);
    if (given.is_none()) return;
    if (!nb::isinstance<Device>(given)) refuse(name, "a scanfactor.Device", given);
    value = nb::cast<Device>(given);
  }

  void take(const char* name, LockedAxes& locked) {
    const nb::object given = pop(name);
    if (given.is_none()) return;
    const char* kind = "a list of axes, such as ['z', 'roll']";
    if (nb::isinstance<nb::str>(given) || !nb::hasattr(given, "__iter__")) refuse(name, kind, given);
    for (const nb::handle axis : given) {
      if (!nb::isinstance<nb::str>(axis)) refuse(name, kind, given);
      locked.*meaning_of(name, nb::cast<std::string>(axis), words_for<bool LockedAxes::*>()) = true;
    }
  }

  void refuse_the_rest() const {
    if (left_.empty()) return;
    const auto first = nb::cast<std::string>(left_.keys()[0]);
    throw nb::type_error(fmt::format("unknown option '{}': there are {}", first, fmt::join(known_, ", ")).c_str());
  }

 private:
  nb::object pop(const char* name) {
    known_.emplace_back(name);
    return left_.attr("pop")(name, nb::none());
  }

  template <class Given, class T>
  void take_as(const char* name, T& value, const char* kind) {
    const nb::object given = pop(name);
    if (given.is_none()) return;
    Given converted{};
    if (!nb::try_cast(given, converted)) refuse(name, kind, given);
    value = converted;
  }

  [[noreturn]] static void refuse(const char* name, const char* kind, nb::handle given) {
    throw nb::type_error(fmt::format("{} must be {}, not {}", name, kind, nb::repr(given).c_str()).c_str());
  }

  nb::dict left_;
  std::vector<std::string_view> known_;
};

void fill(ReadOptions& options, Keywords& keywords) {
  keywords.take("floats_per_point", options.floats_per_point);
  keywords.take("topic", options.topic);
  keywords.take("max_megabytes", options.max_megabytes);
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
  keywords.take("search", options.search, words_for<NdtSearch>());
  keywords.take("outlier_ratio", options.outlier_ratio);
  keywords.take("regularization", options.regularization);
  keywords.take("covariance", options.covariance, words_for<NdtCovariance>());
  keywords.take("hessian", options.hessian, words_for<NdtHessian>());
  keywords.take("residual_guard", options.residual_guard);
  keywords.take("eigenvalue_guard", options.eigenvalue_guard);
  keywords.take("residual_threshold", options.residual_threshold);
  keywords.take("magnusson_constants", options.magnusson_constants);
}

void fill(CostOptions& options, Keywords& keywords) {
  keywords.take("method", options.method, words_for<Method>());
  keywords.take("max_distance", options.max_distance);
  keywords.take("resolution", options.resolution);
  keywords.take("kernel", options.kernel, words_for<RobustKernel>());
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
}

void fill(AlignOptions& options, Keywords& keywords) {
  fill(options.scan, keywords);
  fill_thresholds(options.features, keywords);
  fill(options.cost, keywords);
  fill(options.solver, keywords);
  keywords.take("levels", options.levels);
  keywords.take("threads", options.threads);
  keywords.take("lock", options.lock);
}

void fill(OdometryOptions& options, Keywords& keywords) {
  keywords.take("voxel_size", options.voxel_size);
  keywords.take("min_range", options.min_range);
  keywords.take("max_range", options.max_range);
  keywords.take("deskew", options.deskew);
  keywords.take("method", options.method, words_for<Method>());
  keywords.take("lock", options.lock);
  keywords.take("threads", options.threads);
}

void fill(LocalizerOptions& options, Keywords& keywords) {
  fill(static_cast<OdometryOptions&>(options), keywords);
  keywords.take("search_radius", options.search_radius);
  keywords.take("search_angle", options.search_angle);
  keywords.take("anywhere", options.anywhere);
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
template AlignOptions options_from(const nb::dict&);
template OdometryOptions options_from(const nb::dict&);
template LocalizerOptions options_from(const nb::dict&);

}  // namespace scanfactor::python
