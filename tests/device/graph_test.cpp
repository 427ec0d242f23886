// Device costs inside GTSAM's own optimizers.
#include <gtsam/nonlinear/ISAM2.h>
#include <gtsam/nonlinear/LevenbergMarquardtOptimizer.h>
#include <gtsam/nonlinear/PriorFactor.h>

#if __has_include(<gtsam/nonlinear/IncrementalFixedLagSmoother.h>)
#include <gtsam/nonlinear/IncrementalFixedLagSmoother.h>
#else
#include <gtsam_unstable/nonlinear/IncrementalFixedLagSmoother.h>
#endif

#include "common/se3.hpp"
#include "device/on_device.hpp"
#include "scanfactor/graph/matching_factor.hpp"
#include "scanfactor/graph/pose3.hpp"

namespace scanfactor {
namespace {

/// Each scan is tied to the one before by VGICP and NDT on the device, and by GICP on the CPU.
class Chain {
 public:
  Chain(const fixtures::ScanSet& set, const std::optional<Device>& device) : set_(set), device_(device) {
    for (const Cloud& cloud : set.clouds) scans_.emplace_back(cloud, ScanOptions{0.4});
    options_.damping = 1e-5;
    options_.batch = FactorBatch();
  }

  std::size_t size() const { return scans_.size(); }

  gtsam::NonlinearFactorGraph factors_of(std::size_t i) const {
    gtsam::NonlinearFactorGraph graph;
    if (i == 0) {
      graph.addPrior(0, to_gtsam(set_.poses[0]), gtsam::noiseModel::Isotropic::Sigma(6, 1e-5));
      return graph;
    }
    for (const Method method : {Method::vgicp, Method::ndt, Method::gicp}) {
      CostOptions cost;
      cost.method = method;
      if (method != Method::gicp) cost.device = device_;
      graph.emplace_shared<MatchingFactor>(i - 1, i, make_cost(scans_[i - 1], scans_[i], cost), options_);
    }
    return graph;
  }

  gtsam::Values start_of(std::size_t i) const {
    const double sign = i == 0 ? 0 : i % 2 == 0 ? 1 : -1;
    gtsam::Values values;
    values.insert(i, to_gtsam(set_.poses[i] * fixtures::nudge(0, 0, 0.1 * sign, 0.05 * sign, 0.04 * sign, 0)));
    return values;
  }

  /// The starts are 0.13 off.
  void expect_last_step_found(const gtsam::Values& values) const {
    const std::size_t last = size() - 1;
    const Pose step = from_gtsam(values.at<gtsam::Pose3>(last - 1).between(values.at<gtsam::Pose3>(last)));
    EXPECT_LT(gap_between(step, set_.T_target_source(last - 1, last)).translation, 0.03);
  }

 private:
  const fixtures::ScanSet& set_;
  std::optional<Device> device_;
  std::vector<Scan> scans_;
  MatchingFactorOptions options_;
};

gtsam::ISAM2Params eager_settings() {
  gtsam::ISAM2Params settings;
  settings.relinearizeThreshold = 0.005;
  settings.relinearizeSkip = 1;
  return settings;
}

TEST_P(OnDevice, TakesOneRoundTripForTenFactorsAsForTwoHundred) {
  const Scan target = scan(0), source = scan(1);
  for (const std::size_t count : {10, 200}) {
    MatchingFactorOptions options;
    options.batch = FactorBatch();
    gtsam::NonlinearFactorGraph graph;
    gtsam::Values first, second;
    first.insert(0, gtsam::Pose3());
    second.insert(0, gtsam::Pose3());
    for (std::size_t key = 1; key <= count; ++key) {
      graph.emplace_shared<MatchingFactor>(0, key, make_cost(target, source, on_device(methods[key % 2])), options);
      first.insert(key, to_gtsam(near_truth()));
      second.insert(key, to_gtsam(street().T_target_source(0, 1)));
    }
    expect_one_round_trip(traffic_of([&] { graph.linearize(first); }), count);
    expect_one_round_trip(traffic_of([&] { graph.error(second); }), count);
    EXPECT_EQ(traffic_of([&] { graph.linearize(second); }).launches, 0);
    second.update(3, to_gtsam(near_truth()));
    expect_one_round_trip(traffic_of([&] { graph.linearize(second); }), 1);
  }
}

TEST_P(OnDevice, AFactorOutsideABatchEvaluatesItself) {
  const auto cost = make_cost(scan(0), scan(1), on_device(Method::ndt));
  const MatchingFactor factor(gtsam::Pose3(), 1, cost);
  gtsam::Values values;
  values.insert(1, to_gtsam(near_truth()));
  double error = 0;
  expect_one_round_trip(traffic_of([&] { error = factor.error(values); }), 1);
  EXPECT_DOUBLE_EQ(error, cost->linearize(near_truth()).cost);
}

TEST_P(OnDevice, RunsInLevenbergMarquardtBesideCpuFactors) {
  const Chain chain(street(), device_);
  gtsam::NonlinearFactorGraph graph;
  gtsam::Values values;
  for (std::size_t i = 0; i < chain.size(); ++i) {
    graph.push_back(chain.factors_of(i));
    values.insert(chain.start_of(i));
  }
  int trials = 0;
  const DeviceTraffic traffic = traffic_of([&] {
    gtsam::LevenbergMarquardtOptimizer optimizer(graph, values);
    chain.expect_last_step_found(optimizer.optimize());
    trials = optimizer.getInnerIterations();
  });
  EXPECT_GT(traffic.downloads, 1);
  EXPECT_LE(traffic.downloads, 2 + trials);
}

TEST_P(OnDevice, RunsInIsam2AndSparesFactorsThatAreNotRelinearized) {
  const Chain chain(street(), device_);
  gtsam::ISAM2 isam(eager_settings());
  for (std::size_t i = 0; i < chain.size(); ++i) {
    const gtsam::NonlinearFactorGraph factors = chain.factors_of(i);
    const DeviceTraffic traffic = traffic_of([&] { isam.update(factors, chain.start_of(i)); });
    if (i > 0) expect_one_round_trip(traffic, 2);
    for (int round = 0; round < 30; ++round) isam.update();
  }
  chain.expect_last_step_found(isam.calculateEstimate());
}

TEST_P(OnDevice, RunsInAFixedLagSmoother) {
  const Chain chain(street(), device_);
  gtsam::IncrementalFixedLagSmoother smoother(2.5, eager_settings());
  for (std::size_t i = 0; i < chain.size(); ++i) {
    const gtsam::NonlinearFactorGraph factors = chain.factors_of(i);
    const auto add = [&] { smoother.update(factors, chain.start_of(i), {{i, static_cast<double>(i)}}); };
    EXPECT_EQ(traffic_of(add).downloads, i > 0 ? 1 : 0);
    for (int round = 0; round < 30; ++round) smoother.update();
  }
  const gtsam::Values estimate = smoother.calculateEstimate();
  EXPECT_EQ(estimate.size(), 3);
  chain.expect_last_step_found(estimate);
}

}  // namespace
}  // namespace scanfactor
