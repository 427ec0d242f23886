#include "cost/camera/landmark_cost.hpp"

#include <algorithm>
#include <cmath>

#include "common/linear_algebra.hpp"
#include "cost/camera/bundle_projection.hpp"
#include "cost/camera/landmark_chart.hpp"

namespace scanfactor {
namespace {

/// Most settle in two or three. One that does not goes on after the next step of the cameras.
constexpr int most_landmark_steps = 10;
/// A landmark has settled when a step promises less than this fraction of its cost.
constexpr double landmark_tolerance = 1e-7;
/// Keeps the Hessian of a landmark whose depth cannot be seen from being singular.
constexpr double least_damping = 1e-12;

}  // namespace

/// The cost to second order, in the chart's coordinates.
struct LandmarkCost::Model {
  LandmarkChart chart;
  Eigen::Matrix3d H = Eigen::Matrix3d::Zero();
  Eigen::Vector3d g = Eigen::Vector3d::Zero();
  double cost = 0;

  Eigen::Matrix3d damped(double damping) const { return H + damping * H.trace() * Eigen::Matrix3d::Identity(); }

  /// The best step that stays within the far limit.
  Eigen::Vector3d step(double damping) const {
    const Eigen::Matrix3d A = damped(damping);
    const Eigen::Matrix2d bearing_inverse = A.topLeftCorner<2, 2>().inverse();
    const Eigen::Vector2d coupling = A.col(2).head<2>();
    const Eigen::Vector2d bearing_per_parallax = -bearing_inverse * coupling;
    const double unlimited =
        -(g.z() + bearing_per_parallax.dot(g.head<2>())) / (A(2, 2) + bearing_per_parallax.dot(coupling));
    const double parallax = std::max(unlimited, chart.step_to_far_limit());
    const Eigen::Vector2d bearing = parallax * bearing_per_parallax - bearing_inverse * g.head<2>();
    return {bearing.x(), bearing.y(), parallax};
  }
};

LandmarkCost::LandmarkCost(const BundleObservation* begin, const BundleObservation* end,
                           const std::vector<CameraState>& cameras)
    : begin_(begin), end_(end), cameras_(cameras) {
  if (empty()) return;
  viewpoint_ = cameras[begin->camera].centre();
  double squared = 0;
  for (const auto* seen = begin + 1; seen != end; ++seen) {
    squared = std::max(squared, (cameras[seen->camera].centre() - viewpoint_).squaredNorm());
  }
  baseline_ = std::sqrt(squared);
}

[[gnu::flatten]] LandmarkCost::Model LandmarkCost::model_at(const Eigen::Vector3d& position) const {
  Model model{LandmarkChart(position, viewpoint_, baseline_)};
  for (const auto* seen = begin_; seen != end_; ++seen) {
    LandmarkGradients by_position;
    const Eigen::Vector2d residual = cameras_[seen->camera].project(position, &by_position) - seen->pixel;
    const LandmarkGradients by_step = model.chart.axes().transpose() * by_position;
    model.H += by_step * by_step.transpose();
    model.g += by_step * residual;
    model.cost += residual.squaredNorm() / 2;
  }
  return model;
}

double LandmarkCost::settle(Eigen::Vector3d& position) const {
  if (empty()) return 0;
  Model model = model_at(position);
  double damping = least_damping;
  for (int attempt = 0; attempt < most_landmark_steps; ++attempt) {
    const Eigen::Vector3d step = model.step(damping);
    const bool promising = -step.dot(model.g) / 2 > landmark_tolerance * model.cost;  // False for NaN too.
    if (!promising) break;
    const Eigen::Vector3d moved = model.chart.moved(step);
    const Model trial = model_at(moved);
    if (trial.cost < model.cost) {
      position = moved;
      model = trial;
      damping = std::max(least_damping, damping / 10);
    } else {
      damping = std::max(1e-4, 10 * damping);
    }
  }
  return model.cost;
}

LandmarkCost::Whitened LandmarkCost::whitened_at(const Eigen::Vector3d& position) const {
  const Model model = model_at(position);
  if (model.H.trace() == 0) return {Eigen::Matrix3d::Zero(), Eigen::Vector3d::Zero()};
  Eigen::Matrix3d whitening = whitening_of(model.damped(least_damping));
  // The matrix is triangular, so without its last row it whitens the bearing alone.
  const bool pressed_outwards = model.chart.at_far_limit() && whitening.row(2).dot(model.g) > 0;
  if (pressed_outwards) whitening.row(2).setZero();
  return {whitening * model.chart.axes().transpose(), -whitening * model.g};
}

}  // namespace scanfactor
