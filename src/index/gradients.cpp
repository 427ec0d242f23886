#include "index/gradients.hpp"

#include "common/parallel.hpp"

#define HWY_TARGET_INCLUDE "index/gradients.cpp"
#include <hwy/foreach_target.h>

#include "index/neighborhood-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {
namespace {

void fit_gradients_in_block(const KdTree& tree, const Row* normals, const float* values, std::size_t neighbors,
                            std::size_t begin, std::size_t end, Row* gradients) {
  Neighborhoods neighborhoods(tree, neighbors);
  for (std::size_t i = begin; i < end; i += lanes) {
    const Vec3 n = fetch(normals, InOrder{i}).xyz;
    const Floats own = hn::LoadU(floats, values + i);
    Sym3 squares = scaled_identity(all(1e-30F));
    Vec3 rises = all(Row{});
    neighborhoods.for_each_neighbor(points_from(i, tree).lane, [&](auto indices, const Vec3& offset) HWY_ATTR {
      float theirs[lanes];
      for (std::size_t lane = 0; lane < lanes; ++lane) theirs[lane] = values[indices[lane]];
      const Vec3 along = offset - dot(n, offset) * n;
      squares = squares + outer(along, along);
      rises = rises + (hn::LoadU(floats, theirs) - own) * along;
    });
    // Nothing is known along the normal, or across neighbours that lie on a line; the added terms make that zero.
    const Floats unit = all(1) / squares.trace();
    store({inverse(unit * squares + outer(n, n) + scaled_identity(all(0.003F))) * (unit * rises), own}, gradients + i);
  }
}

}  // namespace
}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanfactor {

HWY_EXPORT(fit_gradients_in_block);

std::vector<Row> fit_gradients(const KdTree& tree, const std::vector<Row>& normals, const std::vector<float>& values,
                               std::size_t neighbors) {
  std::vector<Row> gradients(tree.slots());
  parallel_for_blocks(padded(tree.size()), 256, [&](std::size_t begin, std::size_t end) {
    HWY_DYNAMIC_DISPATCH(fit_gradients_in_block)
    (tree, normals.data(), values.data(), neighbors, begin, end, gradients.data());
  });
  return gradients;
}

}  // namespace scanfactor
#endif
