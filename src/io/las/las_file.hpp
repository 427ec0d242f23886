// A LAS or LAZ file taken apart, with nothing left out, so that it can be changed and put together again. Failures
// are Refusals.
#pragma once

#include <string>
#include <vector>

#include "io/clouds/output_fields.hpp"
#include "io/las/layout.hpp"

namespace scanfactor::io {

struct LasRecord {
  std::string user;
  std::uint16_t id = 0;
  std::string description;
  std::string body;
  bool extended = false;  ///< It stands after the points.
};

struct LasFile {
  std::string header;
  std::vector<LasRecord> records;  ///< Without the one that describes the compression.
  std::string padding;             ///< Between the records and the points.
  std::string bytes;               ///< The points, not compressed, start at `first_point`.
  std::size_t first_point = 0;
  std::size_t size = 0;
  bool records_are_whole = true;

  template <class T>
  T get(std::size_t position) const {
    return load<T>(&header[position]);
  }
  template <class T>
  void set(std::size_t position, T value) {
    store(&header[position], value);
  }
  int minor_version() const { return get<std::uint8_t>(las_header::version + 1); }
  /// LAS 1.0 and 1.1 have none.
  std::uint16_t encoding() const { return minor_version() >= 2 ? get<std::uint16_t>(las_header::encoding) : 0; }
  unsigned format() const { return get<std::uint8_t>(las_header::point_format) & 0x3fU; }
  std::size_t stride() const { return get<std::uint16_t>(las_header::point_size); }
  std::string_view points() const { return std::string_view(bytes).substr(first_point, size * stride()); }
};

/// The header and the records alone.
LasFile parse_las_records(std::string_view bytes);
LasFile parse_las(std::string bytes, SizeLimit limit);
std::string encode_las(const LasFile& file, bool compressed);

/// The columns point into the file. Classes, returns and the like are among them only with `every_field`.
PointColumns las_columns(const LasFile& file, bool every_field = false);

/// LAS 1.4. `others` become Extra Bytes.
LasFile las_of(const Cloud& cloud, const OutputFields& others);

/// Coordinates are stored as 32-bit counts of `step` from `origin`.
struct LasGrid {
  Eigen::Vector3d origin = Eigen::Vector3d::Zero();
  Eigen::Vector3d step = Eigen::Vector3d::Ones();

  double count(double coordinate, int axis) const { return std::round((coordinate - origin[axis]) / step[axis]); }
};
/// Stores the cloud's points in place of the file's, with their grid and bounds.
void set_las_points(LasFile& file, const Cloud& cloud, const LasGrid& grid);

}  // namespace scanfactor::io
