// The mathematics of a plane or edge that several scans see. A point's residual is its distance from the best flat,
// along one of that flat's normals. It is linear in the point, so sums over points need only their moments; and the
// flat's own tilt and offset, which are eliminated, take a term of low rank out of the Hessian.
#pragma once

#include <Eigen/Core>
#include <vector>

#include "scanfactor/moments.hpp"

namespace scanfactor {

/// The points that one scan has of a flat, in its own frame.
struct Sighting {
  std::size_t pose;
  PointMoments points;
};

class FlatFit {
 public:
  /// `dimension` is 1 for an edge and 2 for a plane. It refers to the sightings and the poses.
  FlatFit(int dimension, const std::vector<Sighting>& sightings, PointMoments fixed, const std::vector<Pose>& poses);

  /// Half the sum of the squared distances.
  double cost() const { return std::max(spreads_.head(normals_).sum() / 2, 0.0); }
  /// Adds `weight` times the gradient, and the lower triangle of the Hessian, for steps of all the poses. The sightings
  /// must be in the order of their poses.
  void add_to(Eigen::MatrixXd& H, Eigen::VectorXd& g, double weight) const;

 private:
  int normals_;
  const std::vector<Sighting>& sightings_;
  const std::vector<Pose>& poses_;
  PointMoments all_;
  Eigen::Vector3d spreads_;  ///< The scatter's eigenvalues, rising.
  Eigen::Matrix3d axes_;
};

}  // namespace scanfactor
