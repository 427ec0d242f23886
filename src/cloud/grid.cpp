#include "cloud/grid.hpp"

namespace scanfactor {
namespace {

constexpr std::size_t slots_per_cell = 4;
constexpr std::uint64_t far_key = ~std::uint64_t{0};

}  // namespace

Grid::Grid(double size, const Eigen::Vector3d& center, std::size_t expected_cells)
    : cells_per_length_(1 / size),
      shift_(fixed_point + (1 << (index_bits - 1)) - (center * cells_per_length_).array().floor()) {
  keys_.reserve(expected_cells);
  make_room_for(expected_cells);
}

std::uint32_t Grid::add(std::uint64_t key, std::uint32_t& slot) {
  const auto number = slot = static_cast<std::uint32_t>(size());
  keys_.push_back(key);
  if (size() * slots_per_cell > slots_.size()) make_room_for(2 * size());
  return number;
}

std::uint32_t Grid::number_of_far(const Eigen::Vector3d& point) {
  if (!point.allFinite()) return none;
  const Eigen::Array3d cell = (point * cells_per_length_).array().floor();
  const auto [entry, is_new] = far_cells_.try_emplace({cell.x(), cell.y(), cell.z()}, size());
  if (is_new) keys_.push_back(far_key);
  return entry->second;
}

void Grid::make_room_for(std::size_t cells) {
  int bits = 8;
  while (std::size_t{1} << bits < cells * slots_per_cell) ++bits;
  unused_bits_ = 64 - bits;
  slots_.assign(std::size_t{1} << bits, none);
  for (std::uint32_t number = 0; number < size(); ++number) {
    if (keys_[number] != far_key) slot_for(keys_[number]) = number;
  }
}

}  // namespace scanfactor
