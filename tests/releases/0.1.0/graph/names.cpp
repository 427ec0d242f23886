// Written by tools/record-release. Do not edit it: docs/releases.md says why.
#include "../../probe.hpp"

#include <scanfactor/graph/check_derivatives.hpp>
namespace scanfactor::probe {
void link_check_derivatives() {
  copyable<DerivativeOptions>();
  copyable<DerivativeBlock>();
  copyable<DerivativeReport>();
  is<DerivativeReport>(scanfactor::check_derivatives(some<gtsam::NonlinearFactor>(), some<gtsam::Values>()));
  is<DerivativeReport>(
      scanfactor::check_derivatives(some<gtsam::NonlinearFactor>(), some<gtsam::Values>(), some<DerivativeOptions>()));
}
void check_check_derivatives() {
  aggregate<DerivativeOptions>(preset<double>(&DerivativeOptions::step, 1e-4),
                               preset<double>(&DerivativeOptions::tolerance, 1e-5),
                               preset<bool>(&DerivativeOptions::hessian, true));
  aggregate<DerivativeBlock>(
      preset<std::string>(&DerivativeBlock::name, {}), member<gtsam::Matrix>(&DerivativeBlock::analytic),
      member<gtsam::Matrix>(&DerivativeBlock::numerical), preset<bool>(&DerivativeBlock::ok, false));
  aggregate<DerivativeReport>(member<std::vector<DerivativeBlock>>(&DerivativeReport::blocks),
                              preset<bool>(&DerivativeReport::ok, false),
                              preset<std::string>(&DerivativeReport::message, {}));
}
}  // namespace scanfactor::probe

#include <scanfactor/graph/optional_jacobians.hpp>
namespace scanfactor::probe {
void link_optional_jacobians() { construct<OptionalJacobians>(); }
}  // namespace scanfactor::probe

#include <scanfactor/graph/position_factors.hpp>
namespace scanfactor::probe {
void link_position_factors() {
  static_assert(std::is_convertible_v<PositionFactor<gtsam::Pose2>*, gtsam::NoiseModelFactor*>);
  static_assert(std::is_same_v<PositionFactor<gtsam::Pose2>::Point, gtsam::Pose2::Translation>);
  convert<PositionFactor<gtsam::Pose2>>(
      {some<gtsam::Key>(), some<PositionFactor<gtsam::Pose2>::Point>(), some<gtsam::SharedNoiseModel>()});
  convert<PositionFactor<gtsam::Pose2>>({some<gtsam::Key>(), some<PositionFactor<gtsam::Pose2>::Point>(),
                                         some<gtsam::SharedNoiseModel>(), some<PositionFactor<gtsam::Pose2>::Point>()});
  is<gtsam::Vector>(some<PositionFactor<gtsam::Pose2>>().unwhitenedError(some<gtsam::Values>()));
  is<gtsam::Vector>(
      some<PositionFactor<gtsam::Pose2>>().unwhitenedError(some<gtsam::Values>(), some<OptionalJacobians>()));
  is<gtsam::NonlinearFactor::shared_ptr>(some<PositionFactor<gtsam::Pose2>>().clone());
  is<bool>(some<PositionFactor<gtsam::Pose2>>().equals(some<gtsam::NonlinearFactor>()));
  is<bool>(some<PositionFactor<gtsam::Pose2>>().equals(some<gtsam::NonlinearFactor>(), some<double>()));
  some<PositionFactor<gtsam::Pose2>>().print();
  some<PositionFactor<gtsam::Pose2>>().print(some<std::string>());
  some<PositionFactor<gtsam::Pose2>>().print(some<std::string>(), some<gtsam::KeyFormatter>());
  copyable<PositionFactor<gtsam::Pose2>>();
  static_assert(!std::is_final_v<PositionFactor<gtsam::Pose2>>);
  static_assert(std::is_convertible_v<PositionFactor<gtsam::Pose3>*, gtsam::NoiseModelFactor*>);
  static_assert(std::is_same_v<PositionFactor<gtsam::Pose3>::Point, gtsam::Pose3::Translation>);
  convert<PositionFactor<gtsam::Pose3>>(
      {some<gtsam::Key>(), some<PositionFactor<gtsam::Pose3>::Point>(), some<gtsam::SharedNoiseModel>()});
  convert<PositionFactor<gtsam::Pose3>>({some<gtsam::Key>(), some<PositionFactor<gtsam::Pose3>::Point>(),
                                         some<gtsam::SharedNoiseModel>(), some<PositionFactor<gtsam::Pose3>::Point>()});
  is<gtsam::Vector>(some<PositionFactor<gtsam::Pose3>>().unwhitenedError(some<gtsam::Values>()));
  is<gtsam::Vector>(
      some<PositionFactor<gtsam::Pose3>>().unwhitenedError(some<gtsam::Values>(), some<OptionalJacobians>()));
  is<gtsam::NonlinearFactor::shared_ptr>(some<PositionFactor<gtsam::Pose3>>().clone());
  is<bool>(some<PositionFactor<gtsam::Pose3>>().equals(some<gtsam::NonlinearFactor>()));
  is<bool>(some<PositionFactor<gtsam::Pose3>>().equals(some<gtsam::NonlinearFactor>(), some<double>()));
  some<PositionFactor<gtsam::Pose3>>().print();
  some<PositionFactor<gtsam::Pose3>>().print(some<std::string>());
  some<PositionFactor<gtsam::Pose3>>().print(some<std::string>(), some<gtsam::KeyFormatter>());
  copyable<PositionFactor<gtsam::Pose3>>();
  static_assert(!std::is_final_v<PositionFactor<gtsam::Pose3>>);
}
}  // namespace scanfactor::probe

#include <scanfactor/graph/camera_factors.hpp>
namespace scanfactor::probe {
void link_camera_factors() {
  static_assert(std::is_convertible_v<ReprojectionFactor*, gtsam::NoiseModelFactor*>);
  convert<ReprojectionFactor>(
      {some<gtsam::Key>(), some<gtsam::Key>(), some<Pixel>(), some<Pinhole>(), some<gtsam::SharedNoiseModel>()});
  is<gtsam::Vector>(some<ReprojectionFactor>().unwhitenedError(some<gtsam::Values>()));
  is<gtsam::Vector>(some<ReprojectionFactor>().unwhitenedError(some<gtsam::Values>(), some<OptionalJacobians>()));
  is<gtsam::NonlinearFactor::shared_ptr>(some<ReprojectionFactor>().clone());
  is<bool>(some<ReprojectionFactor>().equals(some<gtsam::NonlinearFactor>()));
  is<bool>(some<ReprojectionFactor>().equals(some<gtsam::NonlinearFactor>(), some<double>()));
  some<ReprojectionFactor>().print();
  some<ReprojectionFactor>().print(some<std::string>());
  some<ReprojectionFactor>().print(some<std::string>(), some<gtsam::KeyFormatter>());
  copyable<ReprojectionFactor>();
  static_assert(!std::is_final_v<ReprojectionFactor>);
  static_assert(std::is_convertible_v<StereoReprojectionFactor*, gtsam::NoiseModelFactor*>);
  convert<StereoReprojectionFactor>({some<gtsam::Key>(), some<gtsam::Key>(), some<Pixel>(), some<Pixel>(),
                                     some<StereoPair>(), some<gtsam::SharedNoiseModel>()});
  is<gtsam::Vector>(some<StereoReprojectionFactor>().unwhitenedError(some<gtsam::Values>()));
  is<gtsam::Vector>(some<StereoReprojectionFactor>().unwhitenedError(some<gtsam::Values>(), some<OptionalJacobians>()));
  is<gtsam::NonlinearFactor::shared_ptr>(some<StereoReprojectionFactor>().clone());
  is<bool>(some<StereoReprojectionFactor>().equals(some<gtsam::NonlinearFactor>()));
  is<bool>(some<StereoReprojectionFactor>().equals(some<gtsam::NonlinearFactor>(), some<double>()));
  some<StereoReprojectionFactor>().print();
  some<StereoReprojectionFactor>().print(some<std::string>());
  some<StereoReprojectionFactor>().print(some<std::string>(), some<gtsam::KeyFormatter>());
  copyable<StereoReprojectionFactor>();
  static_assert(!std::is_final_v<StereoReprojectionFactor>);
}
}  // namespace scanfactor::probe

#include <scanfactor/graph/bundle.hpp>
namespace scanfactor::probe {
void link_bundle() {
  copyable<BundleOptions>();
  copyable<BundleSummary>();
  is<BundleSummary>(scanfactor::adjust_bundle(writable<BundleProblem>()));
  is<BundleSummary>(scanfactor::adjust_bundle(writable<BundleProblem>(), some<BundleOptions>()));
}
void check_bundle() {
  aggregate<BundleOptions>(preset<RotationForm>(&BundleOptions::rotation, RotationForm::small_angle),
                           preset<int>(&BundleOptions::max_iterations, 100),
                           preset<double>(&BundleOptions::tolerance, 1e-6), preset<int>(&BundleOptions::threads, 0),
                           member<std::function<void(int, double)>>(&BundleOptions::on_iteration));
  aggregate<BundleSummary>(preset<double>(&BundleSummary::initial_cost, 0),
                           preset<double>(&BundleSummary::final_cost, 0), preset<int>(&BundleSummary::iterations, 0),
                           preset<bool>(&BundleSummary::converged, false));
}
}  // namespace scanfactor::probe

#include <scanfactor/graph/matching_factor.hpp>
namespace scanfactor::probe {
void link_matching_factor() {
  convert<FactorBatch>({});
  copyable<FactorBatch>();
  static_assert(!std::is_final_v<FactorBatch>);
  copyable<MatchingFactorOptions>();
  static_assert(std::is_convertible_v<MatchingFactor*, gtsam::NonlinearFactor*>);
  convert<MatchingFactor>({some<gtsam::Key>(), some<gtsam::Key>(), some<std::shared_ptr<const Cost>>()});
  convert<MatchingFactor>(
      {some<gtsam::Key>(), some<gtsam::Key>(), some<std::shared_ptr<const Cost>>(), some<MatchingFactorOptions>()});
  convert<MatchingFactor>({some<gtsam::Pose3>(), some<gtsam::Key>(), some<std::shared_ptr<const Cost>>()});
  convert<MatchingFactor>(
      {some<gtsam::Pose3>(), some<gtsam::Key>(), some<std::shared_ptr<const Cost>>(), some<MatchingFactorOptions>()});
  is<double>(some<MatchingFactor>().error(some<gtsam::Values>()));
  is<gtsam::GaussianFactor::shared_ptr>(some<MatchingFactor>().linearize(some<gtsam::Values>()));
  is<std::size_t>(some<MatchingFactor>().dim());
  is<bool>(some<MatchingFactor>().sendable());
  is<gtsam::NonlinearFactor::shared_ptr>(some<MatchingFactor>().clone());
  some<MatchingFactor>().print();
  some<MatchingFactor>().print(some<std::string>());
  some<MatchingFactor>().print(some<std::string>(), some<gtsam::KeyFormatter>());
  is<bool>(some<MatchingFactor>().equals(some<gtsam::NonlinearFactor>()));
  is<bool>(some<MatchingFactor>().equals(some<gtsam::NonlinearFactor>(), some<double>()));
  is<std::shared_ptr<const Cost>>(some<MatchingFactor>().cost());
  is<std::size_t>(some<MatchingFactor>().inliers(some<gtsam::Values>()));
  is<double>(some<MatchingFactor>().inlier_fraction(some<gtsam::Values>()));
  is<Counts>(some<MatchingFactor>().counts());
  is<std::size_t>(some<MatchingFactor>().memory_bytes());
  copy_constructible<MatchingFactor>();
  move_constructible<MatchingFactor>();
  static_assert(!std::is_final_v<MatchingFactor>);
  is<double>(scanfactor::weight_for_deviation(some<Cost>(), some<Pose>(), some<double>()));
  scanfactor::check_anchored(some<gtsam::NonlinearFactorGraph>(), some<gtsam::Values>());
  scanfactor::check_anchored(some<gtsam::NonlinearFactorGraph>(), some<gtsam::Values>(), some<gtsam::KeyFormatter>());
}
void check_matching_factor() {
  aggregate<MatchingFactorOptions>(preset<double>(&MatchingFactorOptions::weight, 1),
                                   preset<double>(&MatchingFactorOptions::damping, 0),
                                   member<MatchControl>(&MatchingFactorOptions::matches),
                                   preset<std::optional<FactorBatch>>(&MatchingFactorOptions::batch, {}));
}
}  // namespace scanfactor::probe

#include <scanfactor/graph/expression_factors.hpp>
namespace scanfactor::probe {
void link_expression_factors() {
  static_assert(std::is_same_v<PoseExpression, gtsam::Expression<gtsam::Pose3>>);
  static_assert(std::is_same_v<PointExpression, gtsam::Expression<gtsam::Point3>>);
  is<PointExpression>(scanfactor::landing(some<PoseExpression>(), some<PoseExpression>(), some<gtsam::Point3>()));
  is<PointExpression>(scanfactor::landing(some<PoseExpression>(), some<PoseExpression>(), some<PoseExpression>(),
                                          some<double>(), some<gtsam::Point3>()));
  static_assert(std::is_convertible_v<ExpressionMatchingFactor*, gtsam::NonlinearFactor*>);
  convert<ExpressionMatchingFactor>({some<Scan>(), some<PointExpression>(), some<CostOptions>()});
  convert<ExpressionMatchingFactor>({some<Scan>(), some<PointExpression>(), some<CostOptions>(), some<double>()});
  convert<ExpressionMatchingFactor>({some<Scan>(), some<std::vector<PointExpression>>(), some<CostOptions>()});
  convert<ExpressionMatchingFactor>(
      {some<Scan>(), some<std::vector<PointExpression>>(), some<CostOptions>(), some<double>()});
  is<double>(some<ExpressionMatchingFactor>().error(some<gtsam::Values>()));
  is<gtsam::GaussianFactor::shared_ptr>(some<ExpressionMatchingFactor>().linearize(some<gtsam::Values>()));
  is<std::size_t>(some<ExpressionMatchingFactor>().dim());
  is<gtsam::NonlinearFactor::shared_ptr>(some<ExpressionMatchingFactor>().clone());
  some<ExpressionMatchingFactor>().print();
  some<ExpressionMatchingFactor>().print(some<std::string>());
  some<ExpressionMatchingFactor>().print(some<std::string>(), some<gtsam::KeyFormatter>());
  is<bool>(some<ExpressionMatchingFactor>().equals(some<gtsam::NonlinearFactor>()));
  is<bool>(some<ExpressionMatchingFactor>().equals(some<gtsam::NonlinearFactor>(), some<double>()));
  copyable<ExpressionMatchingFactor>();
  static_assert(!std::is_final_v<ExpressionMatchingFactor>);
}
}  // namespace scanfactor::probe

#include <scanfactor/graph/refine.hpp>
namespace scanfactor::probe {
void link_refine() {
  static_assert(static_cast<int>(Optimizer::lm) == 0);
  static_assert(static_cast<int>(Optimizer::isam2) == 1);
  static_assert(std::is_convertible_v<RefineOptions*, RegistrationOptions*>);
  copyable<RefineOptions>();
  static_assert(std::is_convertible_v<PairVerdict*, Verdict*>);
  copyable<PairVerdict>();
  is<bool>(some<Refinement>().trusted());
  copyable<Refinement>();
  is<Refinement>(scanfactor::refine(some<std::vector<Cloud>>(), some<std::vector<Pose>>()));
  is<Refinement>(scanfactor::refine(some<std::vector<Cloud>>(), some<std::vector<Pose>>(), some<RefineOptions>()));
}
void check_refine() {
  aggregate<RefineOptions, RegistrationOptions>(preset<Optimizer>(&RefineOptions::optimizer, Optimizer::lm),
                                                preset<int>(&RefineOptions::window, 0),
                                                preset<double>(&RefineOptions::min_overlap, 0.3));
  aggregate<PairVerdict, Verdict>(preset<std::size_t>(&PairVerdict::target, 0),
                                  preset<std::size_t>(&PairVerdict::source, 0));
  aggregate<Refinement>(
      member<std::vector<Pose>>(&Refinement::poses), member<std::vector<PairVerdict>>(&Refinement::pairs),
      member<std::vector<std::vector<std::size_t>>>(&Refinement::pieces), member<Counts>(&Refinement::counts),
      member<Scale>(&Refinement::scale), member<std::vector<Pose>>(&Refinement::T_begin_end));
}
}  // namespace scanfactor::probe

#include <scanfactor/graph/sweep_factor.hpp>
namespace scanfactor::probe {
void link_sweep_factor() {
  static_assert(std::is_convertible_v<SweepFactor*, gtsam::NonlinearFactor*>);
  convert<SweepFactor>(
      {some<gtsam::Key>(), some<gtsam::Key>(), some<gtsam::Key>(), some<std::shared_ptr<const SweepCost>>()});
  convert<SweepFactor>({some<gtsam::Key>(), some<gtsam::Key>(), some<gtsam::Key>(),
                        some<std::shared_ptr<const SweepCost>>(), some<double>()});
  convert<SweepFactor>(
      {some<gtsam::Pose3>(), some<gtsam::Key>(), some<gtsam::Key>(), some<std::shared_ptr<const SweepCost>>()});
  convert<SweepFactor>({some<gtsam::Pose3>(), some<gtsam::Key>(), some<gtsam::Key>(),
                        some<std::shared_ptr<const SweepCost>>(), some<double>()});
  is<double>(some<SweepFactor>().error(some<gtsam::Values>()));
  is<gtsam::GaussianFactor::shared_ptr>(some<SweepFactor>().linearize(some<gtsam::Values>()));
  is<std::size_t>(some<SweepFactor>().dim());
  is<gtsam::NonlinearFactor::shared_ptr>(some<SweepFactor>().clone());
  some<SweepFactor>().print();
  some<SweepFactor>().print(some<std::string>());
  some<SweepFactor>().print(some<std::string>(), some<gtsam::KeyFormatter>());
  is<bool>(some<SweepFactor>().equals(some<gtsam::NonlinearFactor>()));
  is<bool>(some<SweepFactor>().equals(some<gtsam::NonlinearFactor>(), some<double>()));
  is<std::size_t>(some<SweepFactor>().inliers(some<gtsam::Values>()));
  is<double>(some<SweepFactor>().inlier_fraction(some<gtsam::Values>()));
  copyable<SweepFactor>();
  static_assert(!std::is_final_v<SweepFactor>);
}
}  // namespace scanfactor::probe

#include <scanfactor/graph/georeference.hpp>
namespace scanfactor::probe {
void link_georeference() {
  copyable<MeasuredPosition>();
  copyable<GeoreferenceOptions>();
  is<bool>(some<Georeference>().trusted());
  copyable<Georeference>();
  is<Georeference>(scanfactor::georeference(some<Refinement>(), some<std::vector<MeasuredPosition>>()));
  is<Georeference>(
      scanfactor::georeference(some<Refinement>(), some<std::vector<MeasuredPosition>>(), some<GeoreferenceOptions>()));
}
void check_georeference() {
  aggregate<MeasuredPosition>(preset<std::size_t>(&MeasuredPosition::scan, 0),
                              preset<Eigen::Vector3d>(&MeasuredPosition::position, Eigen::Vector3d::Zero()),
                              preset<double>(&MeasuredPosition::sigma, 1));
  aggregate<GeoreferenceOptions>(preset<Eigen::Vector3d>(&GeoreferenceOptions::lever_arm, Eigen::Vector3d::Zero()),
                                 preset<double>(&GeoreferenceOptions::tilt_sigma, 0.05));
  aggregate<Georeference>(
      member<std::vector<Pose>>(&Georeference::poses), member<std::vector<double>>(&Georeference::misses),
      preset<bool>(&Georeference::consistent, false), preset<bool>(&Georeference::fixes_heading, false));
}
}  // namespace scanfactor::probe

int main() {
  using namespace scanfactor::probe;
  return run({link_check_derivatives, link_optional_jacobians, link_position_factors, link_camera_factors, link_bundle,
              link_matching_factor, link_expression_factors, link_refine, link_sweep_factor, link_georeference},
             {check_check_derivatives, check_bundle, check_matching_factor, check_refine, check_georeference});
}
