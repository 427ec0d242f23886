#include "index/voxel_bricks.hpp"

#include <array>
#include <stdexcept>

#define HWY_TARGET_INCLUDE "index/voxel_bricks.cpp"
#include <hwy/foreach_target.h>

#include "index/bricks-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {
namespace {

void find_places(const VoxelBricks& voxels, const std::vector<Row>& points, std::int32_t* places) {
  for (std::size_t i = 0; i < points.size(); i += lanes) {
    const Vec4 some =
        transpose_rows([&](std::size_t lane) { return &points[std::min(i + lane, points.size() - 1)].x; });
    hn::StoreU(place_of(voxels, some.xyz), ints, places + i);
  }
}

}  // namespace
}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanfactor {

HWY_EXPORT(find_places);

namespace {

/// floor(cell / step), for a whole number.
float brick_of(float cell) { return (cell - 1) * (1.0F / VoxelBricks::step) + rounding_shift - rounding_shift; }

}  // namespace

inline std::int32_t& VoxelBricks::place(const Row& brick, int x, int y, int z) {
  const std::size_t first = static_cast<std::size_t>(bricks_.insert(brick)) * volume;
  if (first == numbers_.size()) {
    if (first + volume > INT32_MAX) throw std::length_error("a voxel map has grown beyond 8 GB");
    numbers_.resize(first + volume);
  }
  return numbers_[first + x + side * (y + side * static_cast<std::size_t>(z))];
}

HWY_FLATTEN std::int32_t VoxelBricks::insert(const Row& cell) {
  const Row brick = {brick_of(cell.x), brick_of(cell.y), brick_of(cell.z)};
  const auto x = static_cast<int>(cell.x - step * brick.x), y = static_cast<int>(cell.y - step * brick.y),
             z = static_cast<int>(cell.z - step * brick.z);
  if (const std::int32_t number = place(brick, x, y, z); number != VoxelTable::none) return number;
  cells_.push_back({cell.x, cell.y, cell.z});
  // A brick's first voxel along an axis is also the last of the brick before.
  for (int k = 0; k <= static_cast<int>(z == 0); ++k) {
    for (int j = 0; j <= static_cast<int>(y == 0); ++j) {
      for (int i = 0; i <= static_cast<int>(x == 0); ++i) {
        const Row other = {brick.x - static_cast<float>(i), brick.y - static_cast<float>(j),
                           brick.z - static_cast<float>(k)};
        place(other, x + step * i, y + step * j, z + step * k) = static_cast<std::int32_t>(size());
      }
    }
  }
  return static_cast<std::int32_t>(size());
}

std::vector<std::int32_t> VoxelBricks::find_cells_of(const std::vector<Row>& points) const {
  std::vector<std::int32_t> numbers(padded(points.size()));
  HWY_DYNAMIC_DISPATCH(find_places)(*this, points, numbers.data());
  numbers.resize(points.size());
  for (std::int32_t& number : numbers) number = numbers_[number];
  return numbers;
}

VoxelBricks VoxelBricks::renumbered(const std::vector<std::int32_t>& new_numbers, const Row& shift) const {
  VoxelBricks kept(resolution_, bricks_.size() / 2);
  const std::size_t count = *std::max_element(new_numbers.begin(), new_numbers.end());
  kept.cells_.reserve(count + count / 2);
  kept.numbers_.reserve(numbers_.size() / cells_.size() * kept.cells_.capacity());
  for (std::size_t number = 1; number < cells_.size(); ++number) {
    const Row& cell = cells_[number];
    if (new_numbers[number] != VoxelTable::none)
      kept.cells_.push_back({cell.x - step * shift.x, cell.y - step * shift.y, cell.z - step * shift.z});
  }
  for (std::size_t brick = 1; brick <= bricks_.size(); ++brick) {
    std::array<std::int32_t, volume> numbers;
    std::int32_t any = VoxelTable::none;
#pragma GCC unroll 8
    for (std::size_t i = 0; i < volume; ++i) any |= numbers[i] = new_numbers[numbers_[brick * volume + i]];
    const Row& at = bricks_.cells()[brick];
    if (any != VoxelTable::none)
      std::copy(numbers.begin(), numbers.end(), &kept.place({at.x - shift.x, at.y - shift.y, at.z - shift.z}, 0, 0, 0));
  }
  return kept;
}

}  // namespace scanfactor
#endif
