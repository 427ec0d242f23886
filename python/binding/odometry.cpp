// Following a sensor, and the maps that come of it.
#include "module.hpp"
#include "scanfactor/map_builder.hpp"

namespace scanfactor::python {

template <>
inline constexpr const char* handle_class<Held<Odometry>> = "Odometry";
template <>
inline constexpr const char* handle_class<Held<Localizer>> = "Localizer";
template <>
inline constexpr const char* handle_class<Held<VoxelMap>> = "VoxelMap";
template <>
inline constexpr const char* handle_class<Held<MapBuilder>> = "MapBuilder";

namespace {

template <class Follower>
void bind_local_map(const Binder& binder) {
  binder.add(std::string(handle_class<Held<Follower>>) + "_map", {"self"}, [](const Held<Follower>& self) {
    const Scan voxels = self->map().scan();
    Cloud cloud;
    cloud.points = voxels.points();
    cloud.normals = voxels.normals();
    return cloud;
  });
}

void bind_maps(const Binder& binder) {
  using Map = const Held<VoxelMap>&;
  using Builder = const Held<MapBuilder>&;
  binder.add("make_voxel_map", {"voxel_size"}, [](double size) { return Held(VoxelMap(size)); });
  binder.add("VoxelMap_insert", {"self", "scan", "T_world_scan"},
             [](Map map, const Scan& scan, const Pose& T) { map->insert(scan, T); });
  binder.add("VoxelMap_forget_beyond", {"self", "center", "radius"},
             [](Map map, const Eigen::Vector3d& center, double radius) { map->forget_beyond(center, radius); });
  binder.add("VoxelMap_forget_older_than", {"self", "insertions"},
             [](Map map, std::size_t count) { map->forget_older_than(count); });
  binder.add("VoxelMap_scan", {"self"}, [](Map map) { return map->scan(); });
  binder.add("VoxelMap_size", {"self"}, [](Map map) { return map->size(); });
  binder.add("VoxelMap_voxel_size", {"self"}, [](Map map) { return map->voxel_size(); });
  binder.add("VoxelMap_memory_bytes", {"self"}, [](Map map) { return map->memory_bytes(); });

  binder.add("make_map_builder", {"voxel_size"}, [](std::optional<double> size) { return Held(MapBuilder(size)); });
  binder.add("MapBuilder_add", {"self", "scan", "pose"},
             [](Builder map, const Cloud& scan, const Pose& T) { map->add(scan, T); });
  binder.add("MapBuilder_add_tracked", {"self", "scan", "pose"},
             [](Builder map, const Cloud& scan, const ScanPose& pose) { map->add(scan, pose); });
  binder.add_long("MapBuilder_cloud", {"self"}, [](Builder map) { return map->cloud(); });
}

}  // namespace

void bind_odometry(const Binder& binder) {
  bind_following<Odometry>(binder), bind_local_map<Odometry>(binder);
  bind_following<Localizer>(binder), bind_local_map<Localizer>(binder);
  bind_maps(binder);
  binder.add("make_odometry", {"initial", "options"},
             [](const Pose& initial, const OdometryOptions& options) { return Held(Odometry(options, initial)); });
  binder.add_long("make_localizer", {"map", "initial", "options"},
                  [](const Cloud& map, const Pose& initial, const LocalizerOptions& options) {
                    return Held(Localizer(map, initial, options));
                  });
  binder.add("placed_in_world", {"scan", "pose"}, [](Cloud scan, ScanPose pose) {
    pose.T_world_sensor = made_rigid(pose.T_world_sensor, "T_world_sensor");
    return placed_in_world(std::move(scan), pose);
  });
  binder.add("fit_imu", {"samples", "stamps", "poses", "T_sensor_imu"}, fit_imu);
}

}  // namespace scanfactor::python
