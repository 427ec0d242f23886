// One parser for each format of cloud file. They throw Refusals.
#pragma once

#include <string_view>

#include "io/clouds/columns.hpp"

namespace scanfactor::io {

PointColumns parse_pcd(std::string_view bytes, SizeLimit limit);
PointColumns parse_ply(std::string_view bytes);
PointColumns parse_las(std::string_view bytes);
PointColumns parse_text_cloud(std::string_view text, bool counts_its_points);
PointColumns parse_kitti(std::string_view bytes, int floats_per_point);

}  // namespace scanfactor::io
