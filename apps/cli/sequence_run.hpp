// What `odometry`, `localize` and `slam` share: streaming a recording's scans through the library.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "cli/scan_warnings.hpp"
#include "cli/sequence_files.hpp"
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

class SequenceRun {
 public:
  SequenceRun(std::string command, OdometryOptions& options) : options_(options), page_(std::move(command)) {}

  /// All but the flags of the options.
  void declare(Flags& flags);
  /// Refuses what would fail later, and opens the scans.
  void open();
  const SequenceFiles& files() const { return files_; }

  /// Tracks each scan until the last or an interrupt, writes the poses, and warns of those in doubt. `on_scan` is not
  /// timed. `close_loops` comes before the warnings, which then are of the poses that it has given to correct().
  void follow(const FindPose& find_pose, const OnScan& on_scan = {}, const std::function<void()>& close_loops = {});
  /// Takes better poses for the same scans, and writes them. A world that is `georeferenced` is written as it is.
  void correct(std::vector<ScanPose> poses, bool georeferenced);
  const std::vector<ScanPose>& poses() const { return poses_; }
  const ScanSequence& scans() const { return files_.scans(); }
  /// For work that was done before the first scan, or after the last.
  void count_milliseconds(double milliseconds) { milliseconds_ += milliseconds; }
  SequenceReport& page() { return page_; }

  /// What a command has to say beside the scans' poses.
  struct Addendum {
    bool trusted;  ///< The verdict on the whole, which takes the place of those on the scans.
    std::function<void(Json&)> add_to;
    std::function<void()> print;
  };
  /// Prints the result, and writes the page. `initial` is the pose that the run began with.
  Exit report(World world, const Pose& initial, const std::optional<Addendum>& addendum = {});

 private:
  void follow_all(const FindPose& find_pose, const OnScan& on_scan);
  void warn_of_doubts(bool closes_loops);

  OdometryOptions& options_;
  bool json_ = false;
  SequenceFiles files_;
  SequenceReport page_;
  std::vector<ScanPose> poses_;
  std::vector<ScanState> states_;
  ScanWarnings warnings_;
  double milliseconds_ = 0;
};

}  // namespace scanfactor::cli
