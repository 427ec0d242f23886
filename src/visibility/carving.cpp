#include "visibility/carving.hpp"

#include <algorithm>
#include <array>

#include "cloud/grid.hpp"
#include "common/median.hpp"
#include "common/parallel.hpp"
#include "common/se3.hpp"

namespace scanfactor {
namespace {

constexpr std::size_t most_bytes_of_views = std::size_t{256} << 20;
/// A point has moved if its place was seen empty more than this often for each time that it was seen occupied. Less
/// takes out a car that waited, and leaves and thin poles too.
constexpr double empty_per_occupied = 0.5;
/// This share of the views may see any place empty by chance, through a window or a gap in a tree.
constexpr double empty_by_chance = 0.015;
/// A block of points asks so many views, spread over all that reach it. More find a shorter absence, and take longer.
constexpr std::size_t most_views_asked = 96;
/// A block is this share of the views' reach wide.
constexpr double block_width = 0.2;

/// The points' indices, for each cube that has some.
std::vector<std::vector<std::uint32_t>> in_blocks(const std::vector<Eigen::Vector3d>& points, double width) {
  std::vector<std::vector<std::uint32_t>> blocks;
  Grid grid(width, points[0], 1024, Grid::Origin::point);
  grid.for_each(points.data(), points.size(), [&](std::size_t point, std::uint32_t block) {
    if (block >= blocks.size()) blocks.resize(block + 1);
    blocks[block].push_back(static_cast<std::uint32_t>(point));
  });
  return blocks;
}

}  // namespace

void Carving::add(const std::vector<Eigen::Vector3d>& returns, const Eigen::Vector3d& viewpoint, double tolerance) {
  if (scans_++ % scans_per_view_ != 0) return;
  views_.push_back(
      {View({columns_of(returns, viewpoint), returns.size()}, Eigen::Vector3d::Zero(), tolerance), viewpoint});
  if (!views_.back().view.is_one_scan()) return views_.pop_back();
  bytes_ += views_.back().view.memory_bytes();
  if (bytes_ <= most_bytes_of_views) return;
  std::vector<PlacedView> kept;
  bytes_ = 0, scans_per_view_ *= 2;
  for (std::size_t i = 0; i < views_.size(); i += 2)
    bytes_ += kept.emplace_back(std::move(views_[i])).view.memory_bytes();
  views_ = std::move(kept);
}

std::vector<std::uint32_t> Carving::standing(const std::vector<Eigen::Vector3d>& points) const {
  std::vector<double> reaches;
  for (const PlacedView& placed : views_) {
    if (placed.view.reach() > 0) reaches.push_back(placed.view.reach());
  }
  const double width = reaches.empty() ? 0 : block_width * median(reaches);
  std::vector<std::vector<std::uint32_t>> blocks;
  if (!points.empty() && width > 0) blocks = in_blocks(points, width);
  std::vector<std::uint8_t> has_moved(points.size());
  parallel_for(blocks.size(), [&](std::size_t block) {
    std::vector<Eigen::Vector3d> members;
    members.reserve(blocks[block].size());
    for (const std::uint32_t point : blocks[block]) members.push_back(points[point]);
    if (members.empty()) return;
    std::vector<const PlacedView*> in_reach;
    for (const PlacedView& placed : views_) {
      if ((placed.viewpoint - members[0]).norm() < placed.view.reach() + width) in_reach.push_back(&placed);
    }
    const Columns places = columns_of(members, members[0]);
    std::vector<Visibility> seen(places.x.size());
    std::vector<std::array<std::uint8_t, 4>> votes(members.size());
    const std::size_t asked = std::min(in_reach.size(), most_views_asked);
    for (std::size_t k = 0; k < asked; ++k) {
      const PlacedView& placed = *in_reach[k * in_reach.size() / asked];
      placed.view.classify(places, 0, members.size(), translation_by(members[0] - placed.viewpoint), seen.data());
      for (std::size_t i = 0; i < members.size(); ++i) ++votes[i][static_cast<std::size_t>(seen[i])];
    }
    for (std::size_t i = 0; i < members.size(); ++i) {
      const double empty = votes[i][static_cast<std::size_t>(Visibility::empty)];
      const double occupied = votes[i][static_cast<std::size_t>(Visibility::occupied)];
      has_moved[blocks[block][i]] =
          empty > empty_per_occupied * occupied + empty_by_chance * static_cast<double>(asked) ? 1 : 0;
    }
  });
  std::vector<std::uint32_t> kept;
  for (std::uint32_t i = 0; i < points.size(); ++i) {
    if (has_moved[i] == 0) kept.push_back(i);
  }
  return kept;
}

}  // namespace scanfactor
