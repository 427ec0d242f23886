// What NDT's CPU and device code share: the constants of its score (Magnusson 2009, section 6.2), and its map.
#pragma once

#include <algorithm>
#include <cmath>

#include "index/gaussian_voxels.hpp"
#include "scanfactor/methods.hpp"

namespace scanfactor {

/// Magnusson's constants, in which a point costs -d1 (1 - exp(-d2 m / 2)). By default they are taken with the voxel's
/// side as the unit of length, so the score is the same in metres and millimetres, and for any size of voxel.
struct NdtScore {
  /// Past this value of d2 m / 2 the exponential is under a float's precision, and the point is an outlier.
  static constexpr float last_exponent = 16;

  explicit NdtScore(const CostOptions& options) {
    const NdtOptions& ndt = options.ndt;
    const double volume = ndt.magnusson_constants ? std::pow(*options.resolution, 3) : 1;
    // c1 / c2. Written so, nothing cancels at small voxels, and the floor keeps the terms within a float's range.
    const double odds = std::max(10 * (1 - ndt.outlier_ratio) / ndt.outlier_ratio * volume, 1e-15);
    d1 = -std::log1p(odds);
    d2 = -2 * std::log(std::log1p(odds * std::exp(-0.5)) / -d1);
  }

  double d1, d2;
};

/// The largest d2 m / 2 at which a point's H2 is used. H1 + H2 of one point is semi-definite while d2 m <= 1.
inline float last_newton_exponent(const NdtOptions& ndt) {
  return ndt.residual_guard ? static_cast<float>(std::min<double>(ndt.residual_threshold / 2, NdtScore::last_exponent))
                            : NdtScore::last_exponent;
}

/// The search takes in the cells up to this squared distance from a point's own.
inline int squared_reach_of(NdtSearch search) {
  return search == NdtSearch::direct1 ? 0 : search == NdtSearch::direct7 ? 1 : 3;
}

inline GaussianVoxels::Recipe ndt_recipe(const CostOptions& options) {
  // A device probes the cells around each point itself.
  return {*options.resolution, options.ndt.covariance == NdtCovariance::averaged, options.ndt.regularization,
          options.device ? 0 : squared_reach_of(options.ndt.search)};
}

}  // namespace scanfactor
