// GTSAM's own preintegrated IMU factor beside matching factors, in a fixed-lag smoother.
#include <gtsam/inference/Symbol.h>
#include <gtsam/navigation/ImuFactor.h>
#include <gtsam/slam/BetweenFactor.h>
#if __has_include(<gtsam/nonlinear/BatchFixedLagSmoother.h>)
#include <gtsam/nonlinear/BatchFixedLagSmoother.h>
#else
#include <gtsam_unstable/nonlinear/BatchFixedLagSmoother.h>
#endif

#include <cstdio>
#include <scanfactor/graph/matching_factor.hpp>
#include <scanfactor/graph/pose3.hpp>
#include <scanfactor/imu.hpp>
#include <scanfactor/methods.hpp>
#include <scanfactor/se3.hpp>
#include <scanfactor/simulation.hpp>

int main() try {
  using namespace scanfactor;
  using gtsam::symbol_shorthand::B, gtsam::symbol_shorthand::V, gtsam::symbol_shorthand::X;
  using Bias = gtsam::imuBias::ConstantBias;
  const auto within = [](int size, double sigma) { return gtsam::noiseModel::Isotropic::Sigma(size, sigma); };

  SimulationOptions sensor = {Scene::room, 30, 32, 360};
  sensor.step = 0.1;
  sensor.handheld = true;
  const Simulator room(sensor);
  const std::vector<ImuSample> samples = room.imu_samples();

  const auto imu = gtsam::PreintegrationParams::MakeSharedU(9.80665);
  imu->gyroscopeCovariance = 1e-7 * gtsam::I_3x3;
  imu->accelerometerCovariance = 1e-5 * gtsam::I_3x3;
  imu->integrationCovariance = 1e-8 * gtsam::I_3x3;
  gtsam::BatchFixedLagSmoother smoother(0.5);
  gtsam::NavState state(to_gtsam(room.pose(0)), gtsam::Vector3::Zero());
  Bias bias;
  std::optional<Scan> before;

  for (std::size_t i = 0, next = 1; i < room.size(); ++i) {
    const Scan scan(room.scan(i));
    gtsam::NonlinearFactorGraph factors;
    if (before) {
      gtsam::PreintegratedImuMeasurements motion(imu, bias);
      for (; samples[next].stamp < room.stamp(i) + 1e-6; ++next) {
        const ImuSample &from = samples[next - 1], &to = samples[next];
        motion.integrateMeasurement((from.force + to.force) / 2, (from.rate + to.rate) / 2, to.stamp - from.stamp);
      }
      const gtsam::NavState predicted = motion.predict(state, bias);
      factors.emplace_shared<gtsam::ImuFactor>(X(i - 1), V(i - 1), X(i), V(i), B(i - 1), motion);
      factors.emplace_shared<gtsam::BetweenFactor<Bias>>(B(i - 1), B(i), Bias(), within(6, 1e-4));
      // A cost has no unit of its own, so its weight says how far to believe it beside the IMU: here to 2 mm.
      const auto cost = make_cost(*before, scan);
      const double weight = weight_for_deviation(*cost, from_gtsam(state.pose().between(predicted.pose())), 0.002);
      factors.emplace_shared<MatchingFactor>(X(i - 1), X(i), cost, MatchingFactorOptions{weight});
      state = predicted;
    } else {
      factors.addPrior(X(0), state.pose(), within(6, 1e-4));
      factors.addPrior(V(0), state.velocity(), within(3, 2));
      factors.addPrior(B(0), bias, within(6, 0.05));
    }
    gtsam::Values guess;
    guess.insert(X(i), state.pose());
    guess.insert(V(i), state.velocity());
    guess.insert(B(i), bias);
    smoother.update(factors, guess, {{X(i), room.stamp(i)}, {V(i), room.stamp(i)}, {B(i), room.stamp(i)}});
    const gtsam::Values found = smoother.calculateEstimate();
    state = {found.at<gtsam::Pose3>(X(i)), found.at<gtsam::Vector3>(V(i))};
    bias = found.at<Bias>(B(i));
    before = scan;
  }

  const double end = room.stamp(room.size() - 1),
               error = gap_between(from_gtsam(state.pose()), room.pose_at(end)).translation;
  const Eigen::Vector3d velocity =
      (room.pose_at(end + 0.001).translation() - room.pose_at(end - 0.001).translation()) / 0.002;
  const double miss = (state.velocity() - velocity).norm();
  std::printf("%.3f m and %.3f m/s off at the end\n", error, miss);
  return error < 0.05 && miss < 0.05 ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
