// Voxels that are looked up eight at a time. Hashing each of the eight costs eight misses of the cache. Here space is
// cut into bricks that overlap by one voxel, so that any 2 x 2 x 2 lie in one brick, and only the bricks are hashed.
#pragma once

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
  std::int32_t insert(const Row& cell);
  /// The number of each point's cell, or VoxelTable::none. They are looked up side by side.
  std::vector<std::int32_t> find_cells_of(const std::vector<Row>& points) const;

  /// With new numbers, which keep their order or are none, and with every cell less `shift` bricks.
  VoxelBricks renumbered(const std::vector<std::int32_t>& new_numbers, const Row& shift) const;

  std::size_t size() const { return cells_.size() - 1; }
  const std::vector<Row>& cells() const { return cells_; }
  /// Its cells are the bricks, counted in bricks; its `cells_per_length` is the voxels'.
  const VoxelTable& bricks() const { return bricks_; }
  /// `volume` for each brick, x running fastest. Brick 0 stands for none, and is empty.
  const std::vector<std::int32_t>& numbers() const { return numbers_; }
  std::size_t memory_bytes() const { return bricks_.memory_bytes() + bytes_in(numbers_, cells_); }

 private:
  std::int32_t& place(const Row& brick, int x, int y, int z);

  double resolution_;
  VoxelTable bricks_;
  std::vector<std::int32_t> numbers_ = std::vector<std::int32_t>(volume);
  std::vector<Row> cells_ = std::vector<Row>(1);
};

}  // namespace scanfactor
