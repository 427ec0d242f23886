// Stamps and point times as drivers really write them. The sensor moves 2 m in a sweep, so a wrong time shows.
#include <functional>

#include "sequences.hpp"

namespace scanfactor::fixtures {
namespace {

/// Changes scan `i`, counted from 0, and gives its stamp.
using Driver = std::function<double(int i, Cloud& scan)>;

void expect_tracks_through(const Driver& driver) {
  const Simulator simulator(sequence(Scene::street, 72, true));
  Odometry odometry({}, simulator.pose(60));
  for (int i = 0; i < 12; ++i) {
    Cloud scan = simulator.scan(60 + i);
    const double stamp = driver(i, scan);
    ASSERT_TRUE(is_trusted_near(odometry.track(scan, stamp), simulator.pose(60 + i), 0.1, 0.3)) << i;
  }
}

double true_stamp(int i) { return 1.7e9 + 0.1 * i; }

TEST(Clock, MayRepeatItsStamps) {
  expect_tracks_through([](int i, Cloud&) { return true_stamp(i < 3 || i == 7 ? i / 3 * 3 : i); });
}

TEST(Clock, MayJitter) {
  // The first interval has no other to be checked against.
  expect_tracks_through([](int i, Cloud&) { return true_stamp(i) + (i < 2 ? 0 : 0.03 * std::sin(2.5 * i)); });
}

TEST(Clock, MayStepEitherWay) {
  for (const double step : {1.0, -1.0, 3600.0}) {
    expect_tracks_through([&](int i, Cloud&) { return true_stamp(i) + (i >= 6 ? step : 0); });
  }
}

TEST(PointTimes, MayBeInAnyUnit) {
  for (const double per_second : {1e3, 1e6, 1e9}) {
    expect_tracks_through([&](int i, Cloud& scan) {
      for (double& time : scan.times) time *= per_second;
      return true_stamp(i);
    });
  }
}

TEST(PointTimes, MayBeNanosecondsSinceBoot) {
  expect_tracks_through([](int i, Cloud& scan) {
    const double stamp = 855 + 0.1 * i;
    for (double& time : scan.times) time = 1e9 * (stamp + time);
    return stamp;
  });
}

TEST(PointTimes, MayHaveStrays) {
  for (const double stray : {3.6, 1.7e9, -1.0, double{NAN}}) {
    expect_tracks_through([&](int i, Cloud& scan) {
      if (i == 4 || i == 5) std::fill_n(scan.times.begin() + 700, 20, stray);
      return true_stamp(i);
    });
  }
}

TEST(Clock, ADuplicatedMessageTakesNoStep) {
  const Simulator simulator(sequence(Scene::street, 68, true));
  Odometry odometry({}, simulator.pose(60));
  for (const int i : {60, 61, 62, 62, 63, 64, 64, 64, 65}) {
    ASSERT_TRUE(is_trusted_near(odometry.track(simulator.scan(i), true_stamp(i)), simulator.pose(i), 0.1, 0.3)) << i;
  }
}

}  // namespace
}  // namespace scanfactor::fixtures
