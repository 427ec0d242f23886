// Writes python/scanfactor's _options.py, which tells type checkers the keywords, from the tables.
//
//     write_python_types FILE
#include <fstream>
#include <type_traits>

#include "options/tables.hpp"

namespace scanfactor::tables {
namespace {

std::string python_type(const bool* /*member*/) { return "bool"; }
std::string python_type(const double* /*member*/) { return "float"; }
std::string python_type(const std::string* /*member*/) { return "str | None"; }
std::string python_type(const Device* /*member*/) { return "Device"; }
std::string python_type(const Iteration* /*member*/) { return "Iteration"; }
std::string python_type(const LockedAxes* /*member*/) { return "Axes"; }
std::string python_type(const Pose* /*member*/) { return "ArrayLike | None"; }
std::string python_type(const Eigen::Vector3d* /*member*/) { return "ArrayLike | None"; }
std::string python_type(const Eigen::AlignedBox3d* /*member*/) { return "ArrayLike"; }

template <class T, class = std::enable_if_t<std::is_integral_v<T> || std::is_enum_v<T>>>
std::string python_type(const T* /*member*/) {
  return std::is_enum_v<T> ? "str" : "int";
}

template <class T>
std::string python_type(const std::optional<T>* /*member*/) {
  return python_type(static_cast<const T*>(nullptr)) + " | None";
}

template <class T>
std::string argument_type() {
  return std::is_same_v<T, std::string> ? "str" : python_type(static_cast<const T*>(nullptr));
}

template <class... Arguments>
std::string python_type(const std::function<void(Arguments...)>* /*member*/) {
  std::string list;
  ((list += (list.empty() ? "" : ", ") + argument_type<std::decay_t<Arguments>>()), ...);
  return "Callable[[" + list + "], object] | None";
}

struct TypedDicts {
  template <class Options>
  void add(const std::string& name) {
    text += "\n\nclass " + name + "(TypedDict, total=False):\n";
    Options options;
    list_options(options, *this);
  }

  void heading(const char* /*title*/) {}

  template <class T, class... Flag>
  void operator()(const char* name, const T& member, const Flag&... /*flag*/) {
    text += std::string("    ") + name + ": " + python_type(&member) + "\n";
  }

  std::string text =
      R"("""The keyword arguments, for type checkers. The build writes this from apps/options/tables.hpp."""

from collections.abc import Callable, Iterable
from typing import Literal, TypeAlias, TypedDict

from numpy.typing import ArrayLike

from ._handles import Device
from ._progress import Iteration

Axes: TypeAlias = Iterable[Literal["x", "y", "z", "roll", "pitch", "yaw"]]
)";
};

std::string python_module() {
  TypedDicts types;
  types.add<ReadOptions>("ReadOptions");
  types.add<ScanOptions>("ScanOptions");
  types.add<FeatureOptions>("FeatureOptions");
  types.add<CostOptions>("CostOptions");
  types.add<SolverOptions>("SolverOptions");
  types.add<MinimizeOptions>("MinimizeOptions");
  types.add<AlignOptions>("AlignOptions");
  types.add<GlobalOptions>("GlobalOptions");
  types.add<RefineOptions>("RefineOptions");
  types.add<ImuOptions>("ImuOptions");
  types.add<OdometryOptions>("OdometryOptions");
  types.add<LocalizerOptions>("LocalizerOptions");
  types.add<MapOptions>("MapOptions");
  types.add<TrackingOptions>("TrackingOptions");
  types.add<GeoreferenceOptions>("GeoreferenceOptions");
  types.add<BundleOptions>("BundleOptions");
  types.add<SimulationOptions>("SimulationOptions");
  return types.text;
}

}  // namespace
}  // namespace scanfactor::tables

int main(int argc, char** argv) {
  return argc == 2 && std::ofstream(argv[1]) << scanfactor::tables::python_module() << std::flush ? 0 : 1;
}
