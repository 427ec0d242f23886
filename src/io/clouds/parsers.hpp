// One parser for each format of cloud file. They throw Refusals.
#pragma once

#include <string_view>

#include "io/clouds/columns.hpp"
#include "io/table.hpp"

namespace scanfactor::io {

PointColumns parse_pcd(std::string_view bytes, SizeLimit limit);
PointColumns parse_ply(std::string_view bytes);
PointColumns text_columns(Table table, bool counts_its_points);
PointColumns parse_kitti(std::string_view bytes, int floats_per_point);
/// A .pcd.bin file: five floats a point, unless a converter has made it KITTI's.
PointColumns parse_nuscenes(std::string_view bytes);

/// What a PCD file says besides its points.
struct PcdLayout {
  std::uint64_t height = 1;
  std::string viewpoint = "0 0 0 1 0 0 0";
};
PcdLayout parse_pcd_layout(std::string_view bytes);

/// What a PLY file holds besides its vertices' numbers.
struct PlyRest {
  std::string comments;            ///< Lines of the header.
  std::string declarations, data;  ///< Of the other elements, such as faces, as binary and little-endian.
  std::vector<std::string> elements, vertex_lists;  ///< Names.
};
PlyRest parse_ply_rest(std::string_view bytes);
const char* ply_type_name(Scalar type);

}  // namespace scanfactor::io
