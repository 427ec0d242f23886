// What `odometry`, `localize` and `slam` share: streaming scans through the library, and reporting on them.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "cli/imu_input.hpp"
#include "cli/inputs.hpp"
#include "cli/output.hpp"
#include "cli/scan_warnings.hpp"
#include "cli/sequence_report.hpp"
#include "scanfactor/odometry.hpp"

namespace scanfactor::cli {

using FindPose = std::function<ScanPose(const Cloud& scan, std::optional<double> stamp,
                                        const std::optional<Pose>& predicted, const std::vector<ImuSample>& samples)>;

/// For an Odometry, a Localizer or a Slam.
template <class Follower>
FindPose find_pose_by(Follower& follower) {
  return [&follower](const Cloud& scan, std::optional<double> stamp, const std::optional<Pose>& predicted,
                     const std::vector<ImuSample>& samples) {
    for (const ImuSample& sample : samples) follower.add_imu(sample);
    if (predicted) follower.predict(*predicted);
    return follower.track(scan, stamp);
  };
}

using OnScan = std::function<void(const Cloud& scan, const ScanPose& pose)>;

/// Whether the world's frame is the run's own, so that the poses are laid on the reference before they are compared.
enum class World { own, given };

class SequenceRun {
 public:
  SequenceRun(std::string command, OdometryOptions& options, bool closes_loops = false)
      : options_(options), closes_loops_(closes_loops), page_(std::move(command)) {}

  void declare(Flags& flags);
  /// Refuses what would fail later, and opens the scans.
  void open();
  const Inputs& inputs() const { return inputs_; }
  /// T_world_sensor for the pose in the file, or for the identity if no file is named.
  Pose initial_pose(const std::string& file) const;

  /// Tracks each scan until the last or an interrupt, and writes the poses. `on_scan` is not timed.
  void follow(const FindPose& find_pose, const OnScan& on_scan = {});
  /// Takes better poses for the same scans, and writes them. A world that is `georeferenced` is written as it is.
  void correct(std::vector<ScanPose> poses, bool georeferenced);
  const std::vector<ScanPose>& poses() const { return poses_; }
  const ScanSequence& scans() const { return *scans_; }
  /// For work that was done before the first scan, or after the last.
  void count_milliseconds(double milliseconds) { milliseconds_ += milliseconds; }
  SequenceReport& page() { return page_; }

  /// What a command has to say beside the scans' poses.
  struct Addendum {
    bool trusted;
    std::function<void(Json&)> add_to;
    std::function<void()> print;
  };
  /// Prints the result, and writes the page. `initial` is the pose that the run began with.
  Exit report(World world, const Pose& initial, const std::optional<Addendum>& addendum = {});

 private:
  void follow_all(const FindPose& find_pose, const OnScan& on_scan);
  std::optional<Pose> predicted_by_prior(std::size_t index) const;
  /// The poses and the reference's, of the scans that it covers.
  std::pair<std::vector<Pose>, std::vector<Pose>> compared_poses() const;
  void write_poses() const;
  Json errors(World world) const;
  Json as_json(const Json& errors) const;
  void print_text(const Json& errors) const;
  std::size_t trusted_scans() const;

  OdometryOptions& options_;
  bool closes_loops_;
  std::string scans_path_, output_, reference_file_, prior_file_;
  std::vector<bool LockedAxes::*> locked_;
  bool json_ = false;
  bool no_deskew_ = false;
  Inputs inputs_;
  ImuInput imu_;
  SequenceReport page_;

  std::optional<ScanSequence> scans_;
  std::vector<std::optional<Pose>> reference_, prior_;
  /// Scans without stamps are written with these, since other tools pair poses by their stamps.
  std::vector<double> reference_stamps_;
  std::vector<ScanPose> poses_;
  ScanWarnings warnings_;
  bool georeferenced_ = false;
  double milliseconds_ = 0;
};

}  // namespace scanfactor::cli
