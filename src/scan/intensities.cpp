#include "scan/intensities.hpp"

#include <algorithm>
#include <stdexcept>

#include "common/median.hpp"
#include "common/simd/convert.hpp"
#include "index/gradients.hpp"
#include "scan/scan_data.hpp"

namespace scanfactor {

Intensities::Intensities(const Cloud& cloud, const ScanData& scan) {
  // Many files carry an intensity field that they never filled.
  const std::vector<float>& intensities = cloud.intensities;
  const bool blank =
      std::adjacent_find(intensities.begin(), intensities.end(), std::not_equal_to<>()) == intensities.end();
  kind = !cloud.colors.empty() && blank ? Kind::color : intensities.empty() ? Kind::none : Kind::intensity;
  if (kind == Kind::none) return;
  const Eigen::Vector3f luma(0.299F, 0.587F, 0.114F);
  values.resize(scan.tree().slots());
  for (std::size_t i = 0; i < scan.size(); ++i) {
    const float value =
        kind == Kind::color ? luma.dot(cloud.colors[scan.cloud_index(i)]) : intensities[scan.cloud_index(i)];
    values[i] = std::abs(value) < 1e15F ? value : 0;
  }
}

IntensityGradients::IntensityGradients(const ScanData& scan, std::size_t neighbors)
    : rows(fit_gradients(scan.tree(), scan.normals(), scan.intensities().values, neighbors)) {
  if (scan.size() == 0) return;
  std::vector<double> steepness(scan.size());
  for (std::size_t i = 0; i < scan.size(); ++i) steepness[i] = to_vector(rows[i]).squaredNorm();
  // A reflector would otherwise make all paint look faint.
  const double usual = quantile(steepness, 0.9), steepest = usual > 0 ? 100 * usual : HUGE_VAL;
  double squares = 0, weights = 0;
  for (std::size_t i = 0; i < scan.size(); ++i) {
    const double weight = scan.normals()[i].w;
    squares += weight * std::min(steepness[i], steepest);
    weights += weight;
  }
  if (squares > 0) length_of_unit = std::sqrt(weights / squares);
}

void require_intensities(const ScanData& scan, const std::string& name) {
  if (scan.intensities().kind == Intensities::Kind::none) {
    throw MissingField("the colour methods need intensities or colors, and " + name + " has neither");
  }
}

void require_comparable_intensities(const ScanData& target, const ScanData& source) {
  require_intensities(target, "the target");
  require_intensities(source, "the source");
  if (target.intensities().kind != source.intensities().kind) {
    throw MissingField("one cloud has intensities and the other only colors, which cannot be compared");
  }
}

}  // namespace scanfactor
