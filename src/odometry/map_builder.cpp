#include "scanfactor/map_builder.hpp"

#include "cloud/merged_cloud.hpp"
#include "cloud/misses.hpp"
#include "cloud/range_crop.hpp"
#include "cloud/scale.hpp"
#include "cloud/thinning.hpp"
#include "common/parallel.hpp"
#include "common/se3.hpp"
#include "visibility/carving.hpp"
#include "visibility/floor_plan.hpp"

namespace scanfactor {
namespace {

void check(const MapOptions& options) {
  check_range_crop(options);
  require_not_negative("threads", options.threads);
  if (options.grid_resolution) require_within("grid_resolution", *options.grid_resolution, 1e-9, 1e9);
  const auto &low = options.grid_min_height, &high = options.grid_max_height;
  if (low) require_option(true, "grid_min_height", *low, "finite");
  if (high) require_option(*high > low.value_or(-HUGE_VAL), "grid_max_height", *high, "above grid_min_height");
}

}  // namespace

class MapBuilder::State {
 public:
  State(std::optional<double> voxel_size, MapOptions options) : voxel_size_(voxel_size), options_(std::move(options)) {}

  void add_tracked(const Cloud& scan, const ScanPose& pose) {
    if (first_) {
      first_->second.velocity = pose.velocity;
      first_->second.inertial.reset();
      place_first();
    } else if (!has_points_) {
      first_.emplace(scan, pose);
      return;
    }
    place(scan, pose);
  }

  void place(const Cloud& scan, const ScanPose& pose) {
    // Non-returns can be told only while they are still at (0, 0, 0).
    Cloud returns = thinned(scan, 0, {true, true, voxel_size_ == 0, true});
    if (returns.empty()) return;
    has_points_ = true;
    if (auto hits = without_misses(returns)) returns = std::move(*hits);
    const auto detail = [&] { return (pose.voxel_size > 0 ? pose.voxel_size : natural_scale(scan).voxel_size) / 2; };
    if (!voxel_size_) voxel_size_ = detail();
    const std::optional<std::vector<std::uint32_t>> kept = within_crop(returns);
    Cloud placed = placed_in_world(std::move(returns), pose);
    const Eigen::Vector3d viewpoint = pose.T_world_sensor.translation();
    // Less tolerance loses some of the road, and more keeps what moves close to it. The mean of a voxel round a corner
    // hangs in the air, by up to half of its size.
    if (options_.remove_moving) carving_.add(placed.points, viewpoint, std::max(0.7 * detail(), *voxel_size_ / 2));
    if (kept) placed = selected(placed, *kept);
    map_.add(placed, *voxel_size_);
    if (!options_.grid) return;
    if (!plan_)
      plan_.emplace(options_.grid_resolution.value_or(detail()), options_.grid_min_height, options_.grid_max_height);
    Cloud obstacles;
    obstacles.points = plan_->add(placed.points, viewpoint);
    obstacles_.add(obstacles, plan_->resolution());
  }

  bool is_waiting() const { return first_.has_value(); }
  State& place_first() {
    if (const auto first = std::exchange(first_, std::nullopt)) place(first->first, first->second);
    return *this;
  }

  Cloud cloud() const { return without_moving(map_.cloud()); }
  Cloud take_cloud() { return without_moving(std::move(map_).cloud()); }
  OccupancyGrid grid() const {
    if (!options_.grid) throw std::invalid_argument("a MapBuilder makes a grid only with the option grid");
    return plan_ ? plan_->grid(without_moving(obstacles_.cloud()).points) : OccupancyGrid();
  }

 private:
  /// Empty if that is all of them.
  std::optional<std::vector<std::uint32_t>> within_crop(const Cloud& returns) const {
    if (options_.min_range == 0 && !options_.max_range && !options_.body) return std::nullopt;
    std::vector<std::uint32_t> kept;
    for (std::uint32_t i = 0; i < returns.size(); ++i) {
      const double range = returns.points[i].norm();
      const bool is_body = options_.body && options_.body->contains(returns.points[i]);
      if (range > options_.min_range && range < options_.max_range.value_or(HUGE_VAL) && !is_body) kept.push_back(i);
    }
    return kept;
  }

  Cloud without_moving(Cloud cloud) const {
    if (options_.remove_moving)
      with_threads(options_.threads, [&] { cloud = selected(cloud, carving_.standing(cloud.points)); });
    return cloud;
  }

  std::optional<double> voxel_size_;
  MapOptions options_;
  std::optional<std::pair<Cloud, ScanPose>> first_;  ///< It waits for the second, which tells its velocity.
  bool has_points_ = false;
  MergedCloud map_, obstacles_;
  Carving carving_;
  std::optional<FloorPlan> plan_;
};

MapBuilder::MapBuilder(std::optional<double> voxel_size) : MapBuilder(voxel_size, MapOptions()) {}

MapBuilder::MapBuilder(std::optional<double> voxel_size, const MapOptions& options)
    : state_(std::make_unique<State>(voxel_size, options)) {
  if (voxel_size) require_within("voxel_size", *voxel_size, 0, largest_voxel_size);
  check(options);
}

MapBuilder::MapBuilder(const MapBuilder& other)
    : state_(other.state_ ? std::make_unique<State>(*other.state_) : nullptr) {}
MapBuilder::MapBuilder(MapBuilder&& other) noexcept = default;
MapBuilder& MapBuilder::operator=(const MapBuilder& other) { return *this = MapBuilder(other); }
MapBuilder& MapBuilder::operator=(MapBuilder&& other) noexcept = default;
MapBuilder::~MapBuilder() = default;

MapBuilder::State& MapBuilder::state() {
  if (!state_) *this = MapBuilder();
  return *state_;
}

void MapBuilder::add(const Cloud& scan, const Pose& T_world_scan) {
  made_rigid(T_world_scan, "T_world_scan");
  ScanPose pose;
  pose.T_world_sensor = T_world_scan;
  state().place(scan, pose);
}

void MapBuilder::add(const Cloud& scan, const ScanPose& pose) {
  if (pose.matched) state().add_tracked(scan, pose);
}

Cloud MapBuilder::cloud() const& {
  return state_ && !state_->is_waiting() ? state_->cloud() : MapBuilder(*this).cloud();
}

Cloud MapBuilder::cloud() && { return state().place_first().take_cloud(); }

OccupancyGrid MapBuilder::grid() const {
  return state_ && !state_->is_waiting() ? state_->grid() : MapBuilder(*this).state().place_first().grid();
}

}  // namespace scanfactor
