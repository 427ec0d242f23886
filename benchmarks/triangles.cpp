// The covariance on real scans, which have no exact poses. Three scans are aligned in their three pairs, and the gap
// that the triangle leaves is held against the sum of the three covariances.
//
//     triangles FOLDER ...     each with scans/ and reference.tum
#include <fmt/core.h>

#include <Eigen/Cholesky>
#include <filesystem>

#include "common/median.hpp"
#include "common/se3.hpp"
#include "scanfactor/align.hpp"
#include "scanfactor/io.hpp"
#include "scanfactor/text.hpp"

namespace scanfactor::triangles {
namespace {

constexpr std::size_t most_triangles = 40;
/// Of the length of a vector of three standard normal coordinates.
constexpr double usual_length = 1.538;

/// The first scan of each triangle and the two steps to the others.
std::vector<std::array<std::size_t, 3>> triangles_among(std::size_t scans) {
  std::vector<std::array<std::size_t, 3>> all, chosen;
  for (std::size_t first = 0; first < scans; ++first) {
    for (const auto& [a, b] : {std::pair{1, 2}, {1, 3}, {2, 4}}) {
      if (first + b < scans) all.push_back({first, first + a, first + b});
    }
  }
  for (std::size_t i = 0; i < std::min(all.size(), most_triangles); ++i)
    chosen.push_back(all[i * all.size() / std::min(all.size(), most_triangles)]);
  return chosen;
}

void measure(const std::filesystem::path& folder, Method method) {
  const ScanSequence scans(folder / "scans");
  const std::vector<Pose> poses = read_trajectory(folder / "reference.tum").poses;
  AlignOptions options;
  options.cost.method = method;
  std::vector<double> rotations, translations;
  for (const auto& [a, b, c] : triangles_among(scans.size())) {
    const auto aligned = [&](std::size_t target, std::size_t source) {
      return align(scans.read(target), scans.read(source), poses[target].inverse() * poses[source], options);
    };
    const Alignment ab = aligned(a, b), bc = aligned(b, c), ac = aligned(a, c);
    if (!ab.trusted() || !bc.trusted() || !ac.trusted()) continue;
    const Vector6 gap = se3_log(ac.T_target_source.inverse() * ab.T_target_source * bc.T_target_source);
    const Matrix6 covariance = carried(ab.covariance, bc.T_target_source.inverse()) + bc.covariance + ac.covariance;
    const auto ratio = [&](int part) {
      const Eigen::Vector3d error = gap.segment<3>(part);
      return std::sqrt(error.dot(covariance.block<3, 3>(part, part).ldlt().solve(error))) / usual_length;
    };
    rotations.push_back(ratio(0));
    translations.push_back(ratio(3));
  }
  fmt::print("{:<14}{:<7}{:>10}", folder.filename().string(), to_string(method), rotations.size());
  if (!rotations.empty())
    fmt::print("{:>10.2f}{:>13.2f}{:>17.2f}", median(rotations), median(translations), quantile(translations, 0.9));
  fmt::print("\n");
}

}  // namespace
}  // namespace scanfactor::triangles

int main(int argc, char** argv) {
  using namespace scanfactor;
  fmt::print("{:<21}{:>10}{:>10}{:>13}{:>17}\n", "median gap over deviation", "trusted", "rotation", "translation",
             "90% are under");
  for (const Method method : {Method::gicp, Method::plane, Method::vgicp}) {
    for (int i = 1; i < argc; ++i) triangles::measure(argv[i], method);
  }
  return 0;
}
