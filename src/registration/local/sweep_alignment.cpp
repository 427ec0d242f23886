#include "registration/local/sweep_alignment.hpp"

#include "cloud/deskew.hpp"
#include "common/se3.hpp"
#include "cost/continuous_time/sweep_cost.hpp"
#include "cost/sums.hpp"
#include "registration/local/coarse_to_fine.hpp"
#include "registration/local/evaluator.hpp"
#include "registration/local/marquardt.hpp"

namespace scanfactor {
namespace {

class SweepProblem {
 public:
  using Step = Model<12>::Vector;

  SweepProblem(const SweepCost& cost, const MatchControl& control, const FreeAxes& free_axes, SweepEnds& poses)
      : evaluator_(cost, control), free_axes_(free_axes), poses_(poses) {}

  Model<12> linearize() {
    const SweepLinearization& sum = evaluator_.evaluate(poses_, Purpose::linearization);
    Eigen::MatrixXd basis = Eigen::MatrixXd::Zero(12, 12);
    basis.topLeftCorner<6, 6>() = free_axes_.basis(poses_.begin);
    basis.bottomRightCorner<6, 6>() = free_axes_.basis(poses_.end);
    const Vector6 stiffness = stiffness_of(sum.H.topLeftCorner<6, 6>() + sum.H.bottomRightCorner<6, 6>());
    return {projected(sum.H, basis), inner_product(basis, sum.g), sum.cost, basis, stiffness.replicate<2, 1>()};
  }

  double cost_after(const Step& step) { return evaluator_.evaluate(moved(step), Purpose::trial).cost; }
  void move(const Step& step) { poses_ = moved(step); }
  int match_updates() const { return evaluator_.match_updates(); }

 private:
  SweepEnds moved(const Step& step) const {
    return {free_axes_.moved(poses_.begin, step.head<6>()), free_axes_.moved(poses_.end, step.tail<6>())};
  }

  Evaluator<SweepRequest> evaluator_;
  const FreeAxes& free_axes_;
  SweepEnds& poses_;
};

}  // namespace

SweepPoses align_sweep(const Pyramid& target, const Pyramid& source, const Pose& rigid, const Schedule& schedule,
                       const SolverOptions& options, const FreeAxes& free_axes, Counts& counts) {
  SweepPoses poses = {{rigid, rigid}, {}};
  CoarseToFine descent(options, counts);
  // The coarsest level has too few points for twelve unknowns.
  descent.descend({std::max(0, schedule.levels() - 2)}, [&](int level, const SolverOptions& level_options) {
    const auto cost =
        make_sweep_cost(target.level(level), source.level(level), schedule.cost_options(level), Frames::origins);
    SweepProblem problem(*cost, level_options.matches, free_axes, poses);
    Counts used;
    LevenbergMarquardt<12, SweepProblem> solver(problem, level_options);
    poses.settled = solver.run(used);
    poses.tolerance = solver.tolerance();
    return used;
  });
  counts = descent.counts();
  return poses;
}

Cloud straightened(const Cloud& cloud, const Pyramid& source, const SweepEnds& poses) {
  const Pose T_cloud_origin = source.T_cloud_origin();
  return deskewed_over(source.surface().span(), cloud, Pose::Identity(),
                       T_cloud_origin * poses.begin.inverse() * poses.end * T_cloud_origin.inverse());
}

}  // namespace scanfactor
