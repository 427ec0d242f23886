// Many costs on one device: what they share, and what a batch of them takes.
#include "cost/batch.hpp"

#include <thread>

#include "device/on_device.hpp"
#include "registration/local/degeneracy_prior.hpp"

namespace scanfactor {
namespace {

TEST_P(OnDevice, AnswersInAMixedBatchExactlyAsAlone) {
  const Scan target = scan(0), source = scan(1), empty(Cloud(), {0.4});
  CostOptions newton = on_device(Method::ndt), elsewhere = on_cpu(Method::vgicp);
  newton.ndt.hessian = NdtHessian::full_newton;
  elsewhere.device = Device(GetParam());
  const auto held = with_degeneracy_prior(make_cost(target, scan(2), on_device(Method::ndt)), Matrix6::Identity(),
                                          Pose::Identity(), near_truth());
  const std::vector costs = {make_cost(target, source, on_device(Method::vgicp)),
                             make_cost(target, empty, on_device(Method::ndt)),
                             make_cost(target, source, on_cpu(Method::gicp)),
                             make_cost(target, source, newton),
                             make_cost(target, source, elsewhere),
                             held};
  std::vector<Linearization> results(3 * costs.size());
  std::vector<Request> requests;
  for (std::size_t i = 0; i < results.size(); ++i) {
    const Pose T = near_truth() * fixtures::nudge(0, 0, 0, 0.02 * static_cast<double>(i), 0, 0);
    requests.push_back({costs[i % costs.size()].get(), T, nullptr, &results[i]});
  }
  // Four costs are on this device, and the guarded Newton one takes two jobs.
  expect_one_round_trip(traffic_of([&] { linearize_all(requests); }), 3 * 5);
  for (const Request& request : requests)
    expect_identical(*request.result, request.cost->linearize(request.T_target_source));
}

TEST_P(OnDevice, UploadsEachScanOnce) {
  const Scan a = scan(0), b = scan(1), c = scan(2);
  const auto uploads_for = [&](const Scan& target, const Scan& source) {
    return traffic_of([&] { make_cost(target, source, on_device(Method::vgicp)); }).uploads;
  };
  EXPECT_GT(uploads_for(a, b), 0);
  EXPECT_GT(uploads_for(b, c), 0);
  EXPECT_EQ(uploads_for(a, b), 0);
  EXPECT_EQ(uploads_for(a, c), 0);
}

TEST_P(OnDevice, SaysWhenMemoryIsShortAndWorksOnceItIsFreed) {
  device_.emplace(GetParam(), DeviceOptions{0, 2'000'000});
  std::vector<std::shared_ptr<const Cost>> costs;
  const auto fill = [&] {
    while (costs.size() < 100) costs.push_back(make_cost(scan(0), scan(1), on_device(Method::vgicp)));
  };
  EXPECT_THAT(fill, testing::ThrowsMessage<DeviceError>(testing::AllOf(
                        testing::HasSubstr("too little memory on " + device_->name()), testing::HasSubstr("2.00 MB"))));
  const std::size_t fitted = costs.size();
  ASSERT_GT(fitted, 0);
  costs.clear();
  // New scans often get the addresses of old ones, and must not get their copies.
  for (std::size_t i = 0; i < 3 * fitted; ++i) {
    const std::size_t source = 1 + i % 3;
    const Pose T = street().T_target_source(0, source);
    const Linearization found = make_cost(scan(0), scan(source), on_device(Method::vgicp))->linearize(T);
    expect_close(found, make_cost(scan(0), scan(source), on_cpu(Method::vgicp))->linearize(T));
  }
}

TEST_P(OnDevice, TakesNoMoreMemoryAsScansComeAndGo) {
  const auto use_new_scans = [&] { make_cost(scan(0), scan(1), on_device(Method::ndt))->linearize(near_truth()); };
  use_new_scans();
  const std::size_t one_pair = queue().bytes_in_use();
  for (int i = 0; i < 20; ++i) use_new_scans();
  EXPECT_LT(queue().bytes_in_use(), 3 * one_pair);
}

TEST_P(OnDevice, GivesThreadsThatShareACostTheSameAnswers) {
  const auto cost = make_cost(scan(0), scan(1), on_device(Method::ndt));
  const auto pose = [](int i) { return near_truth() * fixtures::nudge(0, 0, 0, 0.05 * i, 0, 0); };
  std::array<Linearization, 4> results;
  std::vector<std::thread> threads;
  threads.reserve(results.size());
  for (int i = 0; i < 4; ++i) {
    threads.emplace_back([&, i] {
      for (int repeat = 0; repeat < 10; ++repeat) results[i] = cost->linearize(pose(i));
    });
  }
  for (std::thread& thread : threads) thread.join();
  for (int i = 0; i < 4; ++i) expect_identical(results[i], cost->linearize(pose(i)));
}

}  // namespace
}  // namespace scanfactor
