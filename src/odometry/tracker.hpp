// A scan's way from its raw points to its pose. Odometry and localization share all of it but the map.
#pragma once

#include <optional>

#include "odometry/deskew_check.hpp"
#include "odometry/pose_search.hpp"
#include "odometry/scene_scale.hpp"

namespace scanfactor {

class Tracker {
 public:
  Tracker(const Tracker&) = delete;
  Tracker& operator=(const Tracker&) = delete;
  virtual ~Tracker() = default;

  /// These are as in Odometry.
  ScanPose track(const Cloud& given, std::optional<double> stamp);
  void predict(const Pose& T_world_sensor, const std::optional<Matrix6>& covariance) {
    belief_.expect(T_world_sensor, covariance);
  }
  void add_imu(const ImuSample& sample) { belief_.add_imu(sample); }
  std::optional<Pose> pose_at(double stamp) const { return belief_.pose_at(stamp); }
  const VoxelMap& map() const { return map_; }

  const FreeAxes& free_axes() const { return free_axes_; }

 protected:
  /// `uncertainty` is the covariance of the initial pose in a map that is given. It is empty if the scans make the map.
  Tracker(const OdometryOptions& options, const Pose& initial, const std::optional<Matrix6>& uncertainty,
          const Tuning& tuning);

  /// Gives the map the voxel size that the scene calls for, where the sensor is expected.
  virtual void suit_map_to_scene(const Eigen::Vector3d& position) = 0;
  /// Finds the scan's pose, and keeps the map. It ends with one of the three calls that give a ScanPose below.
  virtual ScanPose locate(const Cloud& cloud, DeskewedScan& scan) = 0;

  /// The scan thinned and deskewed. Empty if too few points are in range.
  std::optional<DeskewedScan> prepare(const Cloud& cloud);
  MapMatcher matcher_for(const DeskewedScan& scan, std::optional<Method> method = {}) const;
  std::vector<Candidate> search(DeskewedScan& scan) const;
  /// For the searches before the first accept().
  void expect_roughness(double roughness) { usual_.roughness = roughness; }
  /// Whether the pose is likelier than that the scan fits nowhere.
  bool is_found(const Candidate& candidate) const;
  /// Whether it fits so much worse than the scans of late that the sensor may be somewhere else.
  bool is_suspect(const Candidate& candidate) const;
  /// Whether it was found away from where the sensor was, after so long a gap that the sensor could be anywhere.
  bool is_found_anew(const Candidate& candidate) const;

  /// Corrects the belief by the best candidate, and by the second too if that scores alike.
  ScanPose accept(const std::vector<Candidate>& candidates);
  /// The pose follows the prediction. With `begins_map`, a new segment begins there.
  ScanPose coast(Verdict verdict, bool begins_map = false);
  /// For the scan at which the belief was just placed. A pose before it leaves a segment behind.
  ScanPose begin(const Verdict& verdict);

  const OdometryOptions options_;
  const Tuning tuning_;
  VoxelMap map_;
  Belief belief_;
  SceneScale scale_;
  int scans_lost_ = 0;             ///< In a row.
  double coarse_half_weight_ = 0;  ///< As MatchSetting has it.

 private:
  /// Running means over the scans that were matched.
  struct Usual {
    LogLikelihood log_likelihood;
    double roughness = 1;  ///< Until it is known, it is as large as can be.
    double count = 0;
  };

  bool is_duplicate(const Cloud& cloud);
  void lock_if_planar(const DeskewedScan& scan);
  void move_map(const MapCorrection& correction);
  double expected_log_likelihood() const;
  std::optional<Candidate> moved_by_far_field(const Candidate& held, const DeskewedScan& scan) const;
  /// `doubt` is what the pose's covariance has beyond the estimator's.
  ScanPose report(const Verdict& verdict, const Matrix6& doubt);

  FreeAxes free_axes_;
  SweepTimes times_;
  double max_range_ = 0;
  Usual usual_;
  DeskewCheck deskew_check_;
  std::vector<Pose> viewpoints_;
  std::vector<Eigen::Vector3d> fingerprint_;
  int scans_in_doubt_ = 0;  ///< In a row. The belief holds two poses while this is above 0.
  int segment_ = 0;
  bool has_begun_ = false;
  std::optional<ScanPose> last_;
  Matrix6 last_doubt_ = Matrix6::Zero();
};

}  // namespace scanfactor
