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

#include <scanfactor/graph/pose3.hpp>
namespace scanfactor::probe {
void link_pose3() {
  is<Pose>(scanfactor::from_gtsam(some<gtsam::Pose3>()));
  is<gtsam::Pose3>(scanfactor::to_gtsam(some<Pose>()));
}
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

#include <scanfactor/graph/plane_factors.hpp>
namespace scanfactor::probe {
void link_plane_factors() {
  static_assert(std::is_convertible_v<FlatFactor<1>*, gtsam::NonlinearFactor*>);
  construct<FlatFactor<1>>(some<std::map<gtsam::Key, PointMoments>>());
  construct<FlatFactor<1>>(some<std::map<gtsam::Key, PointMoments>>(), some<PointMoments>());
  construct<FlatFactor<1>>(some<std::map<gtsam::Key, PointMoments>>(), some<PointMoments>(), some<double>());
  is<double>(some<FlatFactor<1>>().error(some<gtsam::Values>()));
  is<gtsam::GaussianFactor::shared_ptr>(some<FlatFactor<1>>().linearize(some<gtsam::Values>()));
  is<std::size_t>(some<FlatFactor<1>>().dim());
  is<gtsam::NonlinearFactor::shared_ptr>(some<FlatFactor<1>>().clone());
  is<bool>(some<FlatFactor<1>>().equals(some<gtsam::NonlinearFactor>()));
  is<bool>(some<FlatFactor<1>>().equals(some<gtsam::NonlinearFactor>(), some<double>()));
  copyable<FlatFactor<1>>();
  static_assert(!std::is_final_v<FlatFactor<1>>);
  static_assert(std::is_convertible_v<FlatFactor<2>*, gtsam::NonlinearFactor*>);
  construct<FlatFactor<2>>(some<std::map<gtsam::Key, PointMoments>>());
  construct<FlatFactor<2>>(some<std::map<gtsam::Key, PointMoments>>(), some<PointMoments>());
  construct<FlatFactor<2>>(some<std::map<gtsam::Key, PointMoments>>(), some<PointMoments>(), some<double>());
  is<double>(some<FlatFactor<2>>().error(some<gtsam::Values>()));
  is<gtsam::GaussianFactor::shared_ptr>(some<FlatFactor<2>>().linearize(some<gtsam::Values>()));
  is<std::size_t>(some<FlatFactor<2>>().dim());
  is<gtsam::NonlinearFactor::shared_ptr>(some<FlatFactor<2>>().clone());
  is<bool>(some<FlatFactor<2>>().equals(some<gtsam::NonlinearFactor>()));
  is<bool>(some<FlatFactor<2>>().equals(some<gtsam::NonlinearFactor>(), some<double>()));
  copyable<FlatFactor<2>>();
  static_assert(!std::is_final_v<FlatFactor<2>>);
  static_assert(std::is_same_v<PlaneFactor, FlatFactor<2>>);
  static_assert(std::is_same_v<EdgeFactor, FlatFactor<1>>);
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
  construct<FactorBatch>(some<int>());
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
  is<Scan>(some<MatchingFactor>().target());
  is<Scan>(some<MatchingFactor>().source());
  is<std::vector<Correspondence>>(some<MatchingFactor>().correspondences(some<gtsam::Values>()));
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

#include <scanfactor/graph/sweep_factor.hpp>
namespace scanfactor::probe {
void link_sweep_factor() {
  static_assert(std::is_convertible_v<SweepFactor*, gtsam::NonlinearFactor*>);
  convert<SweepFactor>(
      {some<gtsam::Key>(), some<gtsam::Key>(), some<gtsam::Key>(), some<std::shared_ptr<const SweepCost>>()});
  convert<SweepFactor>({some<gtsam::Key>(), some<gtsam::Key>(), some<gtsam::Key>(),
                        some<std::shared_ptr<const SweepCost>>(), some<double>()});
  convert<SweepFactor>({some<gtsam::Key>(), some<gtsam::Key>(), some<gtsam::Key>(),
                        some<std::shared_ptr<const SweepCost>>(), some<MatchingFactorOptions>()});
  convert<SweepFactor>(
      {some<gtsam::Pose3>(), some<gtsam::Key>(), some<gtsam::Key>(), some<std::shared_ptr<const SweepCost>>()});
  convert<SweepFactor>({some<gtsam::Pose3>(), some<gtsam::Key>(), some<gtsam::Key>(),
                        some<std::shared_ptr<const SweepCost>>(), some<double>()});
  convert<SweepFactor>({some<gtsam::Pose3>(), some<gtsam::Key>(), some<gtsam::Key>(),
                        some<std::shared_ptr<const SweepCost>>(), some<MatchingFactorOptions>()});
  is<double>(some<SweepFactor>().error(some<gtsam::Values>()));
  is<gtsam::GaussianFactor::shared_ptr>(some<SweepFactor>().linearize(some<gtsam::Values>()));
  is<std::size_t>(some<SweepFactor>().dim());
  is<bool>(some<SweepFactor>().sendable());
  is<gtsam::NonlinearFactor::shared_ptr>(some<SweepFactor>().clone());
  some<SweepFactor>().print();
  some<SweepFactor>().print(some<std::string>());
  some<SweepFactor>().print(some<std::string>(), some<gtsam::KeyFormatter>());
  is<bool>(some<SweepFactor>().equals(some<gtsam::NonlinearFactor>()));
  is<bool>(some<SweepFactor>().equals(some<gtsam::NonlinearFactor>(), some<double>()));
  is<std::shared_ptr<const SweepCost>>(some<SweepFactor>().cost());
  is<Scan>(some<SweepFactor>().target());
  is<Scan>(some<SweepFactor>().source());
  is<std::vector<Correspondence>>(some<SweepFactor>().correspondences(some<gtsam::Values>()));
  is<std::size_t>(some<SweepFactor>().inliers(some<gtsam::Values>()));
  is<double>(some<SweepFactor>().inlier_fraction(some<gtsam::Values>()));
  is<Counts>(some<SweepFactor>().counts());
  is<std::size_t>(some<SweepFactor>().memory_bytes());
  copyable<SweepFactor>();
  static_assert(!std::is_final_v<SweepFactor>);
}
}  // namespace scanfactor::probe

#include <scanfactor/report.hpp>
namespace scanfactor::probe {
void link_report() {
  convert<Report>({some<std::string>(), some<std::size_t>()});
  is<bool>(some<Report>().shows(some<std::size_t>()));
  writable<Report>().add_scan(some<std::size_t>(), some<std::string>(), some<Cloud>());
  writable<Report>().set_map(some<Cloud>());
  some<Report>().write(some<std::filesystem::path>());
  is<std::string>(writable<Report>().title);
  is<std::vector<std::string>>(writable<Report>().inputs);
  is<std::vector<Pose>>(writable<Report>().initial);
  is<std::vector<Report::Figure>>(writable<Report>().initial_figures);
  is<std::vector<Pose>>(writable<Report>().reference);
  is<bool>(writable<Report>().has_trajectory);
  is<std::vector<Report::Run>>(writable<Report>().runs);
  is<std::optional<std::vector<Report::Loop>>>(writable<Report>().loops);
  copyable<Report>();
  static_assert(!std::is_final_v<Report>);
  copyable<Report::Figure>();
  copyable<Report::Finding>();
  copyable<Report::Run>();
  copyable<Report::Loop>();
}
void check_report() {
  aggregate<Report::Figure>(preset<std::string>(&Report::Figure::heading, {}),
                            preset<std::string>(&Report::Figure::unit, {}),
                            preset<std::string>(&Report::Figure::value, {}));
  aggregate<Report::Finding>(member<std::vector<std::string>>(&Report::Finding::scans),
                             preset<Status>(&Report::Finding::status, Status::no_overlap),
                             preset<double>(&Report::Finding::fit, 0),
                             preset<double>(&Report::Finding::inlier_fraction, 0));
  aggregate<Report::Run>(preset<std::string>(&Report::Run::method, {}), preset<bool>(&Report::Run::trusted, false),
                         member<std::vector<Pose>>(&Report::Run::poses),
                         member<std::vector<Report::Figure>>(&Report::Run::figures),
                         member<std::vector<Report::Finding>>(&Report::Run::findings),
                         member<std::vector<Iteration>>(&Report::Run::iterations));
  aggregate<Report::Loop>(preset<std::size_t>(&Report::Loop::target, 0), preset<std::size_t>(&Report::Loop::source, 0),
                          preset<bool>(&Report::Loop::kept, true), preset<double>(&Report::Loop::fit, 0),
                          preset<double>(&Report::Loop::inlier_fraction, 0));
}
}  // namespace scanfactor::probe

#include <scanfactor/graph/refine.hpp>
namespace scanfactor::probe {
void link_refine() {
  static_assert(static_cast<int>(Optimizer::lm) == 0);
  static_assert(static_cast<int>(Optimizer::isam2) == 1);
  is<Words<Optimizer>>(scanfactor::words_for<Optimizer>());
  static_assert(std::is_convertible_v<RefineOptions*, RegistrationOptions*>);
  copyable<RefineOptions>();
  static_assert(std::is_convertible_v<PairVerdict*, Verdict*>);
  copyable<PairVerdict>();
  is<bool>(some<Refinement>().trusted());
  copyable<Refinement>();
  is<Refinement>(scanfactor::refine(some<std::vector<Cloud>>(), some<std::vector<Pose>>()));
  is<Refinement>(scanfactor::refine(some<std::vector<Cloud>>(), some<std::vector<Pose>>(), some<RefineOptions>()));
  is<Refinement>(scanfactor::refine(some<std::vector<Scan>>(), some<std::vector<Pose>>()));
  is<Refinement>(scanfactor::refine(some<std::vector<Scan>>(), some<std::vector<Pose>>(), some<RefineOptions>()));
  is<Refinement>(scanfactor::refine(some<std::vector<Scan>>(), some<std::vector<Pose>>(), some<RefineOptions>()));
  static_assert(std::is_same_v<ReadScan, std::function<Cloud(std::size_t)>>);
  is<Refinement>(scanfactor::refine(some<ReadScan>(), some<std::vector<Pose>>()));
  is<Refinement>(scanfactor::refine(some<ReadScan>(), some<std::vector<Pose>>(), some<RefineOptions>()));
  is<Refinement>(scanfactor::refine(some<ReadScan>(), some<std::vector<Pose>>(), some<RefineOptions>()));
  is<std::vector<Pose>>(scanfactor::adjust_scans(some<ReadScan>(), some<std::vector<Pose>>()));
  is<std::vector<Pose>>(scanfactor::adjust_scans(some<ReadScan>(), some<std::vector<Pose>>(), some<RefineOptions>()));
  is<Refinement>(scanfactor::refine_globally(some<std::vector<Cloud>>()));
  is<Refinement>(scanfactor::refine_globally(some<std::vector<Cloud>>(), some<RefineOptions>()));
  is<Refinement>(scanfactor::refine_globally(some<std::vector<Cloud>>(), some<RefineOptions>(), some<bool>()));
}
void check_refine() {
  aggregate<RefineOptions, RegistrationOptions>(
      preset<Optimizer>(&RefineOptions::optimizer, Optimizer::lm), preset<int>(&RefineOptions::window, 0),
      preset<double>(&RefineOptions::min_overlap, 0.3), member<LockedAxes>(&RefineOptions::lock));
  aggregate<PairVerdict, Verdict>(preset<std::size_t>(&PairVerdict::target, 0),
                                  preset<std::size_t>(&PairVerdict::source, 0));
  aggregate<Refinement>(member<std::vector<Pose>>(&Refinement::poses),
                        member<std::vector<PairVerdict>>(&Refinement::pairs),
                        member<std::vector<std::vector<std::size_t>>>(&Refinement::pieces),
                        member<Counts>(&Refinement::counts), member<Scale>(&Refinement::scale),
                        member<std::vector<Pose>>(&Refinement::T_begin_end), preset<double>(&Refinement::tolerance, 0));
}
}  // namespace scanfactor::probe

#include <scanfactor/graph/georeference.hpp>
namespace scanfactor::probe {
void link_georeference() {
  copyable<GeoreferenceOptions>();
  is<bool>(some<Georeference>().trusted());
  copyable<Georeference>();
  is<Georeference>(scanfactor::georeference(some<Refinement>(), some<std::vector<MeasuredPosition>>()));
  is<Georeference>(
      scanfactor::georeference(some<Refinement>(), some<std::vector<MeasuredPosition>>(), some<GeoreferenceOptions>()));
}
void check_georeference() {
  aggregate<GeoreferenceOptions>(preset<Eigen::Vector3d>(&GeoreferenceOptions::lever_arm, Eigen::Vector3d::Zero()),
                                 preset<double>(&GeoreferenceOptions::tilt_sigma, 0.05));
  aggregate<Georeference>(
      member<std::vector<Pose>>(&Georeference::poses), member<std::vector<double>>(&Georeference::misses),
      preset<bool>(&Georeference::consistent, false), preset<bool>(&Georeference::fixes_heading, false),
      preset<double>(&Georeference::median_miss, 0));
}
}  // namespace scanfactor::probe

#include <scanfactor/graph/slam.hpp>
namespace scanfactor::probe {
void link_slam() {
  static_assert(std::is_convertible_v<Loop*, PairVerdict*>);
  copyable<Loop>();
  static_assert(std::is_convertible_v<SlamResult*, Refinement*>);
  copyable<SlamResult>();
  construct<Slam>();
  construct<Slam>(some<OdometryOptions>());
  construct<Slam>(some<OdometryOptions>(), some<Pose>());
  is<ScanPose>(writable<Slam>().track(some<Cloud>()));
  is<ScanPose>(writable<Slam>().track(some<Cloud>(), some<std::optional<double>>()));
  writable<Slam>().predict(some<Pose>());
  writable<Slam>().predict(some<Pose>(), some<std::optional<Matrix6>>());
  writable<Slam>().add_imu(some<ImuSample>());
  is<std::optional<Pose>>(some<Slam>().pose_at(some<double>()));
  is<std::vector<Pose>>(some<Slam>().trajectory());
  is<SlamResult>(writable<Slam>().finish());
  move_constructible<Slam>();
  move_assignable<Slam>();
  static_assert(!std::is_final_v<Slam>);
  scanfactor::write_graph(some<std::filesystem::path>(), some<SlamResult>());
}
void check_slam() {
  aggregate<Loop, PairVerdict>(preset<Pose>(&Loop::T_target_source, Pose::Identity()));
  aggregate<SlamResult, Refinement>(member<std::vector<ScanPose>>(&SlamResult::odometry),
                                    member<std::vector<Loop>>(&SlamResult::loops),
                                    member<std::vector<Loop>>(&SlamResult::dropped_loops),
                                    preset<std::optional<Pose>>(&SlamResult::T_upright_world, {}));
}
}  // namespace scanfactor::probe

int main() {
  using namespace scanfactor::probe;
  return run({link_check_derivatives, link_optional_jacobians, link_pose3, link_position_factors, link_camera_factors,
              link_plane_factors, link_bundle, link_matching_factor, link_expression_factors, link_sweep_factor,
              link_report, link_refine, link_georeference, link_slam},
             {check_check_derivatives, check_bundle, check_matching_factor, check_report, check_refine,
              check_georeference, check_slam});
}
