// Bundle adjustment of a recording of any length. The cost is BALM's over the whole map. It is minimized a window of
// scans at a time, with the points of all other scans held where they are, so no system is larger than a window's.
#include <fmt/core.h>

#include <utility>

#include "common/linear_algebra.hpp"
#include "common/median.hpp"
#include "common/parallel.hpp"
#include "common/progress.hpp"
#include "common/se3.hpp"
#include "graph/bundle/flat_fit.hpp"
#include "graph/bundle/plane_map.hpp"
#include "graph/mapping/centered_scan.hpp"
#include "odometry/scene_scale.hpp"
#include "registration/local/free_axes.hpp"
#include "scanfactor/graph/refine.hpp"

namespace scanfactor {
namespace {

/// Each round finds the planes anew, and reads every scan twice.
constexpr int rounds = 3, steps_in_a_window = 2;
/// Time grows with the square of this.
constexpr std::size_t scans_in_a_window = 16;
/// Each step is damped as by a prior with this deviation, in spacings. It holds what the planes leave free.
constexpr double damping_deviation = 0.05;

class ScanAdjustment {
 public:
  ScanAdjustment(const ReadScan& read, std::vector<Pose> poses, const RefineOptions& options)
      : read_(read),
        poses_(std::move(poses)),
        free_axes_(options.lock),
        spacing_(options.scan.voxel_size > 0 ? *options.scan.voxel_size : usual_spacing()) {}

  std::vector<Pose> run() {
    if (spacing_ == 0) return poses_;
    const std::vector<Pose> initial = poses_;
    const Eigen::Vector3d start = (initial[0] * scan_at(0).T_cloud_points).translation();
    std::vector<bool> is_left_out(poses_.size());
    for (int round = 0; round < rounds; ++round) {
      // A voxel's face can slice a surface, so each round has its faces and its windows elsewhere.
      PlaneMap map(spacing_, start + Eigen::Vector3d::Constant((0.7 + 1.9 * round) * spacing_));
      for (std::size_t i = 0; i < poses_.size(); ++i) {
        const CenteredScan scan = scan_at(i);
        is_left_out[i] = scan.points.empty();
        map.add(scan.points, poses_[i] * scan.T_cloud_points);
      }
      map.find_planes();
      const bool is_shifted = round % 2 == 1 && poses_.size() > scans_in_a_window;
      for (std::size_t first = 0, count = scans_in_a_window / (is_shifted ? 2 : 1); first < poses_.size();
           first += std::exchange(count, scans_in_a_window))
        adjust_window(first, std::min(count, poses_.size() - first), map);
    }
    const Pose back = initial[0] * poses_[0].inverse();
    for (std::size_t i = 0; i < poses_.size(); ++i)
      poses_[i] = is_left_out[i] ? initial[i] : free_axes_.nearest(initial[i], back * poses_[i]);
    return std::move(poses_);
  }

 private:
  struct SharedPlane {
    std::vector<Sighting> sightings;
    PointMoments* others = nullptr;
    double weight = 0;
  };

  /// 0 if no scan has a point.
  double usual_spacing() const {
    std::vector<double> spacings;
    for (std::size_t i = 0; i < poses_.size(); i += spacings.empty() ? 1 : 1 + poses_.size() / 16) {
      const Cloud scan = read_(i);
      if (!scan.empty()) spacings.push_back(spacing_for_maps(scan));
    }
    return spacings.empty() ? 0 : median(std::move(spacings));
  }

  CenteredScan scan_at(std::size_t index) const {
    report_progress("adjusting scans", index, poses_.size());
    return {read_(index), spacing_ / 2};
  }

  void adjust_window(std::size_t first, std::size_t count, PlaneMap& map) {
    std::vector<Pose> poses(count), T_cloud_points(count);
    std::map<PlaneMap::Plane, SharedPlane> by_name;
    Eigen::VectorXd damping(6 * count);
    for (std::size_t i = 0; i < count; ++i) {
      const CenteredScan scan = scan_at(first + i);
      poses[i] = poses_[first + i] * (T_cloud_points[i] = scan.T_cloud_points);
      damping.segment<6>(at(i)) = isotropic(scan.radius, 1).diagonal() / std::pow(damping_deviation * spacing_, 2);
      for (const auto& [name, points] : map.planes_of(scan.points, poses[i])) {
        SharedPlane& plane = by_name[name];
        plane.sightings.push_back({i, points});
        plane.others = &map.points_of(name);
        plane.others->add(points.transformed(poses[i]), -1);
        plane.weight = map.weight_of(name);
      }
    }
    std::vector<SharedPlane> planes;
    planes.reserve(by_name.size());
    for (auto& [name, plane] : by_name) planes.push_back(std::move(plane));

    for (int step = 0; step < steps_in_a_window; ++step) take_step(planes, damping, poses);
    for (const SharedPlane& plane : planes) {
      for (const Sighting& seen : plane.sightings) plane.others->add(seen.points.transformed(poses[seen.pose]));
    }
    for (std::size_t i = 0; i < count; ++i) poses_[first + i] = poses[i] * T_cloud_points[i].inverse();
  }

  void take_step(const std::vector<SharedPlane>& planes, const Eigen::VectorXd& damping,
                 std::vector<Pose>& poses) const {
    constexpr std::size_t parts = 8;  // They do not depend on the threads, so neither do the sums.
    const Eigen::Index rows = damping.size();
    std::vector<Eigen::MatrixXd> H(parts, Eigen::MatrixXd::Zero(rows, rows));
    std::vector<Eigen::VectorXd> g(parts, Eigen::VectorXd::Zero(rows));
    parallel_for(parts, [&](std::size_t part) {
      for (std::size_t i = part; i < planes.size(); i += parts)
        FlatFit(2, planes[i].sightings, *planes[i].others, poses).add_to(H[part], g[part], planes[i].weight);
    });
    for (std::size_t part = 1; part < parts; ++part) H[0] += H[part], g[0] += g[part];
    H[0].diagonal() += damping;

    Eigen::MatrixXd basis = Eigen::MatrixXd::Zero(rows, rows);
    for (std::size_t i = 0; i < poses.size(); ++i) basis.block<6, 6>(at(i), at(i)) = free_axes_.basis(poses[i]);
    Eigen::MatrixXd reduced = projected(H[0].selfadjointView<Eigen::Lower>(), basis);
    for (Eigen::Index k = 0; k < rows; ++k) {
      if (free_axes_.is_locked(static_cast<int>(k % 6))) reduced(k, k) = 1;  // Its row is all zeros.
    }
    const auto step = solve_definite(reduced, Eigen::VectorXd(-inner_product(basis, g[0])));
    for (std::size_t i = 0; step && i < poses.size(); ++i)
      poses[i] = free_axes_.moved(poses[i], step->segment<6>(at(i)));
  }

  static Eigen::Index at(std::size_t pose) { return static_cast<Eigen::Index>(6 * pose); }

  const ReadScan& read_;
  std::vector<Pose> poses_;
  FreeAxes free_axes_;
  double spacing_;
};

}  // namespace

std::vector<Pose> adjust_scans(const ReadScan& read, std::vector<Pose> poses, const RefineOptions& options) {
  options.validate();
  if (poses.empty() || !read) throw std::invalid_argument("there are no scans to adjust");
  for (std::size_t i = 0; i < poses.size(); ++i) poses[i] = made_rigid(poses[i], fmt::format("pose {}", i));
  with_threads(options.threads, [&] { poses = ScanAdjustment(read, poses, options).run(); });
  return poses;
}

}  // namespace scanfactor
