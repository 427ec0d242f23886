// Following a sensor, and the maps that come of it.
#include "module.hpp"
#include "scanfactor/map_builder.hpp"
#include "scanfactor/visibility.hpp"

namespace scanfactor::python {

template <>
inline constexpr const char* handle_class<Held<Odometry>> = "Odometry";
template <>
inline constexpr const char* handle_class<Held<Localizer>> = "Localizer";
template <>
inline constexpr const char* handle_class<Held<VoxelMap>> = "VoxelMap";
template <>
inline constexpr const char* handle_class<Held<MapBuilder>> = "MapBuilder";
template <>
inline constexpr const char* handle_class<RangeImage> = "RangeImage";

/// One array of bytes, with this shape.
nb::object bytes_as_array(const void* bytes, std::size_t count, const nb::tuple& shape) {
  return from_package("_arrays.from_bytes")(nb::bytes(static_cast<const char*>(bytes), count), shape);
}

template <>
struct Convert<std::vector<Visibility>> {
  static nb::object out(const std::vector<Visibility>& seen) {
    return bytes_as_array(seen.data(), seen.size(), nb::make_tuple(seen.size()));
  }
};

template <>
struct Convert<OccupancyGrid::Cells> {
  static OccupancyGrid::Cells in(nb::handle given, const std::string& name) {
    const Doubles array = doubles_in(given, {-1, -1}, name);
    OccupancyGrid::Cells cells(array.shape(0), array.shape(1));
    for (std::size_t i = 0; i < array.size(); ++i) {
      const double cell = array.data()[i];
      if (!(cell >= -1 && cell <= 100)) throw std::invalid_argument(name + " must be from -1 to 100");
      cells.data()[i] = static_cast<std::int8_t>(cell);
    }
    return cells;
  }
  static nb::object out(const OccupancyGrid::Cells& cells) {
    return bytes_as_array(cells.data(), cells.size(), nb::make_tuple(cells.rows(), cells.cols()));
  }
};

template <>
inline constexpr const char* dataclass<OccupancyGrid> = "OccupancyGrid";
inline void list_members(OccupancyGrid& it, const Visit& visit) {
  visit("resolution", it.resolution), visit("origin", it.origin), visit("cells", it.cells);
}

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

  binder.add("make_map_builder", {"voxel_size", "options"},
             [](std::optional<double> size, const MapOptions& options) { return Held(MapBuilder(size, options)); });
  binder.add("MapBuilder_add", {"self", "scan", "pose"},
             [](Builder map, const Cloud& scan, const Pose& T) { map->add(scan, T); });
  binder.add("MapBuilder_add_tracked", {"self", "scan", "pose"},
             [](Builder map, const Cloud& scan, const ScanPose& pose) { map->add(scan, pose); });
  binder.add_long("MapBuilder_cloud", {"self"}, [](Builder map) { return map->cloud(); });
  binder.add_long("MapBuilder_grid", {"self"}, [](Builder map) { return map->grid(); });
  binder.add("write_grid", {"file", "grid"}, write_grid);
  binder.add("check_grid_output", {"file"}, check_grid_output);

  binder.add(
      "make_range_image", {"scan", "T_world_sensor", "tolerance"},
      [](const Cloud& scan, const Pose& T, std::optional<double> tolerance) { return RangeImage(scan, T, tolerance); });
  binder.add(
      "RangeImage_classify", {"self", "places"},
      [](const RangeImage& image, const std::vector<Eigen::Vector3d>& places) { return image.classify(places); });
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
