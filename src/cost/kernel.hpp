// What the vector kernel is given and gives back.
#pragma once

#include <array>
#include <cstdint>
#include <memory>

#include "cost/loss_limits.hpp"
#include "scan/scan_data.hpp"
#include "scanfactor/methods.hpp"

namespace scanfactor {

/// Points are summed in floats in blocks of this size, and the blocks in doubles and in order. The result is then the
/// same at any thread count.
inline constexpr std::size_t block_size = 512;

/// What a pass can tell of each point. The arrays are padded.
struct PointTerms {
  float* costs;           ///< Negative for an outlier.
  std::int32_t* nearest;  ///< The first of its matches.
};

/// One evaluation. Poses take the source's floats to the target's.
struct Pass {
  Motion pose;
  Motion matched_at;                 ///< Weights that depend on the pose are taken here.
  std::int32_t* matches = nullptr;   ///< Null if the caller keeps none.
  bool search = true;                ///< Otherwise `matches` are used as they are.
  bool gauss_newton = false;         ///< Leaves out any curvature of the weights.
  const PointTerms* each = nullptr;  ///< Null unless the caller wants them.
};

/// With a a source point turned into the target's axes, W its weight, r its residual and b = W r, the sums of:
template <class T>
struct Sums {
  enum Place {
    turn_turn = 0,     ///< [a]x W [a]x' as xx, yy, zz, xy, xz, yz
    turn_shift = 6,    ///< [a]x W, column by column
    shift_shift = 15,  ///< W as xx, yy, zz, xy, xz, yz
    force = 21,        ///< b
    moment = 24,       ///< b a', column by column
    cost = 33,         ///< the inliers' costs
    inliers = 34,
    count = 35,
  };
  std::array<T, count> values;
};

/// One method on one pair of scans, compiled for the best instruction set that the processor has.
class Kernel {
 public:
  struct Traits {
    double outlier_cost = 0;
    std::int32_t last_index = 0;  ///< Matches run from 0 to this.
    std::size_t matches_per_point = 1;
    const GaussianVoxels* map = nullptr;  ///< This and the loss are given by the methods that a device can run.
    LossLimits loss = {};
  };

  virtual ~Kernel() = default;
  virtual Traits traits() const = 0;
  virtual Sums<float> sum_block(const Pass& pass, std::size_t begin, std::size_t end) const = 0;
};

/// Two scans, and options in which every default has been filled in.
struct Pairing {
  const ScanData& target;
  const ScanData& source;
  const CostOptions& options;
};

std::unique_ptr<Kernel> make_icp_kernel(const Pairing& pairing);
std::unique_ptr<Kernel> make_plane_kernel(const Pairing& pairing);
std::unique_ptr<Kernel> make_gicp_kernel(const Pairing& pairing);
std::unique_ptr<Kernel> make_vgicp_kernel(const Pairing& pairing);
std::unique_ptr<Kernel> make_ndt_kernel(const Pairing& pairing);
std::unique_ptr<Kernel> make_loam_kernel(const Pairing& pairing);
std::unique_ptr<Kernel> make_color_kernel(const Pairing& pairing);

}  // namespace scanfactor
