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
  if (next_ + count > keys_.size()) make_room_for(next_ + count);
  std::array<std::uint64_t, run> keys, first_slots;
  const bool has_far_points =
      find_cell_keys(points, count, wanted_next, {cells_per_length_, center_, origin_ == Origin::point, bits_},
                     keys.data(), first_slots.data());

  std::uint32_t* slots = slots_.data();
  std::uint64_t* held = keys_.data();
  const std::size_t last_slot = slots_.size() - 1;
  std::size_t next = next_;
#pragma GCC unroll 4
  for (std::size_t i = 0; i < count; ++i) {
    // No branch asks whether the cell is new, which cannot be predicted: a vacant slot seems to hold this key.
    const std::uint64_t key = held[vacant] = held[next] = keys[i];
    std::size_t slot = first_slots[i];
    while (__builtin_expect(held[slots[slot]] != key, 0)) slot = (slot + 1) & last_slot;
    const std::uint32_t known = slots[slot];
    const std::size_t is_new = -static_cast<std::size_t>(known == vacant);
    cells[i] = (slots[slot] = known | (next & is_new)) - first_cell;
    next -= is_new;
  }
  next_ = next;
  for (std::size_t i = 0; has_far_points && i < count; ++i) {
    if (cells[i] == no_cell) cells[i] = number_without_key(points[i]);
  }
}

std::uint32_t Grid::number_without_key(const Eigen::Vector3d& point) {
  if (!point.allFinite() || (origin_ == Origin::non_return && point.isZero(0))) return no_cell;
  const Eigen::Array3d cell = (point * cells_per_length_).array().floor();
  const auto [place, is_new] = far_cells_.try_emplace({cell.x(), cell.y(), cell.z()}, next_ - first_cell);
  if (is_new) keys_[next_++] = no_key;
  return place->second;
}

void Grid::make_room_for(std::size_t cells) {
  while (std::size_t{1} << bits_ <= cells * slots_per_cell) ++bits_;
  slots_ = std::vector<std::uint32_t>(std::size_t{1} << bits_);
  keys_.resize(slots_.size() / slots_per_cell);
  keys_[keyless] = no_key;
  for (std::uint32_t cell = keyless; cell < next_; ++cell) {
    if (cell != keyless && keys_[cell] == no_key) continue;
    std::size_t slot = slot_of(keys_[cell], bits_);
    while (slots_[slot] != vacant) slot = (slot + 1) & (slots_.size() - 1);
    slots_[slot] = cell;
  }
}

}  // namespace scanfactor
