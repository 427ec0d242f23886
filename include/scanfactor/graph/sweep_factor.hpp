// Continuous-time matching in a graph, as in CT-ICP (Dellenbach et al. 2022): the motion during a sweep is estimated
// with the poses, and not taken from a guess.
#pragma once

#include <gtsam/geometry/Pose3.h>
#include <gtsam/nonlinear/NonlinearFactor.h>

#include <memory>
#include <optional>

#include "scanfactor/sweep.hpp"

namespace scanfactor {

/// A continuous-time cost as a factor on the sensor's gtsam::Pose3 at the begin and the end of a sweep.
/// Threads may share one.
class SweepFactor : public gtsam::NonlinearFactor {
 public:
  SweepFactor(gtsam::Key target, gtsam::Key begin, gtsam::Key end, std::shared_ptr<const SweepCost> cost,
              double weight = 1);
  /// With a target that does not move.
  SweepFactor(const gtsam::Pose3& T_world_target, gtsam::Key begin, gtsam::Key end,
              std::shared_ptr<const SweepCost> cost, double weight = 1);

  using gtsam::NonlinearFactor::error;
  double error(const gtsam::Values& values) const override;
  gtsam::GaussianFactor::shared_ptr linearize(const gtsam::Values& values) const override;
  std::size_t dim() const override { return 12; }
  gtsam::NonlinearFactor::shared_ptr clone() const override;
  void print(const std::string& title = "",
             const gtsam::KeyFormatter& formatter = gtsam::DefaultKeyFormatter) const override;
  /// True for the same keys, the same cost object and an equal weight.
  bool equals(const gtsam::NonlinearFactor& other, double tolerance = 1e-9) const override;

  std::size_t inliers(const gtsam::Values& values) const;
  double inlier_fraction(const gtsam::Values& values) const;

 private:
  struct Evaluation;
  SweepFactor(const gtsam::KeyVector& keys, std::optional<gtsam::Pose3> T_world_target,
              std::shared_ptr<const SweepCost> cost, double weight);
  std::shared_ptr<const Evaluation> evaluate(const gtsam::Values& values) const;

  std::optional<gtsam::Pose3> T_world_target_;
  std::shared_ptr<const SweepCost> cost_;
  double weight_;
  mutable std::shared_ptr<const Evaluation> last_;  ///< Read and replaced atomically.
};

}  // namespace scanfactor
