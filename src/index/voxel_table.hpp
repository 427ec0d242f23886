// Spatial hashing (Teschner et al. 2003) for maps: memory follows the occupied voxels, and a look-up takes one probe.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "common/simd/rows.hpp"

namespace scanfactor {

/// Numbers the occupied cells of a grid from 1, in a hash table that vector code can probe (index/probe-inl.hpp).
/// Cells are centred on multiples of the resolution: the origin of a scan often lies on its ground plane, which a cell
/// boundary there would slice in two.
class VoxelTable {
 public:
  static constexpr std::int32_t none = 0;
  /// Cell coordinates stop here, where floats still count exactly. What lies beyond shares the outermost cells.
  static constexpr float last_cell = 4194304;
  /// 2^32 times the steps of the R3 low-discrepancy sequence: nearby cells land far apart.
  static constexpr std::uint32_t hash_x = 0xd1b54a33, hash_y = 0xabc98389, hash_z = 0x8cb92ba7;

  explicit VoxelTable(double resolution, std::size_t expected_cells = 0)
      : cells_per_length_(static_cast<float>(1 / resolution)) {
    int bits = 6;
    while (std::size_t{1} << bits < 2 * slots_per_cell * expected_cells) ++bits;
    cells_.reserve(expected_cells + 1);
    rehash(bits);
  }

  Row cell_of(const Row& point) const { return {index_of(point.x), index_of(point.y), index_of(point.z)}; }

  /// The cell's number, which is new if it equals size().
  std::int32_t insert(const Row& cell) {
    std::int32_t& number = slot_for(cell);
    if (number != none) return number;
    number = static_cast<std::int32_t>(cells_.size());
    cells_.push_back({cell.x, cell.y, cell.z});
    if (cells_.size() * slots_per_cell > slots_.size()) rehash(bits_ + 2);
    return static_cast<std::int32_t>(size());
  }

  /// The same for the cell of each point, and faster.
  std::vector<std::int32_t> insert_cells_of(const Row* points, std::size_t count);

  std::size_t size() const { return cells_.size() - 1; }
  float cells_per_length() const { return cells_per_length_; }
  int bits() const { return bits_; }
  const std::vector<std::int32_t>& slots() const { return slots_; }
  /// `w` is 1 if some other cell was put past this one. If not, a probe that meets it can stop.
  const std::vector<Row>& cells() const { return cells_; }
  std::size_t memory_bytes() const { return bytes_in(slots_, cells_); }

 private:
  /// At least. So sparse a table seldom makes a whole vector wait for one lane's second probe.
  static constexpr std::size_t slots_per_cell = 8;

  float index_of(float coordinate) const {
    // std::rint is a call, unless the build assumes SSE4.
    return std::clamp(coordinate * cells_per_length_, -last_cell, last_cell) + rounding_shift - rounding_shift;
  }

  static std::uint32_t hash_of(const Row& cell) {
    const auto word = [](float index) { return static_cast<std::uint32_t>(static_cast<std::int32_t>(index)); };
    return word(cell.x) * hash_x + word(cell.y) * hash_y + word(cell.z) * hash_z;
  }

  std::int32_t& slot_for(const Row& cell) {
    std::size_t slot = hash_of(cell) >> (32 - bits_);
    for (; slots_[slot] != none; slot = (slot + 1) & (slots_.size() - 1)) {
      Row& held = cells_[slots_[slot]];
      if (held.x == cell.x && held.y == cell.y && held.z == cell.z) break;
      held.w = 1;
    }
    return slots_[slot];
  }

  void rehash(int bits) {
    bits_ = std::min(bits, 31);
    slots_ = std::vector<std::int32_t>(std::size_t{1} << bits_);
    for (std::size_t number = 1; number < cells_.size(); ++number) {
      cells_[number].w = 0;
      slot_for(cells_[number]) = static_cast<std::int32_t>(number);
    }
  }

  float cells_per_length_;
  int bits_ = 0;
  std::vector<std::int32_t> slots_;
  std::vector<Row> cells_ = std::vector<Row>(1);
};

}  // namespace scanfactor
