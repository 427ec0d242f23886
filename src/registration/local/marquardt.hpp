// Levenberg-Marquardt (Marquardt 1963) on small dense systems, for one pose or for the two of a sweep.
#pragma once

#include <type_traits>
#include "common/linear_algebra.hpp"
#include "registration/local/stopping_rule.hpp"
#include "scanfactor/solver.hpp"

namespace scanfactor {

/// A cost to second order in the coordinates by which a problem moves.
template <int size>
struct Model {
  // Each further fixed size would cost seconds of compiling, and a sweep's time is all in its passes.
  using Vector = std::conditional_t<size == 6, Vector6, Eigen::VectorXd>;
  using Matrix = std::conditional_t<size == 6, Matrix6, Eigen::MatrixXd>;

  Matrix H;
  Vector g;
  double cost;
  Matrix basis;      ///< From those coordinates to steps of the poses.
  Vector stiffness;  ///< As stiffness_of() gives it.
};

/// Levenberg-Marquardt for a few poses. A Problem holds them, and has
///
///   Model<size> linearize()
///   double cost_after(step)
///   void move(step)
///   int match_updates()
template <int size, class Problem>
class LevenbergMarquardt {
 public:
  LevenbergMarquardt(Problem& problem, const SolverOptions& options)
      : problem_(problem), options_(options), stopping_rule_(options.tolerance) {}

  /// False if it ran out of iterations, or the cost gave a number that is not finite.
  bool run(Counts& counts) {
    for (bool moving = true; moving;) {
      if (counts.linearizations == options_.max_iterations) return false;
      const Model<size> model = problem_.linearize();
      if (!(model.H.allFinite() && model.g.allFinite() && std::isfinite(model.cost))) return false;
      stopping_rule_.note(cost_ = model.cost);
      moving = take_step(model);
      counts = {counts.linearizations + 1, trials_, problem_.match_updates()};
      if (options_.on_iteration) options_.on_iteration({0, counts, cost_, damping_});
    }
    return !is_walled_in_;
  }

  double tolerance() const { return stopping_rule_.tolerance(); }

 private:
  using Vector = typename Model<size>::Vector;
  using Matrix = typename Model<size>::Matrix;
  /// Shares of the mean curvature. The least keeps a corridor solvable, and the jump after a failure spares several
  /// trials.
  static constexpr double least_damping = 1e-6, damping_after_failure = 0.1, most_damping = 1e8;
  /// Longer strides save iterations, but each one that fails costs a pass.
  static constexpr double stride_growth = 1.8, longest_stride = 4;

  /// False if no step worth taking is left.
  bool take_step(const Model<size>& model) {
    is_walled_in_ = false;
    for (; damping_ < most_damping; damping_ = std::max(10 * damping_, damping_after_failure)) {
      Matrix damped = model.H;
      damped.diagonal() += damping_ * model.stiffness;
      const auto ascent = solve_definite(damped, model.g);
      if (!ascent || !ascent->allFinite()) continue;
      const Vector step = -*ascent;
      const Vector in_radii = (model.stiffness / model.stiffness[0]).cwiseSqrt().cwiseProduct(model.basis * step);
      if (in_radii.norm() < stopping_rule_.tolerance()) {
        problem_.move(step);
        return false;
      }

      // Reweighting and rematching make every step too short, so steps that keep their heading are lengthened.
      const bool steady = damping_ < damping_after_failure / 2 && in_radii.normalized().dot(heading_) > 0.9;
      stride_ = steady ? std::min(stride_growth * stride_, longest_stride) : 1;
      if (stride_ > 1 && !try_step(stride_ * step)) stride_ = 1;
      if (stride_ > 1 || try_step(step)) {
        heading_ = in_radii.normalized();
        damping_ = std::max(damping_ / 10, least_damping);
        return true;
      }
    }
    return false;
  }

  bool try_step(const Vector& step) {
    ++trials_;
    const double cost = problem_.cost_after(step);
    is_walled_in_ = std::isnan(cost);
    if (!(cost < cost_)) return false;
    problem_.move(step);
    cost_ = cost;
    return true;
  }

  Problem& problem_;
  const SolverOptions& options_;
  StoppingRule stopping_rule_;
  int trials_ = 0;
  double cost_ = 0;
  double damping_ = 1e-4;
  Vector heading_ = Vector::Zero(size);
  double stride_ = 1;
  bool is_walled_in_ = false;  ///< The last step failed for a cost that is not a number, and not at a minimum.
};

}  // namespace scanfactor
