#include "index/voxel_table.hpp"

#include <Eigen/Core>
#include <cstring>

namespace scanfactor {

std::vector<std::int32_t> VoxelTable::insert_cells_of(const Row* points, std::size_t count) {
  std::vector<std::int32_t> numbers(count);
  for (std::size_t first = 0; first < count; first += run_size) {
    const std::size_t length = std::min(run_size, count - first);
    while ((cells_.size() + length) * slots_per_cell > slots_.size() && bits_ < 31) rehash(bits_ + 2);
    std::size_t next = cells_.size();
    cells_.resize(next + length);
    Row* const held = cells_.data();
    std::int32_t* const slots = slots_.data();
    const std::size_t last_slot = slots_.size() - 1;
    const int unused_bits = 32 - bits_;
    const float scale = cells_per_length_;
    for (std::size_t i = first; i < first + length; ++i) {
      // No branch asks whether the cell is new, which cannot be predicted: a vacant slot seems to hold this one.
      using Lanes = Eigen::Array4f;
      const Lanes cell =
          (Lanes::MapAligned(&points[i].x) * Lanes(scale, scale, scale, 0)).max(-last_cell).min(last_cell) +
          rounding_shift - rounding_shift;
      Lanes::MapAligned(&held[none].x) = cell, Lanes::MapAligned(&held[next].x) = cell;
      std::size_t slot = hash_of(held[next]) >> unused_bits;
      for (; __builtin_expect(std::memcmp(&held[slots[slot]], &held[next], 3 * sizeof(float)) != 0, 0);
           slot = (slot + 1) & last_slot)
        held[slots[slot]].w = 1;
      const std::int32_t known = slots[slot], is_new = -static_cast<std::int32_t>(known == none);
      numbers[i] = slots[slot] = known | (static_cast<std::int32_t>(next) & is_new);
      next -= is_new;
    }
    held[none] = {};
    cells_.resize(next);
  }
  return numbers;
}

}  // namespace scanfactor
