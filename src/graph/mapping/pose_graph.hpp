// refine's use of GTSAM's optimizers. This header does not need GTSAM's.
#pragma once

#include <memory>
#include <vector>

#include "scanfactor/solver.hpp"
#include "scanfactor/sweep.hpp"

namespace scanfactor {

/// A cost between two scans, the earlier of which is the target.
struct Link {
  std::size_t target;
  std::size_t source;
  std::shared_ptr<const Cost> cost;
  double radius;                                  ///< How far the source's points typically lie from its origin.
  std::shared_ptr<const Cost> source_prior = {};  ///< A cost of the source's own pose in the world, or null.
  /// If set, it takes the place of `cost`, and `end` is the index of the pose at the end of the source's sweep.
  std::shared_ptr<const SweepCost> sweep_cost = {};
  std::size_t end = 0;
  double weight = 1;
};

struct Descent {
  Counts counts;
  std::vector<bool> settled;  ///< For each link, whether its last step was small.
  double tolerance = 0;
};

/// Levenberg-Marquardt. A pose that is `fixed` stays, and may only be a target.
Descent optimize_together(const std::vector<Link>& links, const std::vector<bool>& fixed, const SolverOptions& options,
                          std::vector<Pose>& poses);

/// iSAM2.
class IncrementalGraph {
 public:
  explicit IncrementalGraph(double spacing);
  IncrementalGraph(const IncrementalGraph&) = delete;
  IncrementalGraph& operator=(const IncrementalGraph&) = delete;
  ~IncrementalGraph();

  /// Adds the scan that is the source of all `links`, and brings `poses` up to date. A scan that no link holds is
  /// fixed.
  Descent add(const std::vector<Link>& links, const SolverOptions& options, std::vector<Pose>& poses);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace scanfactor
