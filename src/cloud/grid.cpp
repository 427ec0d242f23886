#include "cloud/grid.hpp"

#include "cloud/cell_keys.hpp"

namespace scanfactor {
namespace {

/// More makes probes shorter, until the table outgrows the cache.
constexpr std::size_t slots_per_cell = 4;

/// Each of the key's three indices meets a step of the R3 low-discrepancy sequence: nearby cells land far apart.
std::uint64_t hash_of(std::uint64_t key) { return key * 0xd1b54d5e4c232e4b; }

}  // namespace

Grid::Grid(double size, const Eigen::Vector3d& center, std::size_t expected_cells, Origin origin)
    : cells_per_length_(1 / size), center_(center), origin_(origin) {
  make_room_for(expected_cells);
}

void Grid::number(const Eigen::Vector3d* points, std::size_t count, std::uint32_t* cells) {
  if (size_ + count >= keys_.size()) make_room_for(size_ + count);
  std::array<std::uint64_t, run> keys;
  find_cell_keys(points, count, cells_per_length_, center_, origin_ == Origin::point, keys.data());

  std::uint32_t* slots = slots_.data();
  std::uint64_t* held = keys_.data();
  const std::size_t last_slot = slots_.size() - 1, unused_bits = unused_bits_;
  std::uint32_t next = size_ + 1;
  for (std::size_t i = 0; i < count; ++i) {
    // No branch asks whether the cell is new, which cannot be predicted: a vacant slot seems to hold this key.
    const std::uint64_t key = held[none] = keys[i];
    std::uint32_t cell = none;
    if (key == no_key) {
      cell = number_without_key(points[i], next);
    } else {
      std::size_t slot = hash_of(key) >> unused_bits;
      while (held[slots[slot]] != key) slot = (slot + 1) & last_slot;
      cell = slots[slot] |= next & -static_cast<std::uint32_t>(slots[slot] == none);
    }
    held[next] = key;
    cells[i] = cell - 1;
    next += static_cast<std::uint32_t>(cell == next);
  }
  size_ = next - 1;
}

std::uint32_t Grid::number_without_key(const Eigen::Vector3d& point, std::uint32_t next) {
  if (!point.allFinite() || (origin_ == Origin::non_return && point.isZero(0))) return none;
  const Eigen::Array3d cell = (point * cells_per_length_).array().floor();
  return far_cells_.try_emplace({cell.x(), cell.y(), cell.z()}, next).first->second;
}

void Grid::make_room_for(std::size_t cells) {
  int bits = 8;
  while (std::size_t{1} << bits <= cells * slots_per_cell) ++bits;
  unused_bits_ = 64 - bits;
  slots_ = std::vector<std::uint32_t>(std::size_t{1} << bits);
  keys_.resize(slots_.size() / slots_per_cell);
  for (std::uint32_t cell = 1; cell <= size_; ++cell) {
    if (keys_[cell] == no_key) continue;
    std::size_t slot = hash_of(keys_[cell]) >> unused_bits_;
    while (slots_[slot] != none) slot = (slot + 1) & (slots_.size() - 1);
    slots_[slot] = cell;
  }
}

}  // namespace scanfactor
