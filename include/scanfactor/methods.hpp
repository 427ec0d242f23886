// The scan-matching costs: ICP (Besl and McKay 1992), point to plane (Chen and Medioni 1992), GICP (Segal et al. 2009),
// VGICP (Koide et al. 2021), NDT (Magnusson 2009), LOAM (Zhang and Singh 2014) and colour (Park et al. 2017). All are
// bounded, and a point with no match pays the bound. docs/methods.md helps to choose.
#pragma once

#include <memory>
#include <optional>

#include "scanfactor/cost.hpp"
#include "scanfactor/device.hpp"
#include "scanfactor/scan.hpp"

namespace scanfactor {

enum class Method {
  icp,    ///< Point to point.
  plane,  ///< Point to plane.
  gicp,   ///< Generalized ICP.
  vgicp,  ///< GICP against a voxel map.
  ndt,    ///< The normal distributions transform.

  // These need scans that were made from Features.
  loam,        ///< The sum of the next two.
  loam_edge,   ///< Point to the line through two edge points.
  loam_plane,  ///< Point to the plane through three plane points.

  // These need intensities or colours.
  color,       ///< Colour consistency alone.
  color_icp,   ///< With point to plane.
  color_gicp,  ///< With GICP.

  // These need the source's times, and are costs of two poses: see sweep.hpp.
  ct_icp,  ///< Point to plane.
  ct_gicp,
};

/// The groups of Method, by what they need of a cloud. Odometry takes the geometric ones.
enum class MethodFamily { geometric, loam, color, continuous_time };
MethodFamily family_of(Method method);

/// Whether CostOptions::device can be set.
inline bool runs_on_device(Method method) { return method == Method::vgicp || method == Method::ndt; }

/// The voxels in which NDT looks for a point's match: its own, the 6 across its faces too, or all 26 around it.
enum class NdtSearch { direct1, direct7, direct27 };

/// An NDT voxel's covariance: the spread of its points, or the mean of their own covariances, as in VGICP.
enum class NdtCovariance { spread, averaged };

enum class NdtHessian {
  gauss_newton,     ///< H1: never indefinite.
  weighted_newton,  ///< H1 + H2: with the curvature of the score.
  full_newton,      ///< H1 + H2 + H3: with the curvature of SE(3) too.
};

struct NdtOptions {
  NdtSearch search = NdtSearch::direct7;
  /// The expected share of outliers, between 0 and 1.
  double outlier_ratio = 0.55;
  /// A voxel's variances are raised to this share of its largest.
  double regularization = 1e-3;
  NdtCovariance covariance = NdtCovariance::spread;
  NdtHessian hessian = NdtHessian::gauss_newton;
  /// Uses H2 only for points whose residual is within `residual_threshold`.
  bool residual_guard = true;
  /// Falls back toward H1 as far as is needed to keep the sum positive semi-definite.
  bool eigenvalue_guard = true;
  /// The residual guard uses H2 while `d2 m` is at most this, m being the squared Mahalanobis distance. Above 1, a
  /// point's term can be indefinite. The guards do nothing with the Gauss-Newton Hessian.
  double residual_threshold = 1;
  /// Puts the voxel's volume into the score's constants, `c2 = outlier_ratio / resolution^3`, as Magnusson, PCL and
  /// ndt_omp do. The score then depends on the unit of length. Default: the voxel's side is the unit.
  bool magnusson_constants = false;
};

/// Lengths are in the clouds' unit. Their defaults are multiples of the target's Scan::spacing(). Where an option names
/// methods, the others ignore it; ignored_options() in text.hpp lists those.
struct CostOptions {
  Method method = Method::gicp;
  /// A point with no neighbour this near has no match. VGICP and NDT ignore it, and reach as far as their
  /// voxels do. Default: 3 spacings.
  std::optional<double> max_distance;
  /// The side of a voxel in VGICP's and NDT's map. Default: 2 spacings for VGICP, 4 for NDT.
  std::optional<double> resolution;
  /// Default: Geman-McClure; none for NDT, whose score is robust already.
  std::optional<RobustKernel> kernel;
  /// The distance from the surface at which the kernel sets in, if there is one. Default: 0.35 spacings; 1 for ICP.
  std::optional<double> kernel_scale;
  /// Point to plane squares each coordinate's share of n'r apart, as gtsam_points does. That depends on the axes.
  bool elementwise = false;
  /// LOAM rejects a match whose points all lie on one ring of the target. Without rings, that is at one elevation
  /// within 0.1 degrees, so the target must be in its sensor's frame.
  bool validate_scan_lines = false;
  /// The colour methods' weight of colour against geometry, from 0 to 1. Intensities are scaled so that the target's
  /// typical gradient is 1, which makes the sensor's range of no account.
  double photometric_weight = 0.1;
  NdtOptions ndt;  ///< For NDT.
  /// Where VGICP and NDT run; any other method refuses one. Default: the CPU.
  std::optional<Device> device;
  /// A device skips the points that are too far from the map to find a match, until the pose has moved them by this
  /// share of `resolution`. It changes the time and never the result. From 0, which skips none, to 0.5.
  double skip_threshold = 0.1;
};

/// The cost of laying `source` on `target`. It keeps both alive, and builds what it needs of them now.
std::shared_ptr<const Cost> make_cost(const Scan& target, const Scan& source, const CostOptions& options = {});

}  // namespace scanfactor
