#include "scanfactor/graph/georeference.hpp"

#include <gtsam/nonlinear/LevenbergMarquardtOptimizer.h>
#include <gtsam/slam/BetweenFactor.h>

#include <cmath>

#include "common/linear_algebra.hpp"
#include "common/median.hpp"
#include "common/require.hpp"
#include "common/se3.hpp"
#include "graph/mapping/rigid_fit.hpp"
#include "registration/quality/verdict.hpp"
#include "scanfactor/graph/pose3.hpp"
#include "scanfactor/graph/position_factors.hpp"

namespace scanfactor {
namespace {

namespace noise = gtsam::noiseModel;

/// Lower discounts good positions; higher lets multipath bend the map.
constexpr double outlier_sigmas = 3;
/// A heading that is less sure than this puts the far side of a scan metres off.
constexpr double widest_heading_sigma = 10 * degree;

Eigen::Matrix3d covariance_of(const MeasuredPosition& measured) {
  return measured.covariance.value_or(measured.sigma * measured.sigma * Eigen::Matrix3d::Identity());
}

void check_positions(const std::vector<MeasuredPosition>& positions, std::size_t scans) {
  if (positions.empty()) throw std::invalid_argument("there are no positions to anchor the map to");
  for (const MeasuredPosition& measured : positions) {
    const auto& [scan, position, sigma] = measured;
    if (scan >= scans)
      throw std::invalid_argument(fmt::format("a position is of scan {}, but there are {}", scan, scans));
    if (!position.allFinite()) throw std::invalid_argument(fmt::format("the position of scan {} is not finite", scan));
    require_positive("a position's sigma", sigma);
    if (!is_covariance(covariance_of(measured))) {
      throw std::invalid_argument(
          fmt::format("the covariance of scan {}'s position must be symmetric and positive definite", scan));
    }
  }
}

double horizontal_sigma_of(const MeasuredPosition& measured) {
  return std::sqrt(covariance_of(measured).diagonal().head<2>().mean());
}

/// Holds two scans where matching left them, relative to each other.
void add_tie(const std::vector<Pose>& poses, std::size_t target, std::size_t source, const Matrix6& covariance,
             gtsam::NonlinearFactorGraph& graph) {
  // A weak direction's variance dwarfs the others, which rounding could leave negative.
  const Matrix6 sound = covariance + 1e-13 * covariance.trace() * Matrix6::Identity();
  const gtsam::Matrix whitening = whitening_of(sound);
  graph.emplace_shared<gtsam::BetweenFactor<gtsam::Pose3>>(target, source,
                                                           to_gtsam(poses[target].inverse() * poses[source]),
                                                           noise::Gaussian::SqrtInformation(whitening, false));
}

void add_ties(const Refinement& refinement, gtsam::NonlinearFactorGraph& graph) {
  const std::vector<Pose>& poses = refinement.poses;
  for (const PairVerdict& pair : refinement.pairs) {
    if (is_bad(pair)) continue;
    add_tie(poses, pair.target, pair.source, pair.covariance, graph);
  }
  // A piece follows the scan before it, but so loosely that positions of its own prevail.
  for (const std::vector<std::size_t>& piece : refinement.pieces) {
    const std::size_t first = piece.front();
    if (first == 0) continue;
    const double length = 1 + gap_between(poses[first - 1], poses[first]).translation;
    const Vector6 sigmas{0.1, 0.1, 0.1, length, length, length};
    add_tie(poses, first - 1, first, sigmas.cwiseAbs2().asDiagonal(), graph);
  }
}

/// Holds the first scan's tilt as it was before the fit, and its heading very weakly as the fit left it.
void add_uprightness(const Pose& first, const Pose& fit, double tilt_sigma, gtsam::NonlinearFactorGraph& graph) {
  Pose upright = fit * first;
  upright.linear() = turn_upright(fit.linear().col(2)) * upright.linear();
  gtsam::Matrix root = gtsam::Matrix::Zero(6, 6);
  root.topLeftCorner<3, 3>() = Eigen::Vector3d(1 / tilt_sigma, 1 / tilt_sigma, 0.1).asDiagonal() * upright.linear();
  graph.addPrior(0, to_gtsam(upright), noise::Gaussian::SqrtInformation(root, false));
}

gtsam::Values optimized(const gtsam::NonlinearFactorGraph& graph, const gtsam::Values& start) {
  gtsam::LevenbergMarquardtParams settings;
  // Pairs can be a million times as firm as positions, and Cholesky's method would square that.
  settings.linearSolverType = gtsam::NonlinearOptimizerParams::MULTIFRONTAL_QR;
  settings.relativeErrorTol = settings.absoluteErrorTol = 1e-9;
  return gtsam::LevenbergMarquardtOptimizer(graph, start, settings).optimize();
}

/// From the antenna's places in the map: noise would spread the measured ones even if it stood still.
double heading_information(const Georeference& map, const std::vector<MeasuredPosition>& positions,
                           const Eigen::Vector3d& lever_arm) {
  Eigen::Vector2d centre = Eigen::Vector2d::Zero();
  double total = 0, information = 0;
  for (std::size_t i = 0; i < positions.size(); ++i) {
    if (map.misses[i] > outlier_sigmas) continue;
    const double weight = std::pow(horizontal_sigma_of(positions[i]), -2);
    const Eigen::Vector2d arm = (map.poses[positions[i].scan] * lever_arm).head<2>() - centre;
    const double share = weight / (total + weight);
    information += total * share * arm.squaredNorm();
    centre += share * arm;
    total += weight;
  }
  return information;
}

}  // namespace

Georeference georeference(const Refinement& refinement, const std::vector<MeasuredPosition>& positions,
                          const GeoreferenceOptions& options) {
  const std::vector<Pose>& poses = refinement.poses;
  check_positions(positions, poses.size());
  require_positive("tilt_sigma", options.tilt_sigma);
  require_option(true, "lever_arm", options.lever_arm.sum(), "finite");

  gtsam::NonlinearFactorGraph graph;
  std::vector<PointPair> antennas;
  for (const MeasuredPosition& measured : positions) {
    const Eigen::Matrix3d C = covariance_of(measured);
    antennas.push_back({poses[measured.scan] * options.lever_arm, measured.position, std::sqrt(C.trace() / 3)});
    const auto robust =
        noise::Robust::Create(noise::mEstimator::Cauchy::Create(outlier_sigmas), noise::Gaussian::Covariance(C, false));
    graph.emplace_shared<PositionFactor<gtsam::Pose3>>(measured.scan, measured.position, robust, options.lever_arm);
  }
  const Pose fit = fit_upright(antennas, options.tilt_sigma);
  add_ties(refinement, graph);
  add_uprightness(poses[0], fit, options.tilt_sigma, graph);
  gtsam::Values values;
  for (std::size_t scan = 0; scan < poses.size(); ++scan) values.insert(scan, to_gtsam(fit * poses[scan]));
  values = optimized(graph, values);

  Georeference result;
  for (std::size_t scan = 0; scan < poses.size(); ++scan)
    result.poses.push_back(from_gtsam(values.at<gtsam::Pose3>(scan)));
  for (const MeasuredPosition& measured : positions) {
    const Eigen::Vector3d miss = result.poses[measured.scan] * options.lever_arm - measured.position;
    result.misses.push_back(std::sqrt(miss.dot(covariance_of(measured).inverse() * miss)));
  }
  result.median_miss = median(result.misses);
  result.consistent = result.median_miss <= outlier_sigmas;
  result.fixes_heading =
      heading_information(result, positions, options.lever_arm) >= std::pow(widest_heading_sigma, -2);
  return result;
}

}  // namespace scanfactor
