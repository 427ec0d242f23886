// A matching cost as a GTSAM factor (Koide et al. 2021, "Globally consistent 3D LiDAR mapping"). Unlike a BetweenFactor
// from a finished registration, it matches again as the graph moves, and leaves free what the overlap leaves free.
//
//     graph.emplace_shared<MatchingFactor>(X(0), X(1), make_cost(target, source));
#pragma once

#include <gtsam/geometry/Pose3.h>
#include <gtsam/nonlinear/NonlinearFactor.h>

#include <memory>
#include <optional>

#include "scanfactor/correspondences.hpp"
#include "scanfactor/scan.hpp"
#include "scanfactor/solver.hpp"

namespace gtsam {
class NonlinearFactorGraph;
}

namespace scanfactor {

/// Factors that are evaluated together: when GTSAM asks one of them, all whose poses have moved are evaluated at once,
/// across all threads, and the rest answer from that result. Use one batch for one graph. Copies are the same batch.
class FactorBatch {
 public:
  FactorBatch();
  /// On at most this many threads; 0 uses every core.
  explicit FactorBatch(int threads);

 private:
  template <class>
  friend class FactorState;
  class Members;
  std::shared_ptr<Members> members_;
};

struct MatchingFactorOptions {
  /// Multiplies the cost. See weight_for_deviation().
  double weight = 1;
  /// This share of the Hessian's mean curvature is added in every direction. It moves no optimum, and about 1e-5 keeps
  /// the undamped optimizers, iSAM2 among them, from throwing in a corridor.
  double damping = 0;
  MatchControl matches = {};
  std::optional<FactorBatch> batch = {};
};

/// Any Cost as a factor on gtsam::Pose3 variables, each a `T_world_scan`. Threads may share one.
class MatchingFactor : public gtsam::NonlinearFactor {
 public:
  MatchingFactor(gtsam::Key target, gtsam::Key source, std::shared_ptr<const Cost> cost,
                 const MatchingFactorOptions& options = {});
  /// With a target that does not move.
  MatchingFactor(const gtsam::Pose3& T_world_target, gtsam::Key source, std::shared_ptr<const Cost> cost,
                 const MatchingFactorOptions& options = {});
  /// The copy shares the cost, and has matches of its own. Copies of a batch's factors that are made one after another,
  /// as when a graph is cloned, form a new batch.
  MatchingFactor(const MatchingFactor& other);
  MatchingFactor& operator=(const MatchingFactor&) = delete;
  ~MatchingFactor() override;

  using gtsam::NonlinearFactor::error;
  double error(const gtsam::Values& values) const override;
  gtsam::GaussianFactor::shared_ptr linearize(const gtsam::Values& values) const override;
  std::size_t dim() const override { return 6; }
  bool sendable() const override;
  gtsam::NonlinearFactor::shared_ptr clone() const override;
  void print(const std::string& title = "",
             const gtsam::KeyFormatter& formatter = gtsam::DefaultKeyFormatter) const override;
  /// True for the same keys, the same Cost object and equal options.
  bool equals(const gtsam::NonlinearFactor& other, double tolerance = 1e-9) const override;

  const std::shared_ptr<const Cost>& cost() const;
  /// These three throw std::invalid_argument unless make_cost() made the cost.
  const Scan& target() const;
  const Scan& source() const;
  /// With the matches that the factor has at these values. Its weight is not applied.
  std::vector<Correspondence> correspondences(const gtsam::Values& values) const;

  /// At the values that were evaluated last, these two cost nothing.
  std::size_t inliers(const gtsam::Values& values) const;
  double inlier_fraction(const gtsam::Values& values) const;
  /// Calls of linearize() and error(), and the searches that they led to.
  Counts counts() const;
  /// What this factor keeps beyond the scans that it shares.
  std::size_t memory_bytes() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// The weight at which the cost, near this pose, holds the translation as firmly as a measurement with this standard
/// deviation does, averaged over the three axes.
double weight_for_deviation(const Cost& cost, const Pose& T_target_source, double deviation);

/// Throws std::invalid_argument, naming the keys, if some are tied to no unary factor: a matching factor without
/// inliers ties nothing. Call it before an optimizer that would throw an IndeterminantLinearSystemException.
void check_anchored(const gtsam::NonlinearFactorGraph& graph, const gtsam::Values& values,
                    const gtsam::KeyFormatter& formatter = gtsam::DefaultKeyFormatter);

}  // namespace scanfactor
