// The bytes of a cloud in each simple format. The cloud's fields have been checked for length. `others` are further
// fields of the same points.
#pragma once

#include "io/clouds/output_fields.hpp"
#include "io/clouds/parsers.hpp"

namespace scanfactor::io {

std::string encode_pcd(const Cloud& cloud, const OutputFields& others);
std::string encode_ply(const Cloud& cloud, const OutputFields& others);
std::string encode_csv(const Cloud& cloud, const OutputFields& others);
std::string encode_kitti(const Cloud& cloud);
std::string encode_xyz(const Cloud& cloud);

/// Floats where they are precise enough for a file with this extension, and otherwise doubles. Refuses a .bin file
/// that needs doubles.
Scalar coordinate_type(const Cloud& cloud, const std::string& extension);

// Files of just these fields.
std::string pcd_of(const OutputFields& fields, std::size_t rows, const PcdLayout& layout = {});
std::string ply_of(const OutputFields& fields, std::size_t rows, const PlyRest& rest = {});

}  // namespace scanfactor::io
