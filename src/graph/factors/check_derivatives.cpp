#include "scanfactor/graph/check_derivatives.hpp"

#include <gtsam/linear/JacobianFactor.h>
#include <gtsam/linear/VectorValues.h>
#include <gtsam/nonlinear/Values.h>

#include <functional>
#include <limits>

#include "common/require.hpp"

namespace scanfactor {
namespace {

/// The relative error that rounding may leave in a factor's value.
constexpr double rounding = 16 * std::numeric_limits<double>::epsilon();

double largest_in(const gtsam::Matrix& matrix) { return matrix.size() == 0 ? 0 : matrix.cwiseAbs().maxCoeff(); }

/// The coordinates of all of a factor's variables stand in one vector, in the order of its keys.
class DerivativeChecker {
 public:
  using Function = std::function<gtsam::Vector(const gtsam::Values&)>;

  DerivativeChecker(const gtsam::NonlinearFactor& factor, const gtsam::Values& values, const DerivativeOptions& options)
      : factor_(factor), options_(options) {
    for (const gtsam::Key key : factor.keys()) {
      values_.insert(key, values.at(key));
      variables_.push_back({key, dimension_, static_cast<Eigen::Index>(values.at(key).dim())});
      dimension_ += variables_.back().size;
    }
  }

  void check_jacobians(const std::vector<gtsam::Matrix>& jacobians, const Function& residual) {
    const gtsam::Matrix numerical = first_derivative(residual);
    const double noise = rounding * (largest_in(residual(values_)) + largest_in(numerical)) / options_.step;
    for (std::size_t i = 0; i < variables_.size(); ++i) {
      const Variable& variable = variables_[i];
      compare("Jacobian of " + variable.name(), jacobians[i], numerical.middleCols(variable.start, variable.size),
              noise);
    }
  }

  void check_quadratic(const gtsam::GaussianFactor& linear) {
    const gtsam::Matrix augmented = in_key_order(linear);  // [H, -g; -g', 2 error]
    const gtsam::Matrix H = augmented.topLeftCorner(dimension_, dimension_);
    const gtsam::Vector g = -augmented.col(dimension_).head(dimension_);
    const Function error = [&](const gtsam::Values& at) { return gtsam::Vector::Constant(1, factor_.error(at)); };
    // What is zero, as all but H is at an optimum, is judged by how much it changes over one step.
    const double step = options_.step;
    const double noise = rounding * largest_in(error(values_)) + options_.tolerance * largest_in(H) * step * step;

    compare("error", augmented.bottomRightCorner(1, 1) / 2, error(values_), noise);
    const gtsam::Vector gradient = first_derivative(error).transpose();
    for (const Variable& a : variables_) {
      compare("gradient of " + a.name(), g.segment(a.start, a.size), gradient.segment(a.start, a.size), noise / step);
    }
    if (!options_.hessian) return;
    const gtsam::Matrix hessian = second_derivative();
    const double hessian_noise = rounding * (largest_in(error(values_)) / (step * step) + largest_in(H) / step);
    for (auto a = variables_.begin(); a != variables_.end(); ++a) {
      for (auto b = a; b != variables_.end(); ++b) {
        compare("Hessian of " + a->name() + ", " + b->name(), H.block(a->start, b->start, a->size, b->size),
                hessian.block(a->start, b->start, a->size, b->size), hessian_noise);
      }
    }
  }

  /// The place of `key` in a linearized factor, which may order its keys in its own way.
  static gtsam::KeyVector::const_iterator place_of(gtsam::Key key, const gtsam::GaussianFactor& linear) {
    const auto place = linear.find(key);
    if (place != linear.end()) return place;
    throw std::invalid_argument("the linearized factor lacks " + gtsam::DefaultKeyFormatter(key));
  }

  DerivativeReport report() {
    report_.ok = report_.message.empty();
    return report_;
  }

 private:
  struct Variable {
    gtsam::Key key;
    Eigen::Index start;
    Eigen::Index size;
    std::string name() const { return gtsam::DefaultKeyFormatter(key); }
  };

  gtsam::Matrix in_key_order(const gtsam::GaussianFactor& linear) const {
    std::vector<Eigen::Index> rows;
    for (const Variable& variable : variables_) {
      const auto place = place_of(variable.key, linear);
      if (linear.getDim(place) != variable.size) {
        throw std::invalid_argument(fmt::format("the linearized factor gives {} {} coordinates, but it has {}",
                                                variable.name(), linear.getDim(place), variable.size));
      }
      Eigen::Index start = 0;
      for (auto earlier = linear.begin(); earlier != place; ++earlier) start += linear.getDim(earlier);
      for (Eigen::Index i = 0; i < variable.size; ++i) rows.push_back(start + i);
    }
    const gtsam::Matrix augmented = linear.augmentedInformation();
    rows.push_back(augmented.rows() - 1);
    return augmented(rows, rows);
  }

  gtsam::Vector step_along(Eigen::Index coordinate) const {
    return options_.step * gtsam::Vector::Unit(dimension_, coordinate);
  }

  gtsam::Values moved_by(const gtsam::Vector& step) const {
    gtsam::VectorValues steps;
    for (const Variable& variable : variables_) steps.insert(variable.key, step.segment(variable.start, variable.size));
    return values_.retract(steps);
  }

  /// By the five-point rule, whose error falls with the fourth power of the step.
  gtsam::Matrix first_derivative(const Function& function) const {
    gtsam::Matrix derivative(function(values_).size(), dimension_);
    for (Eigen::Index i = 0; i < dimension_; ++i) {
      const auto rise = [&](double steps) -> gtsam::Vector {
        return function(moved_by(steps * step_along(i))) - function(moved_by(-steps * step_along(i)));
      };
      derivative.col(i) = (8 * rise(1) - rise(2)) / (12 * options_.step);
    }
    return derivative;
  }

  gtsam::Matrix second_derivative() const {
    const auto both_ways = [&](const gtsam::Vector& step) {
      return factor_.error(moved_by(step)) + factor_.error(moved_by(-step));
    };
    gtsam::Matrix hessian(dimension_, dimension_);
    for (Eigen::Index i = 0; i < dimension_; ++i) {
      for (Eigen::Index j = i; j < dimension_; ++j) {
        const double bend = both_ways(step_along(i) + step_along(j)) - both_ways(step_along(i) - step_along(j));
        hessian(i, j) = hessian(j, i) = bend / (4 * options_.step * options_.step);
      }
    }
    return hessian;
  }

  /// Differences below `noise` cannot be told from zero.
  void compare(const std::string& name, const gtsam::Matrix& analytic, const gtsam::Matrix& numerical, double noise) {
    const std::string fault = fault_in(analytic, numerical, noise);
    report_.blocks.push_back({name, analytic, numerical, fault.empty()});
    if (!fault.empty()) report_.message += fmt::format("{}: {}\n", name, fault);
  }

  std::string fault_in(const gtsam::Matrix& analytic, const gtsam::Matrix& numerical, double noise) const {
    if (analytic.rows() != numerical.rows() || analytic.cols() != numerical.cols()) {
      return fmt::format("it is {} by {}, but should be {} by {}", analytic.rows(), analytic.cols(), numerical.rows(),
                         numerical.cols());
    }
    if (!analytic.allFinite() || !numerical.allFinite()) return "it holds a number that is not finite";
    if (largest_in(analytic - numerical) <= options_.tolerance * largest_in(numerical) + noise) return "";
    Eigen::Index row = 0;
    Eigen::Index column = 0;
    (analytic - numerical).cwiseAbs().maxCoeff(&row, &column);
    return fmt::format("entry ({}, {}) is {:.7g}, but numerically {:.7g}", row, column, analytic(row, column),
                       numerical(row, column));
  }

  const gtsam::NonlinearFactor& factor_;
  DerivativeOptions options_;
  gtsam::Values values_;
  std::vector<Variable> variables_;
  Eigen::Index dimension_ = 0;
  DerivativeReport report_;
};

gtsam::GaussianFactor::shared_ptr linearized(const gtsam::NonlinearFactor& factor, const gtsam::Values& values) {
  auto linear = factor.linearize(values);
  if (!linear) throw std::invalid_argument("the factor is not active at these values, so it has no derivatives");
  return linear;
}

}  // namespace

DerivativeReport check_derivatives(const gtsam::NonlinearFactor& factor, const gtsam::Values& values,
                                   const DerivativeOptions& options) {
  require_positive("step", options.step);
  require_positive("tolerance", options.tolerance);
  DerivativeChecker checker(factor, values, options);
  std::vector<gtsam::Matrix> jacobians(factor.size());

  if (const auto* measured = dynamic_cast<const gtsam::NoiseModelFactor*>(&factor)) {
    measured->unwhitenedError(values, jacobians);
    jacobians.resize(factor.size());
    checker.check_jacobians(jacobians, [&](const gtsam::Values& at) { return measured->unwhitenedError(at); });
    return checker.report();
  }
  const auto linear = linearized(factor, values);
  if (const auto* rows = dynamic_cast<const gtsam::JacobianFactor*>(linear.get())) {
    for (std::size_t i = 0; i < factor.size(); ++i) {
      jacobians[i] = rows->getA(DerivativeChecker::place_of(factor.keys()[i], *rows));
    }
    checker.check_jacobians(jacobians, [&](const gtsam::Values& at) -> gtsam::Vector {
      return -dynamic_cast<const gtsam::JacobianFactor&>(*linearized(factor, at)).getb();
    });
  } else {
    checker.check_quadratic(*linear);
  }
  return checker.report();
}

}  // namespace scanfactor
