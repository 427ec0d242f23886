#include "features/nearest_descriptors.hpp"

#include <algorithm>
#include <numeric>

#include "common/parallel.hpp"

#define HWY_TARGET_INCLUDE "features/nearest_descriptors.cpp"
#include <hwy/foreach_target.h>

#include "common/simd/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {
namespace {

/// Enough sums to hide the multiplier's latency, and few enough for the registers.
constexpr std::size_t rows_at_once = 8;

float half_square(const ShapeHistogram& v) { return std::inner_product(v.begin(), v.end(), v.begin(), 0.0F) / 2; }

/// For each vector of columns, each of their coordinates and then half their squared norm.
std::vector<float> interleave(const std::vector<ShapeHistogram>& columns) {
  std::vector<float> packed(padded(columns.size()) * (descriptor_size + 1));
  for (std::size_t i = 0; i < padded(columns.size()); ++i) {
    float* lane = &packed[i / lanes * lanes * (descriptor_size + 1) + i % lanes];
    for (std::size_t k = 0; k < descriptor_size && i < columns.size(); ++k) lane[k * lanes] = columns[i][k];
    lane[descriptor_size * lanes] = i < columns.size() ? half_square(columns[i]) : 1e30F;
  }
  return packed;
}

struct Closest {
  HWY_INLINE Closest() : distance(all(1e37F)), index(all_ints(0)) {}
  HWY_INLINE Closest(Floats distances, Ints indices) : distance(distances), index(indices) {}

  Floats distance;
  Ints index;

  HWY_INLINE void offer(Floats other, Ints others) {
    index = choose(other < distance, others, index);
    distance = hn::Min(other, distance);
  }

  HWY_INLINE NearestDescriptor over_lanes() const {
    const Spilled<float> distances(distance);
    const Spilled<std::int32_t> firsts(index);
    const auto lane = std::min_element(distances.lane, distances.lane + lanes) - distances.lane;
    return {firsts.lane[lane] + static_cast<std::int32_t>(lane), 2 * distances.lane[lane]};
  }
};

/// Fills `of_rows` from `begin` to `end`, and returns each column's nearest among those rows.
HWY_FLATTEN std::vector<NearestDescriptor> compare_rows(const std::vector<ShapeHistogram>& rows,
                                                        const std::vector<float>& columns, std::size_t begin,
                                                        std::size_t end, NearestDescriptor* of_rows) {
  const std::size_t count = columns.size() / (descriptor_size + 1);
  std::vector<float> distances(count, 1e37F);
  std::vector<std::int32_t> indices(count);
  for (std::size_t first = begin; first < end; first += rows_at_once) {
    const auto row_at = [&](std::size_t r) { return std::min(first + r, end - 1); };
    ShapeHistogram own[rows_at_once];
    float squares[rows_at_once];
    for (std::size_t r = 0; r < rows_at_once; ++r) squares[r] = half_square(own[r] = rows[row_at(r)]);
    Closest of_row[rows_at_once];
    for (std::size_t column = 0; column < count; column += lanes) {
      const float* packed = &columns[column * (descriptor_size + 1)];
      Floats sums[rows_at_once];
#pragma GCC unroll 8
      for (std::size_t r = 0; r < rows_at_once; ++r)
        sums[r] = hn::LoadU(floats, packed + descriptor_size * lanes) + all(squares[r]);
      for (std::size_t k = 0; k < descriptor_size; ++k) {
        const Floats coordinates = hn::LoadU(floats, packed + k * lanes);
#pragma GCC unroll 8
        for (std::size_t r = 0; r < rows_at_once; ++r) sums[r] = hn::NegMulAdd(all(own[r][k]), coordinates, sums[r]);
      }
      Closest of_column = {hn::LoadU(floats, &distances[column]), hn::LoadU(ints, &indices[column])};
#pragma GCC unroll 8
      for (std::size_t r = 0; r < rows_at_once; ++r) {
        of_row[r].offer(sums[r], all_ints(static_cast<std::int32_t>(column)));
        of_column.offer(sums[r], all_ints(static_cast<std::int32_t>(row_at(r))));
      }
      hn::StoreU(of_column.distance, floats, &distances[column]);
      hn::StoreU(of_column.index, ints, &indices[column]);
    }
    for (std::size_t r = 0; r < rows_at_once; ++r) of_rows[row_at(r)] = of_row[r].over_lanes();
  }
  std::vector<NearestDescriptor> of_columns(count);
  for (std::size_t i = 0; i < count; ++i) of_columns[i] = {indices[i], 2 * distances[i]};
  return of_columns;
}

NearestDescriptors compare_all(const std::vector<ShapeHistogram>& rows, const std::vector<ShapeHistogram>& columns) {
  constexpr std::size_t most_parts = 16;
  const std::size_t part_size = std::max(run_size, padded(rows.size() / most_parts + 1));
  const std::vector<float> packed = interleave(columns);
  NearestDescriptors nearest = {std::vector<NearestDescriptor>(rows.size()), {}};
  std::vector<std::vector<NearestDescriptor>> parts((rows.size() + part_size - 1) / part_size);
  parallel_for_blocks(rows.size(), part_size, [&](std::size_t begin, std::size_t end) HWY_ATTR {
    parts[begin / part_size] = compare_rows(rows, packed, begin, end, nearest.of_rows.data());
  });
  nearest.of_columns = parts[0];
  nearest.of_columns.resize(columns.size());
  for (const std::vector<NearestDescriptor>& part : parts) {
    for (std::size_t i = 0; i < columns.size(); ++i) {
      if (part[i].squared_distance < nearest.of_columns[i].squared_distance) nearest.of_columns[i] = part[i];
    }
  }
  return nearest;
}

}  // namespace
}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanfactor {

HWY_EXPORT(compare_all);

NearestDescriptors nearest_descriptors(const std::vector<ShapeHistogram>& rows,
                                       const std::vector<ShapeHistogram>& columns) {
  return HWY_DYNAMIC_DISPATCH(compare_all)(rows, columns);
}

}  // namespace scanfactor
#endif
