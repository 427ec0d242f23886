// The columns of a file that is being written. They refer to the cloud, or the columns, that they were made of.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <string>
#include <vector>

#include "io/clouds/columns.hpp"
#include "scanfactor/cloud.hpp"

namespace scanfactor::io {

struct OutputField {
  std::string name;
  Scalar type;
  std::function<double(std::size_t)> value;
  /// If set, it stores the value's own bytes: a double would change a 64-bit stamp, or a colour packed into a NaN.
  std::function<void(std::size_t, char*)> copy = {};
  bool continues = false;  ///< It is a further value of the field before, as in a PCD field with a COUNT.
};
using OutputFields = std::vector<OutputField>;

OutputFields position_fields(const Cloud& cloud, Scalar type);
void add_rings_and_normals(const Cloud& cloud, const std::string& normal_prefix, OutputFields& fields);
/// A field for each value of the column. `row_of` gives the column's row for each of the output's.
void add_column(const Column& column, const std::function<std::size_t(std::size_t)>& row_of, OutputFields& fields);
/// Under names that every format can hold, and that neither the fields so far nor `reserved` have.
void add_renamed(const OutputFields& others, OutputFields& fields, std::vector<std::string> reserved = {});

/// `bytes`, then the fields' values point after point, little-endian.
std::string with_binary_rows(std::string bytes, const OutputFields& fields, std::size_t rows);
std::string with_text_rows(std::string text, const OutputFields& fields, std::size_t rows, char separator);

/// Around the points that are finite.
Eigen::AlignedBox3d bounds_of(const Cloud& cloud);

/// A share from 0 to 1 as a whole number from 0 to `most`.
inline double quantized(double share, double most) { return share > 0 ? std::round(std::min(share, 1.0) * most) : 0; }

}  // namespace scanfactor::io
