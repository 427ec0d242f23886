#include "cloud/grid.hpp"

#include "cloud/cell_keys.hpp"

namespace scanfactor {
namespace {

/// More makes probes shorter, until the table outgrows the cache.
constexpr std::size_t slots_per_cell = 4;

}  // namespace

Grid::Grid(double size, const Eigen::Vector3d& center, std::size_t expected_cells, Origin origin)
    : cells_per_length_(1 / size), center_(center), origin_(origin) {
  make_room_for(expected_cells);
}

void Grid::number(const Eigen::Vector3d* points, std::size_t count, const Eigen::Vector3d* wanted_next,
                  std::uint32_t* cells) {
  if (size_ + count >= keys_.size()) make_room_for(size_ + count);
  std::array<std::uint64_t, run> keys;
  std::array<std::uint64_t, run> first_slots;
  find_cell_keys(points, count, {cells_per_length_, center_, origin_ == Origin::point, bits_}, keys.data(),
                 first_slots.data());

  std::uint32_t* slots = slots_.data();
  std::uint64_t* held = keys_.data();
  const std::size_t last_slot = slots_.size() - 1;
  std::size_t next = size_ + 1;
#pragma GCC unroll 4
  for (std::size_t i = 0; i < count; ++i) {
    // A large cloud is in no cache, and the processor's own guesses stop at the end of each page.
    __builtin_prefetch(wanted_next + i, 0, 2);
    // No branch asks whether the cell is new, which cannot be predicted: a vacant slot seems to hold this key.
    const std::uint64_t key = held[none] = held[next] = keys[i];
    if (__builtin_expect(key == no_key, 0)) {
      const std::uint32_t cell = number_without_key(points[i], next);
      cells[i] = cell - 1;
      next += static_cast<std::size_t>(cell == next);
      continue;
    }
    std::size_t slot = first_slots[i];
    while (__builtin_expect(held[slots[slot]] != key, 0)) slot = (slot + 1) & last_slot;
    const std::uint32_t known = slots[slot];
    const std::size_t is_new = -static_cast<std::size_t>(known == none);
    cells[i] = (slots[slot] = known | (next & is_new)) - 1;
    next -= is_new;
  }
  size_ = next - 1;
}

std::uint32_t Grid::number_without_key(const Eigen::Vector3d& point, std::uint32_t next) {
  if (!point.allFinite() || (origin_ == Origin::non_return && point.isZero(0))) return none;
  const Eigen::Array3d cell = (point * cells_per_length_).array().floor();
  return far_cells_.try_emplace({cell.x(), cell.y(), cell.z()}, next).first->second;
}

void Grid::make_room_for(std::size_t cells) {
  while (std::size_t{1} << bits_ <= cells * slots_per_cell) ++bits_;
  slots_ = std::vector<std::uint32_t>(std::size_t{1} << bits_);
  keys_.resize(slots_.size() / slots_per_cell);
  for (std::uint32_t cell = 1; cell <= size_; ++cell) {
    if (keys_[cell] == no_key) continue;
    std::size_t slot = slot_of(keys_[cell], bits_);
    while (slots_[slot] != none) slot = (slot + 1) & (slots_.size() - 1);
    slots_[slot] = cell;
  }
}

}  // namespace scanfactor
