// A camera's pose from known points and their pixels, as a Cost, so that it can be solved alone or beside a LiDAR's.
#pragma once

#include <memory>
#include <optional>
#include <tuple>
#include <vector>

#include "scanfactor/camera.hpp"
#include "scanfactor/cost.hpp"

namespace scanfactor {

/// A known point and where it was seen.
struct PixelMatch {
  Eigen::Vector3d point;                            ///< In the target's frame: the world's, or a keyframe's.
  Pixel pixel;                                      ///< In the only camera, or the left one.
  std::optional<Pixel> right_pixel = std::nullopt;  ///< In the right camera, if that saw it too.
  double sigma = 1;                                 ///< Standard deviation of each coordinate, in pixels.
  /// Multiplies the translation columns of its Jacobian, from 0 to 1. At 0 the point steers only the rotation, as suits
  /// one of unknown depth. That changes H and g, and not the cost.
  double translation_weight = 1;
  /// If not empty, the inverse covariance of its pixels, in place of `sigma`: 2x2, or 4x4 with a right pixel. It may be
  /// singular, as for a point on an edge.
  Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::DontAlign, 4, 4> information = {};

  /// A structured binding takes the first four members.
  template <std::size_t i>
  auto& get() {
    return std::get<i>(std::tie(point, pixel, right_pixel, sigma));
  }
  template <std::size_t i>
  const auto& get() const {
    return std::get<i>(std::tie(point, pixel, right_pixel, sigma));
  }
};

struct TrackingOptions {
  /// How a match's squared error, in sigmas, is weighed. Default: Huber.
  RobustKernel kernel = RobustKernel::huber;
  /// The kernel's scale, in sigmas. Default: 2.5.
  double kernel_scale = 2.5;
  /// A match that is further off than this many pixels, or behind a camera, pays what this error costs and is no
  /// inlier. Default: that of two focal lengths along both axes, which is beyond any image.
  std::optional<double> max_error;
  /// Points deeper than this steer translation less: their Jacobian's translation columns are multiplied by
  /// `far_depth / depth`. That changes H and g, and not the cost. In the points' unit. Default: no such weight.
  std::optional<double> far_depth;
};

/// Half the sum of the matches' robust, squared reprojection errors. The source is the body that carries the camera,
/// so with points in the world this is a cost of `T_world_body`.
std::shared_ptr<const Cost> make_tracking_cost(const Pinhole& camera, std::vector<PixelMatch> matches,
                                               const TrackingOptions& options = {});

/// The same for a stereo pair. Matches with and without a right pixel may be mixed.
std::shared_ptr<const Cost> make_tracking_cost(const StereoPair& cameras, std::vector<PixelMatch> matches,
                                               const TrackingOptions& options = {});

}  // namespace scanfactor

template <>
struct std::tuple_size<scanfactor::PixelMatch> : std::integral_constant<std::size_t, 4> {};
template <std::size_t i>
struct std::tuple_element<i, scanfactor::PixelMatch> {
  using type = std::remove_reference_t<decltype(std::declval<scanfactor::PixelMatch&>().get<i>())>;
};
