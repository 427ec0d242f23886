// The bytes of a cloud in each format that is written. The cloud's fields have been checked for length.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <string>
#include <vector>

#include "io/clouds/columns.hpp"
#include "scanfactor/cloud.hpp"

namespace scanfactor::io {

std::string encode_pcd(const Cloud& cloud);
std::string encode_ply(const Cloud& cloud);
std::string encode_las(const Cloud& cloud);
std::string encode_kitti(const Cloud& cloud);
std::string encode_csv(const Cloud& cloud);
std::string encode_xyz(const Cloud& cloud);

// What the encoders share.

struct OutputField {
  std::string name;
  Scalar type;  ///< u8, u16, i32, f32 or f64.
  std::function<double(std::size_t)> value;
};
using OutputFields = std::vector<OutputField>;

void add_rings_and_normals(const Cloud& cloud, const std::string& normal_prefix, OutputFields& fields);

/// `bytes`, then the fields' values point after point, little-endian.
std::string with_binary_rows(std::string bytes, const OutputFields& fields, std::size_t rows);

/// Around the points that are finite.
Eigen::AlignedBox3d bounds_of(const Cloud& cloud);

/// A share from 0 to 1 as a whole number from 0 to `most`.
inline double quantized(double share, double most) { return share > 0 ? std::round(std::min(share, 1.0) * most) : 0; }

}  // namespace scanfactor::io
