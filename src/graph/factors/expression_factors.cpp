#include "scanfactor/graph/expression_factors.hpp"

#include <gtsam/linear/HessianFactor.h>
#include <gtsam/nonlinear/expressions.h>

#include <iostream>
#include <map>

#include "common/require.hpp"
#include "cost/lidar/point_cost.hpp"
#include "graph/gtsam_compat.hpp"

namespace scanfactor {

PointExpression landing(const PoseExpression& T_world_target, const PoseExpression& T_world_source,
                        const gtsam::Point3& point) {
  const auto land = [point](const gtsam::Pose3& T, const gtsam::OptionalJacobian<3, 6>& J) {
    return T.transformFrom(point, J);
  };
  return {land, gtsam::between(T_world_target, T_world_source)};
}

PointExpression landing(const PoseExpression& T_world_target, const PoseExpression& T_world_begin,
                        const PoseExpression& T_world_end, double t, const gtsam::Point3& point) {
  require_within("t", t, 0, 1);
  const auto pose_at_t =
      [t](const gtsam::Pose3& begin, const gtsam::Pose3& end, const gtsam::OptionalJacobian<6, 6>& by_begin,
          const gtsam::OptionalJacobian<6, 6>& by_end) { return gtsam::interpolate(begin, end, t, by_begin, by_end); };
  return landing(T_world_target, PoseExpression(pose_at_t, T_world_begin, T_world_end), point);
}

class ExpressionMatchingFactor::Model {
 public:
  Model(const Scan& target, std::vector<PointExpression> expressions, const CostOptions& options, double factor_weight)
      : cost(target, options), points(std::move(expressions)), weight(factor_weight) {
    require_positive("weight", weight);
    std::map<gtsam::Key, int> dimension_of;
    for (const PointExpression& point : points) point.dims(dimension_of);
    if (dimension_of.empty()) throw std::invalid_argument("the factor's points depend on no variable");
    for (const auto& [key, dimension] : dimension_of) {
      offset_of[key] = width;
      width += dimension;
      keys.push_back(key);
      dimensions.push_back(dimension);
    }
  }

  std::vector<Eigen::Vector3d> places(const gtsam::Values& values) const {
    std::vector<Eigen::Vector3d> all;
    all.reserve(points.size());
    for (const PointExpression& point : points) all.push_back(point.value(values));
    return all;
  }

  /// [H, -g; -g', 2 cost], as a HessianFactor holds it.
  gtsam::Matrix augmented_hessian(const gtsam::Values& values, const std::vector<std::int32_t>& matches) const {
    gtsam::Matrix sum = gtsam::Matrix::Zero(width + 1, width + 1);
    for (std::size_t i = 0; i < points.size(); ++i) {
      const std::set<gtsam::Key> own_keys = points[i].keys();
      std::vector<gtsam::Matrix> J(own_keys.size());
      const PointCost::Term term = cost.term(points[i].value(values, J), matches[i]);
      sum(width, width) += 2 * term.cost;
      auto J_row = J.begin();
      for (const gtsam::Key row : own_keys) {
        sum.col(width).segment(offset_of.at(row), J_row->cols()) += J_row->transpose() * term.b;
        auto J_column = J.begin();
        for (const gtsam::Key column : own_keys) {
          sum.block(offset_of.at(row), offset_of.at(column), J_row->cols(), J_column->cols()) +=
              J_row->transpose() * gtsam::Matrix(term.W) * *J_column;
          ++J_column;
        }
        ++J_row;
      }
    }
    sum.row(width).head(width) = sum.col(width).head(width).transpose();
    return weight * sum;
  }

  PointCost cost;
  std::vector<PointExpression> points;
  double weight;
  gtsam::KeyVector keys;
  std::vector<Eigen::Index> dimensions;
  std::map<gtsam::Key, Eigen::Index> offset_of;
  Eigen::Index width = 0;
};

ExpressionMatchingFactor::ExpressionMatchingFactor(std::shared_ptr<const Model> model)
    : NonlinearFactor(model->keys), model_(std::move(model)) {}

ExpressionMatchingFactor::ExpressionMatchingFactor(const Scan& target, std::vector<PointExpression> points,
                                                   const CostOptions& options, double weight)
    : ExpressionMatchingFactor(std::make_shared<const Model>(target, std::move(points), options, weight)) {}

ExpressionMatchingFactor::ExpressionMatchingFactor(const Scan& target, const PointExpression& point,
                                                   const CostOptions& options, double weight)
    : ExpressionMatchingFactor(target, std::vector<PointExpression>{point}, options, weight) {}

double ExpressionMatchingFactor::error(const gtsam::Values& values) const {
  const std::vector<Eigen::Vector3d> places = model_->places(values);
  auto matches = std::atomic_load(&matches_);
  if (!matches)
    std::atomic_store(&matches_,
                      matches = std::make_shared<const std::vector<std::int32_t>>(model_->cost.match(places)));
  double sum = 0;
  for (std::size_t i = 0; i < places.size(); ++i) sum += model_->cost.term(places[i], (*matches)[i]).cost;
  return model_->weight * sum;
}

gtsam::GaussianFactor::shared_ptr ExpressionMatchingFactor::linearize(const gtsam::Values& values) const {
  if (keys() != model_->keys) throw std::invalid_argument("an expression factor cannot be given other keys");
  const auto matches = std::make_shared<const std::vector<std::int32_t>>(model_->cost.match(model_->places(values)));
  std::atomic_store(&matches_, matches);
  const gtsam::SymmetricBlockMatrix blocks(model_->dimensions, model_->augmented_hessian(values, *matches), true);
  return make_gtsam_shared<gtsam::HessianFactor>(keys(), blocks);
}

std::size_t ExpressionMatchingFactor::dim() const { return 3 * model_->points.size(); }

gtsam::NonlinearFactor::shared_ptr ExpressionMatchingFactor::clone() const {
  return make_gtsam_shared<ExpressionMatchingFactor>(ExpressionMatchingFactor(model_));
}

void ExpressionMatchingFactor::print(const std::string& title, const gtsam::KeyFormatter& formatter) const {
  std::string names;
  for (const gtsam::Key key : keys()) names += (names.empty() ? "" : ", ") + formatter(key);
  std::cout << fmt::format("{}ExpressionMatchingFactor({}): {} points, weight {}\n", title, names,
                           model_->points.size(), model_->weight);
}

bool ExpressionMatchingFactor::equals(const gtsam::NonlinearFactor& other, double /*tolerance*/) const {
  const auto* factor = dynamic_cast<const ExpressionMatchingFactor*>(&other);
  return factor != nullptr && model_ == factor->model_;
}

}  // namespace scanfactor
