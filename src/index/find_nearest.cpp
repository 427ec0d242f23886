#include "common/parallel.hpp"
#include "index/kd_tree.hpp"

#define HWY_TARGET_INCLUDE "index/find_nearest.cpp"
#include <hwy/foreach_target.h>

#include "index/search-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {
namespace {

void find_nearest_in_block(const KdTree& tree, const Columns& queries, const Motion& T, float max_distance,
                           std::size_t begin, std::size_t end, std::int32_t* found) {
  for (std::size_t i = begin; i < end; i += lanes) {
    hn::StoreU(nearest(tree, rotation_of(T) * load(queries, i) + translation_of(T), max_distance), ints, found + i);
  }
}

}  // namespace
}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanfactor {

HWY_EXPORT(find_nearest_in_block);

std::vector<std::int32_t> find_nearest(const KdTree& tree, const Columns& queries, const Motion& T,
                                       float max_distance) {
  std::vector<std::int32_t> found(queries.x.size());
  parallel_for_blocks(found.size(), 256, [&](std::size_t begin, std::size_t end) {
    HWY_DYNAMIC_DISPATCH(find_nearest_in_block)(tree, queries, T, max_distance, begin, end, found.data());
  });
  return found;
}

}  // namespace scanfactor
#endif
