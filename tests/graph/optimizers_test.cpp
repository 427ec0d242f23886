// Matching factors beside ordinary ones, in GTSAM's optimizers with their default settings.
#include <gtsam/nonlinear/DoglegOptimizer.h>
#include <gtsam/nonlinear/GaussNewtonOptimizer.h>
#include <gtsam/nonlinear/ISAM2.h>
#include <gtsam/nonlinear/LevenbergMarquardtOptimizer.h>
#include <gtsam/nonlinear/NonlinearEquality.h>
#include <gtsam/slam/BetweenFactor.h>

#include "scanfactor/features.hpp"
#include "scanfactor/graph/expression_factors.hpp"
#include "scanfactor/graph/pose3.hpp"
#include "scanfactor/graph/sweep_factor.hpp"
#include "scanfactor/simulation.hpp"
#include "support/expectations.hpp"
#include "support/scan_sets.hpp"

#if GTSAM_VERSION_NUMERIC >= 40300
#include <gtsam/nonlinear/IncrementalFixedLagSmoother.h>
#else
#include <gtsam_unstable/nonlinear/IncrementalFixedLagSmoother.h>
#endif

namespace scanfactor::fixtures {
namespace {

struct Variant {
  std::string name;
  Method method;
  NdtHessian hessian = NdtHessian::gauss_newton;
  bool by_expressions = false;
};

void PrintTo(const Variant& variant, std::ostream* out) { *out << variant.name; }

class StockOptimizer : public testing::TestWithParam<Variant> {
 protected:
  static constexpr std::size_t count = 4;
  static constexpr int updates_for_each_scan = 60;  // Each is one Gauss-Newton step, and point to point needs dozens.

  /// What arrives with one scan.
  struct Update {
    gtsam::NonlinearFactorGraph factors;
    gtsam::Values values;
  };

  /// Scans arrive from the fixed one on: backwards, if that is the last.
  std::vector<Update> updates(bool fix_last) const {
    std::vector<Pose> initial = disturbed(set.poses, 0.015, 3);
    // Each step is too long, and nothing but the paint can show that.
    for (std::size_t i = 0; needs_color() && i < count; ++i)
      initial[i].translation().x() += 0.02 * (static_cast<double>(i) - (fix_last ? count - 1.0 : 0));
    std::vector<Update> all(count);
    for (std::size_t step = 0; step < count; ++step) {
      const auto key_at = [&](std::size_t place) { return fix_last ? count - 1 - place : place; };
      const std::size_t key = key_at(step);
      Update& update = all[step];
      update.values.insert(key, to_gtsam(step == 0 ? set.poses[key] : initial[key]));
      // A sweep is a source only for earlier scans, and its end arrives with the first of those.
      const std::size_t sweep = fix_last ? key + 1 : key;
      if (is_sweeping() && step > 0) update.values.insert(ends + sweep, to_gtsam(initial[sweep] * motion));
      if (step == 0) {
        update.factors.addPrior(key, to_gtsam(set.poses[key]), gtsam::noiseModel::Isotropic::Sigma(6, 1e-5));
        continue;
      }
      const std::size_t before = key_at(step - 1);
      update.factors.emplace_shared<gtsam::BetweenFactor<gtsam::Pose3>>(
          before, key, to_gtsam(initial[before].inverse() * initial[key]), gtsam::noiseModel::Isotropic::Sigma(6, 0.1));
      for (std::size_t back = 1; back <= std::min<std::size_t>(step, 2); ++back) {
        add_matching(std::min(key, key_at(step - back)), std::max(key, key_at(step - back)), update.factors);
      }
    }
    return all;
  }

  Update whole(bool fix_last) const {
    Update sum;
    for (const Update& update : updates(fix_last)) {
      sum.factors.push_back(update.factors);
      sum.values.insert(update.values);
    }
    return sum;
  }

  void expect_right(const gtsam::Values& found) const {
    ASSERT_FALSE(found.empty());
    for (const gtsam::Key key : found.keys()) {
      const Method method = GetParam().method;
      const bool rough = method == Method::icp || method == Method::loam || is_sweeping();
      const Pose truth = key < ends ? set.poses[key] : set.poses[key - ends] * motion;
      EXPECT_TRUE(is_near(from_gtsam(found.at<gtsam::Pose3>(key)), truth, rough ? 0.012 : 0.004, rough ? 0.2 : 0.08))
          << key;
    }
  }

  template <class Optimizer>
  void expect_batch_optimizer_right() const {
    for (const bool fix_last : {false, true}) {
      const Update problem = whole(fix_last);
      expect_right(Optimizer(problem.factors, problem.values).optimize());
    }
  }

  static gtsam::ISAM2Params relinearizing() {
    gtsam::ISAM2Params settings;
    settings.relinearizeThreshold = 1e-4;
    settings.relinearizeSkip = 1;
    settings.optimizationParams = gtsam::ISAM2GaussNewtonParams(1e-5);
    return settings;
  }

  static bool is_sweeping() { return family_of(GetParam().method) == MethodFamily::continuous_time; }

  static bool needs_color() { return family_of(GetParam().method) == MethodFamily::color; }

  static constexpr gtsam::Key ends = 100;
  const Pose motion = nudge(0.5, -0.5, 2, 0.1, 0, 0);
  const ScanSet set = small_set(needs_color() ? Scene::corridor : Scene::room, count);

 private:
  Cloud skewed(std::size_t scan) const {
    Cloud cloud = set.clouds[scan];
    for (std::size_t i = 0; i < cloud.size(); ++i) cloud.times[i] = static_cast<double>(i);
    return deskewed(cloud, Pose::Identity(), motion.inverse());
  }

  void add_matching(std::size_t target, std::size_t source, gtsam::NonlinearFactorGraph& graph) const {
    const auto scan = [&](std::size_t i) {
      return GetParam().method == Method::loam ? Scan(extract_features(set.clouds[i])) : Scan(set.clouds[i]);
    };
    const Scan fixed = scan(target), moving = scan(source);
    CostOptions options;
    options.method = is_sweeping() ? entry_of(GetParam().method).base_method : GetParam().method;
    options.ndt.hessian = GetParam().hessian;
    const auto cost = make_cost(fixed, moving, options);
    const double weight = weight_for_deviation(*cost, set.T_target_source(target, source), 0.001);
    const PoseExpression of_target(gtsam::Key{target}), of_source(gtsam::Key{source}), of_end(ends + source);
    std::vector<PointExpression> points;
    if (is_sweeping() && GetParam().by_expressions) {
      const Cloud sweep = skewed(source);
      for (std::size_t i = 0; i < sweep.size(); i += 7)
        points.push_back(landing(of_target, of_source, of_end, sweep.times[i] / sweep.times.back(), sweep.points[i]));
      graph.emplace_shared<ExpressionMatchingFactor>(fixed, points, options, weight);
    } else if (is_sweeping()) {
      options.method = GetParam().method;
      graph.emplace_shared<SweepFactor>(target, source, ends + source,
                                        make_sweep_cost(fixed, Scan(skewed(source)), options), weight);
    } else if (GetParam().by_expressions) {
      for (std::size_t i = 0; i < moving.size(); i += 8)
        points.push_back(landing(of_target, of_source, moving.points()[i]));
      graph.emplace_shared<ExpressionMatchingFactor>(fixed, points, options, weight);
    } else {
      graph.emplace_shared<MatchingFactor>(target, source, cost, MatchingFactorOptions{weight});
    }
  }
};

INSTANTIATE_TEST_SUITE_P(, StockOptimizer,
                         testing::Values(Variant{"icp", Method::icp}, Variant{"plane", Method::plane},
                                         Variant{"gicp", Method::gicp}, Variant{"vgicp", Method::vgicp},
                                         Variant{"ndt", Method::ndt},
                                         Variant{"weighted_ndt", Method::ndt, NdtHessian::weighted_newton},
                                         Variant{"full_ndt", Method::ndt, NdtHessian::full_newton},
                                         Variant{"loam", Method::loam}, Variant{"color", Method::color},
                                         Variant{"color_icp", Method::color_icp},
                                         Variant{"color_gicp", Method::color_gicp}, Variant{"ct_icp", Method::ct_icp},
                                         Variant{"ct_gicp", Method::ct_gicp},
                                         Variant{"expressions", Method::plane, NdtHessian::gauss_newton, true},
                                         Variant{"ct_expressions", Method::ct_icp, NdtHessian::gauss_newton, true}),
                         testing::PrintToStringParamName());

TEST_P(StockOptimizer, LevenbergMarquardt) { expect_batch_optimizer_right<gtsam::LevenbergMarquardtOptimizer>(); }

TEST_P(StockOptimizer, GaussNewton) { expect_batch_optimizer_right<gtsam::GaussNewtonOptimizer>(); }

TEST_P(StockOptimizer, Dogleg) { expect_batch_optimizer_right<gtsam::DoglegOptimizer>(); }

TEST_P(StockOptimizer, LevenbergMarquardtOnAClonedGraphWithAHardConstraint) {
  Update problem = whole(false);
  problem.factors.replace(0, gtsam::NonlinearEquality<gtsam::Pose3>(0, to_gtsam(set.poses[0])).clone());
  expect_right(gtsam::LevenbergMarquardtOptimizer(problem.factors.clone(), problem.values).optimize());
}

TEST_P(StockOptimizer, Isam2) {
  for (const bool fix_last : {false, true}) {
    gtsam::ISAM2 isam(relinearizing());
    for (const Update& update : updates(fix_last)) {
      isam.update(update.factors, update.values);
      for (int round = 0; round < updates_for_each_scan; ++round) isam.update();
    }
    expect_right(isam.calculateEstimate());
  }
}

TEST_P(StockOptimizer, FixedLagSmoother) {
  for (const bool fix_last : {false, true}) {
    gtsam::ISAM2Params settings = relinearizing();
    settings.findUnusedFactorSlots = true;
    gtsam::IncrementalFixedLagSmoother smoother(2.5, settings);
    double time = 0;
    for (const Update& update : updates(fix_last)) {
      gtsam::FixedLagSmoother::KeyTimestampMap stamps;
      ++time;
      for (const gtsam::Key key : update.values.keys()) stamps[key] = time;
      smoother.update(update.factors, update.values, stamps);
      for (int round = 0; round < updates_for_each_scan; ++round) smoother.update();
    }
    EXPECT_FALSE(smoother.calculateEstimate().exists(fix_last ? count - 1 : 0));
    expect_right(smoother.calculateEstimate());
  }
}

}  // namespace
}  // namespace scanfactor::fixtures
