// From a recording to one consistent map. Odometry merges scans into submaps, loops between those take the drift out,
// and a last optimization matches all submaps that overlap. docs/slam.md is the manual.
//
//     Slam slam;
//     for (const Cloud& scan : scans) slam.track(scan);
//     const SlamResult result = slam.finish();
#pragma once

#include <filesystem>
#include <memory>
#include <vector>

#include "scanfactor/graph/refine.hpp"
#include "scanfactor/odometry.hpp"

namespace scanfactor {

/// A place that was seen twice. `target` and `source` are the scans in the middle of the two submaps that were matched.
struct Loop : PairVerdict {
  Pose T_target_source = Pose::Identity();  ///< As that match found it.
};

/// `pairs` are odometry's steps, and then the submaps of the last optimization, so georeference() takes it as it is.
struct SlamResult : Refinement {
  /// What odometry found of each scan, in its own drifting frame.
  std::vector<ScanPose> odometry;
  std::vector<Loop> loops;
  /// These passed their verdict, but disagree with the rest of the graph, or are too little to tie two segments.
  std::vector<Loop> dropped_loops;
  /// Turns the world about the first pose so that z is up. It is set if an IMU served most scans and no axis is locked.
  std::optional<Pose> T_upright_world;
};

/// It keeps submaps, and no scans. One thread at a time may use a Slam.
class Slam {
 public:
  /// As Odometry's.
  explicit Slam(const OdometryOptions& options = {}, const Pose& initial = Pose::Identity());
  Slam(Slam&&) noexcept;
  Slam& operator=(Slam&&) noexcept;
  ~Slam();

  /// As Odometry's, in the frame that loops have corrected: the pose jumps when one closes.
  ScanPose track(const Cloud& scan, std::optional<double> stamp = {});
  void predict(const Pose& T_world_sensor, const std::optional<Matrix6>& covariance = {});
  void add_imu(const ImuSample& sample);
  std::optional<Pose> pose_at(double stamp) const;

  /// `T_world_sensor` for each scan so far, corrected by the loops so far.
  std::vector<Pose> trajectory() const;
  /// Runs the last optimization. More scans may follow.
  SlamResult finish();

 private:
  class State;
  std::unique_ptr<State> state_;
};

/// Writes the poses, odometry's steps and the loops in g2o's format. Throws FileError.
void write_graph(const std::filesystem::path& file, const SlamResult& result);

}  // namespace scanfactor
