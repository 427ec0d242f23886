#include "visibility/view.hpp"

#include <algorithm>
#include <bitset>
#include <cstring>

#include "common/linear_algebra.hpp"
#include "common/median.hpp"
#include "common/se3.hpp"
#include "common/simd/convert.hpp"

namespace scanfactor {
namespace {

/// Fewer returns enclose no place.
constexpr std::size_t fewest_returns = 16;
/// So many returns show a scan's shape.
constexpr std::size_t returns_sampled = 256;
/// In one scan, up to this share of the returns seem hidden by others, as leaves do.
constexpr double most_hidden_share = 0.25;

std::size_t sampling_step(std::size_t count) { return 1 + count / returns_sampled; }

/// Rows of pixels crowd at the poles. So a planar scan is turned onto the equator, and so is the middle of a narrow
/// view.
Eigen::Matrix3d axes_of_image(const Places& returns, const Eigen::Vector3d& viewpoint, bool& is_planar) {
  Eigen::Vector3d mean = Eigen::Vector3d::Zero();
  Eigen::Matrix3d squares = Eigen::Matrix3d::Zero();
  double count = 0;
  for (std::size_t i = 0; i < returns.size; i += sampling_step(returns.size), ++count) {
    const Columns& at = returns.columns;
    const Eigen::Vector3d direction = (Eigen::Vector3d(at.x[i], at.y[i], at.z[i]) - viewpoint).normalized();
    mean += direction, squares += direction * direction.transpose();
  }
  const Eigensystem<3> axes = principal_axes(squares / count);
  is_planar = axes.values[0] < 1e-6;
  Eigen::Vector3d up = axes.vectors.col(0).normalized();
  // Rings then lie along the rows.
  if (!is_planar && std::abs(up.z()) > 0.9) up = Eigen::Vector3d::UnitZ();
  const Eigen::Vector3d level = mean - mean.dot(up) * up;
  const Eigen::Vector3d ahead = level.norm() > 1e-6 * count ? level.normalized() : up.unitOrthogonal();
  return (Eigen::Matrix3d() << ahead, up.cross(ahead), up).finished();
}

/// The angle between neighbouring rays, if they were spread evenly over the directions that they cover.
double mean_pitch(const Rays& rays, std::size_t count, bool is_planar) {
  constexpr int cells_round = 64;
  constexpr double cell = 2 * pi / cells_round;
  std::bitset<std::size_t{cells_round} * cells_round> covered;
  const auto cell_of = [](float angle) { return std::min(static_cast<int>((angle + pi) / cell), cells_round - 1); };
  for (std::size_t i = 0; i < count; i += 1 + count / 2048)
    covered[cell_of(rays.azimuths[i]) + (is_planar ? 0 : cells_round * cell_of(rays.elevations[i]))] = true;
  const double cells_per_ray = static_cast<double>(covered.count()) / static_cast<double>(count);
  return cell * (is_planar ? cells_per_ray : std::sqrt(cells_per_ray));
}

/// Sets the first angle and the size of one of the grid's axes, with a pixel to spare at each end.
void span(const Buffer<float>& angles, float pitch, float& first, int& size) {
  const Eigen::Map<const Eigen::ArrayXf> all(angles.data(), static_cast<Eigen::Index>(angles.size()));
  first = all.minCoeff() - 1.5F * pitch;
  size = static_cast<int>((all.maxCoeff() - first) / pitch) + 2;
}

/// 0 stands for no return. Less 1, its bits are the largest unsigned number, so this takes no branch.
inline float lesser_return(float a, float b) {
  std::uint32_t bits[2];
  std::memcpy(&bits[0], &a, sizeof a), std::memcpy(&bits[1], &b, sizeof b);
  bits[0] = std::min(bits[0] - 1, bits[1] - 1) + 1;
  std::memcpy(&a, &bits[0], sizeof a);
  return a;
}

/// Ranges by pixel, within a margin that the filters may read.
class Raster {
 public:
  explicit Raster(const PixelGrid& grid)
      : width_(grid.columns + filter_reach),
        count_(padded(static_cast<std::size_t>(width_ * grid.rows))),
        ranges_(count_ + static_cast<std::size_t>(2 * width_ * filter_reach)) {}

  float* at(int column, int row) { return &ranges_[(row + filter_reach) * width_ + column]; }
  std::ptrdiff_t width() const { return width_; }
  std::size_t count() const { return count_; }

 private:
  std::ptrdiff_t width_;
  std::size_t count_;
  std::vector<float> ranges_;
};

}  // namespace

Columns columns_of(const std::vector<Eigen::Vector3d>& points, const Eigen::Vector3d& origin) {
  constexpr double farthest = 1e18;  // Its square still fits a float.
  Columns columns;
  for (Buffer<float>* column : {&columns.x, &columns.y, &columns.z}) column->resize(padded(points.size()));
  for (std::size_t i = 0; i < columns.x.size(); ++i) {
    const Eigen::Vector3d offset = points[std::min(i, points.size() - 1)] - origin;
    const Row row = to_row(offset.squaredNorm() < farthest * farthest ? offset : Eigen::Vector3d(farthest, 0, 0));
    columns.x[i] = row.x, columns.y[i] = row.y, columns.z[i] = row.z;
  }
  return columns;
}

View::View(const Places& returns, const Eigen::Vector3d& viewpoint, double tolerance) : viewpoint_(viewpoint) {
  if (returns.size < fewest_returns || !(viewpoint.norm() < 1e15)) return;
  T_image_view_.linear() = axes_of_image(returns, viewpoint, grid_.is_planar).transpose();
  T_image_view_.translate(-viewpoint);
  const Rays rays = rays_to(returns.columns, returns.size, to_motion(T_image_view_));
  std::vector<float> ranges;
  for (std::size_t i = 0; i < returns.size; i += sampling_step(returns.size)) ranges.push_back(rays.ranges[i]);
  reach_ = quantile(ranges, 0.98);

  // Pixels that are finer than the tolerance would only cost time.
  const double least_pitch = std::min(tolerance / median(ranges), 0.1);
  grid_.tolerance = static_cast<float>(tolerance);
  grid_.pitch = static_cast<float>(std::max({mean_pitch(rays, returns.size, grid_.is_planar), least_pitch, 1e-3}));
  span(rays.azimuths, grid_.pitch, grid_.first_azimuth, grid_.columns);
  span(rays.elevations, grid_.pitch, grid_.first_elevation, grid_.rows);
  if (grid_.is_planar) grid_.rows = 3;

  Raster nearest(grid_), filled(grid_), spare(grid_);
  const float per_angle = 1 / grid_.pitch, azimuth = grid_.first_azimuth, elevation = grid_.first_elevation;
  const auto pixel_of = [&, is_planar = grid_.is_planar](std::size_t i, Raster& raster) {
    return raster.at(static_cast<int>((rays.azimuths[i] - azimuth) * per_angle),
                     is_planar ? 1 : static_cast<int>((rays.elevations[i] - elevation) * per_angle));
  };
  for (std::size_t i = 0; i < returns.size; ++i) {
    float& pixel = *pixel_of(i, nearest);
    pixel = lesser_return(pixel, rays.ranges[i]);
  }
  const std::size_t count = nearest.count();
  const std::ptrdiff_t across = grid_.is_planar ? 0 : nearest.width();
  fill_gaps(nearest.at(0, 0), count, 1, spare.at(0, 0));
  fill_gaps(spare.at(0, 0), count, across, nearest.at(0, 0));
  fill_gaps(nearest.at(0, 0), count, 1, filled.at(0, 0));
  erode(filled.at(0, 0), count, 1, grid_.tolerance * per_angle, spare.at(0, 0));
  erode(spare.at(0, 0), count, across, grid_.tolerance * per_angle, nearest.at(0, 0));

  const auto in_steps = [per_length = PixelGrid::steps / grid_.tolerance](float range) {
    return static_cast<std::int32_t>(std::min(range * per_length, static_cast<float>(PixelGrid::most_steps)));
  };
  grid_.pixels.resize(static_cast<std::size_t>(grid_.columns) * grid_.rows);
  for (int row = 1; row + 1 < grid_.rows; ++row) {
    const float *clear = nearest.at(0, row), *own = filled.at(0, row);
    std::int32_t* pixels = &grid_.pixels[static_cast<std::size_t>(row) * grid_.columns];
    for (int column = 1; column + 1 < grid_.columns; ++column)
      pixels[column] = in_steps(own[column]) % PixelGrid::most_steps << 16 | in_steps(clear[column]);
  }

  // A return is hidden if it lies well behind those of its own pixel and of all four beside it.
  std::size_t hidden = 0, enclosed = 0;
  for (std::size_t i = 0; i < returns.size; i += sampling_step(returns.size)) {
    const float* own = pixel_of(i, filled);
    const auto [low, high] = std::minmax({own[0], own[-1], own[1], own[-across], own[across]});
    enclosed += low > 0 ? 1 : 0;
    hidden += low > 0 && rays.ranges[i] > 1.1F * high + grid_.tolerance ? 1 : 0;
  }
  is_one_scan_ =
      4 * enclosed > ranges.size() && static_cast<double>(hidden) < most_hidden_share * static_cast<double>(enclosed);
}

std::vector<Visibility> View::classify(const Places& places, const Pose& T_view_places) const {
  std::vector<Visibility> seen(padded(places.size));
  classify(places.columns, 0, places.size, T_view_places, seen.data());
  seen.resize(places.size);
  return seen;
}

void View::classify(const Columns& places, std::size_t begin, std::size_t end, const Pose& T_view_places,
                    Visibility* seen) const {
  look_up(grid_, places, begin, end, to_motion(T_image_view_ * T_view_places), seen);
}

}  // namespace scanfactor
