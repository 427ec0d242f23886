// Voxels that are looked up eight at a time. Hashing each of the eight costs eight misses of the cache. Here space is
// cut into bricks that overlap by one voxel, so that any 2 x 2 x 2 lie in one brick, and only the bricks are hashed.
#pragma once

#include <array>
#include <stdexcept>

#include "index/voxel_table.hpp"

namespace scanfactor {

/// Numbers the occupied cells from 1, as a VoxelTable of the same resolution would.
class VoxelBricks {
 public:
  /// A brick is this many voxels wide, and the next one starts at its last. Wider ones would be mostly empty.
  static constexpr int side = 4, step = side - 1, volume = side * side * side;

  explicit VoxelBricks(double resolution, std::size_t expected_bricks = 0)
      : resolution_(resolution), bricks_(resolution, expected_bricks) {}

  Row cell_of(const Row& point) const { return bricks_.cell_of(point); }

  /// The cell's number, which is new if it equals size().
  std::int32_t insert(const Row& cell) {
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

  /// With new numbers, which keep their order or are none, and with every cell less `shift` bricks.
  VoxelBricks renumbered(const std::vector<std::int32_t>& new_numbers, const Row& shift) const {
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
        std::copy(numbers.begin(), numbers.end(),
                  &kept.place({at.x - shift.x, at.y - shift.y, at.z - shift.z}, 0, 0, 0));
    }
    return kept;
  }

  std::size_t size() const { return cells_.size() - 1; }
  const std::vector<Row>& cells() const { return cells_; }
  /// Its cells are the bricks, counted in bricks; its `cells_per_length` is the voxels'.
  const VoxelTable& bricks() const { return bricks_; }
  /// `volume` for each brick, x running fastest. Brick 0 stands for none, and is empty.
  const std::vector<std::int32_t>& numbers() const { return numbers_; }
  std::size_t memory_bytes() const { return bricks_.memory_bytes() + bytes_in(numbers_, cells_); }

 private:
  /// floor(cell / step), for a whole number.
  static float brick_of(float cell) { return (cell - 1) * (1.0F / step) + rounding_shift - rounding_shift; }

  std::int32_t& place(const Row& brick, int x, int y, int z) {
    const std::size_t first = static_cast<std::size_t>(bricks_.insert(brick)) * volume;
    if (first == numbers_.size()) {
      if (first + volume > INT32_MAX) throw std::length_error("a voxel map has grown beyond 8 GB");
      numbers_.resize(first + volume);
    }
    return numbers_[first + x + side * (y + side * static_cast<std::size_t>(z))];
  }

  double resolution_;
  VoxelTable bricks_;
  std::vector<std::int32_t> numbers_ = std::vector<std::int32_t>(volume);
  std::vector<Row> cells_ = std::vector<Row>(1);
};

}  // namespace scanfactor
