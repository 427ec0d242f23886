#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <map>
#include <vector>

#include "scanfactor/geometry.hpp"

namespace scanfactor {

/// Numbers the occupied cells of a grid from 0, in the order they are met. Those within a million cells of `center`
/// have 64-bit keys in a hash table. The rest take a slower way, on which no index can overflow.
class Grid {
 public:
  /// The number of a point that is not finite.
  static constexpr std::uint32_t none = 0xffffffff;

  Grid(double size, const Eigen::Vector3d& center, std::size_t expected_cells = 0);

  std::uint32_t number_of(const Eigen::Vector3d& point) {
    const std::uint64_t x = index_of(point, 0), y = index_of(point, 1), z = index_of(point, 2);
    if ((x | y | z) >> index_bits != 0) return number_of_far(point);
    const std::uint64_t key = x | y << index_bits | z << 2 * index_bits;
    std::uint32_t& slot = slot_for(key);
    return slot != none ? slot : add(key, slot);
  }

  std::size_t size() const { return keys_.size(); }

 private:
  static constexpr int index_bits = 21;
  /// From 2^32 on, a double's last 20 bits are its fraction, and those above count whole cells.
  static constexpr double fixed_point = 0x1p32;
  static constexpr std::uint64_t fixed_point_bits = std::uint64_t{1023 + 32} << 52;

  std::uint64_t index_of(const Eigen::Vector3d& point, int axis) const {
    const double shifted = point[axis] * cells_per_length_ + shift_[axis];
    std::uint64_t bits = 0;
    std::memcpy(&bits, &shifted, sizeof(bits));
    return (bits - fixed_point_bits) >> 20;
  }

  std::uint32_t& slot_for(std::uint64_t key) {
    std::size_t slot = key * 0x9e3779b97f4a7c15 >> unused_bits_;
    while (slots_[slot] != none && keys_[slots_[slot]] != key) slot = (slot + 1) & (slots_.size() - 1);
    return slots_[slot];
  }

  std::uint32_t add(std::uint64_t key, std::uint32_t& slot);
  std::uint32_t number_of_far(const Eigen::Vector3d& point);
  void make_room_for(std::size_t cells);

  double cells_per_length_;
  Eigen::Vector3d shift_;
  std::uint64_t unused_bits_ = 0;
  std::vector<std::uint32_t> slots_;
  std::vector<std::uint64_t> keys_;  ///< By number.
  std::map<std::array<double, 3>, std::uint32_t> far_cells_;
};

}  // namespace scanfactor
