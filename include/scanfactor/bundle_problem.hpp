// Cameras, landmarks and observations as in "Bundle Adjustment in the Large" (Agarwal et al. 2010). This is the data
// and its files, which need no GTSAM; graph/bundle.hpp optimizes it.
#pragma once

#include <cstddef>
#include <filesystem>
#include <vector>

#include "scanfactor/camera.hpp"

namespace scanfactor {

/// A camera of "Bundle Adjustment in the Large". It looks along -z, and sees a point X at the pixel
/// `focal_length (1 + k1 |p|^2 + k2 |p|^4) p`, where `P = Exp(rotation) X + translation` and `p = -P.xy / P.z`.
struct BundleCamera {
  Eigen::Vector3d rotation = Eigen::Vector3d::Zero();  ///< Axis times angle, in radians.
  Eigen::Vector3d translation = Eigen::Vector3d::Zero();
  double focal_length = 1;  ///< Pixels.
  double k1 = 0;
  double k2 = 0;
};

struct BundleObservation {
  std::size_t camera = 0;
  std::size_t landmark = 0;
  Pixel pixel = Pixel::Zero();  ///< From the image's centre.
};

struct BundleProblem {
  std::vector<BundleCamera> cameras;
  std::vector<Eigen::Vector3d> landmarks;
  std::vector<BundleObservation> observations;
};

/// Half the sum of squared pixel errors over every observation, those behind their camera included.
double bundle_cost(const BundleProblem& problem);

/// Reads the text format of "Bundle Adjustment in the Large". Throws FileError, which names the line at fault.
BundleProblem read_bundle_problem(const std::filesystem::path& file);
/// Writes that format, with every digit needed to read the same numbers back.
void write_bundle_problem(const std::filesystem::path& file, const BundleProblem& problem);

/// The three numbers by which an optimizer turns a rotation R. All lead to the same optimum.
enum class RotationForm {
  small_angle,      ///< A rotation vector d that starts from 0 at every step: `R <- Exp(d) R`.
  rotation_vector,  ///< The rotation vector w of `R = Exp(w)` itself, with its exact derivative.
  quaternion,       ///< The vector part of the unit quaternion that takes the initial rotation to R.
};

}  // namespace scanfactor
