// Continuous-time matching in a graph, as in CT-ICP (Dellenbach et al. 2022): the motion during a sweep is estimated
// with the poses, and not taken from a guess.
#pragma once

#include <memory>

#include "scanfactor/graph/matching_factor.hpp"
#include "scanfactor/sweep.hpp"

namespace scanfactor {

/// A continuous-time cost as a factor on the sensor's gtsam::Pose3 at the begin and the end of a sweep. All else is as
/// in MatchingFactor, with which it can share a batch. Matches are kept while both poses stay within the tolerances.
class SweepFactor : public gtsam::NonlinearFactor {
 public:
  SweepFactor(gtsam::Key target, gtsam::Key begin, gtsam::Key end, std::shared_ptr<const SweepCost> cost,
              double weight = 1);
  SweepFactor(gtsam::Key target, gtsam::Key begin, gtsam::Key end, std::shared_ptr<const SweepCost> cost,
              const MatchingFactorOptions& options);
  /// With a target that does not move.
  SweepFactor(const gtsam::Pose3& T_world_target, gtsam::Key begin, gtsam::Key end,
              std::shared_ptr<const SweepCost> cost, double weight = 1);
  SweepFactor(const gtsam::Pose3& T_world_target, gtsam::Key begin, gtsam::Key end,
              std::shared_ptr<const SweepCost> cost, const MatchingFactorOptions& options);
  SweepFactor(const SweepFactor& other);
  SweepFactor& operator=(const SweepFactor& other);
  ~SweepFactor() override;

  using gtsam::NonlinearFactor::error;
  double error(const gtsam::Values& values) const override;
  gtsam::GaussianFactor::shared_ptr linearize(const gtsam::Values& values) const override;
  std::size_t dim() const override { return 12; }
  bool sendable() const override;
  gtsam::NonlinearFactor::shared_ptr clone() const override;
  void print(const std::string& title = "",
             const gtsam::KeyFormatter& formatter = gtsam::DefaultKeyFormatter) const override;
  /// True for the same keys, the same cost object and equal options.
  bool equals(const gtsam::NonlinearFactor& other, double tolerance = 1e-9) const override;

  const std::shared_ptr<const SweepCost>& cost() const;
  const Scan& target() const;
  const Scan& source() const;
  std::vector<Correspondence> correspondences(const gtsam::Values& values) const;
  std::size_t inliers(const gtsam::Values& values) const;
  double inlier_fraction(const gtsam::Values& values) const;
  Counts counts() const;
  std::size_t memory_bytes() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace scanfactor
