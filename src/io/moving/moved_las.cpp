#include "io/clouds/cloud_file.hpp"
#include "io/moving/moved_rows.hpp"

namespace scanfactor::io {
namespace {

template <class Test>
void drop_las_records(LasFile& file, const Test& is_dropped) {
  file.records.erase(std::remove_if(file.records.begin(), file.records.end(), is_dropped), file.records.end());
}

/// COPC's octree, and LAStools' index and tile.
bool is_spatial_index(const LasRecord& record) {
  return record.user == "copc" || (record.user == "LAStools" && (record.id == 30 || record.id == 10));
}

/// The file's own grid, shifted and then coarsened only as far as it must be to reach every point.
LasGrid las_grid_reaching(const LasFile& file, const Eigen::AlignedBox3d& bounds, const ReadOptions& options) {
  if (!bounds.sizes().allFinite()) refuse("the coordinates are too large for LAS");
  LasGrid grid;
  for (int axis = 0; axis < 3; ++axis) {
    const double step = grid.step[axis] = file.get<double>(las_header::scale + 8 * axis);
    grid.origin[axis] = file.get<double>(las_header::offset + 8 * axis);
    const auto reaches = [&] {
      return std::abs(grid.count(bounds.min()[axis], axis)) <= INT32_MAX &&
             std::abs(grid.count(bounds.max()[axis], axis)) <= INT32_MAX;
    };
    if (!reaches()) grid.origin[axis] = std::round(bounds.min()[axis] + bounds.sizes()[axis] / 2);
    while (!reaches()) grid.step[axis] *= 10;
    if (grid.step[axis] != step)
      warn(options, fmt::format("{} is kept in steps of {:g}, since steps of {:g} no longer reach every point",
                                "xyz"[axis], grid.step[axis], step));
  }
  return grid;
}

void store_directions(LasFile& file, const ColumnGroup<3>& columns, const std::vector<Eigen::Vector3f>& directions) {
  for (int axis = 0; axis < 3; ++axis) {
    const Column& column = *columns[axis];
    char* const first = &file.bytes[column.first - file.bytes.data()];
    for (std::size_t i = 0; i < directions.size(); ++i)
      store_scalar(column.type, first + i * column.stride, (directions[i][axis] - column.offset) / column.scale);
  }
}

/// A wave packet ends with the direction of its beam.
void turn_wave_packets(LasFile& file, const PointColumns& points, const CloudMove& move) {
  constexpr std::size_t direction_in_packet = 17;
  const std::size_t packet = las_point_formats[file.format()].wave;
  if (packet == 0) return;
  std::array<Column, 3> axes;
  for (std::size_t axis = 0; axis < 3; ++axis)
    axes[axis] = {"", Scalar::f32, &file.points()[packet + direction_in_packet + 4 * axis], file.stride()};
  const ColumnGroup<3> columns = {axes.data(), &axes[1], &axes[2]};
  store_directions(file, columns, moved_rows(points, move, columns).normals);
}

}  // namespace

bool names_a_system(const LasRecord& record) {
  constexpr std::uint16_t wkt_id = 2112;
  return record.user == "LASF_Projection" || (record.user == "liblas" && record.id == wkt_id);
}

void move_las(LasFile& file, const CloudMove& move, const ReadOptions& options) {
  drop_las_records(file, is_spatial_index);
  if (file.size == 0) return;
  const PointColumns points = las_columns(file);
  const Cloud moved = moved_rows(points, move);
  turn_wave_packets(file, points, move);
  if (const auto normals = FieldColumns(points).normal) store_directions(file, *normals, moved.normals);
  set_las_points(file, moved, las_grid_reaching(file, bounds_of(moved), options));
}

void take_las_system(LasFile& file, const LasFile& other) {
  if (std::none_of(other.records.begin(), other.records.end(), names_a_system)) return;
  drop_las_records(file, names_a_system);
  for (LasRecord record : other.records) {
    if (!names_a_system(record)) continue;
    record.extended = record.body.size() > UINT16_MAX;
    if (record.extended && file.minor_version() < 4)
      refuse("the target's coordinate system is too long for LAS 1.{}", file.minor_version());
    file.records.push_back(std::move(record));
  }
  if (file.minor_version() < 4) return;
  file.set(las_header::encoding, static_cast<std::uint16_t>((file.encoding() & ~las_header::system_is_wkt) |
                                                            (other.encoding() & las_header::system_is_wkt)));
}

}  // namespace scanfactor::io
