#include "scanfactor/graph/bundle.hpp"

#include <gtsam/linear/GaussianFactorGraph.h>
#include <gtsam/linear/HessianFactor.h>
#include <gtsam/nonlinear/LevenbergMarquardtOptimizer.h>
#include <gtsam/symbolic/SymbolicFactorGraph.h>

#include <cmath>
#include <iostream>
#include <limits>

#include "common/parallel.hpp"
#include "common/progress.hpp"
#include "common/require.hpp"
#include "cost/camera/landmark_elimination.hpp"
#include "graph/gtsam_compat.hpp"

/// What gtsam::Values needs to hold a camera.
template <>
struct gtsam::traits<scanfactor::CameraState> {
  using Camera = scanfactor::CameraState;
  using TangentVector = scanfactor::CameraStep;
  using structure_category = manifold_tag;
  static constexpr int dimension = 9;

  static int GetDimension(const Camera& /*camera*/) { return dimension; }
  static Camera Retract(const Camera& camera, const TangentVector& step) { return camera.moved(step); }
  static TangentVector Local(const Camera& from, const Camera& to) { return from.step_to(to); }
  static bool Equals(const Camera& a, const Camera& b, double tolerance) { return a.step_to(b).norm() <= tolerance; }
  static void Print(const Camera& camera, const std::string& prefix) {
    std::cout << prefix << "camera of focal length " << camera.camera().focal_length << '\n';
  }
};

namespace scanfactor {
namespace {

/// The whole bundle as a cost of its cameras, whose keys are their indices. Like GTSAM's smart factors it keeps the
/// landmarks to itself: those of the lowest cost so far, from which it settles them for each new set of cameras.
class BundleFactor : public gtsam::NonlinearFactor {
 public:
  BundleFactor(const BundleProblem& problem, const gtsam::KeyVector& cameras)
      : NonlinearFactor(cameras), elimination_(problem), best_{{}, problem.landmarks} {}

  std::size_t dim() const override { return 9 * size(); }

  using NonlinearFactor::error;
  double error(const gtsam::Values& values) const override {
    Estimate trial{cameras_in(values), best_.landmarks};
    const double cost = trial.cost = elimination_.settle(trial.cameras, trial.landmarks);
    if (cost < best_.cost) best_ = std::move(trial);
    return std::isnan(cost) ? std::numeric_limits<double>::infinity() : cost;
  }

  gtsam::GaussianFactor::shared_ptr linearize(const gtsam::Values& values) const override {
    return make_gtsam_shared<gtsam::HessianFactor>(*linearize_by_pairs(values));
  }

  /// A factor for each camera and for each pair that shares a landmark. Only their sum is positive semi-definite.
  gtsam::GaussianFactorGraph::shared_ptr linearize_by_pairs(const gtsam::Values& values) const {
    const std::vector<ReducedRow> rows = elimination_.reduce(cameras_in(values), best_.landmarks);
    const gtsam::Matrix no_block = CameraBlock::Zero();
    const gtsam::Vector no_slope = CameraStep::Zero();
    const double share_of_cost = best_.cost / static_cast<double>(rows.size());
    auto graph = make_gtsam_shared<gtsam::GaussianFactorGraph>();
    for (std::size_t camera = 0; camera < rows.size(); ++camera) {
      const ReducedRow& row = rows[camera];
      graph->push_back(make_gtsam_shared<gtsam::HessianFactor>(camera, gtsam::Matrix(row.blocks[0]),
                                                               gtsam::Vector(-row.gradient), 2 * share_of_cost));
      for (std::size_t i = 1; i < row.blocks.size(); ++i) {
        graph->push_back(make_gtsam_shared<gtsam::HessianFactor>(camera, elimination_.partners(camera)[i], no_block,
                                                                 gtsam::Matrix(row.blocks[i]), no_slope, no_block,
                                                                 no_slope, 0.0));
      }
    }
    return graph;
  }

  /// An order of elimination that keeps the pairs' system sparse.
  gtsam::Ordering ordering() const {
    gtsam::SymbolicFactorGraph pairs;
    for (const gtsam::Key camera : keys()) {
      for (const gtsam::Key partner : elimination_.partners(camera)) {
        pairs.push_back(camera == partner ? gtsam::SymbolicFactor(camera) : gtsam::SymbolicFactor(camera, partner));
      }
    }
    return gtsam::Ordering::Colamd(pairs);
  }

  void store_best_in(BundleProblem& problem) const {
    for (std::size_t i = 0; i < best_.cameras.size(); ++i) problem.cameras[i] = best_.cameras[i].camera();
    problem.landmarks = best_.landmarks;
  }

 private:
  struct Estimate {
    std::vector<CameraState> cameras;
    std::vector<Eigen::Vector3d> landmarks;
    double cost = std::numeric_limits<double>::infinity();
  };

  std::vector<CameraState> cameras_in(const gtsam::Values& values) const {
    std::vector<CameraState> cameras;
    cameras.reserve(size());
    for (const gtsam::Key key : keys()) cameras.push_back(values.at<CameraState>(key));
    return cameras;
  }

  mutable LandmarkElimination elimination_;
  mutable Estimate best_;
};

/// A factor linearizes to one dense block. This hands the optimizer the sparse form instead.
class BundleOptimizer : public gtsam::LevenbergMarquardtOptimizer {
 public:
  BundleOptimizer(const gtsam::NonlinearFactorGraph& graph, const BundleFactor& bundle, const gtsam::Values& cameras)
      : LevenbergMarquardtOptimizer(graph, cameras, bundle.ordering(), damping_rules()), bundle_(bundle) {}

  gtsam::GaussianFactorGraph::shared_ptr linearize() const override { return bundle_.linearize_by_pairs(values()); }

 private:
  static gtsam::LevenbergMarquardtParams damping_rules() {
    // Damping by the diagonal suits unknowns as unlike as a focal length and k2.
    auto rules = gtsam::LevenbergMarquardtParams::CeresDefaults();
    rules.useFixedLambdaFactor = true;
    rules.lambdaFactor = 10;
    rules.lambdaLowerBound = 1e-10;  // Only the damping holds the whole bundle in place.
    rules.minModelFidelity = 0;      // The factor keeps the landmarks of any step that lowers the cost.
    rules.relativeErrorTol = 1e-12;
    return rules;
  }

  const BundleFactor& bundle_;
};

void optimize_bundle(BundleProblem& problem, const BundleOptions& options, BundleSummary& summary) {
  gtsam::Values cameras;
  for (const CameraState& camera : camera_states(problem, options.rotation)) cameras.insert(cameras.size(), camera);
  const auto bundle = make_gtsam_shared<BundleFactor>(problem, cameras.keys());
  gtsam::NonlinearFactorGraph graph;
  graph.push_back(bundle);

  BundleOptimizer optimizer(graph, *bundle, cameras);
  while (!summary.converged && summary.iterations < options.max_iterations) {
    const double before = optimizer.error();
    optimizer.iterate();
    summary.converged = before - optimizer.error() <= options.tolerance * before;
    ++summary.iterations;
    report_progress("adjusting the bundle", summary.iterations, 0);
    if (options.on_iteration) options.on_iteration(summary.iterations, optimizer.error());
  }
  bundle->store_best_in(problem);
}

}  // namespace

BundleSummary adjust_bundle(BundleProblem& problem, const BundleOptions& options) {
  require_positive("max_iterations", options.max_iterations);
  require_within("tolerance", options.tolerance, 0, 1);
  if (problem.observations.empty()) throw std::invalid_argument("the bundle has no observations");
  BundleSummary summary;
  summary.initial_cost = bundle_cost(problem);
  with_threads(options.threads, [&] { optimize_bundle(problem, options, summary); });
  summary.final_cost = bundle_cost(problem);
  return summary;
}

}  // namespace scanfactor
