// The coarse-to-fine descent. Each level is solved from where the coarser one ended: the coarse levels widen the basin
// of convergence, and the finest gives the precision. Pairs, sweeps, submaps, graphs and odometry all descend by it.
#pragma once

#include <functional>
#include <memory>

#include "registration/local/free_axes.hpp"

namespace scanfactor {

class CoarseToFine {
 public:
  /// Both ends are solved. Level 0 is the finest, and each further one has twice its voxel size.
  struct Levels {
    int coarsest;
    int finest = 0;
  };
  using OptionsAt = std::function<SolverOptions(int level)>;
  using CostAt = std::function<std::shared_ptr<const Cost>(int level)>;
  using SolveLevel = std::function<Counts(int level, const SolverOptions& options)>;
  using AreNear = std::function<bool(const Pose&, const Pose&)>;

  /// Every level takes at_level() of the options.
  explicit CoarseToFine(const SolverOptions& options, const Counts& so_far = {});
  explicit CoarseToFine(OptionsAt options_at) : options_at_(std::move(options_at)) {}

  /// For any unknowns. `solve_level` moves them, and gives the work that it did.
  void descend(Levels levels, const SolveLevel& solve_level);

  /// For one pose. It gives the finest level's solution. Level 1 is left out if the poses before and after level 2
  /// `are_near`.
  Solution descend(Levels levels, const CostAt& cost_at, const Pose& start, const FreeAxes& free_axes,
                   const AreNear& are_near = {});

  /// Of all descents so far. SolverOptions::on_iteration is given the same running counts.
  const Counts& counts() const { return counts_; }
  /// Adds work that was done beside the descents.
  void count(const Counts& counts);

 private:
  OptionsAt options_at_;
  Counts counts_;
};

/// The finest level's options, made to suit another: a coarse level stops sooner, and keeps its matches longer.
SolverOptions at_level(SolverOptions options, int level);

}  // namespace scanfactor
