#include "scan/shading.hpp"

#include <algorithm>
#include <stdexcept>

#include "index/gradients.hpp"
#include "scan/scan_data.hpp"
#include "simd/convert.hpp"
#include "support/median.hpp"

namespace scanfactor {

Shades::Shades(const Cloud& cloud, const ScanData& scan) {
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

ShadeGradients::ShadeGradients(const ScanData& scan, std::size_t neighbors)
    : rows(fit_gradients(scan.tree(), scan.normals(), scan.shades().values, neighbors)) {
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

void require_shades(const ScanData& target, const ScanData& source) {
  for (const auto& [scan, name] : {std::pair{&target, "target"}, {&source, "source"}}) {
    if (scan->shades().kind == Shades::Kind::none) {
      throw MissingField(std::string("the colour methods need intensities or colors, and the ") + name +
                         " has neither");
    }
  }
  if (target.shades().kind != source.shades().kind) {
    throw MissingField("one cloud is shaded by its intensities and the other by its colors, which cannot be compared");
  }
}

}  // namespace scanfactor
