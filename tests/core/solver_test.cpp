#include "scanfactor/solver.hpp"

#include <functional>

#include "support/expectations.hpp"

namespace scanfactor::fixtures {
namespace {

/// Half the squared distance from the identity, which `spoil` may change.
class Bowl : public Cost {
 public:
  explicit Bowl(std::function<void(Linearization&)> spoil) : spoil_(std::move(spoil)) {}
  std::size_t size() const override { return 1; }
  std::string name() const override { return "bowl"; }

 private:
  Linearization evaluate(const Pose& T, Matches* /*matches*/) const override {
    Linearization answer = {Matrix6::Identity(), se3_log(T), se3_log(T).squaredNorm() / 2, 1};
    spoil_(answer);
    return answer;
  }

  std::function<void(Linearization&)> spoil_;
};

TEST(Minimize, DoesNotCallACostThatIsNotFiniteConverged) {
  const Pose start = translation_by({1, 0, 0});
  const std::vector<std::function<void(Linearization&)>> faults = {
      [](Linearization& answer) { answer.H(2, 2) = NAN; }, [](Linearization& answer) { answer.g[4] = NAN; },
      [](Linearization& answer) { answer.g[4] = HUGE_VAL; }, [](Linearization& answer) { answer.cost = NAN; },
      [](Linearization& answer) { answer.cost = answer.cost < 0.5 ? NAN : answer.cost; }};
  EXPECT_TRUE(minimize(Bowl([](Linearization&) {}), start).converged);
  for (std::size_t i = 0; i < faults.size(); ++i) {
    const Solution found = minimize(Bowl(faults[i]), start);
    EXPECT_FALSE(found.converged) << i;
    EXPECT_TRUE(is_near(found.T_target_source, start, 1e-3, 1e-3)) << i;
  }
}

TEST(Minimize, ReportsHowFarItLoosenedItsTolerance) {
  const Pose start = translation_by({1, 0, 0});
  const SolverOptions options;
  EXPECT_EQ(minimize(Bowl([](Linearization&) {}), start).tolerance, options.tolerance);

  // Each search costs more than the last, and the steps are short enough to need many.
  int searches = 0;
  SolverOptions counting;
  counting.on_iteration = [&](const Iteration&) { ++searches; };
  const Bowl rising([&](Linearization& answer) {
    answer.H *= 8;
    answer.cost += searches;
  });
  const Solution found = minimize(rising, start, counting);
  EXPECT_TRUE(found.converged);
  EXPECT_EQ(found.tolerance, 64 * options.tolerance);
}

}  // namespace
}  // namespace scanfactor::fixtures
