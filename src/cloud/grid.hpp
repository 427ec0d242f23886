#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "scanfactor/geometry.hpp"

namespace scanfactor {

/// Numbers the occupied cells of a grid from 0, in the order they are met. Cell coordinates have 64 bits, so that
/// neither UTM coordinates nor a stray point can overflow them.
class Grid {
 public:
  explicit Grid(double size, std::size_t expected_cells = 0) : cells_per_length_(1 / size) {
    cells_.reserve(expected_cells);
    int bits = 8;
    while (std::size_t{1} << bits < expected_cells * slots_per_cell) ++bits;
    rehash(bits);
  }

  /// The point must be finite.
  std::uint32_t number_of(const Eigen::Vector3d& point) {
    const Cell cell = {index_of(point.x()), index_of(point.y()), index_of(point.z())};
    std::uint32_t& slot = slot_for(cell);
    if (slot != vacant) return slot;
    slot = static_cast<std::uint32_t>(cells_.size());
    cells_.push_back(cell);
    if (cells_.size() * slots_per_cell > slots_.size()) rehash(bits_ + 1);
    return static_cast<std::uint32_t>(cells_.size() - 1);
  }

  std::size_t size() const { return cells_.size(); }

 private:
  struct Cell {
    std::uint64_t x, y, z;
  };
  static constexpr std::uint32_t vacant = 0xffffffff;
  static constexpr std::size_t slots_per_cell = 4;

  std::uint64_t index_of(double coordinate) const {
    const double scaled = std::min(std::max(coordinate * cells_per_length_, -4e18), 4e18);
    const auto truncated = static_cast<std::int64_t>(scaled);
    return truncated - static_cast<std::int64_t>(scaled < static_cast<double>(truncated));
  }

  std::uint32_t& slot_for(const Cell& cell) {
    const std::uint64_t hash = cell.x * 0xd1b54a32d192ed03 + cell.y * 0xabc98388fb8fac03 + cell.z * 0x8cb92ba72f3d8dd7;
    std::size_t slot = hash >> (64 - bits_);
    for (; slots_[slot] != vacant; slot = (slot + 1) & (slots_.size() - 1)) {
      const Cell& held = cells_[slots_[slot]];
      if (((held.x ^ cell.x) | (held.y ^ cell.y) | (held.z ^ cell.z)) == 0) break;
    }
    return slots_[slot];
  }

  void rehash(int bits) {
    bits_ = bits;
    slots_.assign(std::size_t{1} << bits, vacant);
    for (std::uint32_t number = 0; number < cells_.size(); ++number) slot_for(cells_[number]) = number;
  }

  double cells_per_length_;
  int bits_ = 0;
  std::vector<std::uint32_t> slots_;
  std::vector<Cell> cells_;
};

}  // namespace scanfactor
