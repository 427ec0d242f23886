#include "graph/mapping/loop_graph.hpp"

#include "support/expectations.hpp"
#include "support/scan_sets.hpp"

namespace scanfactor::fixtures {
namespace {

using testing::ElementsAre;

/// Laps of a circle in 40 nodes.
Pose on_circle(std::size_t node) {
  return nudge(0, 0, 9.0 * static_cast<double>(node), 10.0 * static_cast<double>(node), 0, 0);
}

/// Each step turns a little too far. From `lost_at` on, odometry is in a segment that lies anywhere.
LoopGraph drifting_laps(std::size_t lost_at = 100) {
  LoopGraph graph(LoopGraph::Guesses::wild);
  Pose T = Pose::Identity();
  for (std::size_t node = 0; node < 46; ++node) {
    if (node == lost_at) T = T * nudge(0, 0, 170, 50, 0, 0);
    graph.add_node({T, node < lost_at ? 0 : 1, 10}, node == lost_at ? isotropic(1, 50) : isotropic(0.003, 0.05),
                   FreeAxes());
    T = T * on_circle(1) * nudge(0, 0, 0.03, 0, 0, 0);
  }
  return graph;
}

Tie loop_to(std::size_t source, const Pose& error = Pose::Identity()) {
  return {source - 40, source, error, isotropic(0.002, 0.02)};
}

TEST(LoopGraph, KeepsALoopThatDriftExplainsAndDropsOneThatItDoesNot) {
  LoopGraph graph = drifting_laps();
  ASSERT_FALSE(is_near(graph.poses()[41], on_circle(41), 1, 1));
  graph.add_loop(loop_to(41));
  graph.add_loop({3, 23, Pose::Identity(), isotropic(0.002, 0.02)});
  graph.settle();
  EXPECT_THAT(graph.kept_loops(), ElementsAre(true, false));
  for (const std::size_t node : {20, 41}) EXPECT_TRUE(is_near(graph.poses()[node], on_circle(node), 0.2, 0.2));
}

TEST(LoopGraph, DropsALoopAgainOnceOthersContradictIt) {
  LoopGraph graph = drifting_laps();
  graph.add_loop(loop_to(40, translation_by({3, 0, 0})));
  EXPECT_THAT(graph.kept_loops(), ElementsAre(true));
  for (const std::size_t source : {41, 42, 43}) graph.add_loop(loop_to(source));
  graph.settle();
  EXPECT_THAT(graph.kept_loops(), ElementsAre(false, true, true, true));
  EXPECT_TRUE(is_near(graph.poses()[42], on_circle(42), 0.1, 0.2));
}

TEST(LoopGraph, TiesALostSegmentOnlyByTwoLoopsThatAgree) {
  LoopGraph graph = drifting_laps(30);
  graph.add_loop(loop_to(40, nudge(0, 0, 90, 30, 0, 0)));
  graph.add_loop(loop_to(42));
  EXPECT_EQ(graph.pieces().list().size(), 2U);
  graph.add_loop(loop_to(43));
  graph.settle();
  EXPECT_THAT(graph.kept_loops(), ElementsAre(false, true, true));
  EXPECT_EQ(graph.pieces().list().size(), 1U);
  EXPECT_TRUE(is_near(graph.poses()[35], on_circle(35), 0.3, 0.3));
}

TEST(LoopGraph, ALoopShortensTheWayThatUncertaintyTakes) {
  LoopGraph graph = drifting_laps();
  graph.add_loop(loop_to(44));
  const auto deviation = [&](LoopGraph::Paths paths) { return deviation_at(10, graph.uncertainties(45, paths)[4]); };
  EXPECT_GT(deviation(LoopGraph::Paths::steps), 1);
  EXPECT_NEAR(deviation(LoopGraph::Paths::steps_and_loops), 0.12, 0.02);
}

}  // namespace
}  // namespace scanfactor::fixtures
