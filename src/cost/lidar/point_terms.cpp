#include "cost/lidar/point_terms.hpp"

#include <stdexcept>

#include "common/simd/convert.hpp"

namespace scanfactor {

void use_matches(Matches& matches, const Pose& T_target_source, std::size_t count, const Kernel::Traits& traits,
                 Pass& pass) {
  pass.search = matches.indices.empty();
  if (pass.search) {
    matches.T_target_source = T_target_source;
    matches.indices.resize(count);
  } else {
    const auto indices = Eigen::ArrayXi::Map(matches.indices.data(), static_cast<Eigen::Index>(matches.indices.size()));
    if (matches.indices.size() != count || indices.minCoeff() < 0 || indices.maxCoeff() > traits.last_index)
      throw std::invalid_argument("the matches belong to another cost");
  }
  pass.matches = matches.indices.data();
}

std::vector<Correspondence> correspondences_from(
    const ScanData& target, const ScanData& source, const Kernel::Traits& traits,
    const std::function<void(const PointTerms&)>& run,
    const std::function<Eigen::Vector3d(std::size_t, const Eigen::Vector3d&)>& landing) {
  std::vector<float> costs(padded(source.size()));
  std::vector<std::int32_t> nearest(costs.size());
  run({costs.data(), nearest.data()});

  const std::vector<Row>& places = traits.map != nullptr ? traits.map->means : target.tree().points();
  const std::int32_t none = traits.map != nullptr ? VoxelTable::none : target.tree().none();
  std::vector<Correspondence> all(source.size());
  for (std::size_t i = 0; i < all.size(); ++i) {
    Correspondence& each = all[i];
    each.source = source.origin() + to_vector(source.tree().points()[i]);
    each.inlier = costs[i] >= 0;
    each.cost = each.inlier ? costs[i] : traits.outlier_cost;
    if (nearest[i] == none) continue;
    each.target = target.origin() + to_vector(places[nearest[i]]);
    each.residual = *each.target - landing(i, each.source);
  }
  return all;
}

}  // namespace scanfactor
