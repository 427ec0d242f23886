// Spatial hashing (Teschner et al. 2003) of a cloud's points, in one pass and with no sort. Thinning is built on it.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <map>
#include <vector>

#include "common/simd/buffer.hpp"
#include "scanfactor/geometry.hpp"

namespace scanfactor {

/// Numbers the occupied cells of a grid from 0, as they are met. Those within a million cells of `center`
/// have 64-bit keys in a hash table. The rest take a slower way, on which no index can overflow.
class Grid {
 public:
  /// What a point at (0, 0, 0) is.
  enum class Origin { point, non_return };

  Grid(double size, const Eigen::Vector3d& center, std::size_t expected_cells, Origin origin = Origin::non_return);

  /// The number for a non-return, or a point that is not finite.
  static constexpr std::uint32_t no_cell = 0xffffffff;

  /// Calls `visit(first, length, cells)` for one run of the points after another, with each point's cell's number.
  template <class Visit>
  void for_each_run(const Eigen::Vector3d* points, std::size_t count, const Visit& visit) {
    std::array<std::uint32_t, run> cells;
    for (std::size_t first = 0; first < count; first += run) {
      const std::size_t length = std::min(run, count - first);
      number(points + first, length, points + std::min(first + run, count - length), cells.data());
      visit(first, length, cells.data());
    }
  }

  /// Calls `visit(i, cell's number)` for each of `points[i]` that has one, in order.
  template <class Visit>
  void for_each(const Eigen::Vector3d* points, std::size_t count, const Visit& visit) {
    for_each_run(points, count, [&](std::size_t first, std::size_t length, const std::uint32_t* cells) {
      for (std::size_t i = 0; i < length; ++i) {
        if (cells[i] != no_cell) visit(first + i, cells[i]);
      }
    });
  }

  /// During for_each() it may already count the cells of the next few points.
  std::size_t size() const { return next_ - first_cell; }
  /// How many cells fit before the table grows.
  std::size_t capacity() const { return keys_.size(); }

 private:
  /// Short loops over a run of points are faster than one long one, which waits for each result in turn.
  static constexpr std::size_t run = 256;
  /// Inside, two numbers come before the cells'. All points without a key share one, so that no branch asks for them.
  static constexpr std::uint32_t vacant = 0, keyless = 1, first_cell = 2;

  void number(const Eigen::Vector3d* points, std::size_t count, const Eigen::Vector3d* wanted_next,
              std::uint32_t* cells);
  std::uint32_t number_without_key(const Eigen::Vector3d& point);
  void make_room_for(std::size_t cells);

  double cells_per_length_;
  Eigen::Vector3d center_;
  Origin origin_;
  std::uint32_t next_ = first_cell;
  int bits_ = 8;  ///< Of a slot's index.
  std::vector<std::uint32_t> slots_;
  Buffer<std::uint64_t> keys_;  ///< By number.
  std::map<std::array<double, 3>, std::uint32_t> far_cells_;
};

}  // namespace scanfactor
