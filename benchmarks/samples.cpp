// The error of align() on a sample of the source, beside that on all of its points, for each real scan and the next.
#include <fmt/core.h>

#include "common/se3.hpp"
#include "scanfactor/align.hpp"
#include "scanfactor/text.hpp"
#include "support/scan_sets.hpp"

namespace scanfactor::samples {
namespace {

void measure(const fixtures::ScanSet& set, Method method) {
  const std::size_t pairs = std::min<std::size_t>(set.clouds.size() - 1, 20);
  fmt::print("{:<10}{:<7}{:>6}", set.name, to_string(method), pairs);
  for (const std::optional<int> size : {std::optional(0), std::optional<int>()}) {
    AlignOptions options;
    options.cost.method = method;
    options.sample_size = size;
    double millimetres = 0, degrees = 0;
    for (std::size_t pair = 0; pair < pairs; ++pair) {
      const std::size_t i = pair * (set.clouds.size() - 1) / pairs;
      const Pose truth = set.T_target_source(i, i + 1), start = truth * fixtures::nudge(0, 0, 1, 0.24, 0.18, 0);
      const PoseGap gap = gap_between(align(set.clouds[i], set.clouds[i + 1], start, options).T_target_source, truth);
      millimetres += 1000 * gap.translation / static_cast<double>(pairs);
      degrees += gap.rotation / degree / static_cast<double>(pairs);
    }
    fmt::print("{:>12.1f}{:>9.3f}", millimetres, degrees);
  }
  fmt::print("\n");
}

}  // namespace
}  // namespace scanfactor::samples

int main() try {
  using namespace scanfactor;
  fmt::print("{:<17}{:>6}{:>12}{:>9}{:>12}{:>9}\n", "mean error", "pairs", "all, mm", "degrees", "sample, mm",
             "degrees");
  for (const char* folder : {"multi/kitti07", "multi/facade", "multi/campus", "sequences/nclt", "sequences/kaist03"}) {
    const fixtures::ScanSet set = fixtures::real_set(folder);
    for (const Method method : {Method::icp, Method::plane, Method::gicp, Method::vgicp, Method::ndt})
      samples::measure(set, method);
  }
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
