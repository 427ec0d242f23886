#include "odometry/prior_map.hpp"
#include "odometry/tracker.hpp"
#include "scanfactor/odometry.hpp"
#include "support/parallel.hpp"
#include "support/require.hpp"
#include "support/se3.hpp"

namespace scanfactor {
namespace {

/// The map is loaded this much farther than the scans reach, so that it lasts for some way.
constexpr double spare_reach = 1.15;

Uncertainty checked_uncertainty(const LocalizerOptions& options) {
  require_within("search_radius", options.search_radius, 0, 1e9);
  require_option(options.search_angle >= 0 && options.search_angle < 3.15, "search_angle", options.search_angle,
                 "from 0 to pi");
  return {options.search_radius, options.search_angle};
}

}  // namespace

class Localizer::State {
 public:
  State(const Cloud& map, const Pose& initial, const LocalizerOptions& options)
      : options_(options), tracker_(options, initial), uncertainty_(checked_uncertainty(options)), prior_(map) {}

  int threads() const { return options_.threads; }

  ScanPose track(const Cloud& scan, std::optional<double> stamp) {
    if (!tracker_.receive(scan, stamp)) return tracker_.skip();
    const Eigen::Vector3d position = tracker_.motion().predicted().translation();
    suit_spacing_to_scene(position);
    std::optional<Sweep> sweep = tracker_.prepare(scan, map_->spacing());
    if (!sweep) return tracker_.skip();
    load_around(position);

    const bool is_placed = tracker_.motion().updates() > 0;
    MapMatch match = tracker_.find(*sweep, *map_, is_placed ? std::nullopt : std::optional(uncertainty_));
    if (!tracker_.believes(match)) return tracker_.reject(match);
    // With the first velocity, the scan can be deskewed at last.
    if (tracker_.motion().updates() == 1 && sweep->adopt(tracker_.motion().velocity_to(match.T_world_sensor))) {
      match = MapMatcher(*map_, *sweep).settle(match.T_world_sensor, match.T_world_sensor);
    }
    return tracker_.accept(match);
  }

 private:
  void suit_spacing_to_scene(const Eigen::Vector3d& position) {
    const double wanted = tracker_.scale().spacing();
    if (wanted == scene_spacing_) return;
    scene_spacing_ = wanted;
    map_.emplace(options_.voxel_size ? wanted : prior_.spacing_within({position, 40 * wanted}, wanted), position);
    loaded_.reset();
  }

  void load_around(const Eigen::Vector3d& position) {
    const double reach = tracker_.scale().reach() + uncertainty_.radius;
    if (loaded_ && (position - loaded_->centre).norm() + reach <= loaded_->radius) return;
    const Ball wanted = {position, spare_reach * reach};
    map_->keep_around(wanted.centre, wanted.radius);
    prior_.load(wanted, loaded_, *map_);
    loaded_ = wanted;
  }

  LocalizerOptions options_;
  Tracker tracker_;
  Uncertainty uncertainty_;
  PriorMap prior_;
  double scene_spacing_ = 0;
  std::optional<LocalMap> map_;
  std::optional<Ball> loaded_;
};

Localizer::Localizer(const Cloud& map, const Pose& initial, const LocalizerOptions& options)
    : state_(std::make_unique<State>(map, initial, options)) {}
Localizer::Localizer(Localizer&&) noexcept = default;
Localizer& Localizer::operator=(Localizer&&) noexcept = default;
Localizer::~Localizer() = default;

ScanPose Localizer::track(const Cloud& scan, std::optional<double> stamp) {
  ScanPose pose;
  with_threads(state_->threads(), [&] { pose = state_->track(scan, stamp); });
  return pose;
}

}  // namespace scanfactor
